"""Gaussian elimination over GF(2), laid out so that its inner loops run in vector registers."""

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks.bits._strings import Limbs, bits_at, first_bits
from rngaudit.core._kernel import kernel

_LANES = 64  # small matrices that are reduced side by side
_ROW_STEP = 32  # loops over rows run to a multiple of this, which leaves no scalar remainder
_PIVOTS_AT_ONCE = 16


def matrix_ranks(limbs: Limbs, count: int, size: int, stride: int) -> NDArray[np.int64]:
    """The ranks of ``count`` square matrices in packed bits, a row every ``stride`` bits."""
    ranks = np.zeros(count, np.int64)
    (_small_ranks if size <= 64 else _large_ranks)(limbs, size, stride, ranks)
    return ranks


@kernel
def _small_ranks(limbs: Limbs, size: int, stride: int, ranks: NDArray[np.int64]) -> None:
    rows = np.zeros((size, _LANES), np.uint64)
    leading, pivots = np.empty(_LANES, np.uint64), np.empty(_LANES, np.uint64)
    mask = first_bits(size)
    for begin in range(0, len(ranks), _LANES):
        batch = ranks[begin : begin + _LANES]
        for lane in range(len(batch)):
            for row in range(size):
                rows[row, lane] = bits_at(limbs, ((begin + lane) * size + row) * stride) & mask
        for row in range(size - 1, -1, -1):
            for lane in range(len(batch)):
                limb = rows[np.uint64(row), lane]
                leading[lane], pivots[lane] = limb, limb & (~limb + np.uint64(1))
                batch[lane] += limb != 0
            for other in range(row):
                for lane in range(_LANES):
                    limb = rows[other, lane]
                    rows[other, lane] = limb ^ leading[lane] * np.uint64(limb & pivots[lane] != 0)


@kernel
def _large_ranks(limbs: Limbs, size: int, stride: int, ranks: NDArray[np.int64]) -> None:
    # matrix[j, i] is limb j of row i. One column of limbs is cleared at a time, with a note of
    # which pivots each row took; the later columns then take all their pivots in few passes.
    parts = (size + 63) // 64
    matrix = np.zeros((parts, size + _ROW_STEP - size % _ROW_STEP), np.uint64)
    pivots, taken = np.zeros((parts, 64), np.uint64), np.empty(matrix.shape[1], np.uint64)
    for index in range(len(ranks)):
        for part in range(parts):
            mask, first = first_bits(size - 64 * part), index * size * stride + 64 * part
            for row in range(size):
                matrix[part, row] = bits_at(limbs, first + row * stride) & mask
        left = size
        for lead in range(parts):
            found = _clear_column(matrix, lead, left, pivots, taken)
            left -= found
            for part in range(lead + 1, parts):
                for first in range(0, found, _PIVOTS_AT_ONCE):
                    for row in range((left + _ROW_STEP - 1) // _ROW_STEP * _ROW_STEP):
                        limb, chosen = matrix[np.uint64(part), row], taken[row] >> np.uint64(first)
                        for step in range(_PIVOTS_AT_ONCE):
                            pivot = pivots[np.uint64(part), np.uint64(first + step)]
                            limb ^= pivot * (chosen >> np.uint64(step) & np.uint64(1))
                        matrix[np.uint64(part), row] = limb
        ranks[index] = size - left


@kernel
def _clear_column(matrix: Limbs, lead: int, left: int, pivots: Limbs, taken: Limbs) -> int:
    """Move pivot rows out of the first ``left`` until their limb ``lead`` is 0; say how many."""
    column = matrix[lead]
    taken[:] = 0
    found = 0
    for row in range(left - 1, -1, -1):
        limb = column[row]
        if limb == 0:
            continue
        last, parents = left - 1 - found, taken[row] | np.uint64(1) << np.uint64(found)
        for part in range(lead + 1, len(matrix)):
            pivots[part, found] = matrix[part, row]
            matrix[part, row] = matrix[part, last]
        taken[row], column[row] = taken[last], 0
        bit = limb & (~limb + np.uint64(1))
        for other in range((row + _ROW_STEP - 1) // _ROW_STEP * _ROW_STEP):
            hit = np.uint64(column[other] & bit != 0)
            column[other] ^= limb * hit
            taken[other] ^= parents * hit
        found += 1
        if found == 64:
            break
    return found
