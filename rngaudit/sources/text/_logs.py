"""Logs whose lines end in a value, among other messages."""

import functools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator

from rngaudit.core._errors import InputError
from rngaudit.core._phrases import counted
from rngaudit.sources.text._columns import EVERY_COLUMN, is_ordered, listed
from rngaudit.sources.text._lines import whole_lines
from rngaudit.sources.text._log_lines import (
    DECIMAL,
    HEX,
    WORD,
    Message,
    fields,
    message_of,
    split_lines,
    up_to_field,
)
from rngaudit.sources.text._text import Text

_FEWEST_LINES = 8
_PLAIN = re.compile(r"(?=.*\d)[-+\da-fA-FxX.,;|\s\[\]()]*")
_NAMES_A_VALUE = re.compile(r"rng|ra?nd|val|entropy|roll|draw|result|output|sample|word|data")

Groups = dict[Message, list[str]]


def log_values(text: Text, column: str | None) -> tuple[Text, str | None] | None:
    """The values on the lines that they had, and what is left of ``column``."""
    lines = [line for line in text.lines.values() if not line.lstrip().startswith(("//", "%"))]
    worded = [line for line in lines if not _PLAIN.fullmatch(line)]
    if len(worded) < max(_FEWEST_LINES, len(lines) / 2):
        return None
    wanted = None if column == EVERY_COLUMN else column
    head = up_to_field("\n".join(worded), wanted)
    splits = {value: split_lines(head, value) for value in (DECIMAL, HEX)}
    value = max(splits, key=lambda value: sum(bool(found) for _, found in splits[value]))
    for pattern in (value, WORD):
        pairs = splits.get(pattern) or split_lines(head, pattern)
        for describe in (message_of, lambda prefix: message_of(prefix)[-1:]):
            groups = _groups(pairs, describe)
            if groups and not _is_table(worded, pairs):
                groups = _chosen(groups, wanted, pattern, text.name)
                if not groups:
                    return None
                if wanted is None:
                    _refuse_other_fields(pairs, groups, describe, text.name)
                pieces = _values(text, wanted, pattern, groups, describe)
                return Text(text.input, pieces), None if wanted else column
    return None


def _groups(pairs: list[tuple[str, str]], describe: Callable[[str], Message]) -> Groups:
    """The values after each common message, or nothing if this is no log."""
    groups: Groups = defaultdict(list)
    for prefix, values in pairs:
        if values and (message := describe(prefix)):
            groups[message].append(values)
    total = sum(map(len, groups.values()))
    common = {m: values for m, values in groups.items() if len(values) >= max(5, total / 30)}
    covered = sum(map(len, common.values()))
    # Lines that say the same but end otherwise hold values of another kind, as cards do.
    stems = (re.sub(r"[^\s=:]+\s*$", "", line) for line, values in pairs if not values)
    unread = sum(describe(stem) in common for stem in stems)
    is_log = covered >= max(_FEWEST_LINES, 0.6 * total, len(pairs) / 5) and unread <= covered / 10
    return common if is_log else {}


def _is_table(lines: list[str], pairs: list[tuple[str, str]]) -> bool:
    """Whether a header stands above the first line that ends in a value."""
    first = next(index for index, (_, values) in enumerate(pairs) if values)
    if not first:
        return False
    header, row = lines[first - 1], re.sub(r"(?<=:\d\d),(?=\d\d\d )", ".", lines[first])
    if any(0 < header.count(mark) == row.count(mark) for mark in ",;\t|"):
        return True
    prefix, values = pairs[first]
    is_named = re.search(r"[=:>]\s*$", prefix) and " " not in values
    fits = len(row.split()) - len(header.split()) in (0, 1)
    return fits and not is_named and not re.search(r"[=:]", header)


