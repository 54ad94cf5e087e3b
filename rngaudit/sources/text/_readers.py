"""Text as people save it: columns of numbers, hex, 0/1 characters and dieharder's format."""

import itertools
import re
from collections import Counter, deque
from collections.abc import Iterator

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._phrases import counted
from rngaudit.core._symbols import Symbols
from rngaudit.sources._byte_input import ByteInput
from rngaudit.sources._options import Options
from rngaudit.sources._reader import BatchReader, Numbers, PackedDigits, Reader
from rngaudit.sources.text._chosen_cells import value_chunks
from rngaudit.sources.text._layout import Layout, sniff_layout
from rngaudit.sources.text._lines import LONGEST_LINE, decoded, tidy
from rngaudit.sources.text._tokens import Chunk, digits_in, numbers_in

_HEAD_CHARACTERS = 2**17
_DIEHARDER_FIELD = re.compile(r"^[ \t]*(type|count|numbit)[ \t]*:[ \t]*(\w{1,20})[ \t]*$", re.M)
_DIEHARDER_BASES = {"d": 10, "i": 10, "u": 10, "e": 10, "f": 10, "g": 10, "x": 16, "o": 8, "b": 2}


class _TextReader(BatchReader):
    def __init__(self, input: ByteInput, text: Iterator[Chunk], base: int, digits: bool) -> None:
        super().__init__(input.name, self._parse(text, base, digits))
        self._input = input
        # For each chunk not yet left behind: its first value, its first line, its line ends.
        self._places: deque[tuple[int, int, Numbers]] = deque()
        self.promised: int | None = None
        self._ragged: InputError | None = None
        self._needs_rows = False

    def insist_on_rows(self) -> None:
        self._needs_rows = True
        if self._ragged:
            raise self._ragged

    def where(self, index: int) -> str:
        for start, line, ends in reversed(self._places):
            if start <= index:
                return f"{self.name}, line {line + np.searchsorted(ends, index - start, 'right'):,}"
        return super().where(index)

    def close(self) -> None:
        self._input.close()

    def _parse(self, text: Iterator[Chunk], base: int, digits: bool) -> Iterator[Numbers]:
        parsed = 0
        for chunk in text:
            values = digits_in(chunk, base) if digits else numbers_in(chunk, base)
            while len(self._places) > 1 and self._places[1][0] <= self.position:
                self._places.popleft()
            if len(values) and not digits:
                ends = chunk.line_ends(digits=False)
                self._places.append((parsed, chunk.line, ends))
                self._watch_rows(chunk, np.diff(ends, prepend=0, append=len(values)))
            parsed += len(values)
            yield values
        if self.promised not in (None, parsed):
            self.notes.append(f"The header promises {self.promised:,} values; {parsed:,} follow.")

    def _watch_rows(self, chunk: Chunk, lengths: Numbers) -> None:
        if self.columns and not self._ragged:
            for row in np.flatnonzero((lengths != 0) & (lengths != self.columns))[:1]:
                self._ragged = InputError(
                    f"{self.name}, line {chunk.line + row:,} has {counted(lengths[row], 'value')}, "
                    f"where the rows above have {self.columns:,}. Correct or remove it."
                )
        if self._needs_rows:
            self.insist_on_rows()


def text_reader(input: ByteInput, encoding: str, options: Options, *, samples: bool) -> Reader:
    pieces = decoded(input, encoding)
    raw_head, head = _head(pieces)
    header = dict(_DIEHARDER_FIELD.findall(head[:8192]))
    is_dieharder = {"type", "numbit"} <= header.keys()
    if options.format == "dieharder" and not is_dieharder:
        raise InputError(
            f"{input.name} lacks dieharder's header: the lines type: d, count: N and numbit: B. "
            "Leave out --format to read plain numbers."
        )
    base = _dieharder_base(header, input.name) if is_dieharder else None
    base = {"hex": 16, "bits": 2}.get(options.format or "", base)
    is_hex = None if base is None and options.format is None else base == 16
    layout = sniff_layout(head, input.name, options.column, is_hex=is_hex)
    opening = b"".join(chunk.text for chunk in value_chunks(iter([head]), layout, input.name))
    tokens = opening.split()
    base = base or _evident_base(tokens, layout, options.format is None and not samples)
    digits = not is_dieharder and _is_run_of_digits(tokens, base, input.name)
    text = value_chunks(itertools.chain([raw_head], pieces), layout, input.name, digits)
    reader = _TextReader(input, text, base, digits)
    if is_dieharder:
        reader.width, reader.promised = int(header["numbit"]), _count(header)
        reader.notes.append("Read dieharder's text format.")
        return reader
    if options.format is None:
        kind = {2: "0/1 characters", 10: "decimal numbers", 16: "hexadecimal"}[base]
        reader.notes.append(f"Read as text: {kind}.")
    reader.notes.extend(layout.notes)
    per_line = (
        0 if digits and tokens[0][:2].lower() in (b"0x", b"0b") else _per_line(opening, digits)
    )
    reader.symbols = Symbols(
        "digit" if digits else "value", per_line=per_line, first_line=layout.first_line
    )
    reader.columns = None if digits else _row_length(opening)
    return _as_words(reader, tokens, base, digits, options.range is None and not samples)


