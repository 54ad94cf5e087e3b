"""A reader's numbers as a stream, through a coding that is chosen from its first values."""

from typing import Protocol

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import NO_BITS, Bytes, Stream, Words, word_dtype
from rngaudit.sources._options import Options
from rngaudit.sources._reader import SAMPLE, Numbers, PackedDigits, Reader
from rngaudit.sources.ranges._integers import BadValue, integer_coding
from rngaudit.sources.ranges._loose_ends import LooseEnds, ends_are_doubtful
from rngaudit.sources.ranges._rows import RowStream, first_rows, row_coding
from rngaudit.sources.ranges._source_symbols import coded_symbols

_LARGEST_READ = 2**22  # bounds what a reader holds, whatever is asked of the stream


class Coding(Protocol):
    @property
    def modulus(self) -> int: ...

    def words(self, values: Numbers) -> Numbers:
        """Integers in ``range(modulus)``. Raises BadValue."""


class CodedStream(Stream):
    def __init__(self, reader: Reader, coding: Coding) -> None:
        super().__init__(reader.name, coding.modulus)
        self.notes = reader.notes
        self.word_bytes = reader.word_bytes or self.word_bytes
        self.symbols = coded_symbols(reader, coding)
        self._reader = reader
        self._coding = coding
        if ends := getattr(coding, "loose_ends", ()):
            opening = coding.words(reader.peek(SAMPLE))
            if ends_are_doubtful(opening, ends, coding.modulus):
                self._coding = LooseEnds(coding, ends, opening, self.notes)

    def read(self, count: int) -> Words:
        pieces = [self._read_piece(min(count, _LARGEST_READ))]
        while len(pieces[-1]) == _LARGEST_READ and (count := count - _LARGEST_READ):
            pieces.append(self._read_piece(min(count, _LARGEST_READ)))
        return pieces[0] if len(pieces) == 1 else np.concatenate(pieces)

    def tail(self) -> Bytes:
        return getattr(self._reader, "tail", NO_BITS) if self.symbols.packed_bits else NO_BITS

    def close(self) -> None:
        self._reader.close()

    def _read_piece(self, count: int) -> Words:
        start = self._reader.position
        words = self._reader.read(count)
        try:
            words = self._coding.words(words) if len(words) else words
        except BadValue as bad:
            raise _located(bad, self._reader, start) from None
        return np.ascontiguousarray(words, dtype=word_dtype(self.modulus))


def coded_stream(reader: Reader, options: Options) -> Stream:
    """The stream of a reader's values. It takes over ``reader``."""
    try:
        sample = reader.peek(SAMPLE)
        if not len(sample):
            raise InputError(f"{reader.name} holds no values: it is empty, or shorter than a word.")
        if (rows := first_rows(reader)) is not None:
            given = options.range or options.bits or reader.bounds
            items = row_coding(
                rows, reader, integer_coding(sample, reader, options) if given else None
            )
            return RowStream(CodedStream(reader, items), rows.shape[1])
        if _are_bits(sample, reader, options):
            reader.notes.append(
                "Packed the 0s and 1s into 32-bit words, first bit highest. "
                "--range 0:1 audits them one by one."
            )
            return coded_stream(PackedDigits(reader, 1), Options())
        coding = _choose_coding(sample, reader, options)
        coding.words(sample)
    except BaseException as error:
        reader.close()
        if isinstance(error, BadValue):
            raise _located(error, reader, 0) from None
        raise
    return CodedStream(reader, coding)


def _choose_coding(sample: Numbers, reader: Reader, options: Options) -> Coding:
    if sample.dtype.kind != "f" or _are_whole(sample):
        return integer_coding(sample, reader, options)
    from rngaudit.sources.ranges._floats import float_coding

    return float_coding(sample, reader, options)


def _are_bits(sample: Numbers, reader: Reader, options: Options) -> bool:
    if options.range or options.bits or isinstance(reader, PackedDigits) or len(sample) < 32:
        return False
    if reader.bounds:
        return reader.bounds == (0, 1)
    return bool(sample.max() == 1 and sample.min() == 0 and ((sample == 0) | (sample == 1)).all())


def _are_whole(floats: Numbers) -> bool:
    """Whether these stand for integers. A few that do not are then reported as bad values."""
    with np.errstate(invalid="ignore"):
        fractions = np.count_nonzero(floats != np.rint(floats))
        return bool(fractions == 0 or (10 * fractions < len(floats) and (floats > 1).any()))


def _located(bad: BadValue, reader: Reader, start: int) -> InputError:
    return InputError(f"{reader.where(start + bad.index)}: {bad.problem}")
