"""Counts of bytes, and of pairs of bytes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._block import Block
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Bytes, Words


@kernel
def _count(pairs: NDArray[np.uint16], counts: NDArray[np.int32]) -> None:
    low = np.zeros(2**16, np.uint8)  # counters of one byte keep the table in the nearest cache
    for index in range(len(pairs)):
        pair = pairs[index]
        count = np.uint8(low[pair] + 1)
        low[pair] = count
        if count == 0:
            counts[pair] += 256
    for pair in range(2**16):
        counts[pair] += low[pair]


def count_pairs(data: Bytes) -> NDArray[np.int32]:
    """Of the pairs that start at even places, by the second byte and the first."""
    counts = np.zeros(2**16, np.int32)
    _count(data[: len(data) - len(data) % 2].view("<u2"), counts)
    return counts.reshape(256, 256)


def unit_bytes(block: Block) -> Bytes:
    """The bytes of the words, the lowest first where they fill their type."""
    whole = block.origin.bits == 8 * block.values.itemsize
    return block.words.view(np.uint8) if whole else block.bit_stream


def count_units(block: Block) -> NDArray[np.int32]:
    """For ``Block.shared``."""
    return count_pairs(unit_bytes(block))


def count_bytes(data: Bytes, pairs: NDArray[np.int32] | None = None) -> NDArray[np.int32]:
    """``pairs`` are the counts of its pairs, if they are at hand."""
    pairs = count_pairs(data) if pairs is None else pairs
    counts = pairs.sum(axis=0, dtype=np.int32) + pairs.sum(axis=1, dtype=np.int32)
    counts[data[-1]] += len(data) % 2
    return counts


def count_elements(elements: Words, size: int) -> NDArray[Any]:
    """Of each number below ``size``. Up to 256 they must be bytes."""
    return count_bytes(elements)[:size] if size <= 256 else np.bincount(elements, minlength=size)
