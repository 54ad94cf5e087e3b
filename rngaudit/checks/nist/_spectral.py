"""The discrete Fourier transform test (SP 800-22, section 2.6)."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngaudit.checks.laws._bounds import log_count_two_sided
from rngaudit.checks.nist._base import Measures, SequenceCheck
from rngaudit.checks.nist._heights import Spectrum, grid_shape
from rngaudit.checks.nist._rows import Rows
from rngaudit.core._phrases import expecting
from rngaudit.core._stream import Floats

_HIGH = 0.05  # the share of heights above NIST's threshold
_LN_20 = 2.995732274  # to STS's digits
_LONGEST_LINE = 2**23  # a transform of prime length takes some 100 bytes a bit
_MEAN_SLACK = 0.25  # heights a sequence; its finite length moves the mean by under 0.1


@dataclass(kw_only=True)
class Spectral(SequenceCheck):
    """NIST's test of how many Fourier coefficients of a sequence are large."""

    name = "nist-spectral"
    title = "FFT"
    group = "dependence"
    meaning = "The bits have periodic features, or their power is not spread like white noise."
    flaws = ("The spectrum of the bits is not that of white noise",)
    shortest = 1000

    def obstacle(self) -> str:
        if grid_shape(self.sequence_bits)[1] <= _LONGEST_LINE:
            return super().obstacle()
        return (
            f"{self.sequence_bits:,} has so large a prime factor that the transform would take "
            "too much memory. Choose a rounder number for --sequence-bits."
        )

    @functools.cached_property
    def _spectrum(self) -> Spectrum:
        return Spectrum(self.sequence_bits)

    def measure(self, rows: Rows) -> Measures:
        """The number of heights that reach the threshold."""
        n, limit = self.sequence_bits, math.sqrt(_LN_20 * self.sequence_bits)
        return np.array([n // 2 - self._spectrum.count_below(row, limit) for row in rows])

    def pvalues(self, measures: Measures) -> Floats:
        n = self.sequence_bits
        excess = n // 2 - measures - (1 - _HIGH) * n / 2
        return special.erfc(np.abs(excess) / math.sqrt(n * (1 - _HIGH) * _HIGH / 2))

    def log_tails(self, measures: Measures, count: int) -> list[Floats]:
        # The squared heights have a fixed sum, which cuts the count's variance to 0.53 of the
        # binomial one. NIST takes 0.5, which is too little; the whole of it is safe.
        heights = count * (self.sequence_bits // 2)
        return [log_count_two_sided(measures, heights, _HIGH, count * _MEAN_SLACK)]

    def describe(self, measure: Measures, count: int, part: int) -> str:
        heights = count * (self.sequence_bits // 2)
        seen = f"{int(measure):,} of {heights:,} frequencies reach NIST's threshold"
        return f"{seen}, {expecting(_HIGH * heights)}"
