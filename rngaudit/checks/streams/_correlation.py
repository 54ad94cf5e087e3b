"""Correlation between every two streams, at many lags."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among
from rngaudit.checks.streams._base import StreamsCheck
from rngaudit.checks.streams._siblings import Siblings, stream_name
from rngaudit.core._block import Block
from rngaudit.core._stream import Floats
from rngaudit.results import _figures
from rngaudit.results._result import Figure

_BITS = 8
_LEVELS = 2**_BITS
_VARIANCE = (_LEVELS**2 - 1) / 3  # of the odd numbers from -255 to 255
_PRODUCTS = 2**25  # pairs times words, which sets the time
_FEWEST_WORDS, _MOST_WORDS = 2**10, 2**18
_NEEDED = 256
_LAGS_DRAWN = 32


@dataclass(frozen=True, order=True)
class _Peak:
    score: float
    first: int = field(compare=False)
    second: int = field(compare=False)
    view: str = field(compare=False)
    correlations: Floats = field(compare=False)  # of first[n + lag] and second[n], by lag


@dataclass(kw_only=True)
class Correlation(StreamsCheck):
    """The strongest correlation of two streams' top or bottom bytes, up to ``lags`` apart.

    Given one stream, a sum of products is a weighted sum of the other's independent values. A
    uniform variable is strictly sub-Gaussian, so P(|Z| >= z) <= 2 exp(-z**2 / 2) at every z.
    """

    name = "stream-correlation"
    meaning = "Parallel replications are not independent, so their spread misstates the true error."

    lags: int = 1000

    def examine(self, siblings: Siblings) -> tuple[Outcome, int]:
        pairs = math.comb(siblings.count, 2)
        affordable = min(max(_PRODUCTS // pairs, _FEWEST_WORDS), _MOST_WORDS)
        blocks = siblings.blocks(_power_of_two_within(affordable), _NEEDED)
        n = _power_of_two_within(len(blocks[0]))
        lags = min(self.lags, n // 8)
        views = _views([block[:n] for block in blocks])
        peak = max(_strongest(bytes_, lags, view) for view, bytes_ in views.items())
        correlations = peak.correlations
        place = int(np.argmax(np.abs(correlations)))
        lag, correlation = place - lags, float(correlations[place])
        first, second = stream_name(peak.first), stream_name(peak.second)
        which = f"{first}[n{f'{lag:+}' if lag else ''}] and {second}[n]"
        which = f"the low {_BITS} bits of {which}" if peak.view == "low" else which
        looks = pairs * (2 * lags + 1) * len(views)
        outcome = Outcome(
            summary=f"The strongest correlation within {lags:,} lags is {correlation:.2g}, "
            f"between {which}.",
            flaw=f"There is a correlation of {correlation:.2g} between {which}, where chance "
            f"gives about {1 / math.sqrt(n):.1g}.",
            statistic=correlation,
            log_p=among(-(peak.score**2) / 2, 2 * looks),
            clarity=Clarity.LOCATED,
            details={"streams": [peak.first + 1, peak.second + 1], "lag": lag, "view": peak.view},
            figures=[_correlogram(f"{first} against {second}", correlations, place, n)],
        )
        return outcome, n


def _power_of_two_within(number: int) -> int:
    return 1 << number.bit_length() - 1


def _views(blocks: list[Block]) -> dict[str, NDArray[Any]]:
    views = {"high": np.array([(block.uniforms * _LEVELS).astype(np.uint8) for block in blocks])}
    origin = blocks[0].origin
    if origin.binary and origin.bits >= 2 * _BITS:
        views["low"] = np.array([block.words.astype(np.uint8) for block in blocks])
    return views


def _strongest(bytes_: NDArray[Any], lags: int, view: str) -> _Peak:
    """Lags wrap round, which keeps every sum at n independent terms."""
    centred = 2.0 * bytes_ - (_LEVELS - 1)
    spectra = np.fft.rfft(centred)
    squares = np.sum(centred**2, axis=1)
    peaks = []
    for first in range(len(centred) - 1):
        every_lag = np.fft.irfft(spectra[first] * spectra[first + 1 :].conj())
        # The true sums are integers, so rounding gives the same result on every machine.
        sums = np.rint(every_lag[:, np.arange(-lags, lags + 1)])
        other = int(np.argmax(np.abs(sums).max(axis=1)))
        score = float(np.abs(sums[other]).max() / math.sqrt(_VARIANCE * squares[first]))
        second = first + 1 + other
        correlations = sums[other] / math.sqrt(squares[first] * squares[second])
        peaks.append(_Peak(score, first, second, view, correlations))
    return max(peaks)


def _correlogram(pair: str, correlations: Floats, place: int, n: int) -> Figure:
    shown = np.arange(max(place - _LAGS_DRAWN, 0), min(place + _LAGS_DRAWN + 1, len(correlations)))
    return _figures.stems(
        f"{pair} near the strongest lag, with the 99% band of one lag",
        ("lag", "correlation"),
        shown - len(correlations) // 2,
        correlations[shown],
        2.576 / math.sqrt(n),
    )
