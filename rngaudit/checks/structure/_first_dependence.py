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
def _find_pivots(rows: Matrix, first: int, stop: int) -> int:
    """Makes rows ``first`` to ``stop`` an identity in those columns, which lie in one limb.

    Returns the first column without a pivot, or ``stop``.
    """
    one, limb = np.uint64(1), first // 64
    begin = limb // 8 * 8  # keeps whole vectors
    for column in range(first, stop):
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
    return stop


@kernel
def _triangulate(rows: Matrix, columns: int, sums: Matrix) -> int:
    """Returns the first column without a pivot, or ``columns``. Row c gets column c's pivot.

    One pass clears 32 columns, from four tables of all the sums of eight pivot rows.
    """
    for first in range(0, columns, 32):
        stop, limb = min(first + 32, columns), first // 64
        begin, reached = limb // 8 * 8, _find_pivots(rows, first, stop)
        if reached < stop or stop == columns:
            return reached
        for member in range(32):
            table, filled, pivot = sums[member // 8], 1 << member % 8, rows[first + member, begin:]
            for index in range(filled):
                total, part = table[filled + index, begin:], table[index, begin:]
                for place in range(len(total)):
                    total[place] = part[place] ^ pivot[place]
        for row in range(stop, len(rows)):
            target, chosen = rows[row, begin:], np.int64(rows[row, limb]) >> first % 64
            a, b = sums[0, chosen & 255, begin:], sums[1, chosen >> 8 & 255, begin:]
            c, d = sums[2, chosen >> 16 & 255, begin:], sums[3, chosen >> 24 & 255, begin:]
            for place in range(len(target)):
                target[place] ^= a[place] ^ b[place] ^ c[place] ^ d[place]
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
    last = _triangulate(rows, columns, np.zeros((4, 256, rows.shape[1]), np.uint64))
    if last == columns:
        return None
    relation = np.zeros(rows.shape[1], np.uint64)
    _substitute(rows, last, relation)
    return relation
