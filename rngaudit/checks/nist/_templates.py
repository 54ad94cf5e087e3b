"""The non-overlapping template test (SP 800-22, section 2.7)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngaudit.checks.laws._bounds import log_count_two_sided
from rngaudit.checks.nist._base import Measures, SequenceCheck
from rngaudit.checks.nist._rows import Rows, cut, window_counts
from rngaudit.core._phrases import counted, expecting
from rngaudit.core._stream import Floats

_WIDTH = 9
_BLOCKS = 8
# The 148 patterns that cannot overlap themselves, so that every occurrence counts.
_TEMPLATES = [
    pattern
    for pattern in range(2**_WIDTH)
    if all(pattern >> (_WIDTH - shared) != pattern % 2**shared for shared in range(1, _WIDTH))
]


@dataclass(kw_only=True)
class NonOverlappingTemplate(SequenceCheck):
    """NIST's test of how often each of 148 patterns of 9 bits occurs in 8 blocks."""

    name = "nist-non-overlapping-template"
    title = "NonOverlappingTemplate"
    group = "dependence"
    meaning = "Some short patterns of bits are favoured over others."
    flaws = (
        "A pattern of 9 bits has the wrong frequency",
        "A pattern of 9 bits has the wrong frequency in some stretches",
    )
    parts = tuple(f"{template:0{_WIDTH}b}" for template in _TEMPLATES)
    shortest = _BLOCKS * (5 * 2**_WIDTH + _WIDTH - 1)  # every block expects five occurrences

    @property
    def _block(self) -> int:
        return self.sequence_bits // _BLOCKS

    @property
    def _mean(self) -> float:
        return (self._block - _WIDTH + 1) / 2**_WIDTH

    def measure(self, rows: Rows) -> Measures:
        counts = window_counts(cut(rows, self._block, _BLOCKS), self._block - _WIDTH + 1, _WIDTH)
        return counts[:, _TEMPLATES].reshape(len(rows), _BLOCKS, -1)

    def pvalues(self, measures: Measures) -> Floats:
        variance = self._block * (2.0**-_WIDTH - (2 * _WIDTH - 1) * 4.0**-_WIDTH)
        squares = sum((measures[:, block] - self._mean) ** 2 for block in range(_BLOCKS))
        return special.chdtrc(_BLOCKS, squares / variance)

    def log_tails(self, measures: Measures, count: int) -> list[Floats]:
        """The count in all the blocks, and Fisher's sum over the counts in each."""
        fisher = -self._log_tail(measures, count).sum(axis=1)
        series = sum(fisher**power / math.factorial(power) for power in range(_BLOCKS))
        spread = np.minimum(0.0, np.log(series) - fisher)  # the gamma law's tail
        return [self._log_tail(measures.sum(axis=1), _BLOCKS * count), spread]

    def _log_tail(self, counts: Measures, blocks: int) -> Floats:
        # The count's generating function has only real roots, so it is a sum of independent
        # indicators. From 1 beyond the mean, the binomial tail bounds that of any such sum
        # (Hoeffding 1956).
        values = np.unique(counts)
        room, mean = self._block // _WIDTH, self._mean
        tails = log_count_two_sided(values, blocks * room, mean / room)
        return np.where(np.abs(values - blocks * mean) < 1, 0.0, tails)[values.searchsorted(counts)]

    def describe(self, measure: Measures, count: int, part: int) -> str:
        counts, mean = measure[:, part], count * self._mean
        seen = f"{self.parts[part]} occurs {counted(int(counts.sum()), 'time')}"
        spread = f"{counts.min():,} to {counts.max():,} by eighth of a sequence"
        return f"{seen} ({spread}), {expecting(_BLOCKS * mean)}"
