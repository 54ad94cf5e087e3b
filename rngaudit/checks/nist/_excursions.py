"""The random excursions test and its variant (SP 800-22, sections 2.14 and 2.15).

A cycle is a stretch of the walk between visits to 0. Their number depends on how they go, so the
verdict rests on martingales, over all the sequences and not only those with enough cycles.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngaudit.checks.laws._bounds import log_stopped_sum, log_stopped_trials
from rngaudit.checks.nist._base import Measures, SequenceCheck
from rngaudit.checks.nist._rows import Counts, Rows
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._phrases import counted, expecting
from rngaudit.core._stream import Floats

_FEWEST_CYCLES = 500
_REACH = 9  # the levels that are watched, on either side of 0
_MOST_VISITS = 5
_NEAR = np.array([level for level in range(-4, 5) if level])
_FAR = np.array([level for level in range(-_REACH, _REACH + 1) if level])
_PRIOR_SHARE = 1 / 20


@kernel
def _follow(row: Rows, bits: int, visits: Counts, latest: Counts, reached: Counts) -> int:
    """Returns where the walk ends. Levels are indexed from the lowest that is watched.

    ``visits`` counts all the visits and ``latest`` those of the last cycle. ``reached[level, k]``
    counts the cycles with k visits or more, from k = 1.
    """
    level = np.int64(0)
    for word in range((bits + 63) // 64):
        steps, ups = min(64, bits - 64 * word), np.int64(popcount(row[word]))
        if level + ups < -_REACH or level - (steps - ups) > _REACH:
            level += 2 * ups - steps
            continue
        for step in range(steps):
            level += 2 * np.int64(row[word] >> np.uint64(63 - step) & np.uint64(1)) - 1
            if abs(level) <= _REACH:
                place = level + _REACH
                visits[place] += 1
                latest[place] += 1
                if level == 0:
                    latest[:] = 0
                elif latest[place] <= _MOST_VISITS:
                    reached[place, latest[place]] += 1
    return int(level)


class _Walks:
    def __init__(self, rows: Rows, bits: int) -> None:
        self.visits, self.latest = np.zeros((2, len(rows), 2 * _REACH + 1), np.int64)
        self.reached = np.zeros((*self.visits.shape, _MOST_VISITS + 1), np.int64)
        tables = zip(rows, self.visits, self.latest, self.reached, strict=True)
        self.end = np.array([[_follow(row, bits, *counts)] for row, *counts in tables])
        self.cycles = self.visits[:, [_REACH]] + (self.end != 0)


@dataclass(kw_only=True)
class CycleCheck(SequenceCheck):
    group = "dependence"
    shortest = 2 * _FEWEST_CYCLES
    inapplicable = (
        f"Needs a sequence whose running sum makes {_FEWEST_CYCLES} cycles from 0 and back, and "
        "none does. That is common below 1,000,000 bits, and with few sequences."
    )

    def _usual_cycles(self, count: int) -> float:
        return count * math.sqrt(2 * self.sequence_bits / math.pi)


def _onward_chances() -> Floats:
    """By level: the chance that a cycle with 0, 1, ... 4 visits so far makes one more."""
    first = 1 / (2 * np.abs(_NEAR))
    return np.column_stack([first, *[1 - first] * (_MOST_VISITS - 1)])


@dataclass(kw_only=True)
class RandomExcursions(CycleCheck):
    """NIST's test of how often each cycle of the running sum visits the levels -4 to 4."""

    name = "nist-random-excursions"
    title = "RandomExcursions"
    meaning = "A random walk made of the bits lingers near its start in the wrong way."
    flaws = ("The running sum of the bits does not move like a random walk",)
    parts = tuple(f"{level:+}" for level in _NEAR)

    def measure(self, rows: Rows) -> Measures:
        """By level and k: the cycles with k visits or more, and the last one's chance of more."""
        walks = _Walks(rows, self.sequence_bits)
        reached, latest = walks.reached[:, _NEAR + _REACH], walks.latest[:, _NEAR + _REACH]
        reached[:, :, 0] = walks.cycles
        ruin = (walks.end / _NEAR).clip(0, 1)
        onward = np.where(walks.end == _NEAR, _onward_chances()[:, 1], ruin)
        undecided = onward[:, :, None] * (latest[:, :, None] == np.arange(_MOST_VISITS + 1))
        return np.stack([reached, undecided], axis=1)

    def pvalues(self, measures: Measures) -> Floats:
        reached = measures[:, 0]
        cycles, observed = reached[:, :, :1], -np.diff(reached, append=0)
        expected = cycles * -np.diff(_onward_chances().cumprod(axis=1), prepend=1, append=0)
        pvalues = special.chdtrc(_MOST_VISITS, ((observed - expected) ** 2 / expected).sum(axis=2))
        return np.where(cycles[:, :, 0] < _FEWEST_CYCLES, np.nan, pvalues)

    def _by_visit(self, measures: Measures, count: int) -> Floats:
        trials = measures[..., 0, :, :-1]
        hits = measures[..., 0, :, 1:] + measures[..., 1, :, :-1]
        chances = _onward_chances()
        usual = self._usual_cycles(count) * chances.cumprod(axis=1) / chances
        return log_stopped_trials(hits, trials, chances, 2 + _PRIOR_SHARE * usual)

    def log_tails(self, measures: Measures, count: int) -> list[Floats]:
        strongest = self._by_visit(measures, count).min(axis=2)
        return [np.minimum(0.0, strongest + math.log(_MOST_VISITS))]

    def describe(self, measure: Measures, count: int, part: int) -> str:
        visits = int(self._by_visit(measure, count)[part].argmin())
        trials, hits = measure[0, part, visits : visits + 2].astype(int)
        level, mean = self.parts[part], trials * _onward_chances()[part, visits]
        deed = f"with {counted(visits, 'visit')} to {level} make another" if visits else ""
        return f"{hits:,} of {trials:,} cycles {deed or f'reach {level}'}, {expecting(mean)}"


