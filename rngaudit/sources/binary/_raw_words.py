"""Raw words, read straight into the arrays that the checks get."""

from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._symbols import Symbols
from rngaudit.sources._byte_input import ByteInput
from rngaudit.sources._options import BINARY_FORMATS, Options
from rngaudit.sources._reader import Numbers, Reader, too_few_for_a_word
from rngaudit.sources.binary._uuids import UUID_WORD
from rngaudit.sources.binary._word_format import (
    counts_in_first_byte,
    float_format,
    narrow_word_format,
)
from rngaudit.sources.text._columns import EVERY_COLUMN

_CACHE_LINE = 64


def _on_a_cache_line(count: int, dtype: np.dtype[Any]) -> Numbers:
    """An empty array, into which the system copies twice as fast as into one that starts anyhow."""
    raw = np.empty(count * dtype.itemsize + _CACHE_LINE, np.uint8)
    return raw[-raw.ctypes.data % _CACHE_LINE :][: count * dtype.itemsize].view(dtype)


class BinaryReader(Reader):
    def __init__(self, input: ByteInput, dtype: np.dtype[Any], promised: int | None = None) -> None:
        super().__init__(input.name)
        self.notes = input.notes
        self.width = 8 * dtype.itemsize if dtype.kind == "u" else None
        self.word_bytes = dtype.itemsize
        self._input = input
        self._dtype = dtype
        self._native = dtype.newbyteorder("=")
        self._promised = promised

    def peek(self, count: int) -> Numbers:
        size = self._dtype.itemsize
        head = self._input.peek(self._allowed(count) * size)
        return np.frombuffer(head, self._dtype, len(head) // size).astype(self._native, copy=False)

    def read(self, count: int) -> Numbers:
        values = _on_a_cache_line(self._allowed(count), self._native)
        whole, spare = divmod(self._input.fill(values.view(np.uint8).data), values.itemsize)
        self.position += whole
        if whole < len(values):
            self._note_early_end(values[whole:].view(np.uint8)[:spare])
            values = values[:whole]
        return values if self._dtype.isnative else values.byteswap(inplace=True)

    def close(self) -> None:
        self._input.close()

    def _allowed(self, count: int) -> int:
        return count if self._promised is None else min(count, self._promised - self.position)

    def _note_early_end(self, spare: Numbers) -> None:
        if self._promised is not None:
            self.notes.append(
                f"The file is cut short: it holds {self.position:,} of the {self._promised:,} "
                "values that its header promises."
            )
        elif len(spare):
            self.tail = np.unpackbits(spare)
            self.notes.append(too_few_for_a_word(len(spare), "byte"))
        self._promised = self.position


def raw_reader(input: ByteInput, head: bytes, options: Options, samples: bool) -> Reader:
    """In the format that the options give, the content shows, a dump states, or else as u32."""
    if options.column not in (None, EVERY_COLUMN):
        raise InputError(f"{input.name} is raw binary and has no columns. Leave out --column.")
    floats = float_format(head)
    if floats and options.format not in (None, floats):
        raise InputError(
            f"{input.name} holds {floats} floats, not {options.format}. Give --format {floats}."
        )
    shown = floats or (None if options.whole or samples else narrow_word_format(head))
    if options.format is not None:
        if shown not in (None, options.format):
            input.notes.append(f"The unused bits suggest --format {shown}, not {options.format}.")
        return _words(input, BINARY_FORMATS[options.format])
    stated = None if input.word in (None, UUID_WORD) else np.dtype(input.word)
    if stated is not None and _is_as_stated(stated, shown, head, options):
        return _words(input, stated.str if samples else stated.str.replace("i", "u"))
    if shown:
        input.notes.append(f"Read as {shown}, which the content shows. --format overrides that.")
        return _words(input, BINARY_FORMATS[shown])
    if samples:
        raise InputError(
            f"{input.name} is binary, and its content does not show the format. Give --format, "
            "such as f64 or u32."
        )
    bits = 64 if (options.bits or 0) > 32 else 32
    assumed = f"Assumed u{bits}: little-endian {bits}-bit words. --format overrides that."
    input.notes.append("Read as raw bytes." if options.whole else assumed)
    reader = _words(input, BINARY_FORMATS[f"u{bits}"])
    reader.symbols = Symbols("byte", packed_bits=8, little_endian=True)
    return reader


def _is_as_stated(stated: np.dtype[Any], shown: str | None, head: bytes, options: Options) -> bool:
    is_wider = (options.bits or 0) > 8 * stated.itemsize
    shows_another = shown or (stated.itemsize != 4 and counts_in_first_byte(head))
    return stated.kind == "f" or not (is_wider or shows_another)


def _words(input: ByteInput, dtype: str) -> Reader:
    reader = BinaryReader(input, np.dtype(dtype))
    if "u" in dtype:
        noun = "byte" if reader.word_bytes == 1 else "word"
        reader.symbols = Symbols(noun, little_endian=not dtype.startswith(">"))
    return reader
