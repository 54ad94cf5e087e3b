"""A sheet of an xlsx, xlsb, xls or ods workbook, as the text of a table."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

from rngaudit.core._errors import InputError
from rngaudit.sources._byte_input import ByteInput
from rngaudit.sources.text._chosen_cells import refuse_summary
from rngaudit.sources.text._columns import listed
from rngaudit.sources.text._text import Text

OLD_WORKBOOK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

_ROWS_AT_ONCE = 4096
_EXACT_INTEGERS = 10**15  # a spreadsheet keeps 15 digits
_CELL_BREAKS = re.compile(r"[\t\n\r\"]")


def workbook_text(input: ByteInput, column: str | None) -> tuple[Text, str | None]:
    """The table, and what is left of ``column`` once it has named the sheet, as ``SHEET!``."""
    sheets = _sheets(input)
    named, mark, rest = (column or "").rpartition("!")
    if mark and (named := named.strip("'")) not in sheets:
        raise InputError(f"{input.name} has no sheet {named[:60]!r}. It has {listed([*sheets])}.")
    title = named if mark else _main_sheet(sheets, input.name)
    sheet = sheets[title]
    input.notes.append(f"Read the sheet {title[:60]!r}.")
    filled = _filled_cells(sheet)
    if not any(filled):
        raise InputError(f"The sheet {title[:60]!r} of {input.name} is empty.")
    kept = [index for index, count in enumerate(filled) if 4 * count > max(filled)]
    if len(kept) < sum(map(bool, filled)):
        input.notes.append("Left out the columns that are mostly empty, as notes beside the table.")
    return Text(input, _lines(sheet, kept, f"{input.name}, row"), "row"), (
        rest or None
    ) if mark else column


def _sheets(input: ByteInput) -> dict[str, Any]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    try:
        book = CalamineWorkbook.from_filelike(input.stored())
        tables = (each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet)
        return {table.name: book.get_sheet_by_name(table.name) for table in tables}
    except (CalamineError, OSError) as error:
        raise InputError(
            f"{input.name} is an office document that cannot be read as a workbook ({error}). "
            "Save the values as CSV."
        ) from None


def _rows(sheet: Any) -> Iterator[list[Any]]:
    """From the first row of the sheet, and its first column that is used."""
    return sheet.iter_rows() if sheet.height else iter(())


def _filled_cells(sheet: Any) -> list[int]:
    rows = (row for row in _rows(sheet) if any(cell != "" for cell in row))
    columns = zip(*itertools.islice(rows, _ROWS_AT_ONCE), strict=True)
    return [sum(cell != "" for cell in cells) for cells in columns]


def _main_sheet(sheets: dict[str, Any], name: str) -> str:
    """The one sheet that holds far more than notes and summaries do."""
    sizes = {title: sum(_filled_cells(sheet)) for title, sheet in sheets.items()}
    large = [title for title, size in sizes.items() if 10 * size > max(sizes.values())]
    if not large:
        raise InputError(
            f"{name} holds no values. If it has formulas, open and save it to store their results."
        )
    if len(large) > 1:
        raise InputError(
            f"{name} has several sheets of values: {listed(large)}. Pick one with "
            "--column 'SHEET!' or --column 'SHEET!COLUMN'."
        )
    return large[0]


def _lines(sheet: Any, kept: list[int], place: str) -> Iterator[str]:
    rows, number, last = _rows(sheet), 1, sheet.end[0] + 1
    while batch := list(itertools.islice(rows, _ROWS_AT_ONCE)):
        if number + len(batch) > last:  # the label of a total may be in a column that is left out
            foot = batch[-3:]
            text = "\n".join("\t".join(map(_cell, row)) for row in foot)
            refuse_summary(text, number + len(batch) - len(foot), place)
        yield "".join("\t".join([_cell(row[index]) for index in kept]) + "\n" for row in batch)
        number += len(batch)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        if not value.is_integer():
            return repr(value)
        return str(int(value)) if abs(value) < _EXACT_INTEGERS else f"{value:.16e}"
    text = _CELL_BREAKS.sub(" ", str(value)).strip()
    return f'"{text}"' if " " in text else text