@dataclass(kw_only=True)
class RandomExcursionsVariant(CycleCheck):
    """NIST's test of how often the running sum visits the levels -9 to 9 in all."""

    name = "nist-random-excursions-variant"
    title = "RandomExcursionsVariant"
    meaning = "A random walk made of the bits favours some levels near its start."
    flaws = RandomExcursions.flaws
    parts = tuple(f"{level:+}" for level in _FAR)

    def measure(self, rows: Rows) -> Measures:
        """By level: cycles, visits, and their difference as a martingale with its variance."""
        walks = _Walks(rows, self.sequence_bits)
        left = walks.visits[:, _FAR + _REACH] - (walks.end == _FAR)  # visits that a step follows
        # Tanaka's formula: the difference is a sum of the steps from 0, from the level, and twice
        # from those between, but for a term at the end.
        ending = np.abs(walks.end - _FAR) - np.abs(walks.end) - np.abs(_FAR)
        between = (_FAR[:, None] * _FAR > 0) & (np.abs(_FAR[:, None]) < np.abs(_FAR))
        variance = walks.cycles + left + 4 * left @ between
        cycles = np.broadcast_to(walks.cycles, left.shape)
        return np.stack(
            [cycles, walks.visits[:, _FAR + _REACH], left - cycles - ending, variance], axis=1
        )

    def pvalues(self, measures: Measures) -> Floats:
        cycles, visits = measures[:, 0], measures[:, 1]
        scores = np.abs(visits - cycles) / np.sqrt(2 * cycles * (4 * np.abs(_FAR) - 2))
        return np.where(cycles < _FEWEST_CYCLES, np.nan, special.erfc(scores))

    def log_tails(self, measures: Measures, count: int) -> list[Floats]:
        prior = _PRIOR_SHARE * self._usual_cycles(count) * (4 * np.abs(_FAR) - 2)
        return [log_stopped_sum(measures[:, 2].astype(float), measures[:, 3], prior)]

    def describe(self, measure: Measures, count: int, part: int) -> str:
        cycles, visits = measure[:2, part].tolist()
        seen = f"the sum visits {self.parts[part]} {counted(visits, 'time')}"
        return f"{seen} in {counted(cycles, 'cycle')}, where once a cycle was expected"
