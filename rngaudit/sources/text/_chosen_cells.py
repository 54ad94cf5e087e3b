"""The chosen cells of a text, in standard form and with only white space between them."""

import re
from collections.abc import Iterator

from rngaudit.core._errors import InputError
from rngaudit.sources.text._dialect import bare
from rngaudit.sources.text._layout import Layout
from rngaudit.sources.text._lines import tidy, whole_lines
from rngaudit.sources.text._tokens import INNER_SPACE, MISSING, Chunk

_EMPTY_CELL = re.compile(r'^""$', re.MULTILINE)
_SUMMARY = re.compile(r"(?:^|[,;\t])[ \"]*(total|sum|mean|average)[ \":]*[ ,;\t]", re.I | re.M)
_ROW_END = "\N{PILCROW SIGN}"
_CONTROLS = bytes(range(32)).translate(None, b"\t\n")
_CONTROLS_SHOWN = bytes.maketrans(_CONTROLS, b"?" * len(_CONTROLS))


def value_chunks(
    pieces: Iterator[str], layout: Layout, place: str, *, anywhere: bool = False
) -> Iterator[Chunk]:
    """With ``anywhere`` a long line may be cut inside a cell, as each character is a value."""
    delimiter = layout.dialect.delimiter
    breaks = "" if layout.columns else None if anywhere else delimiter or " \t"
    for line, raw in whole_lines(pieces, place, breaks):
        text = tidy(raw)
        if (above := layout.first_line - line) > 0:
            text, line = "".join(text.split("\n", above)[above:]), layout.first_line
        text = _picked(text, line, layout, place) if layout.columns else _flattened(text, layout)
        yield Chunk(text.encode(errors="replace").translate(_CONTROLS_SHOWN), line, place)


def opening_cells(opening: str, layout: Layout, place: str) -> bytes:
    chunks = value_chunks(iter([opening]), layout, place, anywhere=True)
    return b"".join(chunk.text for chunk in chunks)


def _flattened(text: str, layout: Layout) -> str:
    if '""' in text and layout.width == 1:  # how pandas writes NaN in a single column
        text = _EMPTY_CELL.sub(MISSING, text)
    if layout.has_phrases:
        text = re.sub(r"(?<=\w) +(?=\w)", INNER_SPACE, text)
    dialect = layout.dialect
    if dialect.delimiter == "," and '"' in text and (dialect.decimal_comma or dialect.thousands):
        text = "\n".join("\t".join(row) for row in dialect.rows(text.split("\n")))
    if dialect.delimiter in (",", ";") and 2 * dialect.delimiter in text:
        text = re.sub(rf"(?<=\d){dialect.delimiter}{{2,}}(?=[-\d])", f" {MISSING} ", text)
    text = dialect.standard(text)
    for mark in (dialect.delimiter or " ", '"', "'", "="):
        text = text.replace(mark, " ")
    # Rows left blank in a spreadsheet, and the comma that ends each line of an array.
    return re.sub(r"[,;]+(?= *$)", "", text, flags=re.M) if "," in text or ";" in text else text


def refuse_summary(text: str, first_line: int, place: str) -> None:
    """A total at the foot of a table sits in the column of values, and is not one of them."""
    if summary := _SUMMARY.search(text, max(0, len(text) - 400)):
        line = first_line + text.count("\n", 0, summary.start())
        raise InputError(f"{place} {line:,}: {summary[1]!r} marks a summary row. Remove it.")


def _picked(text: str, first_line: int, layout: Layout, place: str) -> str:
    refuse_summary(text, first_line, place)
    cells = _regular_column(text, layout) or _row_by_row(text, first_line, layout, place)
    return layout.dialect.standard("\n".join(cells)).replace(" ", INNER_SPACE)


def _regular_column(text: str, layout: Layout) -> list[str] | None:
    """The one chosen column, without a loop in Python, if every row is plain and complete."""
    columns, delimiter, stride = layout.columns or [], layout.dialect.delimiter, layout.width + 1
    parts, gap = text.split('"'), delimiter or " "
    quoted = "".join(parts[1::2])
    if len(columns) != 1 or any(mark in quoted for mark in (gap, "\t", "\n")):
        return None
    cells = "".join(parts).replace("\n", f"{gap}{_ROW_END}{gap}").split(delimiter)
    rows = text.count("\n")
    if cells[layout.width :: stride] != [_ROW_END] * rows or not text.endswith("\n"):
        return None
    column = list(map(str.strip, cells[columns[0] : rows * stride : stride]))
    is_bare = all(column) and "'" not in text and "=" not in text
    return [*column, ""] if is_bare else None


def _row_by_row(text: str, first_line: int, layout: Layout, place: str) -> Iterator[str]:
    columns, lines = layout.columns or [], text.split("\n")
    for index, row in enumerate(layout.dialect.rows(lines)):
        if len(row) != layout.width:
            _refuse_overflow(row, lines[index], layout.width, f"{place} {first_line + index:,}")
        # The last row of a matrix may be short. A single column may not lack its value.
        cells = [bare(row[column]) for column in columns if column < len(row)]
        if cells and all(cells):
            yield "\t".join(cells)
        elif any(map(bare, row)) and (cells or len(columns) == 1):
            yield MISSING
        else:
            yield ""


def _refuse_overflow(row: list[str], line: str, width: int, place: str) -> None:
    if line.count('"') % 2:
        raise InputError(
            f"{place}: a quoted cell goes on past the end of the line. Remove the line break in it."
        )
    if any(map(bare, row[width:])):
        raise InputError(
            f"{place} has {len(row)} cells, where the lines above have {width}. "
            "Correct or remove it."
        )
