"""Labels such as H and T, and strings of letters, as the numbers 0, 1, ..."""

import functools
import statistics
from collections import Counter

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._symbols import Symbols
from rngaudit.sources._reader import Numbers, Reader
from rngaudit.sources.text._chosen_cells import opening_cells, value_chunks
from rngaudit.sources.text._columns import listed
from rngaudit.sources.text._readers import TextReader
from rngaudit.sources.text._text import Text
from rngaudit.sources.text._tokens import INNER_SPACE, MISSING, MISSING_VALUE, Chunk
from rngaudit.sources.text._word_kinds import MISSING_LABELS, PAIRS
from rngaudit.sources.text._words import Words

_UNKNOWN = 2**16 - 1
_FEW_LETTERS = 8  # with so few, h and H are one letter; in a password they are two


def label_reader(text: Text, words: Words) -> Reader:
    are_letters, layout = words.kind == "letters", words.layout
    opening = opening_cells(text.opening, layout, text.place)
    tokens = opening.decode(errors="replace").split()
    spellings = Counter("".join(tokens) if are_letters else tokens)
    folds = not are_letters or len({letter.lower() for letter in spellings}) <= _FEW_LETTERS
    labels = _labels(spellings, folds, are_letters)
    if len(labels) < 2:
        raise InputError(
            f"{text.name} holds no numbers, and fewer than two labels. Check the file."
        )
    parse = functools.partial(
        _letters_in if are_letters else _labels_in, labels=labels, folds=folds
    )
    chunks = value_chunks(text.pieces(), layout, text.place, anywhere=are_letters)
    reader = TextReader(text, chunks, parse, digits=are_letters)
    shown = _shown(labels)
    reader.describe(opening, layout.first_line, Symbols(labels=tuple(shown)))
    reader.bounds = (0, len(labels) - 1)
    noun = "letters" if are_letters else "labels"
    reader.notes.append(f"Read the {noun} {listed(shown)} as 0 to {len(labels) - 1}.")
    reader.notes.extend(layout.notes)
    return reader


def _labels(spellings: Counter[str], folds: bool, are_letters: bool) -> list[str]:
    """In their commonest spellings, and in order. A stray is left out, and so gets reported."""
    counts: Counter[str] = Counter()
    spelled: dict[str, str] = {}
    for spelling, count in spellings.most_common():
        key = spelling.casefold() if folds else spelling
        if key not in MISSING_LABELS and key != MISSING:
            counts[spelled.setdefault(key, spelling)] += count
    if (first := next(iter(spelled), None)) is None:
        return []
    for pair in PAIRS:
        keys = [label.casefold() for label in pair]
        if first in keys and (set(spelled) <= set(keys) or counts.total() > 1000 * len(spelled)):
            others = counts.total() - sum(counts[spelled.get(key, "")] for key in keys)
            if others <= 2:
                return [spelled.get(key, label) for key, label in zip(keys, pair, strict=True)]
    typical = statistics.median_high(counts.values())
    kept = [label for label, count in counts.items() if count > 2 or typical < 30]
    is_valid = (lambda label: label.isascii()) if are_letters else bool
    return sorted(filter(is_valid, kept if len(kept) > 1 else counts), key=_natural)


def _natural(label: str) -> tuple[int, str]:
    return (
        (int(label), label) if label.isdecimal() and len(label) < 9 else (10**9, label.casefold())
    )


def _shown(labels: list[str]) -> list[str]:
    return [label.replace(INNER_SPACE, " ") for label in labels]


def _labels_in(chunk: Chunk, labels: list[str], folds: bool) -> Numbers:
    tokens = chunk.text.split()
    known = {label.casefold(): index for index, label in enumerate(labels)}
    codes = {
        token: known.get(token.decode(errors="replace").casefold(), _UNKNOWN)
        for token in set(tokens)
    }
    values = np.fromiter(map(codes.__getitem__, tokens), np.int32, len(tokens))
    for index in np.flatnonzero(values == _UNKNOWN)[:1]:
        raise chunk.error(int(index), _stray(tokens[index], labels))
    return values


def _letters_in(chunk: Chunk, labels: list[str], folds: bool) -> Numbers:
    table = np.full(256, _UNKNOWN, np.int32)
    for index, letter in enumerate(labels):
        table[[ord(letter), ord(letter.swapcase() if folds else letter)]] = index
    letters = chunk.text.translate(None, b" \t\n")
    values = table[np.frombuffer(letters, np.uint8)]
    for index in map(int, np.flatnonzero(values == _UNKNOWN)[:1]):
        stray = letters[index : index + 4].decode(errors="replace")[0].encode()
        raise chunk.error(index, _stray(stray, labels), digits=True)
    return values


def _stray(token: bytes, labels: list[str]) -> str:
    shown = token[:40].decode(errors="replace").replace(INNER_SPACE, " ")
    if shown == MISSING or shown.casefold() in MISSING_LABELS:
        return MISSING_VALUE
    return (
        f"{shown!r} is not one of the usual labels, {listed(_shown(labels))}. Correct it if it is "
        "a slip. If it is a true outcome, it is far rarer than the others."
    )
