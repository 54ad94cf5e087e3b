"""Whether a text is a dump: some way to read its cells must agree with its offsets."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from rngaudit.sources.encoded._dump_cells import OD_COLUMNS, STYLES, Cells

OFFSET = re.compile(r" *(?:0x)?([\da-f]{4,16})(:|(?=\s|$))", re.IGNORECASE)

_TRIED_LINES = 200
_MOST_TITLES = 20
_SHOWN = bytes(byte if 32 <= byte < 127 else ord(".") for byte in range(256))


@dataclass(frozen=True)
class Dump:
    first_line: int
    cells: Cells
    base: int | None  # of the offsets; None if there are none
    end: int | None  # where the cells end, counted from the offset, if characters follow them
    step: int  # the bytes of a full line
    has_second_type: bool = False  # od puts each further -t on a line without an offset


def find_dump(lines: dict[int, str]) -> Dump | None:
    opening = list(itertools.islice(lines.items(), _TRIED_LINES))
    for index, (number, line) in enumerate(opening[:_MOST_TITLES]):
        rest = [line for _, line in opening[index:]]
        if dump := (OFFSET.match(line) and _with_offsets(number, rest)) or _bare(number, rest):
            return dump
    return None


def _with_offsets(number: int, lines: list[str]) -> Dump | None:
    has_second_type = len(lines) > 2 and lines[1].startswith(" " * 6) and lines[0][0] != " "
    lines = [line for line in lines if not (has_second_type and line.startswith(" "))]
    # A line that is no part of a dump ends the trial here, and is reported when it is read.
    lines = list(itertools.takewhile(lambda line: OFFSET.match(line) or _is_star(line), lines))
    rows = [None if _is_star(line) else _split(line) for line in lines]
    if len(rows) < 3 or rows[0] is None:
        return None
    offsets, first = [row[0] for row in rows if row], rows[0][1]
    if len(set(map(len, offsets[:8]))) > 1 or not (offsets[0][0] == "0" or ":" in lines[0][:20]):
        return None
    bodies = [row[1] for row in rows[:-2] if row and row[1].strip()]
    for end in _ends(first):
        cut = [body[:end] for body in bodies]
        for cells in _styles(cut, end is not None):
            step = len(cells.decode(cut[0]))
            for base in (16, 8, 10) if cells.style in "xsb" else (8, 16, 10):
                dump = Dump(number, cells, base, end, step, has_second_type)
                if _offsets_agree(rows, dump, base):
                    return dump if end is None else _in_shown_order(dump, bodies)
    return None


def _is_star(line: str) -> bool:
    return line.strip() == "*"


def _split(line: str) -> tuple[str, str]:
    offset = OFFSET.match(line)
    return (offset[1], line[offset.end() :]) if offset else ("", line)


def _ends(body: str) -> list[int | None]:
    """Characters, if there are any, follow two spaces or more; in PowerShell, one."""
    gaps = [gap.start() for gap in re.finditer(r"(?<=\S)  ", body)]
    return [None, *reversed(gaps[-24:]), 16 * 3]


def _styles(bodies: list[str], has_characters: bool) -> Iterator[Cells]:
    """The styles that read every line, and as the same number of bytes."""
    tokens = {token for body in bodies for token in body.split()}
    is_decimal = len(tokens) > 16 and all(token.isdigit() for token in tokens)
    for cells in STYLES:
        if cells.style in "xs" and is_decimal and not has_characters:
            continue
        if cells.style == "f" and not any("." in token for token in tokens):
            continue
        if cells.style == "c" and not any(re.fullmatch(r"\\.|[0-3][0-7]{2}", t) for t in tokens):
            continue
        try:
            sizes = {len(cells.decode(body)) if cells.fits(body) else 0 for body in bodies[:1]}
            if sizes and 0 not in sizes and _nearly_all_fit(cells, bodies, sizes.pop()):
                yield cells
        except ValueError:
            continue


def _nearly_all_fit(cells: Cells, bodies: list[str], step: int) -> bool:
    misfits = 0
    for body in bodies:
        try:
            misfits += not (cells.fits(body) and len(cells.decode(body)) == step)
        except ValueError:
            misfits += 1
    return misfits <= len(bodies) // (8 if cells.style == "c" else 50)


def _offsets_agree(rows: list[tuple[str, str] | None], dump: Dump, base: int) -> bool:
    try:
        offsets = [None if row is None else int(row[0], base) for row in rows]
    except ValueError:
        return False
    if 0 in offsets[1:]:  # another dump follows
        offsets = offsets[: offsets.index(0, 1)]
    places = [(index, offset) for index, offset in enumerate(offsets) if offset is not None]
    agree = []
    for (above, start), (index, offset) in itertools.pairwise(places):
        gap, row, last = offset - start, rows[index], rows[above]
        is_end = row is not None and not row[1].strip()  # an offset alone gives the length
        if index > above + 1:
            agree.append(gap > 0 and (gap % dump.step == 0 or is_end))
        elif is_end and last:
            agree.append(0 < gap <= dump.step and _has_bytes(last[1], gap, dump))
        else:
            agree.append(gap == dump.step)
    return bool(agree) and agree[0] and agree.count(False) <= len(agree) // 40


def _has_bytes(body: str, size: int, dump: Dump) -> bool:
    """But for the padding of its last word, and spaces that may have been trimmed."""
    try:
        return dump.cells.style == "c" or 0 <= len(dump.cells.decode(body[: dump.end])) - size < 8
    except ValueError:
        return True  # it is reported when it is read


def _in_shown_order(dump: Dump, bodies: list[str]) -> Dump:
    """xxd writes bytes in order, and with -e as words. The characters beside them tell which."""
    if dump.cells.style not in "xs":
        return dump

    def matches(cells: Cells) -> int:
        try:
            shown = [cells.decode(body[: dump.end]).translate(_SHOWN).decode() for body in bodies]
        except ValueError:
            return -1
        return sum(text.strip() in body for text, body in zip(shown, bodies, strict=True))

    size = len(bodies[0].split()[0]) // 2
    return replace(dump, cells=max(Cells("s"), Cells("x", size), key=matches))


def _bare(number: int, lines: list[str]) -> Dump | None:
    """What ``od -An`` writes: 16 bytes a line, or a multiple, in columns of a fixed width."""
    if not lines[0].startswith(" ") or (len(lines) < 8 and not any(map(_is_star, lines))):
        return None
    end = lines[0].find("  >") if lines[0].endswith("<") else None
    bodies = [line[:end] for line in lines[:-1] if not _is_star(line)]
    if 50 * sum(len(body) != len(bodies[0]) for body in bodies) > len(bodies) or not bodies:
        return None
    for cells in _styles(bodies, False):
        data = cells.decode(bodies[0])
        width = OD_COLUMNS.get(cells, 0) * len(data) // cells.size
        if width == len(bodies[0]) and len(data) % 16 == 0 and _fills_its_words(cells, bodies):
            return Dump(number, cells, None, end, len(data))
    return None


def _fills_its_words(cells: Cells, bodies: list[str]) -> bool:
    """A table of small numbers may have the same columns."""
    if cells.style not in "ud":
        return True
    numbers = [int(cell) for body in bodies for cell in body.split() if cell.lstrip("-").isdigit()]
    return max(numbers) - min(numbers) > 0.97 * 256**cells.size
