"""Where the values are in a text: below which titles, and in which columns."""

import itertools
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._phrases import counted
from rngaudit.sources._reader import Numbers
from rngaudit.sources.text._columns import choose_columns, is_ordered
from rngaudit.sources.text._dialect import Dialect, bare, is_hex_numeral, is_numeral, sniff_dialect
from rngaudit.sources.text._text import Text

_MOST_LINES = 2000
_INDEX_NAMES = ("", "#", "i", "id", "idx", "index", "n", "no", "row", "unnamed: 0")
_DATE = re.compile(r"\d+([-/.:])\d\d?\1\d[-+:.\dTZ ]*", re.ASCII)
_FRACTION = re.compile(r"\d[.,]\d\d\d")
_DAMAGED = re.compile(r"n/a|null|none|#[a-z/0]+[!?]?|\([\d.,]+\)|\S*\d[.,]\d\d\d\S*", re.IGNORECASE)

Row = list[str]


@dataclass
class Layout:
    dialect: Dialect
    first_line: int
    is_hex: bool
    width: int = 1
    columns: list[int] | None = None  # None is every cell, however many a line has
    has_phrases: bool = False  # a space between words is inside a cell
    notes: list[str] = field(default_factory=list)


def sniff_layout(head: str, text: Text, column: str | None, *, is_hex: bool | None) -> Layout:
    """From the first lines of a text. ``is_hex`` None leaves that to the content."""
    name = text.name
    numbered = ((number, line) for number, line in enumerate(head.split("\n"), 1))
    filled = (pair for pair in numbered if pair[1].strip(" \t,;|\"'\0"))
    lines = dict(itertools.islice(filled, _MOST_LINES))
    if not lines:
        raise InputError(f"{name} holds no values: it has only blank lines and comments.")
    dialect = sniff_dialect(list(lines.values()), name)
    rows = [_trimmed(row) for row in dialect.rows(lines.values())]
    if is_hex is None:
        is_hex = _is_hex(rows)
    is_value = is_hex_numeral if is_hex else is_numeral
    width, numeric = _numeric_columns(rows, is_value)
    start = _first_row_of_values(rows, width, numeric, is_value)
    if start is None:
        number, line = next(iter(lines.items()))
        raise InputError(
            f"{name} holds no {'hexadecimal ' * is_hex}numbers that can be read: "
            f"{text.unit} {number:,} is {line.strip()[:40]!r}. Put one or more values on each line."
        )
    start += _is_pandas_header(rows[start:])
    layout = Layout(dialect, list(lines)[start], is_hex, width)
    layout.notes.extend(skipped_lines(list(lines.values())[:start]))
    names = column_names(rows[:start], width, column)
    _choose(layout, names, numeric, rows[start:], column, name)
    return layout


def skipped_lines(titles: list[str]) -> list[str]:
    """A note on the lines above the values, if there are any."""
    count = counted(len(titles), "line")
    return [f"Skipped {count} above the values, to {last.strip()[:40]!r}." for last in titles[-1:]]


