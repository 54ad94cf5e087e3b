"""The mean product of values at one lag."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS
from rngaudit.checks.dependence._fractions import FractionCheck
from rngaudit.checks.laws._normal_scores import score_outcome
from rngaudit.checks.laws._tails import log_normal_two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words

_FEWEST_PAIRS = 4096
_SKEWNESS = 1.6  # at most this over the root of the number of pairs


@kernel
def _sum_products(early: Words, late: Words, shift: Any, mask: Any) -> tuple[Any, Any]:
    """The sums of the upper and of the lower halves of the products, which cannot overflow."""
    upper = lower = np.uint64(0)
    for index in range(len(late)):
        left, right = (
            np.uint32(early[index] >> shift & mask),
            np.uint32(late[index] >> shift & mask),
        )
        product = np.uint64(left) * np.uint64(right)
        upper += product >> np.uint64(32)
        lower += product & np.uint64(2**32 - 1)
    return upper, lower


@dataclass(kw_only=True)
class SampleCorrelation(FractionCheck):
    """The mean product of values ``k`` apart, among ``n``."""

    name = "sample-correlation"
    meaning = "Values are correlated or off centre, which biases sums and their error bars."

    n: int = parameter(1_000_000, 2 * _FEWEST_PAIRS, MOST_TRIALS)
    k: int = parameter(1, 1, _FEWEST_PAIRS)

    @property
    def wanted(self) -> int:
        return self.n

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._products = 0

    def absorb(self, block: Block) -> None:
        words, shift, mask = self.numerators(block)
        before = self._latest if self.seen else words[:0]
        for stretch in (np.append(before, words[: self.k]), words):
            upper, lower = _sum_products(stretch, stretch[self.k :], shift, mask)
            self._products += (int(upper) << 32) + int(lower)
        self._latest: Words = np.append(before, words[-self.k :])[-self.k :]

    def report(self) -> list[Outcome]:
        self.require(_FEWEST_PAIRS + self.k)
        pairs = self.seen - self.k
        excess = (self._products - pairs * 4 ** (self.width - 1)) / 4**self.width
        # TestU01 takes the variance to be 12 / 144 for each pair. With the overlap it is 13 / 144.
        z = excess * math.sqrt(12 / pairs)
        exact = abs(excess) * 12 / math.sqrt(13 * pairs - 6 * self.k)
        log_p = log_normal_two_sided(exact / (1 + _SKEWNESS * exact / math.sqrt(pairs)) ** (1 / 6))
        mean = 0.25 + excess / pairs
        observed = f"Products of {self.values}, {self.k:,} apart, have a mean of {mean:.7f}"
        return [score_outcome(z, log_p, observed, "0.25")]
