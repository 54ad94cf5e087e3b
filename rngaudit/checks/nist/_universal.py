"""Maurer's universal test (SP 800-22, section 2.9)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngaudit.checks.bits._strings import bits_at
from rngaudit.checks.laws._tails import log_normal_two_sided
from rngaudit.checks.nist._base import Measures, SequenceCheck
from rngaudit.checks.nist._rows import Counts, Rows
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Floats

# By the width of a block: the mean and the variance of log2 of a gap, as NIST tabulates them.
_MOMENTS = {
    6: (5.2177052, 2.954),
    7: (6.1962507, 3.125),
    8: (7.1836656, 3.238),
    9: (8.1764248, 3.311),
    10: (9.1723243, 3.356),
    11: (10.170032, 3.384),
    12: (11.168765, 3.401),
}
_WIDENING = 1.15  # NIST's deviation is a fitted formula, which is up to 4% too small
_TAMING = 0.01  # as an excess kurtosis; covers the skew of the far tail


def _fewest_bits(width: int) -> int:
    return 1010 * 2**width * width


@kernel
def _sum_log_gaps(row: Rows, width: int, opening: int, blocks: int, last: Counts) -> float:
    total, product = 0.0, 1.0
    for block in range(blocks):
        pattern = bits_at(row, block * width) >> np.uint64(64 - width)
        if block >= opening:
            product *= block + 1 - last[pattern]
        last[pattern] = block + 1
        if block & 31 == 0:  # one logarithm serves 32 gaps
            total += math.log2(product)
            product = 1.0
    return total + math.log2(product)


@dataclass(kw_only=True)
class Universal(SequenceCheck):
    """Maurer's test of the distances between repeats of a block, which measure compressibility."""

    name = "nist-universal"
    title = "Universal"
    group = "dependence"
    meaning = "The bits can be compressed, or avoid repeating themselves."
    flaws = ("Blocks of bits recur at the wrong distances",)
    shortest = _fewest_bits(min(_MOMENTS))

    @property
    def _width(self) -> int:
        return max(width for width in _MOMENTS if _fewest_bits(width) <= self.sequence_bits)

    def measure(self, rows: Rows) -> Measures:
        """The mean of log2 of the gaps, and the same in NIST's standard deviations."""
        width = self._width
        opening, blocks = 10 * 2**width, self.sequence_bits // width
        gaps = blocks - opening
        last = np.zeros((len(rows), 2**width), np.int64)
        sums = [_sum_log_gaps(row, width, opening, blocks, last[i]) for i, row in enumerate(rows)]
        means, (expected, variance) = np.array(sums) / gaps, _MOMENTS[width]
        factor = 0.7 - 0.8 / width + (4 + 32 / width) * gaps ** (-3 / width) / 15
        return np.column_stack([means, (means - expected) / (factor * math.sqrt(variance / gaps))])

    def pvalues(self, measures: Measures) -> Floats:
        return special.erfc(np.abs(measures[:, 1]) / math.sqrt(2))

    def log_tails(self, measures: Measures, count: int) -> list[Floats]:
        scores = measures[:, 1] / (_WIDENING * math.sqrt(count))
        return [np.array([log_normal_two_sided(score, _TAMING) for score in scores])]

    def describe(self, measure: Measures, count: int, part: int) -> str:
        return (
            f"log2 of the distance between equal blocks of {self._width} bits averages "
            f"{measure[0] / count:.5f}, where {_MOMENTS[self._width][0]:.5f} was expected"
        )
