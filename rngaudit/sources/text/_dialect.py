"""How a text spells its numbers: what separates them, their decimal mark, their thousands."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from rngaudit.core._errors import InputError

_NUMERAL = re.compile(
    r"(?!(?:\d\d?\.\d\d?\.\d+|\d{4}\.\d\d?\.\d\d?)$)"  # a date
    r"[-+]?(?:(?:\d[\d.,' ]*|[.,]\d+)(?:[ed][-+]?\d+)?%?|0b[01]+|nan?|inf(?:inity)?)",
    re.IGNORECASE | re.ASCII,
)
_HEX_NUMERAL = re.compile(r"(?:0x)?[\da-f]+", re.IGNORECASE | re.ASCII)
_COMMA_DECIMAL = re.compile(r"[-+]?\d+(?:,\d+)?(?:[eE][-+]?\d+)?", re.ASCII)
_PADDED_FRACTION = re.compile(r",0\d|^-0,")
_LONG_LINE = 4096


@dataclass(frozen=True)
class Dialect:
    delimiter: str | None = None  # None is any run of spaces
    decimal_comma: bool = False
    thousands: str = ""

    def rows(self, lines: Iterable[str]) -> Iterable[list[str]]:
        """One row for each line."""
        return map(self._cells, lines)

    def standard(self, text: str) -> str:
        """With numbers as Python writes them."""
        if self.thousands:
            mark = re.escape(self.thousands)
            text = re.sub(rf"{mark}(?<=\d{mark})(?=\d\d\d(?!\d))", "", text)
        return text.replace(",", ".") if self.decimal_comma else text

    def _cells(self, line: str) -> list[str]:
        if '"' not in line:
            return line.split(self.delimiter)
        if self.delimiter is None:
            line = line.replace("\t", " ").strip()
        try:
            return next(csv.reader([line], delimiter=self.delimiter or " ", skipinitialspace=True))
        except csv.Error:
            return [line]


def bare(cell: str) -> str:
    """Without the padding and quotes that spreadsheets add, as in ="0.5"."""
    return cell.strip(" \t\"'=")


def is_numeral(cell: str) -> bool:
    return _NUMERAL.fullmatch(cell) is not None


def is_hex_numeral(cell: str) -> bool:
    return _HEX_NUMERAL.fullmatch(cell) is not None


def sniff_dialect(lines: list[str], name: str) -> Dialect:
    """From lines that are not blank. Titles are outvoted."""
    numeric = [line for line in lines if re.search(r"\d", line)]
    body = [line.strip() for line in numeric[len(numeric) // 4 :]]
    delimiter = _delimiter(body, _has_header_with_comma(lines))
    cells = [bare(cell) for row in Dialect(delimiter).rows(body) for cell in row]
    numerals = [cell for cell in cells if is_numeral(cell)]
    thousands = _thousands(numerals, name)
    with_comma = sum("," in cell for cell in numerals)
    with_point = sum("." in cell for cell in numerals)
    decimal_comma = thousands != "," and with_comma > (0 if thousands else with_point)
    return Dialect(delimiter, decimal_comma and 20 * with_comma > len(numerals), thousands)


def _delimiter(body: list[str], header_has_comma: bool) -> str | None:
    unquoted = [re.sub(r'"[^"]*"', "quoted", line) for line in body]
    for mark in ";\t|":
        if _mostly(mark in line for line in unquoted):
            return mark
    if not _mostly(("," in line for line in unquoted), 0.3):
        return ";" if _is_grouped(body, " ") or _has_quoted_cells(body) else None
    if _is_grouped(unquoted, ",") and not _is_counted(unquoted):
        return ";"
    if _is_grouped(unquoted, " ") or _is_grouped(unquoted, "."):
        return ";"
    return None if not header_has_comma and _are_comma_decimals(unquoted) else ","


def _has_quoted_cells(body: list[str]) -> bool:
    return _mostly(re.fullmatch(r'"[^"]* [^"]*"', line) is not None for line in body)


def _has_header_with_comma(lines: list[str]) -> bool:
    """Whether the line above the first number names two columns."""
    for above, line in itertools.pairwise(lines):
        if is_numeral(bare(above)):
            return False
        if is_numeral(bare(line)):
            return above.count(",") == 1 and ", " not in above
    return False


def _are_comma_decimals(body: list[str]) -> bool:
    """Whether 0,25 is one number. Two integers have no leading zeros, and the first one varies."""
    tokens = [token for line in body for token in line.split()]
    if not _mostly((_COMMA_DECIMAL.fullmatch(token) is not None for token in tokens), 0.9):
        return False
    pairs = [token for token in tokens if "," in token]
    return (
        any(len(line.split()) > 1 for line in body)
        or any(_PADDED_FRACTION.search(pair) for pair in pairs)
        or _mostly((pair.startswith("0,") for pair in pairs), 0.9)
    ) and not _is_counted(body)


def _is_counted(body: list[str]) -> bool:
    """Whether the lines start 1, 2, 3, ... or so."""
    starts = [int(start[0]) for line in body if (start := re.match(r"\d{1,18}(?=,)", line))]
    return len(starts) > 2 and starts == list(range(starts[0], starts[0] + len(starts)))


def _is_grouped(cells: list[str], mark: str) -> bool:
    """Whether ``mark`` groups thousands: three digits follow it, zeros included, and none lead."""
    decimal = ".,".replace(mark, "")
    grouped = re.compile(
        rf"[-+]?(?:0|[1-9]\d{{0,2}}(?:{re.escape(mark)}\d\d\d)*)(?:[{decimal}]\d+)?"
    )
    return any(f"{mark}0" in cell for cell in cells) and _mostly(
        (len(cell) < _LONG_LINE and grouped.fullmatch(cell) is not None for cell in cells), 0.98
    )


def _thousands(numerals: list[str], name: str) -> str:
    for mark in ",.' ":
        if not _is_grouped(numerals, mark):
            continue
        shapes = Counter(
            (cell.count(mark), bool(set(cell) & set(".,") - {mark})) for cell in numerals
        )
        only_one_mark = set(shapes) == {(1, False)}
        if mark == "," and only_one_mark:
            raise InputError(
                f"In {name}, {numerals[0]!r} may have a decimal comma or a thousands separator. "
                "Save the numbers with a decimal point and no separators."
            )
        if mark != "." or any(count > 1 or (count and other) for count, other in shapes):
            return mark
    return ""


def _mostly(truths: Iterable[bool], share: float = 0.5) -> bool:
    listed = list(truths)
    return sum(listed) > share * len(listed)
