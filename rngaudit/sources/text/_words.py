"""Where a text holds words and not numbers: labels, strings of letters, base64 or UUIDs."""

import re
from collections import Counter
from dataclasses import dataclass

from rngaudit.core._errors import InputError
from rngaudit.sources._options import Options
from rngaudit.sources.text._columns import EVERY_COLUMN, choose_columns, is_ordered, listed
from rngaudit.sources.text._dialect import Dialect, is_hex_numeral, is_numeral
from rngaudit.sources.text._layout import Layout, Row, column_names, leads_rows, skipped_lines
from rngaudit.sources.text._lines import tidy
from rngaudit.sources.text._text import Text
from rngaudit.sources.text._word_kinds import UUID, belongs, kind_of

_PLAIN_NUMBERS = re.compile(r"[-+\deE.,;|\s]*")
_STAMP = re.compile(r"\d+[-:/.]\d+[-:/.\dTZ+, ]*(?:[AP]M)?|\d+[:.)]", re.ASCII)
_SLASHES = re.compile(r"^//(?=[\w+/=]+ *$)", re.MULTILINE)  # base64, and no comment


@dataclass(frozen=True)
class Words:
    kind: str  # uuid, base64, base32, labels or letters
    layout: Layout
    tokens: list[str]  # from the first lines