def _head(pieces: Iterator[str]) -> tuple[str, str]:
    """The start of the text as it is, and tidy without the value that it may cut in two."""
    raw = ""
    for piece in pieces:
        raw += piece
        head = tidy(raw)
        if len(head.strip()) >= _HEAD_CHARACTERS or len(raw) > LONGEST_LINE:
            return raw, _without_cut_value(head)
    return raw, tidy(raw.rstrip("\0"))


def _without_cut_value(head: str) -> str:
    lines, _, last = head.rpartition("\n")
    if 2 * len(last) < len(head):
        return lines
    cut = max(map(last.rfind, " ,;\t|"))
    return head if cut < 0 else head[: len(head) - len(last) + cut]


def _per_line(opening: bytes, digits: bool) -> int:
    """How many values or digits each line holds, or 0 if the lines differ."""
    lines = [line.split() for line in opening.rstrip().split(b"\n")[:-1]]
    counts = {sum(map(len, line)) if digits else len(line) for line in lines}
    return counts.pop() if len(counts) == 1 else 0


def _row_length(opening: bytes) -> int | None:
    """The length of nearly all rows. The few others are reported if the rows come to matter."""
    lengths = [length for line in opening.split(b"\n") if (length := len(line.split()))]
    if len(lengths) < 2:
        return None
    length, rows = Counter(lengths).most_common(1)[0]
    return length if length > 1 and rows > 0.9 * len(lengths) else None


def _dieharder_base(header: dict[str, str], name: str) -> int:
    base = _DIEHARDER_BASES.get(header["type"].lower())
    if base is None or header["numbit"] not in map(str, range(1, 65)):
        raise InputError(
            f"{name} has dieharder's header with type: {header['type']} and numbit: "
            f"{header['numbit']}. Use type: d, and from 1 to 64 bits."
        )
    return base


def _count(header: dict[str, str]) -> int | None:
    count = header.get("count", "")
    return int(count) if count.isdecimal() else None


def _evident_base(tokens: list[bytes], layout: Layout, may_be_bits: bool) -> int:
    if layout.is_hex:
        return 16
    joined = b"".join(tokens).replace(b"0b", b"")
    strays = len(joined.translate(None, b"01"))
    has_runs = len(joined) > 1.5 * len(tokens)
    return 2 if may_be_bits and has_runs and len(joined) >= 32 + 100 * strays else 10


def _is_run_of_digits(tokens: list[bytes], base: int, name: str) -> bool:
    """Whether the digits form one stream, or each token is a number of its own."""
    if base == 10 or not tokens:
        return False
    prefixed = tokens[0][:2].lower() == (b"0x" if base == 16 else b"0b")
    starts = [token[2 * prefixed :][:1] for token in tokens]
    lengths = {len(token) - 2 * prefixed for token in tokens[:-1] or tokens}
    unpadded = len(lengths) > 1 and all(
        start != b"0" or len(token) <= 1 + 2 * prefixed
        for start, token in zip(starts, tokens, strict=True)
    )
    if max(lengths) <= (16 if base == 16 else 64):
        is_one_digit = lengths == {1} and not prefixed
        return is_one_digit or (base == 2 and not (prefixed or unpadded))
    if unpadded and len(tokens) > 200:
        raise InputError(
            f"The values in {name} are wider than 64 bits and have lost their leading zeros. "
            "Pad them with zeros to one length."
        )
    return True


def _as_words(reader: Reader, tokens: list[bytes], base: int, digits: bool, pack: bool) -> Reader:
    if digits and pack:
        reader.notes.append("Packed the digits into 32-bit words, first digit highest.")
        return PackedDigits(reader, 1 if base == 2 else 4)
    lengths = {len(token.lower().removeprefix(b"0x")) for token in tokens}
    if base == 16 and len(lengths) == 1:
        reader.width = 4 * lengths.pop()
    return reader
