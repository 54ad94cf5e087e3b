"""Finding the pairs of points on a torus that differ by little in every coordinate.

The points are grouped by the cells of a grid over their first few axes, so that close pairs lie
in neighbouring cells. One word per point then rules out nearly all of those pairs: it holds a few
bits from each of the last axes, at the scale of the distance sought.
"""

import itertools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks.laws._tails import log_binomial_at_least
from rngaudit.core._kernel import kernel
from rngaudit.core._sorting import sort_in_place
from rngaudit.core._stream import Words

LOG_IMPOSSIBLE = math.log(1e-100)
_MOST_PAIRS = 50_000
_LANES = 8  # of 7 bits, each below a guard bit
_ONES = 0x0101010101010101
_GUARDS = 0x80 * _ONES
_ROW_COST = 40  # starting on a row of cells takes as long as comparing so many points


class Crowded(Exception):
    """The points huddle as random ones never do, and the search would not end."""


@kernel
def _place(points: Words, axes: int, side: Any, scale: Any, keys: Words, marks: Words) -> None:
    """A key is a point's cell, above its index. A mark is the word that rules pairs out."""
    t = points.shape[1]
    for index in range(len(points)):
        cell = mark = np.uint64(0)
        for axis in range(axes):
            cell = cell * side + (points[index, axis] * side >> np.uint64(32))
        for axis in range(max(t - _LANES, 0), t):
            mark = mark << np.uint64(8) | points[index, axis] >> scale & np.uint64(0x7F)
        keys[index] = cell << np.uint64(32) | np.uint64(index)
        marks[index] = mark


@kernel
def _may_be_close(lifted: Any, mark: Any, slack: Any) -> bool:
    """Whether no lane of lifted - mark, modulo 128, overflows when ``slack`` is added."""
    return bool(((lifted - mark & ~np.uint64(_GUARDS)) + slack) & np.uint64(_GUARDS) == 0)


@kernel
def _distance(points: Words, one: Any, other: Any) -> int:
    farthest = 0
    for axis in range(points.shape[1]):
        apart = abs(np.int64(points[one, axis]) - np.int64(points[other, axis]))
        farthest = max(farthest, int(min(apart, 2**32 - apart)))
    return farthest


@kernel
def _spans(starts: Any, rows: Any, side: int, column: int, spans: Any) -> int:
    """Where the points in these rows are, within one cell of ``column``."""
    count = 0
    for row in rows:
        spans[count, 0] = starts[row + max(column - 1, 0)]
        spans[count, 1] = starts[row + min(column + 2, side)]
        count += 1
        if side > 2 and column in (0, side - 1):
            spans[count, 0] = starts[row + side - 1 - column]
            spans[count, 1] = starts[row + side - column]
            count += 1
    return count


@kernel
def _search_row(grid: Any, rows: Any, reach: int, radius: int, spans: Any, found: Any) -> int:
    """Pair the points of ``rows[0]`` with later ones in any of ``rows``."""
    points, order, marks, starts, side = grid
    lift, slack = np.uint64(reach * _ONES), np.uint64(max(127 - 2 * reach, 0) * _ONES)
    count = 0
    for column in range(side):
        begin, end = starts[rows[0] + column], starts[rows[0] + column + 1]
        for span in range(_spans(starts, rows, side, column, spans) if begin < end else 0):
            for one in range(begin, end):
                lifted = marks[one] + lift | np.uint64(_GUARDS)
                others = range(np.uint64(max(spans[span, 0], one + 1)), np.uint64(spans[span, 1]))
                hits = 0
                for other in others:
                    hits += _may_be_close(lifted, marks[other], slack)
                if not hits:
                    continue
                for other in others:
                    if _may_be_close(lifted, marks[other], slack):
                        distance = _distance(points, order[one], order[other])
                        if distance <= radius:
                            found[count] = distance
                            count += 1
                            if count == len(found):
                                return count
    return count


def _grid_shape(n: int, t: int, radius: int) -> tuple[int, int]:
    """The number of axes and of cells along each that makes the search quickest."""

    def side(axes: int) -> int:
        return max(1, min(2**32 // (radius + 1), int((n / 2) ** (1 / axes))))

    def cost(axes: int) -> float:
        return (3 ** (axes - 1) + 1) * (_ROW_COST + 3 * n / side(axes) ** axes)

    best = min((axes for axes in range(1, t + 1) if axes == 1 or side(axes) > 2), key=cost)
    return best, side(best)


def close_distances(points: NDArray[np.uint32], radius: int) -> NDArray[np.int64]:
    """The distances up to ``radius`` between rows of ``points``, modulo 2**32 and in order."""
    n, t = points.shape
    axes, side = _grid_shape(n, t, radius)
    cells = side**axes
    scale = min(radius.bit_length(), 25)
    keys, marks = np.empty(n, np.uint64), np.empty(n, np.uint64)
    _place(points, axes, np.uint64(side), np.uint64(scale), keys, marks)
    sort_in_place(keys, 32 + cells.bit_length())
    order = keys.astype(np.uint32)
    keys >>= np.uint64(32)
    sizes = np.bincount(keys.view(np.int64), minlength=cells)
    fullest = int(sizes.max())
    if log_binomial_at_least(fullest, n, 1.01 / cells) + math.log(cells) < LOG_IMPOSSIBLE:
        raise Crowded(f"{fullest:,} lie in one of {cells:,} equal boxes")
    grid = (points, order, marks[order], np.concatenate([[0], np.cumsum(sizes)]), side)

    steps = np.array(list(itertools.product((0, -1, 1), repeat=axes - 1)), np.int64)
    strides = side ** np.arange(axes - 1, 0, -1)
    spans, found = np.empty((2 * len(steps), 2), np.int64), np.empty(_MOST_PAIRS, np.int64)
    reach, count = min((radius >> scale) + 1, 64), 0
    for row in itertools.product(range(side), repeat=axes - 1):
        rows = (steps + np.array(row, np.int64)) % side @ strides
        count += _search_row(grid, rows[rows >= rows[0]], reach, radius, spans, found[count:])
        if count == _MOST_PAIRS:
            raise Crowded(f"at least {count:,} pairs are within {radius / 2**32:.2g} of each other")
    return np.sort(found[:count])