def find_words(text: Text, options: Options) -> Words | None:
    """None if the values are numerals, or if nothing here looks like values."""
    sample = "\n".join(list(text.lines.values())[len(text.lines) // 4 :])
    if options.format != "base64" and _are_plain_numbers(sample):
        return None
    tidied = tidy(_SLASHES.sub("__", "\n".join(text.lines.values()))).split("\n")
    lines = {
        n: line for n, line in zip(text.lines, tidied, strict=False) if line.strip(" \t,;|\"'")
    }
    titles = _titles(list(lines.values()))
    dialect = _dialect(list(lines.values())[titles:])
    rows = [_cells(row) for row in dialect.rows(lines.values())]
    found = _find_columns(rows, titles, text.name, options) if rows else None
    if found is None:
        if options.format == "base64":
            raise InputError(f"{text.name} holds no base64 text. Leave out --format.")
        return None
    kind, width, columns, names = found
    if options.format in ("hex", "bits", "digits") and kind != "uuid":
        return None
    fits = belongs(kind, _tokens(rows[titles:], columns))
    firsts = (i for i, row in enumerate(rows) if _mostly(list(map(fits, _tokens([row], columns)))))
    start = min(next(firsts, 0), titles)
    start -= start > 0 and leads_rows(rows[start - 1], rows[start : start + 2])
    layout = Layout(dialect, list(lines)[start], False, width, columns)
    tokens = _tokens(rows[start:], columns)
    layout.has_phrases = kind == "labels" and any(" " in token for token in tokens)
    layout.notes.extend(skipped_lines(list(lines.values())[:start]))
    if columns and len(columns) == 1 < width:
        name = f" ({names[columns[0]][:40]!r})" if names[columns[0]] else ""
        layout.notes.append(f"Read column {columns[0] + 1}{name} of {width}.")
    return Words(kind, layout, tokens)


def _are_plain_numbers(sample: str) -> bool:
    is_plain = re.search(r"\d", sample) and _PLAIN_NUMBERS.fullmatch(sample)
    return bool(is_plain) and not re.search(r"(?<![^\s,;])00(?![^\s,;])", sample)


def _titles(lines: list[str]) -> int:
    """How many lines may be titles: a quarter, or the short ones above a very long line."""
    longest = max(map(len, lines), default=0)
    short = next((index for index, line in enumerate(lines) if 8 * len(line) > longest), 0)
    return max(len(lines) // 4, short if len(lines) < 20 else 0)


def _dialect(lines: list[str]) -> Dialect:
    for mark in ";\t|,":
        if _mostly([mark in line for line in lines]):
            return Dialect(mark)
    distinct = {tuple(line.split()) for line in lines}
    words = {word for line in distinct for word in line}
    is_phrase = len(set(map(len, distinct))) > 1 and len(distinct) <= min(
        len(words), len(lines) / 8
    )
    quoted = _mostly([re.fullmatch(r' *"[^"]*" *', line) is not None for line in lines])
    return Dialect("\t" if quoted or (is_phrase and len(distinct) > 2) else None)


def _cells(row: Row) -> Row:
    cells = [cell.strip(" \t\"'").lstrip('="') for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _tokens(rows: list[Row], columns: list[int] | None) -> list[str]:
    if columns is None:
        return [cell for row in rows for cell in row if cell]
    return [row[column] for row in rows for column in columns if column < len(row) and row[column]]


def _mostly(truths: list[bool], share: float = 0.5) -> bool:
    return sum(truths) > share * len(truths)


def _find_columns(
    rows: list[Row], titles: int, name: str, options: Options
) -> tuple[str, int, list[int] | None, Row] | None:
    """The kind of word, the width of the table, the columns to read, and the names of all."""
    body = rows[titles:]
    width, count = Counter(map(len, body)).most_common(1)[0]
    if count < 8 or count < 0.9 * (len(body) - 1) or width < 2:
        tokens = _tokens(body, None)
        kind = None if _are_numerals(tokens) else kind_of(tokens, name, options.format)
        return (kind, 1, None, [""]) if kind else None
    cells = list(map(list, zip(*(row for row in body if len(row) == width), strict=True)))
    varying = [index for index in range(width) if not _only_marks_rows(cells[index])]
    numeric = [index for index in varying if _are_numerals(cells[index])]
    if _are_alike([cells[index] for index in varying]):  # a few cells may be numerals by chance
        numeric = varying if _are_numerals(_tokens(body, varying)) else []
    names = _names(rows[:titles], cells, options.column)
    chosen = [index for index in varying if index not in numeric]
    if options.column not in (None, EVERY_COLUMN):
        if not chosen and numeric:
            return None
        chosen = choose_columns(names, chosen, options.column, name)
    elif numeric:
        return None
    elif not _are_alike([cells[index] for index in chosen]):
        readable = [i for i in chosen or range(width) if kind_of(cells[i], name, options.format)]
        chosen = [index for index in readable if not _are_numerals(cells[index])]
        if len(chosen) > 1 and not _are_alike([cells[index] for index in chosen]):
            offered = [names[index] or f"column {index + 1}" for index in chosen]
            raise InputError(
                f"{name} has several columns of labels or tokens: {listed(offered)}. Pick one with "
                "--column NAME or --column NUMBER."
            )
    tokens = _tokens(body, chosen)
    kind = None if _are_numerals(tokens) else kind_of(tokens, name, options.format)
    return (kind, width, chosen if len(chosen) < width else None, names) if kind else None


def _are_numerals(cells: list[str]) -> bool:
    """Cards mix numerals with letters, and roulette's 00 is not its 0."""
    sample = cells[:4000]
    if {"0", "00"} <= set(sample) and not any(re.match(r"0[1-9]", cell) for cell in sample):
        return False
    parts = [part for cell in sample for part in cell.split()]
    is_hex = _mostly([is_hex_numeral(part) for part in parts], 0.9)
    is_hex &= any(len(part) > 1 and re.search(r"\d", part) for part in parts)
    return is_hex or _mostly([is_numeral(part) for part in parts], 0.8)


def _only_marks_rows(cells: list[str]) -> bool:
    """Whether the column is constant, or an index, a date or a time."""
    if len(set(cells)) == 1:
        return True
    if UUID.fullmatch(cells[0]):
        return False
    if all(_STAMP.fullmatch(cell) and not re.fullmatch(r"\d+\.\d*", cell) for cell in cells):
        return True
    try:
        keys = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return False
    return is_ordered(keys) or keys == [keys[0] + step for step in range(len(keys))]


def _are_alike(columns: list[list[str]]) -> bool:
    """Whether the columns share their labels, or are all tokens of one length."""
    counts = Counter(cell.casefold() for cells in columns for cell in set(cells))
    shared = all(any(counts[cell.casefold()] > 1 for cell in cells) for cells in columns)
    lengths = {len(cell) for cells in columns for cell in cells}
    return len(columns) > 1 and (shared or (len(lengths) == 1 and lengths.pop() >= 5))


def _names(titles: list[Row], cells: list[list[str]], wanted: str | None) -> Row:
    """From the last row that has the table's width, and no cell like those below it."""
    shapes = [{_shape(cell) for cell in column} for column in cells]
    seen = [set(column) for column in cells]

    def is_header(row: Row) -> bool:
        pairs = zip(reversed(row), reversed(shapes), reversed(seen), strict=False)
        return len(row) >= len(cells) - 1 and not any(
            cell in known or (_shape(cell) in like and re.search(r"\d", cell))
            for cell, like, known in pairs
        )

    return column_names([row for row in titles[:20] if is_header(row)], len(cells), wanted)


def _shape(cell: str) -> str:
    return re.sub(r"[\da-fA-F]+", "0", cell)