def _trimmed(row: Row) -> Row:
    cells = [bare(cell) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_hex(rows: list[Row]) -> bool:
    cells = [cell for row in rows[len(rows) // 4 :] for cell in row[-8:]]
    hexadecimal = [cell for cell in cells if is_hex_numeral(cell)]
    lettered = [cell for cell in hexadecimal if not is_numeral(cell)]
    has_digits = any(re.search(r"\d", cell) for cell in lettered)
    # Bytes that are mostly zero have few letters, but then they are padded to one length.
    is_padded = len(set(map(len, cells[:-1]))) == 1 and any(cell[:2] == "00" for cell in cells)
    are_many = 10 * len(lettered) > len(cells) or (is_padded and len(lettered) > 2)
    return has_digits and 2 * len(hexadecimal) >= len(cells) and are_many


def _numeric_columns(rows: list[Row], is_value: Callable[[str], bool]) -> tuple[int, list[int]]:
    """The width of most rows of values, and the columns in which most of those have one."""
    body = [row for row in rows if any(map(is_value, row))]
    if not body:
        return 0, []
    widths = Counter(map(len, body[len(body) // 4 :]))
    width = max(widths, key=lambda width: (widths[width], width))
    full = [row for row in body if len(row) == width]
    if len(full) < 3:  # too few rows to tell a column of labels from a bad value
        return width, list(range(width))
    columns = zip(*full, strict=True)
    return width, [
        i for i, cells in enumerate(columns) if 2 * sum(map(is_value, cells)) > len(full)
    ]


def _first_row_of_values(
    rows: list[Row], width: int, numeric: list[int], is_value: Callable[[str], bool]
) -> int | None:
    """A damaged row counts too, so that its bad value is reported and not skipped as a title."""
    for index, row in enumerate(rows if numeric else []):
        cells = [row[column] for column in numeric if column < len(row)]
        values = list(filter(is_value, cells))
        is_prose = len(row) > width and not any(map(is_value, row[1:2]))  # "1000 random values"
        if not values or 2 * len(values) < len(cells) or (is_prose and row[0].isdigit()):
            continue
        if is_value(cells[0]) or any(_FRACTION.search(value) for value in values):
            above = rows[index - 1] if index else []
            is_damaged = len(above) == len(row) == 1 and bool(_DAMAGED.fullmatch(above[0]))
            return index - (is_damaged or leads_rows(above, rows[index : index + 2]))
    return None


def leads_rows(above: Row, below: list[Row]) -> bool:
    """Whether a row has the date or the number that precedes those ``below``: it is no header."""
    if len(below) < 2 or not 1 < len(below[0]) <= len(above) + 1 <= len(below[0]) + 1:
        return False
    for cells in zip(above, *below, strict=False):
        if all(cell.isdecimal() and len(cell) < 19 for cell in cells):
            first, second, third = map(int, cells)
            if second - first == third - second == 1:
                return True
        elif all(map(_DATE.fullmatch, cells)):
            return True
    return False


def _is_pandas_header(rows: list[Row]) -> bool:
    """pandas heads columns that have no names 0, 1, 2, ... Real values would come up again."""
    header = rows[0] if rows[0][0] else rows[0][1:]
    below = [cell for row in rows[1:] for cell in row]
    is_plain = len(header) > 10 or all(len(cell) >= 3 for cell in below)
    return header == [str(index) for index in range(len(header))] and len(below) > 10 and is_plain


def column_names(above: list[Row], width: int, wanted: str | None) -> Row:
    """The last line of the table's width, or the one with the wanted name, as over a row of units.

    R leaves the index out of its header. A line of any other width is a title.
    """
    headers = [row for row in above[-3:] if wanted in row] or above[-1:] or [[]]
    missing = width - len(headers[-1])
    return [""] * missing + headers[-1] if missing in (0, 1) else [""] * width


def _choose(
    layout: Layout, names: Row, numeric: list[int], rows: list[Row], wanted: str | None, source: str
) -> None:
    if wanted is None and len(numeric) == 1 < layout.width:
        _refuse_index(layout, numeric[0], rows, source)
    indices = _index_columns(layout, names, numeric, rows)
    candidates = [column for column in numeric if column not in indices]
    if not indices and not names[0] and len(numeric) == layout.width > 1:
        names = [""] * layout.width
    if not any(names) and _differ_in_kind(rows, candidates):
        names = [f"column {column + 1}" for column in range(layout.width)]
    opening = _opening(rows, candidates, layout) if any(names) and len(candidates) > 1 else None
    chosen = choose_columns(names, candidates, wanted, source, opening)
    if len(chosen) < layout.width:
        layout.columns = chosen
    if len(chosen) == 1 < layout.width:
        label = f" ({names[chosen[0]][:40]!r})" if names[chosen[0]] else ""
        layout.notes.append(f"Read column {chosen[0] + 1}{label} of {layout.width}.")
    elif len(chosen) > 1 and len(rows) > 1:
        others = [repr(names[column][:40]) for column in candidates if column not in chosen]
        left_out = ", ".join(others[:6]) if any(names) and others else "the index and labels"
        left_out = f", without {left_out}" if layout.columns else ""
        layout.notes.append(f"Read {len(chosen):,} columns row by row{left_out}.")
    if layout.dialect.decimal_comma:
        layout.notes.append("Read commas as decimal marks.")
    if layout.dialect.thousands:
        layout.notes.append(f"Read {layout.dialect.thousands!r} as a thousands separator.")


def _refuse_index(layout: Layout, column: int, rows: list[Row], source: str) -> None:
    keys = _keys([row[column] for row in rows if len(row) > column], layout)
    if len(keys) > 12 and _numbers_rows(keys):
        raise InputError(
            f"The only numbers in {source} count its rows, and no other column holds values that "
            "can be read. Save the values as numbers, or as labels such as H and T."
        )


def _opening(rows: list[Row], columns: list[int], layout: Layout) -> Numbers:
    """The rows that have a number in each of these columns."""
    full = (row for row in rows if len(row) > columns[-1])
    keys = (_keys([row[column] for column in columns], layout) for row in full)
    whole = [row for row in keys if len(row) == len(columns) and np.isfinite(row).all()]
    return np.array(whole, float).reshape(-1, len(columns))


def _differ_in_kind(rows: list[Row], columns: list[int]) -> bool:
    """Whether integers stand beside fractions, as a state does beside its uniform."""
    full = [row for row in rows[:20] if len(row) > columns[-1]]
    whole = {sum(row[column].isdigit() for row in full) for column in columns}
    return len(full) > 10 and {0, len(full)} <= whole and any("." in "".join(row) for row in full)


def _index_columns(layout: Layout, names: Row, numeric: list[int], rows: list[Row]) -> list[int]:
    if len(numeric) < 2:
        return []
    full = [row for row in rows if len(row) == layout.width]
    keys = {column: _keys([row[column] for row in full], layout) for column in numeric}
    # A column that merely rises may be sorted values, unless its place or its name says index.
    indices = [
        column
        for column in numeric
        if _numbers_rows(keys[column])
        or (
            is_ordered(keys[column])
            and (column == numeric[0] or names[column].lower() in _INDEX_NAMES)
        )
    ]
    if not indices and not names[0] and all(names[1:]) and _is_labelling(full):
        indices = [0]
    return indices[:1] if len(indices) == len(numeric) else indices


def _is_labelling(rows: list[Row]) -> bool:
    """Whether the first column may be a shuffled index: small integers that all differ."""
    labels = {row[0] for row in rows}
    return len(labels) == len(rows) and all(label.isdigit() and len(label) < 9 for label in labels)


def _keys(cells: Row, layout: Layout) -> list[float]:
    keys: list[float] = []
    for cell in cells:
        with suppress(ValueError):
            keys.append(int(cell, 16) if layout.is_hex else float(layout.dialect.standard(cell)))
    return keys


def _numbers_rows(keys: list[float]) -> bool:
    return len(keys) >= 3 and keys in ([*range(len(keys))], [*range(1, len(keys) + 1)])
