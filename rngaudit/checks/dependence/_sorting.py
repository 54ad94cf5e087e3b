"""Sorting and counting duplicates among millions of words, by scattering them into buckets.

Words that are nearly uniform need hardly any comparisons. This also avoids numpy's AVX-512
sort, which runs five times slower than its AVX2 one on AMD's Zen 4.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words

_WORTH_A_KERNEL = 2**16
_WORTH_A_BITMAP = 2**22
_CHUNK = 2**20
_GOLDEN = 0x9E3779B97F4A7C15  # an odd multiplier whose product's top bits depend on every bit
_BUCKET_BITS = 10
_BUCKETS = 2**_BUCKET_BITS
_MOVES_PER_WORD = 16  # beyond this the words are too clustered for insertion sort


@kernel
def _scatter(words: Words, scale: Any, skip: Any, bits: Any, out: Words, ends: Any) -> None:
    """Group words by the ``bits`` bits of word * scale that follow the first ``skip``."""
    factor, shift = scale << skip, np.uint64(64) - bits
    for bucket in range(len(ends)):
        ends[bucket] = 0
    for index in range(len(words)):
        ends[words[index] * factor >> shift] += 1
    total = 0
    for bucket in range(len(ends)):
        ends[bucket], total = total, total + ends[bucket]
    for index in range(len(words)):
        bucket = words[index] * factor >> shift
        out[ends[bucket]] = words[index]
        ends[bucket] += 1


@kernel
def _sort_buckets(grouped: Words, ends: Any, scale: Any, out: Words, work: Any) -> bool:
    begin = 0
    for end in ends:
        bucket, ordered = grouped[begin:end], out[begin:end]
        begin, bits = int(end), 1
        while 1 << bits < len(bucket) and 2 << bits <= len(work):
            bits += 1
        _scatter(
            bucket, scale, np.uint64(_BUCKET_BITS), np.uint64(bits), ordered, work[: 1 << bits]
        )
        moves = _MOVES_PER_WORD * len(ordered)
        for index in range(1, len(ordered)):
            word, place = ordered[index], index
            while place > 0 and ordered[np.uint64(place - 1)] > word:
                ordered[np.uint64(place)] = ordered[np.uint64(place - 1)]
                place -= 1
            ordered[np.uint64(place)] = word
            moves -= index - place
            if moves < 0:
                return False
    return True


@kernel
def _count_in_buckets(grouped: Words, ends: Any, slots: Any, bits: Any) -> int:
    # A slot holds 1 + a position, so those left by earlier buckets are plainly stale.
    duplicates, begin = 0, 0
    mask = np.uint64(len(slots) - 1)
    for end in ends:
        for index in range(begin, end):
            word = grouped[np.uint64(index)]
            slot = word * np.uint64(_GOLDEN) << np.uint64(_BUCKET_BITS) >> np.uint64(64) - bits
            while slots[slot] > begin:
                if grouped[np.uint32(slots[slot] - 1)] == word:
                    duplicates += 1
                    break
                slot = slot + np.uint64(1) & mask
            slots[slot] = index + 1
        begin = int(end)
    return duplicates


@kernel
def _count_narrow(words: Words, ends: Any, work: Words, marks: Any) -> int:
    """Groups each chunk in place, within the cache, and then marks a bucket's words in a bitmap."""
    scale, size = np.uint64(_GOLDEN) << np.uint64(32), len(work)
    for index in range(len(ends)):
        chunk = words[index * size : (index + 1) * size]
        _scatter(chunk, scale, np.uint64(0), np.uint64(_BUCKET_BITS), work, ends[index, 1:])
        for place in range(len(chunk)):
            chunk[place] = work[place] * np.uint32(_GOLDEN & 0xFFFFFFFF)
    duplicates, one = np.uint64(0), np.uint64(1)
    for bucket in range(_BUCKETS):
        marks.fill(0)
        for index in range(len(ends)):
            run = words[index * size + ends[index, bucket] : index * size + ends[index, bucket + 1]]
            for place in range(len(run)):
                cell = np.uint64(run[place] & 0xFFFFFFFF >> _BUCKET_BITS)
                limb, bit = cell >> np.uint64(6), cell & np.uint64(63)
                duplicates += marks[limb] >> bit & one
                marks[limb] |= one << bit
    return duplicates  # type: ignore[return-value]


def _grouped(words: Words, scale: int) -> tuple[Words, NDArray[np.uint32]]:
    grouped, ends = np.empty_like(words), np.empty(_BUCKETS, np.uint32)
    _scatter(words, np.uint64(scale), np.uint64(0), np.uint64(_BUCKET_BITS), grouped, ends)
    return grouped, ends


def sort_in_place(words: Words, bits: int) -> None:
    """Sort words that are below 2**bits."""
    if len(words) < _WORTH_A_KERNEL:
        words.sort()
        return
    scale = 2 ** (64 - bits)
    grouped, ends = _grouped(words, scale)
    if not _sort_buckets(grouped, ends, np.uint64(scale), words, np.empty(2**16, np.uint32)):
        grouped.sort()
        words[:] = grouped


def count_duplicates(words: Words) -> int:
    """The number of words less the number of distinct ones. It may overwrite them."""
    if len(words) < _WORTH_A_KERNEL:
        ordered = np.sort(words)
        return int(np.count_nonzero(ordered[1:] == ordered[:-1]))
    if words.itemsize == 4 and len(words) >= _WORTH_A_BITMAP:
        ends = np.zeros((-(-len(words) // _CHUNK), _BUCKETS + 1), np.uint32)
        marks = np.empty(2**32 // _BUCKETS // 64, np.uint64)
        return int(_count_narrow(words, ends, np.empty(_CHUNK, np.uint32), marks))
    grouped, ends = _grouped(words, _GOLDEN)
    fullest = int(np.diff(ends, prepend=0).max())
    bits = max(fullest.bit_length() + 1, 17)
    return _count_in_buckets(grouped, ends, np.zeros(2**bits, np.uint32), np.uint64(bits))
