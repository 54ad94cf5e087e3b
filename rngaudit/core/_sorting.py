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
_CHUNK = 2**16  # words that are grouped within the cache
_MOVES_PER_WORD = 16  # beyond this the words are too clustered for insertion sort

Runs = NDArray[np.uint32]  # chunk c has its words of bucket b from runs[c, b] to runs[c, b + 1]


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
def _group_chunks(words: Words, scale: Any, runs: Runs) -> None:
    grouped = np.empty(_CHUNK, words.dtype)
    for index in range(len(runs)):
        chunk = words[index * _CHUNK : (index + 1) * _CHUNK]
        scatter(chunk, scale, np.uint64(0), np.uint64(BUCKET_BITS), grouped, runs[index, 1:])
        for place in range(len(chunk)):
            chunk[place] = grouped[place]
        for bucket in range(BUCKETS + 1):
            runs[index, bucket] += index * _CHUNK


def group_in_place(words: Words, scale: int) -> tuple[Runs, int]:
    """Into buckets by the first bits of word * scale. Also gives the size of the fullest."""
    runs = np.zeros((-(-len(words) // _CHUNK), BUCKETS + 1), np.uint32)
    _group_chunks(words, np.uint64(scale), runs)
    return runs, int(np.diff(runs).sum(axis=0).max())


@kernel
def gather(words: Words, runs: Runs, bucket: int, out: Words) -> int:
    """Copies a bucket's words to the front of ``out``, and returns their number."""
    count = 0
    for chunk in range(len(runs)):
        begin, end, to = runs[chunk, bucket], runs[chunk, bucket + 1], np.uint64(count)
        for index in range(np.uint64(end - begin)):
            out[to + np.uint64(index)] = words[begin + np.uint64(index)]
        count += np.int64(end - begin)  # type: ignore[assignment]
    return count


@kernel
def _sort_each(words: Words, runs: Runs, scale: Any, fullest: int) -> bool:
    held, ordered = np.empty(fullest, words.dtype), np.empty(fullest, words.dtype)
    ends = np.empty(2**16, np.uint32)
    for bucket in range(BUCKETS):
        count, bits = gather(words, runs, bucket, held), 1
        while 1 << bits < count and 2 << bits <= len(ends):
            bits += 1
        scatter(
            held[:count], scale, np.uint64(BUCKET_BITS), np.uint64(bits), ordered, ends[: 1 << bits]
        )
        moves = _MOVES_PER_WORD * count
        for index in range(1, count):
            word, place = ordered[index], index
            while place > 0 and ordered[np.uint64(place - 1)] > word:
                ordered[np.uint64(place)] = ordered[np.uint64(place - 1)]
                place -= 1
            ordered[np.uint64(place)] = word
            moves -= index - place
            if moves < 0:
                return False
        taken = np.uint64(0)
        for chunk in range(len(runs)):
            begin, end = runs[chunk, bucket], runs[chunk, bucket + 1]
            for index in range(np.uint64(end - begin)):
                words[begin + np.uint64(index)] = ordered[taken + np.uint64(index)]
            taken += np.uint64(end - begin)
    return True


def _sorted_runs(words: Words, bits: int) -> Runs:
    """Arranges words that are below 2**bits so that they rise, run by run and bucket by bucket."""
    if len(words) >= WORTH_A_KERNEL:
        scale = 2 ** (64 - bits)
        runs, fullest = group_in_place(words, scale)
        if 4 * fullest < len(words) and _sort_each(words, runs, np.uint64(scale), fullest):
            return runs
    words.sort()
    return np.array([[0, len(words)]], np.uint32)


@kernel
def _gather_all(words: Words, runs: Runs) -> Words:
    out, filled = np.empty_like(words), 0
    for bucket in range(runs.shape[1] - 1):
        filled += gather(words, runs, bucket, out[filled:])
    return out


def sort_in_place(words: Words, bits: int) -> None:
    """Sort words that are below 2**bits."""
    runs = _sorted_runs(words, bits)
    if len(runs) > 1:
        words[:] = _gather_all(words, runs)


@kernel
def _subtract_each_before(words: Words, runs: Runs) -> tuple[int, Any]:
    """Returns the place of the least word, which stays as it is, and the largest word."""
    first, before = -1, words.dtype.type(0)
    for bucket in range(runs.shape[1] - 1):
        for chunk in range(len(runs)):
            begin, end = runs[chunk, bucket], runs[chunk, bucket + 1]
            if first < 0 and begin < end:
                first = np.int64(begin)  # type: ignore[assignment]
            for place in range(np.uint64(begin), np.uint64(end)):
                words[place], before = words[place] - before, words[place]
    return first, before


def replace_by_spacings(words: Words, bits: int) -> None:
    """Between neighbours on a circle of 2**bits, in no order. A whole turn counts as one less."""
    first, largest = _subtract_each_before(words, _sorted_runs(words, bits))
    words[first] = (int(words[first]) - int(largest)) % 2**bits or 2**bits - 1
