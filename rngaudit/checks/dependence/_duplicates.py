"""Counting the duplicates among millions of words, a bucket at a time."""

from typing import Any

import numpy as np

from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._sorting import (
    BUCKET_BITS,
    BUCKETS,
    WORTH_A_KERNEL,
    Runs,
    gather,
    group_in_place,
    scatter,
)
from rngaudit.core._stream import Words

_WORTH_A_BITMAP = 2**22
_CHUNK = 2**18
_GOLDEN = 0x9E3779B97F4A7C15  # an odd multiplier whose product's top bits depend on every bit


@kernel
def _count_in_buckets(words: Words, runs: Runs, held: Words, slots: Any, bits: Any) -> int:
    # A slot holds 1 + a position among all buckets, so those left by earlier ones are stale.
    duplicates, begin = 0, 0
    mask = np.uint64(len(slots) - 1)
    for bucket in range(BUCKETS):
        count = gather(words, runs, bucket, held)
        for index in range(count):
            word = held[index]
            slot = word * np.uint64(_GOLDEN) << np.uint64(BUCKET_BITS) >> np.uint64(64) - bits
            while slots[slot] > begin:
                if held[np.uint32(slots[slot] - 1 - begin)] == word:
                    duplicates += 1
                    break
                slot = slot + np.uint64(1) & mask
            slots[slot] = begin + index + 1
        begin += count
    return duplicates


@kernel
def _pack(words: Words, ends: Any, low: Any, high: Any) -> None:
    """Groups scrambled words by their first bits, and keeps the last 24 of each."""
    grouped, scale = np.empty_like(words), np.uint64(_GOLDEN) << np.uint64(32)
    scatter(words, scale, np.uint64(0), np.uint64(BUCKET_BITS), grouped, ends[1:])
    for index in range(len(grouped)):
        scrambled = np.uint32(grouped[index] * np.uint32(_GOLDEN & 0xFFFFFFFF))
        low[index], high[index] = scrambled, scrambled >> 16


@kernel
def _count_distinct(ends: Any, low: Any, high: Any) -> int:
    """Marks one bucket at a time in a bitmap that fits the cache."""
    marks, distinct = np.zeros(2**32 // BUCKETS // 64, np.uint64), np.uint64(0)
    for bucket in range(BUCKETS):
        for chunk in range(len(ends)):
            run = slice(ends[chunk, bucket], ends[chunk, bucket + 1])
            lows, highs = low[chunk, run], high[chunk, run]
            for index in range(len(lows)):
                limb = (highs[index] << 10 | lows[index] >> 6) & len(marks) - 1
                marks[np.uint64(limb)] |= np.uint64(1) << np.uint64(lows[index] & 63)
        for limb in range(len(marks)):
            distinct += popcount(marks[limb])
            marks[limb] = 0
    return distinct  # type: ignore[return-value]


class NarrowWords:
    """Up to ``most`` words of 32 bits, in three bytes each, for counting their duplicates."""

    def __init__(self, most: int) -> None:
        chunks = most // _CHUNK + 1
        self._ends = np.zeros((chunks, BUCKETS + 1), np.uint32)
        self._low = np.empty((chunks, _CHUNK), np.uint16)
        self._high = np.empty((chunks, _CHUNK), np.uint8)
        self._waiting = np.empty(_CHUNK, np.uint32)
        self._count = 0

    def add(self, words: Words) -> None:
        while len(words):
            chunk, filled = divmod(self._count, _CHUNK)
            taken, words = words[: _CHUNK - filled], words[_CHUNK - filled :]
            self._waiting[filled : filled + len(taken)] = taken
            self._count += len(taken)
            if filled + len(taken) == _CHUNK:
                _pack(self._waiting, self._ends[chunk], self._low[chunk], self._high[chunk])

    def duplicates(self) -> int:
        chunk, filled = divmod(self._count, _CHUNK)
        _pack(self._waiting[:filled], self._ends[chunk], self._low[chunk], self._high[chunk])
        return self._count - int(_count_distinct(self._ends[: chunk + 1], self._low, self._high))


def is_worth_packing(dtype: Any, count: int) -> bool:
    return np.dtype(dtype).itemsize == 4 and count >= _WORTH_A_BITMAP


def count_duplicates(words: Words) -> int:
    """The number of words less the number of distinct ones. It may reorder them."""
    if len(words) < WORTH_A_KERNEL:
        ordered = np.sort(words)
        return int(np.count_nonzero(ordered[1:] == ordered[:-1]))
    if is_worth_packing(words.dtype, len(words)):
        packed = NarrowWords(len(words))
        packed.add(words)
        return packed.duplicates()
    runs, fullest = group_in_place(words, _GOLDEN)
    bits, held = max(fullest.bit_length() + 1, 17), np.empty(fullest, words.dtype)
    return _count_in_buckets(words, runs, held, np.zeros(2**bits, np.uint32), np.uint64(bits))