def _chosen(groups: Groups, wanted: str | None, pattern: str, name: str) -> Groups:
    if wanted is not None:
        groups = {m: values for m, values in groups.items() if wanted.casefold() in m}
    varying = {m: values for m, values in groups.items() if not _is_routine(values, pattern)}
    if 3 * sum(map(len, varying.values())) > sum(map(len, groups.values())) or not any(
        _NAMES_A_VALUE.search(" ".join(message)) for message in groups.keys() - varying.keys()
    ):
        groups = varying or groups
    if len(groups) > 1 and not _are_alike(list(groups.values()), pattern):
        if pattern == WORD:
            return {}
        raise InputError(
            f"{name} logs several kinds of value, after {listed([' '.join(m) for m in groups])}. "
            "Pick one with --column WORD, where WORD is on its lines only."
        )
    return groups


def _numbers(values: list[str], pattern: str) -> list[float]:
    lasts = [re.split(r"[\s,]+", each)[-1] for each in values]
    if pattern == WORD:
        return []
    return [float(int(last[:200], 16)) if pattern == HEX else float(last) for last in lasts]


def _is_routine(values: list[str], pattern: str) -> bool:
    """Whether a message only counts, or always says the same."""
    return len(set(values)) == 1 or is_ordered(_numbers(values, pattern))


def _are_alike(groups: list[list[str]], pattern: str) -> bool:
    """Whether the values have one range, as the rolls of several players do."""
    if pattern == WORD:
        return all(set(values) == set(groups[0]) for values in groups)
    numbers = [_numbers(values, pattern) for values in groups]
    low, high = min(map(min, numbers)), max(map(max, numbers))
    return all(
        max(each) - min(each) >= (1 - 12 / len(each)) * 0.9 * (high - low) for each in numbers
    )


def _refuse_other_fields(
    pairs: list[tuple[str, str]], groups: Groups, describe: Callable[[str], Message], name: str
) -> None:
    """In ``roll=4 temp=23.5`` the value at the end need not be the one that is meant."""
    found: dict[str, list[float]] = defaultdict(list)
    for prefix, values in pairs:
        for key, number in fields(prefix) if values and describe(prefix) in groups else []:
            found[key].append(number)
    lines = sum(map(len, groups.values()))
    usual = {key: each for key, each in found.items() if len(each) > 0.9 * lines}
    others = [key for key, each in usual.items() if len(set(each)) > 1 and not is_ordered(each)]
    last = next(iter(groups))[-1]
    if others and (not _NAMES_A_VALUE.search(last) or any(map(_NAMES_A_VALUE.search, others))):
        raise InputError(
            f"{name} logs several values on a line: {listed([*others, last])}. Pick one with "
            "--column NAME."
        )


def _constant_cells(groups: Groups) -> int:
    """How many numbers before the value never change, as the number of a process or a port."""
    rows = [values.split() for each in groups.values() for values in each]
    columns = list(zip(*rows, strict=False))
    varying = next((i for i, cells in enumerate(columns) if len(set(cells)) > 1), 0)
    return varying if varying == len(columns) - 1 else 0


def _values(
    text: Text, wanted: str | None, pattern: str, groups: Groups, describe: Callable[[str], Message]
) -> Iterator[str]:
    no_digits = str.maketrans("", "", "0123456789")
    is_kept = functools.lru_cache(4096)(lambda prefix: describe(prefix) in groups)
    constant, skipped, note = _constant_cells(groups), 0, len(text.notes)
    read = f"Read the values that end the log's lines, after {listed([m[-1] for m in groups])}."
    text.notes.append(read)
    for _, lines in whole_lines(text.pieces(), text.place):
        pairs = split_lines(up_to_field(lines, wanted), pattern)
        prefixes = "\n".join([prefix for prefix, _ in pairs]).translate(no_digits).split("\n")
        kept = [
            values if values and is_kept(prefix) else ""
            for prefix, (_, values) in zip(prefixes, pairs, strict=True)
        ]
        skipped += kept.count("") - sum(not (prefix.strip() or values) for prefix, values in pairs)
        if skipped:
            text.notes[note] = f"{read} Skipped {counted(skipped, 'other line')}."
        if constant:
            kept = [" ".join(values.split()[constant:]) for values in kept]
        yield "\n".join(kept)
