"""Searching thousands of parities at once with the Walsh-Hadamard transform.

Each coefficient is a sum of fair signs, so its null law is exactly binomial at any length.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE
from rngaudit.checks._fields import MOST_TRIALS, FieldCheck, SplitCheck
from rngaudit.checks._sampling import SamplingCheck
from rngaudit.checks.bits._parity_search import parity_text, zeros_and_ones
from rngaudit.checks.laws._count_tables import fit_outcome
from rngaudit.checks.laws._tails import (
    FEWEST_EXPECTED,
    log_binomial_two_sided,
    multinomial,
    smallest_of,
)
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._phrases import tuples
from rngaudit.core._stream import Words

_FEWEST = 64


@kernel
def walsh_transform(table: NDArray[np.int64]) -> NDArray[np.int64]:
    """Entry m is the sum of table[i], negated where i & m has an odd number of ones."""
    table, spare, half = table.copy(), np.empty_like(table), len(table) // 2
    for _ in range(popcount(len(table) - 1)):
        sums, differences = spare[:half], spare[half:]
        for pair in range(half):
            even, odd = table[2 * pair], table[2 * pair + 1]
            sums[pair], differences[pair] = even + odd, even - odd
        table, spare = spare, table
    return table


def strongest_coefficient(coefficients: NDArray[np.int64], signs: int) -> tuple[int, float]:
    """The index of the largest coefficient after the first, and its adjusted ln p."""
    index = 1 + int(np.argmax(np.abs(coefficients[1:])))
    log_p = log_binomial_two_sided((signs + int(coefficients[index])) // 2, signs, 0.5)
    return index, smallest_of(log_p, len(coefficients) - 1)


@kernel
def _count_patterns(
    words: Words, shift: Any, mask: Any, members: tuple[int, ...], counts: NDArray[np.uint32]
) -> None:
    # The length of a tuple is known when compiling, which lets the first loop be vectorised.
    size, width = len(members), np.uint32(popcount(mask))
    patterns = np.empty(1024, np.uint32)
    for begin in range(0, len(words), 1024 * size):
        chunk = words[begin : begin + 1024 * size]
        for group in range(len(chunk) // size):
            pattern = np.uint32(0)
            for member in range(size):
                field = np.uint32(chunk[size * group + member] >> shift & mask)
                pattern = np.uint32(pattern << width | field)
            patterns[group] = pattern
        for group in range(len(chunk) // size):
            counts[patterns[group]] += 1


@dataclass(kw_only=True)
class BitPatterns(SplitCheck[list[NDArray[np.uint32]]], FieldCheck, SamplingCheck):
    """The frequencies of the patterns in ``t`` fields, and the bias of every parity of them."""

    name = "bit-patterns"
    group = "bits"
    meaning = "Some bits predict others, which biases remainders, coin flips and small integers."

    n: int = parameter(2**22, _FEWEST, MOST_TRIALS)
    s: int = parameter(4, 1, 20)
    t: int = parameter(4, 1, 20)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.s * self.t > 20:
            raise ValueError("t * s must be at most 20")

    @property
    def group_words(self) -> int:
        return self.t

    def usable_width(self) -> int:
        return max(1, min(self.s, self.origin.bits - self.drop))

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros(2 ** (self.width * self.t), np.int64)

    def digest(self, block: Block) -> list[NDArray[np.uint32]]:
        tables = []
        for piece in self.sampled(block, self.t):
            tables.append(np.zeros(len(self._counts), np.uint32))
            _count_patterns(*self.field(piece), (0,) * self.t, tables[-1])
        return tables

    def merge(self, digest: list[NDArray[np.uint32]]) -> None:
        for counts in digest:
            self._counts += counts

    def _parity_text(self, index: int) -> str:
        lowest = self.origin.bits - self.drop - self.width
        places = (place for place in range(self.width * self.t) if index >> place & 1)
        return parity_text(
            (self.t - 1 - place // self.width, lowest + place % self.width) for place in places
        )

    def report(self) -> list[Outcome]:
        self.require_groups(_FEWEST)
        groups = int(self._counts.sum())
        coefficients = walsh_transform(self._counts)
        index, log_p = strongest_coefficient(coefficients, groups)
        ones = (1 - coefficients[index] / groups) / 2
        outcome = Outcome(
            summary=f"The least even parity in {tuples(self.t)} of {self.place} "
            f"is 1 in {ones:.3%} of them.",
            flaw=f"The value of {self._parity_text(index)} is 1 in {ones:.3%} of {groups:,} cases.",
            statistic=ones,
            log_p=log_p,
        )
        if log_p < LOG_WORTH_A_FIGURE:
            outcome.figures = [
                zeros_and_ones(self._parity_text(index), round(ones * groups), groups)
            ]
        if groups >= FEWEST_EXPECTED * len(self._counts):
            # Many small biases add up in the chi-square where no single parity stands out.
            fit = multinomial(self._counts, self._counts.mean())
            if log_p > -30 and fit.log_p < log_p:
                spread = fit_outcome(fit, f"The patterns in {tuples(self.t)} of {self.place}")
                outcome.summary, outcome.flaw = spread.summary, spread.flaw
                outcome.statistic, outcome.details = spread.statistic, spread.details
                outcome.figures = []
            outcome.log_p = smallest_of(min(log_p, fit.log_p), 2)
        return [outcome]
