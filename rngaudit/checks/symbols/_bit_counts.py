"""The ones and the changes in each word of the bit stream."""

from typing import Any

import numpy as np

from rngaudit.core._block import Origin
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._stream import Bytes, Words


@kernel
def _count(words: Words, masks: Words, first: int, last: int, ones: Bytes, changes: Bytes) -> None:
    # A little-endian word is not swapped: the low bit of a byte meets the top bit of the next.
    narrow = words.dtype.type
    within, across = masks[0], masks[1]
    first, last = narrow(first & 63), narrow(last & 63)
    for index in range(len(words)):
        word = words[index]
        inner = narrow(word ^ word >> narrow(1)) & within
        seams = narrow(word ^ word >> narrow(15)) & across
        ones[index] = popcount(word)
        changes[index] = popcount(narrow(inner)) + popcount(narrow(seams))
    later, counts = words[1:], changes[1:]
    for index in range(len(later)):
        counts[index] += narrow(words[index] >> last ^ later[index] >> first) & narrow(1)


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
            self._masks, self._ends = (0x7F * each_byte, each_byte >> 8), (7, bits - 8)
        else:
            self._masks, self._ends = (2 ** (bits - 1) - 1, 0), (bits - 1, 0)

    def count(self, words: Words) -> tuple[Bytes, Bytes]:
        """The ones and the changes in each of at least one more word."""
        ones, changes = np.empty(len(words), np.uint8), np.empty(len(words), np.uint8)
        first, last = self._ends
        _count(words, np.array(self._masks, words.dtype), first, last, ones, changes)
        opening = int(words[0]) >> first & 1
        changes[0] += opening ^ self.last_bit
        self.first_bit = opening if self.first_bit is None else self.first_bit
        self.last_bit = int(words[-1]) >> last & 1
        return ones, changes
