"""The linear complexities of many short sequences at once, by Berlekamp-Massey.

It works on the products of the two polynomials with the sequence, shifted so that the highest bit
of each is its discrepancy. The inner loops run across the sequences, with no branch and at fixed
offsets in flat arrays, which is what lets them compile to vector code.
"""

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words

_LANES = 64  # sequences in work at a time, which fit the fastest cache
# A limb of the products holds the lanes of the current one, then those of the previous one.
_PREVIOUS, _LIMB = _LANES, 2 * _LANES
# The state holds each lane's degree, and masks for a discrepancy and for a longer recurrence.
_WRONG, _LONGER = _LANES, 2 * _LANES


@kernel
def _berlekamp_massey(
    rows: Words, length: int, products: Words, state: NDArray[np.int64], found: NDArray[np.int64]
) -> None:
    one, top = np.uint64(1), np.uint64(63)
    for first in range(0, len(rows), _LANES):
        lanes = min(_LANES, len(rows) - first)
        for lane in range(lanes):
            carried = one  # the customary discrepancy before the first bit
            for limb in range(length // 64 + 1):
                word = carried << top | rows[first + lane, limb] >> one
                products[_LIMB * limb + lane] = products[_LIMB * limb + _PREVIOUS + lane] = word
                carried = rows[first + lane, limb]
            state[lane] = 0
        for step in range(length):
            for lane in range(_LANES):
                wrong = np.int64(products[lane] << one) >> 63
                growth = step + 1 - 2 * state[lane]
                longer = wrong & -growth >> 63
                state[lane] += growth & longer
                state[_WRONG + lane], state[_LONGER + lane] = wrong, longer
            for limb in range((length - step + 63) // 64):
                for lane in range(_LANES):
                    at = _LIMB * limb + lane
                    current, previous = np.uint64(at), np.uint64(at + _PREVIOUS)
                    word = products[current] << one | products[np.uint64(at + _LIMB)] >> top
                    old = products[previous]
                    products[current] = word ^ old & np.uint64(state[_WRONG + lane])
                    products[previous] = old ^ (old ^ word) & np.uint64(state[_LONGER + lane])
        for lane in range(lanes):
            found[first + lane] = state[lane]


def complexities(rows: Words, length: int) -> NDArray[np.int64]:
    """The linear complexity of the first ``length`` bits of each row, highest bit first.

    A row is more than ``length // 64`` words of 64 bits.
    """
    found = np.empty(len(rows), np.int64)
    products = np.zeros((length // 64 + 2) * _LIMB, np.uint64)
    _berlekamp_massey(rows, length, products, np.zeros(3 * _LANES, np.int64), found)
    return found
