"""The first linear dependence among the columns of a large binary matrix."""

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._kernel import kernel, popcount

Matrix = NDArray[np.uint64]  # column c of a row is bit c % 64 of its limb c // 64


@kernel
def _add(target: Matrix, source: Matrix) -> None:
    for limb in range(len(target)):
        target[limb] ^= source[limb]


@kernel
def _triangulate(rows: Matrix, columns: int, sums: Matrix) -> int:
    """Returns the first column without a pivot, or ``columns``. Row c gets column c's pivot.

    Eight columns are cleared at once, from a table of all the sums of their pivot rows.
    """
    one = np.uint64(1)
    for first in range(0, columns, 8):
        limb, shift, count = first // 64, first % 64, min(8, columns - first)
        begin = limb // 8 * 8  # keeps whole vectors
        for column in range(first, first + count):
            bit, found = one << np.uint64(column % 64), False
            for row in range(column, len(rows)):
                for pivot in range(first, column):
                    if rows[row, limb] >> np.uint64(pivot % 64) & one:
                        _add(rows[row, begin:], rows[pivot, begin:])
                if rows[row, limb] & bit:
                    if row != column:
                        _add(rows[column, begin:], rows[row, begin:])
                    found = True
                    break
            if not found:
                return column
            for pivot in range(first, column):
                if rows[pivot, limb] & bit:
                    _add(rows[pivot, begin:], rows[column, begin:])
        for member in range(count):
            for index in range(1 << member):
                total, part = sums[index + (1 << member), begin:], sums[index, begin:]
                pivot_row = rows[first + member, begin:]
                for place in range(len(total)):
                    total[place] = part[place] ^ pivot_row[place]
        for row in range(first + count, len(rows)):
            chosen = np.int64(rows[row, limb] >> np.uint64(shift)) & (1 << count) - 1
            _add(rows[row, begin:], sums[chosen, begin:])
    return columns


@kernel
def _substitute(rows: Matrix, last: int, relation: Matrix) -> None:
    one = np.uint64(1)
    relation[last // 64] = one << np.uint64(last % 64)
    for column in range(last - 1, -1, -1):
        total = np.uint64(0)
        for limb in range(column // 64, last // 64 + 1):
            total ^= rows[column, limb] & relation[limb]
        relation[column // 64] |= (popcount(total) & one) << np.uint64(column % 64)


def first_dependence(rows: Matrix, columns: int) -> Matrix | None:
    """The set of columns that sums to zero and ends soonest, as a row. It overwrites ``rows``."""
    last = _triangulate(rows, columns, np.zeros((256, rows.shape[1]), np.uint64))
    if last == columns:
        return None
    relation = np.zeros(rows.shape[1], np.uint64)
    _substitute(rows, last, relation)
    return relation
