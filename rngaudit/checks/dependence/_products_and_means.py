"""The laws of the product and of the mean of consecutive values."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.checks._base import LARGEST_WINDOW, Outcome, parameter
from rngaudit.checks._fields import SplitCheck
from rngaudit.checks.dependence._fractions import FractionCheck
from rngaudit.checks.laws._anderson_darling import anderson_darling_outcome
from rngaudit.checks.laws._uniform_sums import sum_polynomials
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._sorting import sort_in_place
from rngaudit.core._stream import Floats, Words

_FEWEST = 200
_CHUNK = 512
_PERCENTILE_BITS = 62


@kernel
def _multiply(groups: Words, shift: Any, mask: Any, products: Floats) -> None:
    scale = 1 / (mask + 1.0)
    for group in range(len(groups)):
        product = 1.0
        for member in range(groups.shape[1]):
            # A zero stands for the middle of its step, or its product would be an outlier.
            product *= max(np.int64(groups[group, member] >> shift & mask), 0.5) * scale
        products[group] = product


@kernel
def _add(groups: Words, shift: Any, mask: Any, sums: Words) -> None:
    for group in range(len(groups)):
        total = np.uint64(0)
        for member in range(groups.shape[1]):
            total += groups[group, member] >> shift & mask
        sums[group] = total


@kernel
def _evaluate(coefficients: Floats, values: Floats) -> None:
    """Replace each value by a polynomial of it, whose highest power comes first."""
    totals = np.empty(_CHUNK)
    for begin in range(0, len(values), _CHUNK):
        chunk = values[begin : begin + _CHUNK]
        totals[:] = 0
        for coefficient in coefficients:
            for index in range(len(chunk)):
                totals[index] = totals[index] * chunk[index] + coefficient
        for index in range(len(chunk)):
            chunk[index] = totals[index]


@dataclass(kw_only=True)
class _GroupLawCheck(SplitCheck[Words], FractionCheck):
    """Keeps an integer for each group of ``t`` values, and ends with Anderson-Darling."""

    n: int = parameter(100_000, _FEWEST, LARGEST_WINDOW)
    t: int

    @property
    def group_words(self) -> int:
        return self.t

    @property
    def memory(self) -> int:
        return 32 * self.n

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._numbers: list[Words] = []

    def merge(self, digest: Words) -> None:
        self._numbers.append(digest)

    def ordered(self, bits: int, point: int) -> Floats:
        """The integers, of ``bits`` bits, as numbers with ``point`` binary places."""
        self.require_groups(_FEWEST)
        numbers = np.concatenate(self._numbers)
        sort_in_place(numbers, bits)
        return np.multiply(numbers.view(np.int64), 0.5**point, dtype=np.float64)

    def fit(self, percentiles: Floats, what: str) -> Outcome:
        subject = f"The percentiles of {what} of {self.t} {self.values}"
        return anderson_darling_outcome(percentiles, subject, tabled=True)


@dataclass(kw_only=True)
class SampleProduct(_GroupLawCheck):
    """The law of the product of ``t`` consecutive values."""

    name = "sample-product"
    meaning = "Products of values stray from their law, which biases Poisson and gamma variates."

    t: int = parameter(10, 2, 128)

    def digest(self, block: Block) -> Words:
        words, shift, mask = self.numerators(block)
        products = np.empty(len(words) // self.t)
        _multiply(words.reshape(-1, self.t), shift, mask, products)
        # Minus the logarithm of a product is a gamma variate, whose tail is a finite series.
        series = -np.log(np.maximum(products, np.finfo(float).tiny))
        _evaluate(np.array([1 / math.factorial(power) for power in range(self.t)][::-1]), series)
        percentiles = np.minimum(products * series, np.nextafter(1, 0))
        return (percentiles * 2.0**_PERCENTILE_BITS).astype(np.int64).view(np.uint64)

    def report(self) -> list[Outcome]:
        outcome = self.fit(self.ordered(_PERCENTILE_BITS, _PERCENTILE_BITS), "products")
        # TestU01 shows the lower tail here.
        outcome.log_p_shown = math.log(max(-math.expm1(outcome.log_p_shown or 0.0), 1e-300))
        return [outcome]


@dataclass(kw_only=True)
class SampleMean(_GroupLawCheck):
    """The law of the mean of ``t`` consecutive values."""

    name = "sample-mean"
    meaning = "Short averages stray from their law, which misleads confidence intervals."

    t: int = parameter(20, 2, 59)

    def digest(self, block: Block) -> Words:
        words, shift, mask = self.numerators(block)
        sums = np.empty(len(words) // self.t, np.uint64)
        _add(words.reshape(-1, self.t), shift, mask, sums)
        return sums

    def report(self) -> list[Outcome]:
        ordered = self.ordered(self.width + (self.t - 1).bit_length(), self.width)
        knots = np.searchsorted(ordered, np.arange(self.t + 1.0))
        for piece, (begin, end) in enumerate(itertools.pairwise(knots)):
            ordered[begin:end] -= piece
            _evaluate(sum_polynomials(self.t)[piece], ordered[begin:end])
        return [self.fit(ordered, "means")]
