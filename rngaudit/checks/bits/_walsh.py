"""Checks that search thousands of parities at once with the Walsh-Hadamard transform.

Each coefficient is a sum of fair signs, so its null law is exactly binomial at any length.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import BlockCheck, Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS, FieldCheck, GroupedCheck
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
from rngaudit.results import _figures

_FEWEST = 64


def walsh_transform(table: NDArray[np.int64]) -> NDArray[np.int64]:
    """Entry m is the sum of table[i], negated where i & m has an odd number of ones."""
    for _ in range(len(table).bit_length() - 1):
        table = np.concatenate((table[::2] + table[1::2], table[::2] - table[1::2]))
    return table


def _strongest(coefficients: NDArray[np.int64], signs: int) -> tuple[int, float]:
    """The index of the largest coefficient after the first, and its adjusted ln p."""
    index = 1 + int(np.argmax(np.abs(coefficients[1:])))
    log_p = log_binomial_two_sided((signs + int(coefficients[index])) // 2, signs, 0.5)
    return index, smallest_of(log_p, len(coefficients) - 1)


@kernel
def _count_patterns(
    words: Words, shift: Any, mask: Any, members: tuple[int, ...], counts: NDArray[np.int64]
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


@kernel
def _sum_weights(words: Words, bits: int, history: int, sums: NDArray[np.int64]) -> int:
    mask = np.uint64(len(sums) - 1)
    past = np.uint64(history)
    for index in range(len(words)):
        excess = 2 * np.int64(popcount(words[index])) - bits
        sums[past & mask] += excess
        past = past + past + (np.uint64(excess) >> np.uint64(63))
    return np.int64(past & mask)  # type: ignore[return-value]


@dataclass(kw_only=True)
class BitPatterns(GroupedCheck, FieldCheck):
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

    def absorb_groups(self, block: Block) -> None:
        _count_patterns(*self.field(block), (0,) * self.t, self._counts)

    def _parity_text(self, index: int) -> str:
        lowest = self.origin.bits - self.drop - self.width
        members = [
            f"bit {lowest + place % self.width} of x[n+{self.t - 1 - place // self.width}]"
            for place in reversed(range(self.width * self.t))
            if index >> place & 1
        ]
        return " xor ".join(members).replace("+0]", "]")

    def report(self) -> list[Outcome]:
        self.require_groups(_FEWEST)
        groups = self.seen // self.t
        coefficients = walsh_transform(self._counts)
        index, log_p = _strongest(coefficients, groups)
        ones = (1 - coefficients[index] / groups) / 2
        outcome = Outcome(
            summary=f"The least even parity in {tuples(self.t)} of {self.place} "
            f"is 1 in {ones:.3%} of them.",
            flaw=f"The value of {self._parity_text(index)} is 1 in {ones:.3%} of {groups:,} cases.",
            statistic=ones,
            log_p=log_p,
        )
        if groups >= FEWEST_EXPECTED * len(self._counts):
            # Many small biases add up in the chi-square where no single parity stands out.
            fit = multinomial(self._counts, self._counts.mean())
            if log_p > -30 and fit.log_p < log_p:
                spread = fit_outcome(fit, f"The patterns in {tuples(self.t)} of {self.place}")
                outcome.summary, outcome.flaw = spread.summary, spread.flaw
                outcome.statistic, outcome.details = spread.statistic, spread.details
            outcome.log_p = smallest_of(min(log_p, fit.log_p), 2)
        return [outcome]


@dataclass(kw_only=True)
class HammingDependence(BlockCheck):
    """Whether the heavy and light words among the last ``depth`` predict a word's weight."""

    name = "hamming-dependence"
    group = "bits"
    meaning = "Words with many ones follow a pattern, which biases work that uses single bits."

    n: int = parameter(2**25, _FEWEST, MOST_TRIALS)
    depth: int = parameter(12, 1, 20)

    @property
    def wanted(self) -> int:
        return self.n

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._history = 0
        self._sums = np.zeros(2**self.depth, np.int64)

    def absorb(self, block: Block) -> None:
        self._history = _sum_weights(block.words, self.origin.bits, self._history, self._sums)

    def report(self) -> list[Outcome]:
        self.require(_FEWEST)
        signs = self.seen * self.origin.bits
        coefficients = walsh_transform(self._sums)
        index, log_p = _strongest(coefficients, signs)
        scores = coefficients / math.sqrt(signs)
        lags = [lag + 1 for lag in range(self.depth) if index >> lag & 1]
        earlier = " and ".join(f"x[n-{lag}]" for lag in lags)
        single = np.arange(self.depth)
        figure = _figures.stems(
            "Dependence of a word's weight on one earlier word",
            ("lag", "standard deviations"),
            single + 1,
            scores[1 << single],
            2.576,
        )
        strength = f"{abs(scores[index]):.1f} standard deviations"
        outcome = Outcome(
            summary=f"The strongest of {len(scores) - 1:,} links between weights is {strength}.",
            flaw=f"The number of ones in x[n] depends on that in {earlier}, by {strength}.",
            statistic=float(scores[index]),
            log_p=log_p,
            details={"lags": lags},
            figures=[figure],
        )
        return [outcome]
