"""The tests of all overlapping patterns of a width (SP 800-22, sections 2.11 and 2.12)."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from rngaudit.checks.laws._tails import log_chi_square_cdf, log_chi_square_sf
from rngaudit.checks.nist._base import Measures, SequenceCheck
from rngaudit.checks.nist._rows import Rows, window_counts
from rngaudit.core._block import Origin
from rngaudit.core._stream import Floats

_WIDENING = 1.05  # of the deviation; covers the skew that thin cells add


def _next_bit_gaps(counts: Measures) -> Floats:
    """How much more often each context is followed by 0 than by 1."""
    return (counts[..., ::2] - counts[..., 1::2]).astype(float)


def _chi_square(gaps: Floats, bits: int) -> Floats:
    """Good's difference of psi-squares as a sum of squares, which loses no digits."""
    return np.einsum("...i,...i", gaps, gaps) * gaps.shape[-1] / bits


@dataclass(kw_only=True)
class PatternCheck(SequenceCheck):
    """Counts patterns around each sequence as a ring. A measure begins with a chi-square a part."""

    width: ClassVar[int]

    @abstractmethod
    def statistics(self, counts: Measures, bits: int) -> Floats: ...

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros(2**self.width, np.int64)

    def measure(self, rows: Rows) -> Measures:
        word, place = divmod(self.sequence_bits, 64)
        rows[:, word] |= rows[:, 0] >> place
        if place:
            rows[:, word + 1] = rows[:, 0] << (64 - place)
        counts = window_counts(rows, self.sequence_bits, self.width)
        self._counts += counts.sum(axis=0, dtype=np.int32)
        return self.statistics(counts, self.sequence_bits)

    def pool(self, measures: Measures) -> Measures:
        return self.statistics(self._counts, len(measures) * self.sequence_bits)

    def _freedom(self, part: int) -> int:
        return 2 ** (self.width - 1 - part)

    def log_tails(self, measures: Measures, count: int) -> list[Floats]:
        upper, lower = np.empty((2, len(measures), len(self.parts)))
        for row, part in np.ndindex(upper.shape):
            freedom = self._freedom(part)
            excess = float(measures[row, part]) - freedom
            # Far out, one long run of equal bits is the likeliest way to a large statistic. It
            # has a chance of 2**-run, and half of that exponent is granted.
            run = math.sqrt(max(excess, 0) * count * self.sequence_bits / freedom)
            narrowed = freedom + excess / _WIDENING
            upper[row, part] = max(log_chi_square_sf(narrowed, freedom), -run * math.log(2) / 2)
            lower[row, part] = log_chi_square_cdf(narrowed, freedom)
        return [upper, lower]

    def describe(self, measure: Measures, count: int, part: int) -> str:
        return (
            f"the counts of {self.width}-bit patterns give chi-square {measure[part]:,.0f}, "
            f"where about {self._freedom(part):,} was expected"
        )


@dataclass(kw_only=True)
class ApproximateEntropy(PatternCheck):
    """NIST's test of how well 10 bits predict the next one."""

    name = "nist-approximate-entropy"
    title = "ApproximateEntropy"
    group = "dependence"
    meaning = "Ten bits tell something about the next one, or patterns are evened out by force."
    flaws = ("Some patterns of bits are favoured", "Patterns of bits are too even to be random")
    width = 11
    shortest = 2**16  # NIST asks for m < floor(log2 n) - 5

    def statistics(self, counts: Measures, bits: int) -> Floats:
        """Pearson's statistic, whose mean is exact, and NIST's likelihood ratio."""
        pairs = counts.reshape(*counts.shape[:-1], -1, 2)
        ratio = 2 * special.rel_entr(pairs, pairs.mean(axis=-1, keepdims=True)).sum(axis=(-2, -1))
        return np.stack([_chi_square(_next_bit_gaps(counts), bits), ratio], axis=-1)

    def pvalues(self, measures: Measures) -> Floats:
        return special.chdtrc(self._freedom(0), measures[:, 1].clip(0))


@dataclass(kw_only=True)
class Serial(PatternCheck):
    """NIST's test of the frequencies of all overlapping patterns of 16 bits."""

    name = "nist-serial"
    title = "Serial"
    group = "dependence"
    meaning = "Some patterns of up to 16 bits are favoured, or they are evened out by force."
    flaws = ApproximateEntropy.flaws
    parts = ("1", "2")
    width = 16
    shortest = 2**19  # NIST asks for m < floor(log2 n) - 2

    def statistics(self, counts: Measures, bits: int) -> Floats:
        gaps = _next_bit_gaps(counts)
        after_zero, after_one = np.split(gaps, 2, axis=-1)
        return np.stack([_chi_square(gaps, bits), _chi_square(after_zero - after_one, bits)], -1)

    def pvalues(self, measures: Measures) -> Floats:
        return special.chdtrc([self._freedom(0), self._freedom(1)], measures)
