"""The values in a JSON document or in JSON lines: one array, one string, or a field of records."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.sources.text._columns import EVERY_COLUMN, choose_columns, listed
from rngaudit.sources.text._dialect import is_hex_numeral, is_numeral
from rngaudit.sources.text._json_events import ARRAY_END, OBJECT_END, PART, VALUES, json_events
from rngaudit.sources.text._text import Text

# A flat array of numbers needs no more than the reader of tables.
_START = re.compile(
    r'(?:\s*+(?://|#|```).*+)*+\s*+(?=\{\s*"[^"\n]*"\s*:|\[\s*(?:\{\s*"|"[^"\n]*"\s*,|\[[^][]*\]\s*,))'
)
_FEWEST_VALUES = 8


def json_values(text: Text, column: str | None) -> tuple[Text, str | None] | None:
    """The values, one a line or an inner array a line, and what is left of ``column``."""
    if not (start := _START.match(text.head)):
        return None
    text.head = text.head[start.end() :]
    found, arrays = _survey(text)
    paths = list(found)
    leaves = [path.rpartition(".")[2] for path in paths]
    names = [n if leaves.count(n) == 1 else path for n, path in zip(leaves, paths, strict=True)]
    wanted = None if column == EVERY_COLUMN else column
    if wanted and not text.is_whole and re.fullmatch(r"[^\W\d]\w*", wanted) and wanted not in names:
        pieces = _lines(text, lambda path: path.rpartition(".")[2] == wanted, "\n", wanted)
        return Text(text.input, pieces, "entry"), None
    candidates = [paths.index(path) for path in _candidates(found, text, wanted)]
    if len(candidates) == 1 and arrays[paths[candidates[0]]] > 1 and wanted not in names + paths:
        chosen, rest = candidates, column  # the column is one of the inner arrays
    else:
        column = names[paths.index(column)] if column in paths else column
        opening = _opening([found[paths[index]] for index in candidates])
        chosen, rest = choose_columns(names, candidates, column, text.name, opening), None
    kept, shown = {paths[index] for index in chosen}, listed([names[index] for index in chosen])
    if len(kept) > 1 and any(arrays[path] for path in kept):
        raise InputError(f"{text.name} has several arrays: {shown}. Pick one with --column NAME.")
    row_end = OBJECT_END if len(kept) > 1 else ARRAY_END if arrays[paths[chosen[0]]] > 1 else "\n"
    text.notes.append(f"Read JSON: the values of {shown or 'its array'}.")
    return Text(text.input, _lines(text, kept.__contains__, row_end, shown), "entry"), rest


def _survey(text: Text) -> tuple[dict[str, list[str]], Counter[str]]:
    """The first values under each key, and how many arrays hold them."""
    found: dict[str, list[str]] = defaultdict(list)
    arrays: Counter[str] = Counter()
    unclosed = None
    for kind, path, values in json_events(iter([text.head]), text.name):
        if values:
            found[path].extend(values)
            unclosed = path
        elif kind == ARRAY_END and unclosed == path:
            arrays[path] += 1
            unclosed = None
    if not text.is_whole and unclosed is not None and len(found[unclosed]) > 1:
        found[unclosed].pop()  # it may be cut in two
    return found, arrays


def _candidates(found: dict[str, list[str]], text: Text, wanted: str | None) -> list[str]:
    """The keys with many values that are no index, time or constant; numbers before words."""
    sizes = {path: _size(values) for path, values in found.items()}
    most = max(sizes.values(), default=0)
    if most < _FEWEST_VALUES and wanted is None:
        keys = f" Its keys are {listed([*found])}." if any(found) else ""
        raise InputError(f"{text.name} is JSON with no array of values.{keys}")
    large = [path for path, size in sizes.items() if 10 * size > most]
    varying = [path for path in large if not _is_sorted(found[path])]
    if not varying and not text.is_whole and wanted is None and len(set(found[large[-1]])) > 1:
        raise InputError(
            f"{text.name} opens with {listed(large)}, in sorted order as an index is. Name the key "
            "of the values with --column KEY."
        )
    numeric = [path for path in varying if _are_numbers(found[path])]
    return numeric or varying or large


def _size(values: list[str]) -> int:
    """A long string without spaces counts as the words that it may encode."""
    return sum(len(value) // 16 if len(value) >= 64 and " " not in value else 1 for value in values)


def _are_numbers(values: list[str]) -> bool:
    sample = values[:200]
    return 2 * sum(is_numeral(value) or is_hex_numeral(value) for value in sample) > len(sample)


def _is_sorted(values: list[str]) -> bool:
    keys: list[float] | list[str]
    try:
        keys = list(map(float, values))
    except ValueError:
        keys = values
    return len(values) > 12 and sorted(keys) in (keys, keys[::-1])


def _opening(columns: list[list[str]]) -> np.ndarray | None:
    try:
        return np.array(list(zip(*columns, strict=False)), float).reshape(-1, len(columns))
    except ValueError:
        return None


def _lines(text: Text, is_kept: Callable[[str], bool], row_end: str, shown: str) -> Iterator[str]:
    held: list[str] = []
    size, gap, is_empty = 0, "", True
    for kind, path, values in json_events(text.pieces(), text.name):
        if values and is_kept(path):
            if kind == VALUES and row_end != "\n":
                held.append(gap + "\t".join(values))
                gap = "\t"
            else:
                held.append(values[0] if kind == PART else "\n".join(values) + "\n")
            size += len(held[-1])
            is_empty = False
        elif kind == row_end and gap:
            held.append("\n")
            gap = ""
        if size >= 2**16:
            yield "".join(held)
            held, size = [], 0
    if is_empty:
        raise InputError(f"{text.name} has no values under the key {shown[:60]!r}. Check the name.")
    yield "".join(held)
