"""Serial correlation at many lags."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rngaudit.checks._base import LARGEST_WINDOW, Clarity, Outcome, WindowCheck, parameter
from rngaudit.checks._causes import Cause, Direct
from rngaudit.checks.laws._tails import log_normal_two_sided, smallest_of
from rngaudit.core._block import Block
from rngaudit.core._stream import Floats, Words
from rngaudit.results import _figures

# Of a sum of n products of centred uniforms, times n: 0.24 from each term, 4.8 from neighbours.
_KURTOSIS = 5.04
_PLAIN = 6.0  # standard deviations
_SEGMENTS_AT_ONCE = 32


def _lagged_products(values: Floats, lags: int) -> Floats:
    """The sums of values[n] * values[n + lag], for each lag from 1, by short transforms."""
    size = 16 << max(lags, 64).bit_length()
    step = size - lags
    padded = np.pad(values, (0, size))
    segments = sliding_window_view(padded, size)[: len(values) : step]
    spectrum = np.zeros(size // 2 + 1, complex)
    for first in range(0, len(segments), _SEGMENTS_AT_ONCE):
        some = segments[first : first + _SEGMENTS_AT_ONCE]
        spectrum += (np.fft.rfft(some[:, :step], size).conj() * np.fft.rfft(some)).sum(axis=0)
    return np.fft.irfft(spectrum)[1 : lags + 1]


def _pearson(values: Words, lag: int) -> float:
    """Of the values themselves, about their own mean. A constant has none."""
    centred = values - values.mean()
    spread = float(np.einsum("i,i", centred, centred))
    return float(np.einsum("i,i", centred[lag:], centred[:-lag])) / spread if spread else 0.0


@dataclass(kw_only=True)
class Autocorrelation(WindowCheck):
    """The strongest correlation between values up to ``lags`` apart."""

    name = "autocorrelation"
    group = "dependence"
    meaning = "Values are correlated, so the error bars of simulated averages are wrong."

    n: int = parameter(10_000, 200, LARGEST_WINDOW)
    lags: int = parameter(32, 1, 1024)

    @property
    def wanted(self) -> int:
        return self.n

    @property
    def needed(self) -> int:
        return 200

    def analyse(self, block: Block) -> list[Outcome]:
        centred, n = block.uniforms - 0.5, len(block)
        lags = np.arange(1, min(self.lags, n // 10) + 1)
        sums = _lagged_products(centred, len(lags))
        correlations = 12 * sums / (n - lags)
        scores = correlations * np.sqrt(n - lags)
        worst = int(np.argmax(np.abs(scores)))
        lag = worst + 1
        correlation = _pearson(block.values, lag)
        log_p = log_normal_two_sided(float(scores[worst]), _KURTOSIS / (n - lag))
        # The score assumes even values, and uneven ones can raise it with no correlation at all.
        is_real = abs(correlation) * math.sqrt(n) > min(abs(float(scores[worst])) / 2, _PLAIN)
        subject = "words" if self.origin.symbols.packed_bits else "values"
        flaw = (
            f"{subject.capitalize()} at lag {lag} have correlation {correlation:.2g}, "
            f"where chance gives about {1 / math.sqrt(n):.1g}."
        )
        band = 2.576 / math.sqrt(n)
        drawn = ((sums / (n - lags) - centred.mean() ** 2) / (centred.var() or 1)).clip(-1, 1)
        title = "Correlogram, with the 99% band of one lag"
        outcome = Direct(
            summary=f"The strongest correlation of {len(lags)} lags is {correlation:.2g}, "
            f"at lag {lag}.",
            flaw=flaw if is_real else f"The {subject} are uneven, which upsets this check.",
            statistic=correlation,
            log_p=smallest_of(log_p, len(lags)),
            cause=Cause.NEIGHBOURS,
            gain=-n / 2 * math.log1p(-(correlation**2)) if is_real else 0.0,
            clarity=Clarity.LOCATED if is_real else Clarity.SYMPTOM,
            details={"lag": lag},
            figures=[_figures.stems(title, ("lag", "correlation"), lags, drawn, band)],
        )
        return [outcome]
