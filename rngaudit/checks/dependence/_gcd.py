"""The greatest common divisor of pairs of fields (Marsaglia and Tsang)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, TooLittleData, parameter
from rngaudit.checks._fields import FieldCheck, GroupedCheck
from rngaudit.checks._until import UntilCheck
from rngaudit.checks.laws._count_tables import counts_outcome
from rngaudit.checks.laws._tails import FEWEST_EXPECTED, log_binomial_at_least
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._stream import Words

_LANES = 256
_FEWEST_PAIRS = 200
_COPRIME = 6 / math.pi**2


@kernel
def _twos(value: Any) -> Any:
    """The number of zeros at the low end of 32 bits, and 0 for 0."""
    return np.uint32(popcount(np.uint32(~value & (value - np.uint32(1)))) & np.uint32(31))


@kernel
def _count_divisors(words: Words, shift: Any, mask: Any, counts: NDArray[np.int64]) -> None:
    # Stein's algorithm needs no division, so many pairs advance together in vector registers.
    # A pair with a zero is given the divisor 0.
    state = np.zeros((3, _LANES), np.uint32)
    for begin in range(0, len(words), 2 * _LANES):
        chunk = words[begin : begin + 2 * _LANES]
        for lane in range(len(chunk) // 2):
            left = np.uint32(chunk[2 * lane] >> shift & mask)
            right = np.uint32(chunk[2 * lane + 1] >> shift & mask)
            whole = np.uint32(min(left, right) != 0)
            state[0, lane] = (left >> _twos(left)) * whole
            state[1, lane] = (right >> _twos(right)) * whole
            state[2, lane] = _twos(np.uint32(left | right))
        unequal = np.uint32(1)
        while unequal:
            unequal = np.uint32(0)
            for lane in range(_LANES):
                low, high = min(state[0, lane], state[1, lane]), max(state[0, lane], state[1, lane])
                gap = np.uint32(high - low)
                state[0, lane] = low
                state[1, lane] = np.uint32(gap >> _twos(gap)) if gap else low
                unequal = np.uint32(unequal | gap)
        for lane in range(len(chunk) // 2):
            counts[
                min(np.uint64(state[0, lane]) << state[2, lane], np.uint64(len(counts) - 1))
            ] += 1


def _classes(pairs: int) -> int:
    return 1 + int(math.sqrt(_COPRIME * pairs / FEWEST_EXPECTED))


@dataclass(kw_only=True)
class GreatestCommonDivisor(UntilCheck, GroupedCheck, FieldCheck):
    """The greatest common divisors of ``n`` pairs of fields. Pairs with a zero are passed over."""

    name = "gcd"
    group = "dependence"
    meaning = "Neighbouring values share factors too often or too seldom, as integers."

    n: int = parameter(1_000_000, _FEWEST_PAIRS, 2**40)
    s: int = parameter(30, 12, 32)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.n > 2 ** (1.5 * self.s - 4):
            raise ValueError("n must be at most 2**(1.5 s - 4), as the law is for large integers")

    @property
    def group_words(self) -> int:
        return 2

    @property
    def wanted(self) -> int:
        return 2 * self.typical

    @property
    def typical(self) -> int:
        return 2 * self.n

    @property
    def owed(self) -> int:
        return 2 * (self.n + int(self._counts[0])) - self.seen

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros(_classes(self.n) + 1, np.int64)

    def absorb_groups(self, block: Block) -> None:
        _count_divisors(*self.field(block), self._counts)

    def report(self) -> list[Outcome]:
        zeros, pairs = int(self._counts[0]), int(self._counts[1:].sum())
        if zeros > max(pairs, _FEWEST_PAIRS):
            summary = f"Of {zeros + pairs:,} pairs from {self.place}, {zeros:,} hold a zero."
            log_p = log_binomial_at_least(zeros, zeros + pairs, 2.0 ** (1 - self.s))
            return [Outcome(summary=summary, statistic=zeros, log_p=log_p)]
        if pairs < _FEWEST_PAIRS:
            raise TooLittleData(2 * (_FEWEST_PAIRS + zeros), self.seen)
        classes = _classes(pairs)
        counts = np.append(self._counts[1:classes], self._counts[classes:].sum())
        chances = _COPRIME / np.arange(1.0, classes) ** 2
        chances = np.append(chances, 1 - chances.sum())
        subject = f"The greatest common divisors of pairs from {self.place}"
        return [counts_outcome(counts, chances, subject, "divisor less 1", open_end=True)]
