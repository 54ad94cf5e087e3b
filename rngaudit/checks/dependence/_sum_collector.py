"""How many values it takes for their sum to pass a bound."""

import functools
import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, TooLittleData, parameter
from rngaudit.checks._until import UntilCheck
from rngaudit.checks.dependence._fractions import FractionCheck
from rngaudit.checks.laws._count_tables import counts_outcome
from rngaudit.checks.laws._uniform_sums import sum_at_most
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Floats, Words

_LONGEST = 50  # this class holds all the longer sums too
_FEWEST_SUMS = 200


@functools.cache
def _chances(bound: float) -> Floats:
    """Entry i is the chance that i values stay within the bound, and the next one passes it."""
    within = [sum_at_most(terms, Fraction(bound)) for terms in range(_LONGEST + 1)]
    return np.array([float(now - later) for now, later in pairwise([*within, Fraction()])])


@kernel
def _collect(
    words: Words, shift: Any, mask: Any, bound: int, total: Any, terms: int, counts: NDArray[Any]
) -> tuple[int, int]:
    first = -terms
    for index in range(len(words)):
        total += np.int64(words[index] >> shift & mask)
        if total > bound:
            counts[np.uint64(min(index - first, _LONGEST))] += 1
            total, first = 0, index + 1
    return total, len(words) - first


@dataclass(kw_only=True)
class SumCollector(UntilCheck, FractionCheck):
    """The number of values that add up to more than ``g``, taken ``n`` times."""

    name = "sum-collector"
    meaning = "Sums reach a level too soon or too late, which distorts renewal and queueing models."

    n: int = parameter(100_000, _FEWEST_SUMS, 2**44)
    g: float = parameter(10.0, 1, 10)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros(_LONGEST + 1, np.int64)
        self._open = (0, 0)  # the total and the terms of the sum under way

    @property
    def wanted(self) -> int:
        return math.ceil(4 * self.n * (self.g + 1))

    @property
    def typical(self) -> int:
        return round(self.n * (2 * self.g + 2 / 3))

    @property
    def owed(self) -> int:
        return max((self.n - int(self._counts.sum()) - 1) * (int(self.g) + 1) + 1, 0)

    def absorb(self, block: Block) -> None:
        bound = int(self.g * 2**self.width)
        self._open = _collect(*self.numerators(block), bound, *self._open, self._counts)

    def report(self) -> list[Outcome]:
        sums = int(self._counts.sum())
        if self.seen >= 4 * max(sums + 1, _FEWEST_SUMS) * (self.g + 1):
            summary = (
                f"Sums of {self.values} pass {self.g:g} only {sums:,} times in {self.seen:,} "
                "words, so their mean is under a quarter."
            )
            return [Outcome(summary=summary, statistic=sums, log_p=-self.seen / 8)]  # Hoeffding
        if sums < _FEWEST_SUMS:
            needed = math.ceil(1.2 * _FEWEST_SUMS * self.typical / self.n)
            raise TooLittleData(max(needed, 2 * self.seen), self.seen)
        subject = f"The numbers of {self.values} whose sum stays within {self.g:g}"
        return [counts_outcome(self._counts, _chances(self.g), subject, "values", open_end=True)]
