"""Bit sequences as rows of 64-bit words: highest bit first, then zeros and one spare word."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks.bits._strings import bits_at
from rngaudit.core._kernel import kernel

Rows = NDArray[np.uint64]
Counts = NDArray[np.int64]

_BATCH_BITS = 2**22  # enough to spread numpy's overhead, and few enough to stay in cache
_BATCH_ROWS = 256


@kernel
def _copy_blocks(rows: Rows, length: int, blocks: Rows) -> None:
    words = blocks.shape[2] - 1
    for index in range(len(rows)):
        for block in range(blocks.shape[1]):
            source, target = rows[index, block * length >> 6 :], blocks[index, block]
            shift = np.uint64(block * length & 63)
            for word in range(words):
                following = source[word + 1] >> np.uint64(1) >> (np.uint64(63) - shift)
                target[word] = source[word] << shift | following
            target[words - 1] &= ~np.uint64(0) << np.uint64(-length & 63)
            target[words] = 0


def cut(rows: Rows, length: int, count: int) -> Rows:
    """The first ``count`` blocks of ``length`` bits of every row, each as a row of its own."""
    blocks = np.empty((len(rows), count, -(-length // 64) + 1), np.uint64)
    _copy_blocks(rows, length, blocks)
    return blocks.reshape(-1, blocks.shape[2])


def ones(rows: NDArray[Any]) -> Counts:
    return np.bitwise_count(rows).sum(axis=-1, dtype=np.int32).astype(np.int64)


@kernel
def _count_windows(row: Rows, places: int, width: int, stride: int, tables: NDArray[Any]) -> None:
    # One count of a wider window stands for ``stride`` places, and is shared out afterwards.
    wide, counts = tables[0], tables[1]
    size = 1 << (width + stride - 1)
    wide[:] = 0
    drop, step = np.uint64(65 - width - stride), np.uint64(stride)
    for place in range(0, places - 31, 32):
        bits = bits_at(row, place)
        for _ in range(32 // stride):
            wide[bits >> drop] += 1
            bits <<= step
    for pattern in range(size):
        counts[pattern] = wide[pattern]
    for _ in range(stride - 1):
        size >>= 1
        upper = counts[size:]
        for pattern in range(size):
            wide[pattern] = wide[2 * pattern] + wide[2 * pattern + 1]
        for pattern in range(size):
            counts[pattern] += upper[pattern] + wide[pattern]
    for place in range(places & -32, places):
        counts[bits_at(row, place) >> np.uint64(64 - width)] += 1


def window_counts(rows: Rows, places: int, width: int) -> NDArray[np.int32]:
    """How often each pattern of ``width`` bits starts within the first ``places`` of each row."""
    stride = 4 if width <= 12 else 2  # the table has to fit the cache
    tables = np.empty((2, 1 << (width + stride - 1)), np.int32)
    counts = np.empty((len(rows), 1 << width), np.int32)
    for row, found in zip(rows, counts, strict=True):
        _count_windows(row, places, width, stride, tables)
        found[:] = tables[1, : 1 << width]
    return counts


class Cutter:
    """Gathers a bit stream, and gives it back as batches of sequences of ``length`` bits."""

    def __init__(self, length: int) -> None:
        self._length = length
        self._capacity = length * min(max(_BATCH_BITS // length, 1), _BATCH_ROWS)
        self._held = np.zeros(8 * (self._capacity // 64 + 3), np.uint8)
        self._filled = 0

    def add(self, packed: NDArray[np.uint8], bits: int) -> Iterator[Rows]:
        """Take the first ``bits`` bits of ``packed``, and yield each batch that they complete."""
        start = 0
        while start < bits:
            count = min(bits - start, self._capacity - self._filled)
            self._append(packed, start, count)
            start += count
            if self._filled == self._capacity:
                yield from self.drain()

    def drain(self) -> Iterator[Rows]:
        """Yield the whole sequences that are held, if any, and keep the rest."""
        count, rest = divmod(self._filled, self._length)
        if count:
            words = self._held.view(">u8").astype(np.uint64)
            self._filled = 0
            self._append(self._held, count * self._length, rest)
            yield cut(words[None], self._length, count)

    def _append(self, packed: NDArray[np.uint8], start: int, count: int) -> None:
        piece = packed[start // 8 : -(-(start + count) // 8)]
        target, begun = self._held[self._filled // 8 :], self._filled % 8
        if start % 8 or begun:
            bits = np.unpackbits(piece)[start % 8 :][:count]
            piece = np.packbits(np.concatenate([np.unpackbits(target[:1])[:begun], bits]))
        target[: len(piece)] = piece
        self._filled += count
