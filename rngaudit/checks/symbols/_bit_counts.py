"""The ones and the changes in each word of the bit stream."""

from typing import Any

import numpy as np

from rngaudit.core._block import Origin
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._stream import Bytes, Words

_TILE = 2**20  # words whose counts 32 bits can sum


@kernel
def _flips(word: Any, before: Any, masks: tuple[Any, Any, Any, Any]) -> Any:
    """The bits that differ from the one before them in the stream."""
    # A little-endian word is not swapped: the top bit of a byte follows the low bit of the last.
    within, across, first, last = masks
    carried = first if before & last else first ^ first
    return word ^ (word >> np.uint8(1) & within | word << np.uint8(15) & across | carried)


@kernel
def _count_each(words: Words, before: Any, masks: Any, ones: Bytes, changes: Bytes) -> None:
    narrow, later, later_changes = words.dtype.type, words[1:], changes[1:]
    for index in range(len(words)):
        ones[index] = popcount(words[index])
    changes[0] = popcount(narrow(_flips(words[0], before, masks)))
    for index in range(len(later)):
        later_changes[index] = popcount(narrow(_flips(later[index], words[index], masks)))


@kernel
def _count_all(words: Words, before: Any, masks: Any) -> tuple[int, int]:
    narrow = words.dtype.type
    ones = np.int64(popcount(words[0]))
    changes = np.int64(popcount(narrow(_flips(words[0], before, masks))))
    for start in range(0, len(words) - 1, _TILE):
        earlier, later = words[start:], words[start + 1 : start + _TILE + 1]
        a = b = narrow(0)
        for index in range(len(later)):
            a = narrow(a + popcount(later[index]))
            b = narrow(b + popcount(narrow(_flips(later[index], earlier[index], masks))))
        ones, changes = ones + np.int64(a), changes + np.int64(b)
    return int(ones), int(changes)


@kernel
def sum_by_16(counts: Bytes) -> Any:
    """The sums of each 16 counts, which are at most 64 each."""
    pairs = counts.view(np.uint64)
    sums = np.empty(len(pairs) // 2, np.int64)
    even = np.uint64(0x00FF00FF00FF00FF)
    for index in range(len(sums)):
        both = pairs[2 * index] + pairs[2 * index + 1]
        both = (both & even) + (both >> np.uint64(8) & even)
        sums[index] = both * np.uint64(0x0001000100010001) >> np.uint64(48)
    return sums


def total(counts: Bytes) -> int:
    whole = len(counts) - len(counts) % 16
    return int(sum_by_16(counts[:whole]).sum()) + int(counts[whole:].sum())


class BitCounter:
    """A bit is a change if it differs from the one before. A 0 is imagined before the first."""

    def __init__(self, origin: Origin) -> None:
        bits = origin.bits
        self.first_bit: int | None = None
        self.last_bit = 0
        if origin.symbols.little_endian:
            each_byte = (2**bits - 1) // 255
            self._masks = (0x7F * each_byte, 0x80 * (each_byte - 1), 0x80, 1 << bits - 8)
        else:
            self._masks = (2 ** (bits - 1) - 1, 0, 1 << bits - 1, 1)

    def each(self, words: Words) -> tuple[Bytes, Bytes]:
        """The ones and the changes in each of at least one more word."""
        ones, changes = np.empty(len(words), np.uint8), np.empty(len(words), np.uint8)
        _count_each(words, *self._pass_over(words), ones, changes)
        return ones, changes

    def totals(self, words: Words) -> tuple[int, int]:
        """The ones and the changes in all of at least one more word."""
        return _count_all(words, *self._pass_over(words))

    def _pass_over(self, words: Words) -> tuple[Any, Any]:
        """A stand-in for the word before these, and the masks, in the words' type."""
        narrow, (*_, first, last) = words.dtype.type, self._masks
        before = narrow(last * self.last_bit)
        if self.first_bit is None:
            self.first_bit = int(int(words[0]) & first > 0)
        self.last_bit = int(int(words[-1]) & last > 0)
        return before, tuple(map(narrow, self._masks))
