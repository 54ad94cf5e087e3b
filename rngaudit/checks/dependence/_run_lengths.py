"""Knuth's run test: the lengths of the stretches in which values rise, or fall."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS
from rngaudit.checks.dependence._ordinal import OrdinalCheck
from rngaudit.checks.laws._count_tables import fit_outcome
from rngaudit.checks.laws._tails import Fit, log_chi_square_cdf, log_chi_square_sf
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._stream import Words
from rngaudit.results import _figures

# The numbers of runs of lengths 1 to 5 and "6 or more" are a linear function of the numbers of
# monotone windows of 2 to 7 values. The latter give the same statistic, and are quicker to count.
_SIZES = range(2, 8)
_STEPS = len(_SIZES)
_STRIDE = 64 - _STEPS
_FEWEST_VALUES = 2**14
_WORDS_PER_RAREST = 20_000  # the statistic's most skewed direction is like a count of n / this


@kernel
def _count_windows(words: Words, keep: Any, flip: Any, counts: NDArray[np.int64]) -> None:
    for first in range(0, len(words) - 1, _STRIDE):
        some, rising = words[first : first + 65], np.uint64(0)
        for step in range(len(some) - 1):
            up = (some[step] & keep ^ flip) <= (some[step + 1] & keep ^ flip)
            rising |= np.uint64(up) << np.uint64(step)
        windows = rising & np.uint64(2**_STRIDE - 1)
        for steps in range(_STEPS):
            counts[steps] += popcount(windows)
            windows &= rising >> np.uint64(steps + 1)


@functools.cache
def _precision() -> NDArray[Any]:
    """The inverse of the counts' covariance per word.

    Two windows that share a value are both monotone exactly if their union is.
    """

    def covariance(one: int, other: int) -> float:
        unions = (max(one, lag + other) - min(lag, 0) for lag in range(1 - other, one))
        apart = 1 / (math.factorial(one) * math.factorial(other))
        return sum(1 / math.factorial(union) - apart for union in unions)

    return np.linalg.inv([[covariance(one, other) for one in _SIZES] for other in _SIZES])


def _runs_by_length(windows: list[Any]) -> NDArray[Any]:
    """From the numbers of monotone windows of 1 to 7 values."""
    at_least = -np.diff(windows)
    return -np.diff(at_least, append=0)


@dataclass(kw_only=True)
class RunLengths(OrdinalCheck):
    """The lengths of the runs up among ``n`` values, or with ``down`` of the runs down."""

    name = "run-lengths"
    group = "dependence"
    meaning = "Trends last too long or too short, which distorts records and streaks."

    n: int = parameter(10_000_000, _FEWEST_VALUES, MOST_TRIALS)
    down: bool = False

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros(_STEPS, np.int64)
        self._tail: Words | None = None

    @property
    def wanted(self) -> int:
        return self.n

    def absorb(self, block: Block) -> None:
        words, shift, mask = self.field(block)
        keep = words.dtype.type(mask << shift)

        def windows(stretch: Words) -> NDArray[np.int64]:
            counts = np.zeros(_STEPS, np.int64)
            _count_windows(stretch, keep, keep if self.down else keep ^ keep, counts)
            return counts

        tail, head = words[:0] if self._tail is None else self._tail, words[:_STEPS]
        across = windows(np.concatenate([tail, head])) - windows(tail) - windows(head)
        self._counts += windows(words) + across
        self._tail = np.concatenate([tail, words[-_STEPS:]])[-_STEPS:]

    def _distance(self, expected: list[float]) -> float:
        excess = self._counts - np.array(expected)
        return float(excess @ _precision() @ excess) / (self.seen - _STEPS)

    def report(self) -> list[Outcome]:
        self.require(_FEWEST_VALUES)
        n, values = self.seen, 2**self.width
        means = [n / math.factorial(size) for size in _SIZES]
        textbook = self._distance(means)
        # A tie prolongs a run, which shows in a billion values of 17 bits.
        exact = self._distance(
            [(n - k + 1) * math.comb(values + k - 1, k) / values**k for k in _SIZES]
        )
        tamed = exact / (1 + math.sqrt(exact * _WORDS_PER_RAREST / n) / 3)  # as Bernstein's bound
        half_a_count = math.sqrt(math.factorial(_SIZES[-1]) / n) / 2
        log_lower = log_chi_square_cdf((math.sqrt(exact) + half_a_count) ** 2, _STEPS)
        fit = Fit(textbook, _STEPS, log_chi_square_sf(tamed, _STEPS), log_lower)
        subject = f"The lengths of the runs {'down' if self.down else 'up'} in {self.place}"
        outcome = fit_outcome(fit, subject)
        outcome.log_p_shown = log_chi_square_sf(textbook, _STEPS)
        runs = _runs_by_length([n, *self._counts]), _runs_by_length([n, *means])
        outcome.figures.append(_figures.bars(subject, ("length", "runs"), [*"12345", "6+"], *runs))
        return [outcome]
