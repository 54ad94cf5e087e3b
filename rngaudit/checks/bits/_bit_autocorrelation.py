"""How often a bit differs from the one a fixed distance before it."""

import math
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS, FieldCheck
from rngaudit.checks.bits._strings import BitTape, Limbs, bits_at, first_bits
from rngaudit.checks.laws._normal_scores import score_outcome
from rngaudit.checks.laws._tails import log_binomial_two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel, popcount

_FEWEST_PAIRS = 100


@kernel
def _count_differences(limbs: Limbs, begin: int, end: int, lag: int) -> int:
    total = np.uint64(0)
    for position in range(begin, end, 64):
        different = bits_at(limbs, position) ^ bits_at(limbs, position - lag)
        total += popcount(different & first_bits(end - position))
    return int(total)


@dataclass(kw_only=True)
class BitAutocorrelation(FieldCheck):
    """How often bits ``d`` apart differ, among ``n`` bits read ``s`` from each word."""

    name = "bit-autocorrelation"
    group = "bits"
    meaning = "One bit tells of a later one, which biases work that uses single bits."

    n: int = parameter(30_000_001, 256, MOST_TRIALS)
    s: int = parameter(30, 1, 64)
    d: int = parameter(1, 1, 2**20)

    def __post_init__(self) -> None:
        super().__post_init__()
        if 2 * self.d > self.n:
            raise ValueError("d must be at most n / 2")

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._lead = -(-self.d // 64)
        self._tape = BitTape(np.zeros(self._lead, np.uint64))
        self._end = self.n - (self.n - self.d) % self.s  # the pairs fill whole fields
        self._different = 0

    @property
    def wanted(self) -> int:
        return self._end // self.s + 1

    def absorb(self, block: Block) -> None:
        words, shift, _ = self.field(block)
        limbs, read = self._tape.extended(words, shift, self.s), self.seen * self.s
        begin, end = max(self.d - read, 0), min(self._end - read, len(words) * self.s)
        lead = 64 * self._lead
        self._different += _count_differences(limbs, lead + begin, lead + end, self.d)

    def report(self) -> list[Outcome]:
        self.require(min(-(-(self.d + _FEWEST_PAIRS) // self.s), self.wanted))
        pairs = min(self.seen * self.s, self._end) - self.d
        z = (2 * self._different - pairs) / math.sqrt(pairs)
        observed = (
            f"With {self.place} read in order, {self._different:,} of {pairs:,} bits differ from "
            f"the one {self.d:,} before"
        )
        log_p = log_binomial_two_sided(self._different, pairs, 0.5)
        return [score_outcome(z, log_p, observed, "a half")]
