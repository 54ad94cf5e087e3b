"""Checks on the numbers of ones in consecutive strings of bits."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import LARGEST_WINDOW, Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS
from rngaudit.checks.bits._strings import StringCheck
from rngaudit.checks.laws._count_tables import fit_outcome
from rngaudit.checks.laws._normal_scores import score_outcome
from rngaudit.checks.laws._tails import (
    FEWEST_EXPECTED,
    Fit,
    binomial_pmf,
    log_chi_square_cdf,
    log_chi_square_sf,
    log_normal_two_sided,
    multinomial,
)
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._stream import Words

_Weights = NDArray[np.int32]

_CHUNK = 4096  # words weighed at a time, within the fastest cache
_MEANING = "Ones attract or repel ones, which biases work that uses single bits."


@kernel
def _weigh(words: Words, mask: Any, last_mask: Any, size: int, weights: _Weights) -> None:
    """The ones in each ``size`` words: those under ``mask``, or ``last_mask`` in the last word."""
    if size == 1:
        for index in range(len(weights)):
            weights[index] = popcount(words[index] & last_mask)
        return
    # Four words' ones share a 64-bit limb, where one product gives all their running sums.
    ones, before = np.zeros(_CHUNK, np.uint16), np.empty(_CHUNK // 4, np.int64)
    limbs = ones.view(np.uint64)
    total, counted, index = np.int64(0), np.int64(0), 0
    for begin in range(0, len(words), _CHUNK):
        chunk = words[begin : begin + _CHUNK]
        for place in range(len(chunk)):
            ones[place] = popcount(chunk[place] & mask)
        for limb in range(len(limbs)):
            sums = limbs[limb] * np.uint64(0x0001_0001_0001_0001)
            limbs[limb], before[limb] = sums, total
            total += np.int64(sums >> np.uint64(48))
        for end in range((index + 1) * size - 1 - begin, len(chunk), size):
            running = before[np.uint64(end >> 2)] + ones[np.uint64(end)]
            dropped = np.int64(popcount(chunk[np.uint64(end)] & (mask ^ last_mask)))
            weights[np.uint64(index)] = running - counted - dropped
            counted, index = running, index + 1


@kernel
def _count_pairs(weights: _Weights, counts: NDArray[np.int64]) -> None:
    for pair in range(len(weights) // 2):
        counts[np.uint32(weights[2 * pair]), np.uint32(weights[2 * pair + 1])] += 1


@kernel
def _sum_products(left: _Weights, right: _Weights, length: int) -> int:
    """The sum of products of ones less zeros."""
    total = np.int64(0)
    for index in range(len(left)):
        total += np.int64(np.int32(2 * left[index] - length)) * np.int32(2 * right[index] - length)
    return int(total)


@dataclass(kw_only=True)
class _WeightCheck(StringCheck):
    group = "bits"
    meaning = _MEANING

    length: int

    @property
    def group_words(self) -> int:
        return self.words_for(self.length)

    def weights(self, block: Block) -> _Weights:
        words, shift, mask = self.field(block)
        size, over = self.words_for(self.length), np.uint64(-self.length % self.s)
        weights = np.empty(len(words) // size, np.int32)
        whole, last = (words.dtype.type(bits << shift) for bits in (mask, mask >> over << over))
        _weigh(words, whole, last, size, weights)
        return weights


@dataclass(kw_only=True)
class HammingWeight(_WeightCheck):
    """How far the numbers of ones in ``n`` strings of ``length`` bits stray from a half."""

    name = "hamming-weight"
    meaning = "The share of ones varies too much or too little over long stretches."

    n: int = parameter(1000, 1, 2**36)
    s: int = parameter(30, 1, 64)
    length: int = parameter(3000, 32, LARGEST_WINDOW)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._squares = 0

    def absorb_groups(self, block: Block) -> None:
        weights = self.weights(block)
        self._squares += _sum_products(weights, weights, self.length)

    def report(self) -> list[Outcome]:
        self.require_groups(1)
        strings, statistic = self.seen // self.group_words, self._squares / self.length
        # Weights are whole numbers, so each tail is taken from half a step further in.
        root, half_step = math.sqrt(statistic), 1 / math.sqrt(self.length)
        log_upper = log_chi_square_sf(max(root - half_step, 0) ** 2, strings)
        log_lower = log_chi_square_cdf((root + half_step) ** 2 + strings / self.length, strings)
        subject = f"The weights of {self.length:,}-bit strings from {self.place}"
        outcome = fit_outcome(Fit(statistic, strings, log_upper, log_lower), subject)
        outcome.log_p_shown = log_chi_square_sf(statistic, strings)
        return [outcome]


@dataclass(kw_only=True)
class HammingCorrelation(_WeightCheck):
    """The correlation of the numbers of ones in neighbouring strings of ``length`` bits."""

    name = "hamming-correlation"

    n: int = parameter(1_000_000, 1000, MOST_TRIALS)
    s: int = parameter(30, 1, 64)
    length: int = parameter(30, 1, 2**20)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._products = 0
        self._last_excess = 0

    def absorb_groups(self, block: Block) -> None:
        weights = self.weights(block)
        self._products += self._last_excess * (2 * int(weights[0]) - self.length)
        self._products += _sum_products(weights[:-1], weights[1:], self.length)
        self._last_excess = 2 * int(weights[-1]) - self.length

    def report(self) -> list[Outcome]:
        self.require_groups(1000)
        pairs = self.seen // self.group_words - 1
        z = self._products / (self.length * math.sqrt(pairs))
        observed = (
            f"In neighbouring {self.length:,}-bit strings from {self.place}, the excesses of ones "
            f"over zeros have a mean product of {self._products / pairs:.3g}"
        )
        # A product of two normals has a fourth cumulant of 6, and its two neighbours add 12.
        log_p = log_normal_two_sided(max(abs(z) - 1 / math.sqrt(pairs), 0), 18 / pairs)
        return [score_outcome(z, log_p, observed, "0")]


@dataclass(kw_only=True)
class HammingIndependence(_WeightCheck):
    """The joint law of the numbers of ones in two neighbouring strings of ``length`` bits."""

    name = "hamming-independence"

    n: int = parameter(500_000, 100, MOST_TRIALS)
    s: int = parameter(10, 1, 64)
    length: int = parameter(300, 1, 2048)

    @property
    def group_words(self) -> int:
        return 2 * self.words_for(self.length)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros((self.length + 1, self.length + 1), np.int64)

    def absorb_groups(self, block: Block) -> None:
        _count_pairs(self.weights(block), self._counts)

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
