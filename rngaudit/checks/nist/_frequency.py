"""The tests that count ones and changes (SP 800-22, sections 2.1 to 2.3)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngaudit.checks._base import Clarity
from rngaudit.checks.laws._bounds import (
    log_chernoff,
    log_count_two_sided,
    log_fair_count_this_close,
)
from rngaudit.checks.laws._tails import binomial_pmf
from rngaudit.checks.nist._base import Measures, SequenceCheck
from rngaudit.checks.nist._rows import Rows, ones
from rngaudit.core._stream import Floats

_BLOCK = 128


def _fair_tails(counts: Measures, trials: int) -> list[Floats]:
    return [log_count_two_sided(counts, trials, 0.5), log_fair_count_this_close(counts, trials)]


def _share(count: int, trials: int, what: str) -> str:
    return f"{count:,} of {trials:,} {what} ({100 * count / trials:.6g}%)"


@dataclass(kw_only=True)
class Frequency(SequenceCheck):
    """NIST's monobit test: the share of ones in each sequence."""

    name = "nist-frequency"
    title = "Frequency"
    group = "uniformity"
    meaning = "Ones and zeros do not come as fair tosses would, so everything made of them is off."
    flaws = ("The bits are biased", "Ones and zeros balance too exactly to be random")
    clarity = Clarity.MECHANISM  # a bias upsets most of the other tests

    def measure(self, rows: Rows) -> Measures:
        return ones(rows)

    def pvalues(self, measures: Measures) -> Floats:
        n = self.sequence_bits
        return special.erfc(np.abs(2 * measures - n) / math.sqrt(2 * n))

    def log_tails(self, measures: Measures, count: int) -> list[Floats]:
        return _fair_tails(measures, count * self.sequence_bits)

    def describe(self, measure: Measures, count: int, part: int) -> str:
        return _share(int(measure), count * self.sequence_bits, "bits are ones")


@dataclass(kw_only=True)
class BlockFrequency(SequenceCheck):
    """NIST's test of the share of ones in blocks of 128 bits."""

    name = "nist-block-frequency"
    title = "BlockFrequency"
    group = "uniformity"
    meaning = "Short stretches hold too many or too few ones, or are balanced by force."
    flaws = ("Short stretches of bits are unbalanced", "Short stretches of bits are too balanced")
    shortest = _BLOCK

    @property
    def _blocks(self) -> int:
        return self.sequence_bits // _BLOCK

    def measure(self, rows: Rows) -> Measures:
        weights = np.bitwise_count(rows[:, : 2 * self._blocks])
        excess = (weights[:, ::2] + weights[:, 1::2]).astype(np.int64) - _BLOCK // 2
        return np.square(excess).sum(axis=1)

    def pvalues(self, measures: Measures) -> Floats:
        return special.chdtrc(self._blocks, 4 * measures / _BLOCK)

    def log_tails(self, measures: Measures, count: int) -> list[Floats]:
        squares = (np.arange(_BLOCK + 1.0) - _BLOCK // 2) ** 2
        chances = binomial_pmf(_BLOCK, 0.5)
        return list(log_chernoff(measures, count * self._blocks, squares, chances / chances.sum()))

    def describe(self, measure: Measures, count: int, part: int) -> str:
        ratio = 4 * measure / (_BLOCK * count * self._blocks)
        return (
            f"the ones in a block of {_BLOCK} bits stray from half with {ratio:.5g} times the "
            "expected mean square"
        )


@dataclass(kw_only=True)
class Runs(SequenceCheck):
    """NIST's test of how often a bit differs from the one before."""

    name = "nist-runs"
    title = "Runs"
    group = "dependence"
    meaning = "A bit tells something about the next one."
    flaws = (
        "Neighbouring bits do not differ half of the time",
        "The number of runs is too close to its mean to be random",
    )
    clarity = Clarity.LOCATED

    def measure(self, rows: Rows) -> Measures:
        word, place = divmod(self.sequence_bits - 1, 64)
        last = (rows[:, word] >> (63 - place) & 1).astype(np.int64)  # it differs from the padding
        changes = ones(rows[:, :-1] ^ (rows[:, :-1] << 1 | rows[:, 1:] >> 63)) - last
        return np.column_stack([changes, ones(rows)])

    def pvalues(self, measures: Measures) -> Floats:
        n = self.sequence_bits
        runs, share = measures[:, 0] + 1, measures[:, 1] / n
        balanced = np.abs(share - 0.5) <= 2 / math.sqrt(n)  # NIST gives the others 0
        chance = np.where(balanced, 2 * share * (1 - share), 1.0)
        return balanced * special.erfc(np.abs(runs - n * chance) / (chance * math.sqrt(2 * n)))

    def log_tails(self, measures: Measures, count: int) -> list[Floats]:
        return _fair_tails(measures[:, 0], count * (self.sequence_bits - 1))

    def describe(self, measure: Measures, count: int, part: int) -> str:
        pairs = count * (self.sequence_bits - 1)
        return _share(int(measure[0]), pairs, "bits differ from the one before")
