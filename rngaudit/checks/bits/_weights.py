"""Checks on counts in groups of words: visits to an interval, and Hamming weights."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS, FieldCheck, GroupedCheck
from rngaudit.checks.laws._count_tables import counts_outcome, fewest_trials, fit_outcome
from rngaudit.checks.laws._tails import FEWEST_EXPECTED, binomial_pmf, multinomial
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._stream import Words


@kernel
def _count_visits(groups: Words, mask: Any, counts: NDArray[np.int64]) -> None:
    for group in range(groups.shape[0]):
        visits = np.uint32(0)
        for member in range(groups.shape[1]):
            visits = np.uint32(visits + ((groups[group, member] & mask) == 0))
        counts[visits] += 1


@kernel
def _count_weight_pairs(pairs: Words, mask: Any, counts: NDArray[np.int64]) -> None:
    for pair in range(pairs.shape[0]):
        first = second = np.uint32(0)
        for member in range(pairs.shape[2]):
            first = np.uint32(first + popcount(pairs[pair, 0, member] & mask))
            second = np.uint32(second + popcount(pairs[pair, 1, member] & mask))
        counts[first, second] += 1


@dataclass(kw_only=True)
class WeightDistribution(GroupedCheck, FieldCheck):
    """How many of each ``k`` values fall in the interval [0, 2**-s)."""

    name = "weight-distribution"
    group = "dependence"
    meaning = "Counts of events vary too much or too little, so simulated variances are wrong."

    n: int = parameter(200_000, 100, MOST_TRIALS)
    s: int = parameter(3, 1, 12)
    k: int = parameter(256, 2, 2**16)

    @property
    def group_words(self) -> int:
        return self.k

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros(self.k + 1, np.int64)

    def absorb_groups(self, block: Block) -> None:
        words, shift, mask = self.field(block)
        _count_visits(words.reshape(-1, self.k), words.dtype.type(mask << shift), self._counts)

    def report(self) -> list[Outcome]:
        chances = binomial_pmf(self.k, 2.0**-self.s)
        self.require_groups(fewest_trials(chances))
        subject = f"Counts of zeros in {self.place} of {self.k} words"
        return [counts_outcome(self._counts, chances, subject, "zeros in a group")]


@dataclass(kw_only=True)
class HammingIndependence(GroupedCheck, FieldCheck):
    """The joint law of the numbers of ones in two neighbouring strings of ``length`` bits."""

    name = "hamming-independence"
    group = "bits"
    meaning = "Ones attract or repel ones, which biases work that uses single bits."

    n: int = parameter(500_000, 100, MOST_TRIALS)
    s: int = parameter(10, 1, 64)
    length: int = parameter(300, 1, 1024)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.length % self.s:
            raise ValueError("length must be a multiple of s")

    @property
    def group_words(self) -> int:
        return 2 * self.length // self.s

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros((self.length + 1, self.length + 1), np.int64)

    def absorb_groups(self, block: Block) -> None:
        words, shift, mask = self.field(block)
        pairs = words.reshape(-1, 2, self.length // self.s)
        _count_weight_pairs(pairs, words.dtype.type(mask << shift), self._counts)

    def report(self) -> list[Outcome]:
        weights = binomial_pmf(self.length, 0.5)
        self.require_groups(int(2 * FEWEST_EXPECTED / weights.max() ** 2) + 1)
        expected = np.outer(weights * self._counts.sum(), weights)
        thick = expected >= FEWEST_EXPECTED
        counts = np.append(self._counts[thick], self._counts[~thick].sum())
        means = np.append(expected[thick], expected[~thick].sum())
        classes = np.arange(len(means) - (means[-1] < FEWEST_EXPECTED))
        fit = multinomial(np.add.reduceat(counts, classes), np.add.reduceat(means, classes))
        subject = f"The weights of neighbouring {self.length}-bit strings from {self.place}"
        return [fit_outcome(fit, subject)]
