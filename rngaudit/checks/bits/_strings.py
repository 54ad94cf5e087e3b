"""Consecutive fields as one string of bits, packed into 64-bit limbs, first bit highest."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._fields import FieldCheck, GroupedCheck
from rngaudit.core._block import Block
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words

Limbs = NDArray[np.uint64]

_CHUNK = 1024  # words joined at a time, within the fastest cache
_SPARE = 3  # empty limbs at the end, which keep every read in range


@kernel
def _pack(words: Words, shift: Any, width: int, limbs: Limbs) -> None:
    mask = ~np.uint64(0) >> np.uint64(64 - width)
    pieces, joined = np.empty(_CHUNK + 1, np.uint64), np.empty(_CHUNK + 1, np.uint64)
    limb, place, used = np.uint64(0), np.uint64(0), 0
    for begin in range(0, len(words), _CHUNK):
        chunk = words[begin : begin + _CHUNK]
        count, size = len(chunk), width
        for index in range(count):
            pieces[index] = chunk[index] >> shift & mask
        # Joining neighbours runs in vector registers, and leaves few pieces for the loop below.
        while size <= 32:
            pieces[count] = 0
            count = (count + 1) // 2
            for index in range(count):
                joined[index] = pieces[2 * index] << np.uint64(size) | pieces[2 * index + 1]
            pieces, joined, size = joined, pieces, 2 * size
        for index in range(count):
            piece = pieces[index] << np.uint64(64 - size)
            limb |= piece >> np.uint64(used)
            used += size
            if used >= 64:
                limbs[place] = limb
                place += np.uint64(1)
                used -= 64
                limb = piece << np.uint64(1) << np.uint64(size - used - 1)
    limbs[place] = limb
    limbs[place + np.uint64(1) :] = 0


def pack(words: Words, shift: Any, width: int, lead: int = 0) -> Limbs:
    """The ``width`` bits above the lowest ``shift`` of each word, after ``lead`` unset limbs."""
    limbs = np.empty(lead + len(words) * width // 64 + _SPARE, np.uint64)
    _pack(words, np.uint64(shift), width, limbs[lead:])
    return limbs


@kernel
def bits_at(limbs: Limbs, position: int) -> Any:
    """The 64 bits from ``position`` on."""
    whole, part = np.uint64(position >> 6), np.uint64(position & 63)
    following = limbs[whole + np.uint64(1)] >> np.uint64(1) >> (np.uint64(63) - part)
    return limbs[whole] << part | following


@kernel
def first_bits(count: int) -> Any:
    """A mask for the first ``count`` bits of a limb, from 1 up."""
    return ~np.uint64(0) << np.uint64(max(64 - count, 0))


class BitTape:
    """Packs block after block, each behind the last limbs' worth of the bits before it."""

    def __init__(self, history: Limbs) -> None:
        self._history = history

    def extended(self, words: Words, shift: Any, width: int) -> Limbs:
        lead = len(self._history)
        limbs = pack(words, shift, width, lead)
        limbs[:lead] = self._history
        whole, part = divmod(len(words) * width, 64)
        last = limbs[whole : whole + lead + 1]
        self._history = (last[:-1] << part | last[1:] >> 1 >> (63 - part)).astype(np.uint64)
        return limbs


@dataclass(kw_only=True)
class StringCheck(GroupedCheck, FieldCheck):
    """Reads strings of bits. Each starts on a new word, and drops what its last word has over."""

    def words_for(self, bits: int) -> int:
        return -(-bits // self.s)

    def packed(self, block: Block) -> Limbs:
        words, shift, _ = self.field(block)
        return pack(words, shift, self.s)
