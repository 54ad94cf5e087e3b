"""Numbers as a source gives them, before anything is assumed about their range."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._errors import InputError
from rngaudit.core._phrases import counted
from rngaudit.core._stream import NO_BITS
from rngaudit.core._symbols import Symbols

Numbers = NDArray[Any]

SAMPLE = 2**16  # how many values are looked at to find their width or grid


class Reader(ABC):
    def __init__(self, name: str) -> None:
        self.name = name
        self.notes: list[str] = []
        self.width: int | None = None  # bits in a word, where the format says so
        self.word_bytes: int | None = None
        self.columns: int | None = None  # values in a row, where a table is read row by row
        self.bounds: tuple[int, int] | None = None  # the range, where the format says so
        self.symbols = Symbols()
        self.tail = NO_BITS  # once the input has ended: the bits that were too few for a word
        self.position = 0  # how many values were read

    @abstractmethod
    def peek(self, count: int) -> Numbers:
        """What ``read`` would return."""

    @abstractmethod
    def read(self, count: int) -> Numbers:
        """The next ``count`` values; fewer only at the end."""

    def where(self, index: int) -> str:
        """The place of a value that was just peeked or read, for a message."""
        return f"{self.name}, value {index + 1:,}"

    def insist_on_rows(self) -> None:  # noqa: B027 - only a text can have ragged rows
        """Make a row of any other length than ``columns`` an error, as it would shift the rest."""

    def close(self) -> None:  # noqa: B027 - most readers hold nothing to release
        """Release whatever the reader opened."""


class BatchReader(Reader):
    """Values that arrive in batches of any size."""

    def __init__(self, name: str, batches: Iterator[Numbers]) -> None:
        super().__init__(name)
        self._batches = batches
        self._ahead: Numbers = np.empty(0, np.uint8)

    def peek(self, count: int) -> Numbers:
        held = [self._ahead] if len(self._ahead) else []
        size = len(self._ahead)
        while size < count and (batch := next(self._batches, None)) is not None:
            if len(batch):
                held.append(batch)
                size += len(batch)
        if held:
            self._ahead = join(held, self.name)
        return self._ahead[:count]

    def read(self, count: int) -> Numbers:
        values = self.peek(count)
        self._ahead = self._ahead[len(values) :]
        self.position += len(values)
        return values


class Derived(BatchReader):
    """Values that are picked or worked out from another reader's. It takes over that reader."""

    def __init__(self, source: Reader, batches: Iterator[Numbers]) -> None:
        super().__init__(source.name, batches)
        self.notes, self.width, self.word_bytes = source.notes, source.width, source.word_bytes
        self._source = source

    def close(self) -> None:
        self._source.close()


class PackedDigits(Reader):
    """Binary or hexadecimal digits as 32-bit words, first digit highest."""

    def __init__(self, digits: Reader, digit_bits: int) -> None:
        super().__init__(digits.name)
        self.notes = digits.notes
        self.width = 32
        self._digits = digits
        self._digit_bits = digit_bits
        self._per_word = 32 // digit_bits
        given = digits.symbols
        if digit_bits == 1:
            self.symbols = replace(given, noun="value" if given.labels else "bit", packed_bits=1)
        else:
            per_line = 0 if given.per_line % 2 else given.per_line // 2
            self.symbols = replace(given, noun="byte", packed_bits=8, per_line=per_line)

    def peek(self, count: int) -> Numbers:
        return self._pack(self._digits.peek(count * self._per_word), self._digits.position)

    def read(self, count: int) -> Numbers:
        start = self._digits.position
        digits = self._digits.read(count * self._per_word)
        if spare := len(digits) % self._per_word:
            bits = np.unpackbits(digits[-spare:, None].astype(np.uint8), axis=1)
            self.tail = bits[:, -self._digit_bits :].ravel()
            self.notes.append(too_few_for_a_word(spare, "digit"))
        self.position += len(digits) // self._per_word
        return self._pack(digits, start)

    def where(self, index: int) -> str:
        return f"{self.name}, word {index + 1:,}"

    def close(self) -> None:
        self._digits.close()

    def _pack(self, digits: Numbers, start: int) -> Numbers:
        if self._digit_bits == 1 and (strays := (digits != 0) & (digits != 1)).any():
            index = int(strays.argmax())
            raise InputError(
                f"{self._digits.where(start + index)}: {digits[index]} follows values that were "
                "all 0 or 1. Give --range LO:HI if they are not bits."
            )
        whole = digits[: len(digits) - len(digits) % self._per_word].astype(np.uint8, copy=False)
        packed = np.packbits(whole) if self._digit_bits == 1 else whole[::2] << 4 | whole[1::2]
        return packed.view(">u4").astype(np.uint32)


def too_few_for_a_word(count: int, noun: str) -> str:
    return (
        f"No word holds the last {counted(count, noun)}, which only checks on bits and bytes use."
    )


def join(batches: list[Numbers], name: str) -> Numbers:
    if len(batches) == 1:
        return batches[0]
    integers = all(batch.dtype.kind in "iu" for batch in batches)
    if not integers or np.result_type(*{batch.dtype for batch in batches}).kind != "f":
        return np.concatenate(batches)
    # numpy would join int64 and uint64 as floats, and lose the low bits.
    if any(batch.min() < 0 for batch in batches):
        raise InputError(f"{name} mixes negative values with values of 2**63 or more.")
    return np.concatenate(batches, dtype=np.uint64, casting="unsafe")


def integer_array(values: list[Any]) -> Numbers:
    """Raises OverflowError unless the values fit 64 bits, signed or unsigned."""
    try:
        return np.fromiter(values, np.int64, len(values))
    except OverflowError:
        return np.fromiter(map(int, values), np.uint64, len(values))
