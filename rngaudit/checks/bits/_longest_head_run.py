"""The longest run of ones, in each of many strings and in all of them together."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import LARGEST_WINDOW, Outcome, parameter
from rngaudit.checks._fields import SplitCheck
from rngaudit.checks.bits._strings import Limbs, StringCheck, bits_at, first_bits
from rngaudit.checks.laws._count_tables import counts_outcome, fewest_trials
from rngaudit.checks.laws._poisson import log_discrete_shown
from rngaudit.checks.laws._tails import LOG_2, two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._stream import Floats

_Runs = NDArray[np.int64]  # a row for each string: its first, longest and last run of ones

_CLASSES = 100


@kernel
def _has_16_ones(limb: Any) -> bool:
    for step in (1, 2, 4, 8):
        limb &= limb << np.uint64(step)
    return bool(limb != 0)


@kernel
def _ones_from(limbs: Limbs, position: int, step: int, most: int) -> int:
    count = 0
    while count < most and bits_at(limbs, position + step * count) >> np.uint64(63):
        count += 1
    return count


@kernel
def _find_runs(limbs: Limbs, length: int, runs: _Runs) -> None:
    for string in range(len(runs)):
        begin, end = string * length, (string + 1) * length
        longest, carried, previous = 0, 0, np.uint64(0)
        for position in range(begin, end, 64):
            limb = bits_at(limbs, position) & first_bits(end - position)
            across = previous << np.uint64(32) | limb >> np.uint64(32)
            if longest < 16 or _has_16_ones(limb) or _has_16_ones(across):
                first = _ones_from(limbs, position, 1, min(64, end - position))
                inner, rest = 0, limb
                while rest:
                    inner, rest = inner + 1, rest & rest << np.uint64(1)
                longest = max(longest, carried + first, inner)
            last: Any = np.int64(popcount(limb & ~(limb + np.uint64(1))))
            carried, previous = carried + 64 if last == 64 else last, limb
        runs[string, 0] = _ones_from(limbs, begin, 1, length)
        runs[string, 1] = longest
        runs[string, 2] = _ones_from(limbs, end - 1, -1, length)


def log_longest_at_most(run: int, bits: int) -> float:
    """By the dominant root of Feller's volume 1, XIII.7: exact in floating point from 1,000 bits.

    Below a run of 2, whose chance is under 1e-36 there, it is a bound.
    """
    barred, excess = max(run, 2) + 1, 0.0
    for _ in range(40):
        excess = ((1 + excess) / 2) ** (barred + 1)
    return math.log1p(-excess) - math.log1p(-barred * excess) - (bits + 1) * math.log1p(excess)


def _log_longest_at_least(run: int, bits: int) -> float:
    if run > _CLASSES:
        return math.log(bits - run + 2) - (run + 1) * LOG_2
    return math.log(-math.expm1(log_longest_at_most(run - 1, bits)))


def _chances(at_most: Floats) -> Floats:
    return np.diff(at_most[:-1], prepend=0, append=1)


@dataclass(kw_only=True)
class LongestHeadRun(SplitCheck[_Runs], StringCheck):
    """The longest run of ones in each of ``n`` strings of ``length`` bits, and in all together."""

    name = "longest-head-run"
    group = "bits"
    meaning = "Record streaks are too long or too short, which distorts extreme events."
    parts = ("each", "all")

    n: int = parameter(1000, 50, 2**32)
    s: int = parameter(30, 1, 32)
    length: int = parameter(30_000, 1024, LARGEST_WINDOW)

    @property
    def group_words(self) -> int:
        return self.length // self.s

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._bits = self.group_words * self.s
        self._counts = np.zeros(_CLASSES, np.int64)
        self._longest = self._carried = 0

    def digest(self, block: Block) -> _Runs:
        runs = np.empty((len(block) // self.group_words, 3), np.int64)
        _find_runs(self.packed(block), self._bits, runs)
        return runs

    def merge(self, digest: _Runs) -> None:
        self._counts += np.bincount(np.minimum(digest[:, 1], _CLASSES - 1), minlength=_CLASSES)
        for first, longest, last in digest.tolist():
            self._longest = max(self._longest, self._carried + first, longest)
            self._carried = self._carried + last if last == self._bits else last

    def report(self) -> list[Outcome]:
        exact = _chances(np.exp([log_longest_at_most(run, self._bits) for run in range(_CLASSES)]))
        limit = _chances(np.exp(-self._bits * 0.5 ** np.arange(2, _CLASSES + 2)))  # TestU01's
        self.require_groups(max(fewest_trials(exact), fewest_trials(limit)))
        subject = f"The longest runs of ones in {self._bits:,}-bit strings from {self.place}"
        each = counts_outcome(self._counts, limit, subject, "longest run")
        each.log_p = counts_outcome(self._counts, exact, subject, "longest run").log_p
        return [each, self._overall()]

    def _overall(self) -> Outcome:
        run, bits = self._longest, int(self._counts.sum()) * self._bits
        log_left, log_right = log_longest_at_most(run, bits), _log_longest_at_least(run, bits)
        return Outcome(
            summary=f"The longest run of ones in {bits:,} bits from {self.place} is {run:,}, "
            f"where about {math.log2(bits) - 1:.0f} is typical.",
            statistic=run,
            log_p=two_sided(log_left, log_right),
            log_p_shown=log_discrete_shown(log_left, log_right),
        )
