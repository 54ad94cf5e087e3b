"""The bytes in a dump by xxd, hexdump or od."""

from collections.abc import Iterator

from rngaudit.core._errors import InputError
from rngaudit.sources._byte_input import PIECE_BYTES, ByteInput, Decoded
from rngaudit.sources.encoded._dump_layout import OFFSET, Dump, find_dump
from rngaudit.sources.text._columns import EVERY_COLUMN
from rngaudit.sources.text._lines import whole_lines
from rngaudit.sources.text._text import Text
from rngaudit.sources.text._tokens import REPEATED_LINES

_STYLES = {"b": "binary", "c": "characters", "f": "floats", "o": "octal", "s": "hex", "x": "hex"}


def dump_bytes(text: Text, column: str | None) -> ByteInput | None:
    dump = find_dump(text.lines)
    if dump is None or (column not in (None, EVERY_COLUMN) and dump.cells.style in "udf"):
        return None
    cells = dump.cells
    words = f", as little-endian words of {cells.size} bytes" * (cells.size > 1)
    note = f"Read the bytes of a dump in {_STYLES.get(cells.style, 'decimal')}{words}."
    if dump.base is None:
        pieces = _gathered(_in_order(text, dump))
        return Decoded(text.input, pieces, note, cells.word or f"<u{cells.size}")
    return Decoded(text.input, _gathered(_by_offsets(text, dump, dump.base)), note, cells.word)


def _lines(text: Text, dump: Dump) -> Iterator[tuple[int, str]]:
    for first, lines in whole_lines(text.pieces(), text.place):
        for number, line in enumerate(lines.split("\n"), first):
            if number >= dump.first_line and line.strip(" \t\0\x1a") and line[0] != "#":
                yield number, line


def _gathered(parts: Iterator[bytes]) -> Iterator[bytes]:
    held = bytearray()
    for part in parts:
        held += part
        if len(held) >= PIECE_BYTES // 4:
            yield bytes(held)
            held.clear()
    yield bytes(held)


def _in_order(text: Text, dump: Dump) -> Iterator[bytes]:
    for number, line in _lines(text, dump):
        if line.rstrip() == "*":
            raise InputError(f"{text.place} {number:,}: {REPEATED_LINES}")
        try:
            yield dump.cells.decode(line[: dump.end].rstrip("\0\x1a"))
        except ValueError:
            raise _unreadable(text, number, line) from None


def _by_offsets(text: Text, dump: Dump, base: int) -> Iterator[bytes]:
    """A line is held until the next offset says how much of it is padding, or how often it came."""
    held, start, repeats = b"", None, False
    decode, end, find_offset = dump.cells.decode, dump.end, OFFSET.match
    for number, line in _lines(text, dump):
        if dump.has_second_type and line[0] == " ":
            continue
        if (found := find_offset(line)) is None:
            if line.strip() != "*":
                raise _unreadable(text, number, line)
            repeats = True
            continue
        try:
            offset, data = int(found[1], base), decode(line[found.end() :][:end].rstrip())
        except ValueError:
            raise _unreadable(text, number, line) from None
        size = len(held) if start is None or offset == 0 else offset - start  # 0 opens a new dump
        if dump.cells.style == "c":  # spaces at the end of a line are bytes too
            held = held.ljust(min(size, dump.step))
        if size == len(held):
            yield held
        else:
            is_padded = 0 < len(held) - size < 8 and not data  # the last word of the file
            if not (is_padded or (repeats and held and size > 0)):
                raise InputError(
                    f"{text.place} {number:,}: the offset {found[1]} does not follow from the line "
                    "above, so bytes were lost or added. Make the dump again."
                )
            yield from _repeated(held, size)
        held, start, repeats = data, offset, False
    yield held
    if repeats:
        text.notes.append("The dump ends in '*', with no offset to say how often the line came.")


def _repeated(line: bytes, size: int) -> Iterator[bytes]:
    block = line * (min(size, PIECE_BYTES) // len(line) + 1)
    for start in range(0, size, len(block)):
        yield block[: size - start]


def _unreadable(text: Text, number: int, line: str) -> InputError:
    return InputError(
        f"{text.place} {number:,}: {line.strip()[:40]!r} is not like the other lines of the dump. "
        "Correct or remove it."
    )
