"""Sorting millions of words by scattering them into buckets.

Words that are nearly uniform need hardly any comparisons. This also avoids numpy's AVX-512
sort, which runs five times slower than its AVX2 one on AMD's Zen 4.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words

WORTH_A_KERNEL = 2**16
BUCKET_BITS = 10
BUCKETS = 2**BUCKET_BITS
_MOVES_PER_WORD = 16  # beyond this the words are too clustered for insertion sort


@kernel
def scatter(words: Words, scale: Any, skip: Any, bits: Any, out: Words, ends: Any) -> None:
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
        scatter(bucket, scale, np.uint64(BUCKET_BITS), np.uint64(bits), ordered, work[: 1 << bits])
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


def in_buckets(words: Words, scale: int) -> tuple[Words, NDArray[np.uint32]]:
    grouped, ends = np.empty_like(words), np.empty(BUCKETS, np.uint32)
    scatter(words, np.uint64(scale), np.uint64(0), np.uint64(BUCKET_BITS), grouped, ends)
    return grouped, ends


def sort_in_place(words: Words, bits: int) -> None:
    """Sort words that are below 2**bits."""
    if len(words) < WORTH_A_KERNEL:
        words.sort()
        return
    scale = 2 ** (64 - bits)
    grouped, ends = in_buckets(words, scale)
    if not _sort_buckets(grouped, ends, np.uint64(scale), words, np.empty(2**16, np.uint32)):
        grouped.sort()
        words[:] = grouped
