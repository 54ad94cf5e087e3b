"""The linear complexities of many short sequences at once, by Berlekamp-Massey.

It works on the products of the two polynomials with the sequence, shifted so that the highest bit
of each is its discrepancy. The inner loops run across the sequences and have no branch; as
kernels of their own, they compile to vector code.
"""

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words

_LANES = 256  # sequences in work at a time, which fit the fastest cache


@kernel
def _decide(
    leading: Words, degree: NDArray[np.int64], step: int, wrong: Words, longer: Words
) -> None:
    for lane in range(len(degree)):
        mask = np.int64(leading[lane] << np.uint64(1)) >> 63
        growth = step + 1 - 2 * degree[lane]
        grows = mask & -growth >> 63
        degree[lane] += growth & grows
        wrong[lane], longer[lane] = mask, grows


@kernel
def _update(current: Words, following: Words, previous: Words, wrong: Words, longer: Words) -> None:
    for lane in range(len(current)):
        word = current[lane] << np.uint64(1) | following[lane] >> np.uint64(63)
        old = previous[lane]
        current[lane] = word ^ old & wrong[lane]
        previous[lane] = old ^ (old ^ word) & longer[lane]


@kernel
def _berlekamp_massey(rows: Words, length: int, work: Words, found: NDArray[np.int64]) -> None:
    current, previous, wrong, longer = work[0], work[1], work[2, 0], work[2, 1]
    for first in range(0, len(rows), _LANES):
        tile, degree = rows[first : first + _LANES], found[first : first + _LANES]
        for lane in range(len(tile)):
            carried = np.uint64(1)  # the customary discrepancy before the first bit
            for limb in range(length // 64 + 1):
                word = carried << np.uint64(63) | tile[lane, limb] >> np.uint64(1)
                current[limb, lane] = previous[limb, lane] = word
                carried = tile[lane, limb]
        for step in range(length):
            _decide(current[0], degree, step, wrong, longer)
            for limb in range((length - step + 63) // 64):
                _update(current[limb], current[limb + 1], previous[limb], wrong, longer)


def complexities(rows: Words, length: int) -> NDArray[np.int64]:
    """The linear complexity of the first ``length`` bits of each row, highest bit first.

    A row is more than ``length // 64`` words of 64 bits.
    """
    found = np.zeros(len(rows), np.int64)
    _berlekamp_massey(rows, length, np.zeros((3, length // 64 + 2, _LANES), np.uint64), found)
    return found
