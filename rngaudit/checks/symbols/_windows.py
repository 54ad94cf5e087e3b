"""The window of any length in which a count is furthest from its share, in bounded memory."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._causes import share_gain
from rngaudit.checks.laws._tails import log_binomial_at_least, log_binomial_at_most
from rngaudit.checks.symbols._bit_counts import sum_by_16
from rngaudit.checks.symbols._tallies import Tiles
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Bytes

Counts = NDArray[np.int64]

_MOST_CELLS = 2**16
_COARSE = 4  # past the opening, the finest cells hold 2**4 words
_OPENING = (_MOST_CELLS + 1) << _COARSE - 1  # as long as a finer level can be the profile
_GROWTH = 1.25  # from one length of window to the next
_SHIFTS = 8  # of a window, within its own length


@dataclass(frozen=True)
class Window:
    start: int  # in words
    stop: int
    count: int


@kernel
def _pair_up(cells: Counts, begin: int, state: Counts) -> Counts:
    """Updates the last cell, and the least and most of two neighbours with their places.

    Returns the cells of the next level.
    """
    sums = np.empty(len(cells), np.int64)
    sums[0] = state[0] + cells[0]
    later, rest = cells[1:], sums[1:]
    for index in range(len(later)):
        rest[index] = cells[index] + later[index]
    skip = 0 if begin else 1
    whole = sums[skip:]
    least, most = state[1], state[3]
    for index in range(len(whole)):
        least, most = min(least, whole[index]), max(most, whole[index])
    for side in (1, 3):
        extreme = least if side == 1 else most
        if extreme != state[side]:
            index = 0
            while whole[index] != extreme:
                index += 1
            state[side], state[side + 1] = extreme, begin + skip + index - 1
    state[0] = cells[-1]
    odd = 1 - begin % 2
    coarser = np.empty((len(cells) + 1 - odd) // 2, np.int64)
    for index in range(len(coarser)):
        coarser[index] = sums[2 * index + odd]
    return coarser


@dataclass
class _Level:
    cells: int = 0
    state: Counts = field(default_factory=lambda: np.array([0, 2**62, 0, -1, 0]))
    kept: list[Counts] = field(default_factory=list)  # all of its cells, while they are few


class Windows:
    """Level j sums the counts of 2**j words in a cell, and watches each two neighbouring cells.

    The finest level that is still kept whole is searched closely when a result is asked for.
    """

    def __init__(self, trials: int, chance: float) -> None:
        self._trials, self._chance = trials, chance  # in a word
        self._levels = [_Level() for _ in range(64)]
        self._tiles, self._words = Tiles(2**_COARSE), 0

    def add(self, counts: Bytes) -> None:
        if self._words < _OPENING:
            opening = counts[: _OPENING - self._words]
            self._climb(opening.astype(np.int64), range(_COARSE))
        self._words += len(counts)
        for tiles in self._tiles.cut(counts):
            self._climb(sum_by_16(tiles), range(_COARSE, len(self._levels)))

    def _climb(self, cells: Counts, heights: range) -> None:
        for height in heights:
            if not len(cells):
                break
            level = self._levels[height]
            begin, level.cells = level.cells, level.cells + len(cells)
            level.kept = [*level.kept, cells] if level.cells <= _MOST_CELLS else []
            cells = _pair_up(cells, begin, level.state)

    def profile(self) -> tuple[Counts, int]:
        """The running totals of the finest whole level, from 0, and its words in a cell."""
        height = (self._words // (_MOST_CELLS + 1)).bit_length()
        return np.cumsum(np.concatenate([[0], *self._levels[height].kept])), 2**height

    def least_likely(self) -> tuple[Window, float]:
        """The window, and the p-value of the whole search by the union bound."""
        totals, cell = self.profile()
        tried = [*self._finer_than(cell), *_in_profile(totals, cell)]
        counts = np.array([window.count for window, _ in tried])
        trials = np.array([window.stop - window.start for window, _ in tried]) * self._trials
        tails = np.minimum(
            log_binomial_at_least(counts, trials, self._chance),
            log_binomial_at_most(counts, trials, self._chance),
        )
        logs = tails + np.log([places for _, places in tried]) + math.log(len(tried))
        best = tried[int(logs.argmin())][0]
        if best.stop - best.start >= 4 * cell:
            best = self._trimmed(best, totals, cell)
        return best, min(0.0, float(logs.min()))

    def within(self, start: int, stop: int) -> Window | None:
        """The most of these words that the profile can count, if that is nearly all."""
        totals, cell = self.profile()
        first, last = -(-start // cell), min(stop // cell, len(totals) - 1)
        if 10 * (last - first) * cell < 9 * (stop - start) or last <= first:
            return None
        return Window(first * cell, last * cell, int(totals[last] - totals[first]))

    def _finer_than(self, cell: int) -> list[tuple[Window, int]]:
        return [
            (Window(at << height, at + 2 << height, count), level.cells - 1)
            for height, level in enumerate(self._levels[: cell.bit_length() - 1])
            for count, at in level.state[1:].reshape(2, 2).tolist()
        ]

    def _trimmed(self, window: Window, totals: Counts, cell: int) -> Window:
        """Each end in turn moves to where it best parts the fault from the rest."""
        start, stop = window.start // cell, min(window.stop // cell, len(totals) - 1)
        trials = cell * self._trials
        for _ in range(2):
            starts = np.arange(max(0, 2 * start - stop), stop)
            gains = share_gain(
                totals[stop] - totals[starts], (stop - starts) * trials, self._chance
            )
            start = int(starts[gains.argmax()])
            stops = np.arange(start + 1, min(len(totals), 2 * stop - start + 1))
            gains = share_gain(
                totals[stops] - totals[start], (stops - start) * trials, self._chance
            )
            stop = int(stops[gains.argmax()])
        return Window(start * cell, stop * cell, int(totals[stop] - totals[start]))


def _in_profile(totals: Counts, cell: int) -> list[tuple[Window, int]]:
    """For each length, the windows with the least and the most, and how many were tried."""
    found, length = [], 1
    while length < len(totals):
        step = max(1, length // _SHIFTS)
        counts = totals[length::step] - totals[:-length:step]
        for index in (int(counts.argmin()), int(counts.argmax())):
            start = index * step
            window = Window(start * cell, (start + length) * cell, int(counts[index]))
            found.append((window, len(counts)))
        length = math.ceil(length * _GROWTH)
    return found
