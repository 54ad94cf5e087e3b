"""The correlation of one bit with itself at millions of lags at once.

A state of about 32 bits, alone or as part of a larger one, comes close to an earlier state long
before it returns to it. The stream then echoes itself faintly.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

from rngaudit.checks._base import ENDLESS, Outcome, Work, parameter
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE
from rngaudit.checks._search import SearchCheck, Windows
from rngaudit.checks.laws._tails import among, log_binomial_two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Bytes, Words
from rngaudit.results import _figures

_SHORTLIST = 16
_STRIP = 64
_SHOWN_AROUND = 8


def _grid(most: int) -> tuple[int, int]:
    """Coprime sides that transform fast, with a product a little under ``most``."""
    even = 1 << (most.bit_length() - 1) // 2
    odd = (3**threes * 5**fives for threes in range(9) for fives in range(6))
    return max(side for side in odd if side * even <= most), even


def _correlations(bits: Bytes, rows: int, columns: int) -> Iterator[NDArray[np.float32]]:
    """The first half of the rows of the bits' cyclic autocorrelation. The rest mirror them.

    A cycle of coprime factors is a torus, which is transformed in strips that fit the cache.
    """
    from scipy import fft

    torus = as_strided(np.tile(bits[: rows * columns], 2), (rows, columns), (columns, rows))
    spectrum = np.empty((rows, columns // 2 + 1), np.complex64)
    for first in range(0, rows, _STRIP):
        strip = np.subtract(torus[first : first + _STRIP], 0.5, dtype=np.float32, order="C")
        spectrum[first : first + _STRIP] = fft.rfft(strip)
    half = spectrum[: rows // 2 + 1]
    for first in range(0, spectrum.shape[1], _STRIP):
        waves = fft.fft(spectrum[:, first : first + _STRIP], axis=0)
        power = np.square(waves.real) + np.square(waves.imag)
        if not first:
            power[0, 0] = 0  # a biased bit is no echo
        half[:, first : first + _STRIP] = fft.ihfft(power, axis=0)
    for first in range(0, len(half), _STRIP):
        yield fft.irfft(half[first : first + _STRIP])


def _promising_lags(bits: Bytes, rows: int, columns: int) -> NDArray[np.intp]:
    length, places, heights = rows * columns, [], []
    for strip, strengths in enumerate(_correlations(bits, rows, columns)):
        if not strip:
            strengths[0, 0] = 0
        places.append(np.abs(strengths, out=strengths).argmax(axis=1))  # faster than sorting all
        heights.append(strengths.max(axis=1))
    peaks = np.concatenate(places)
    best = np.argsort(-np.concatenate(heights), kind="stable")[:_SHORTLIST]
    lags = np.maximum((best * columns + peaks[best] * rows) % length, 1)
    return np.union1d(lags, length - lags)  # in a cycle, each peak stands for two lags


class _Agreement:
    """How often the bits from ``begin`` on equal the bit a lag before."""

    def __init__(self, bits: Bytes, begin: int) -> None:
        self.cases = (len(bits) - begin) // 64 * 64
        self._begin = begin
        self._shifted = [np.packbits(bits[shift:]) for shift in range(8)]

    def _from(self, start: int) -> NDArray[np.uint64]:
        return self._shifted[start % 8][start // 8 :][: self.cases // 8].view(np.uint64)

    def at(self, lag: int) -> int:
        unequal = self._from(self._begin) ^ self._from(self._begin - lag)
        return self.cases - int(np.bitwise_count(unequal).sum())


@dataclass(kw_only=True)
class DistantLags(SearchCheck):
    """Whether the highest bit, or with ``low`` the lowest, echoes at any of ``lags`` lags."""

    name = "distant-lags"
    group = "dependence"
    work = Work.KERNELS
    meaning = (
        "The stream partly repeats itself, as when its state is too small, so a long simulation "
        "has fewer independent samples than it counts."
    )

    n: int = parameter(2**23, 512, ENDLESS)
    lags: int = parameter(2**22, 256, 2**24)
    low: bool = False

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._bit = 0 if self.low else origin.bits - 1
        self._windows = Windows(2 * self.lags, 1, 8)

    @property
    def needed(self) -> int:
        return 512

    def absorb(self, block: Block) -> None:
        self._windows.add(block.words.view(np.uint8)[self._bit // 8 :: block.words.itemsize])

    def search(self) -> Outcome:
        bits: Words = self._windows.rows.ravel() >> self._bit % 8
        bits &= 1
        spacing = self._windows.spacing
        grid = _grid(len(bits) // 2)
        screened = math.prod(grid)
        lags, agreement = _promising_lags(bits, *grid).tolist(), _Agreement(bits, screened)
        cases = agreement.cases
        lag = max(lags, key=lambda lag: abs(2 * agreement.at(lag) - cases))
        equal = agreement.at(lag)
        log_p = among(log_binomial_two_sided(equal, cases, 0.5), len(lags))
        seen = (
            f"{self._bit} equals itself {lag * spacing:,} words before in {equal / cases:.2%} of "
            f"{cases:,} fresh cases"
        )
        outcome = Outcome(
            summary=f"At the likeliest of {screened - 1:,} lags, bit {seen}.",
            flaw=f"Bit {seen}, where chance gives 50%.",
            statistic=equal / cases,
            log_p=log_p,
            details={"lag": lag * spacing, "bit": self._bit},
        )
        if log_p < LOG_WORTH_A_FIGURE:
            near = np.arange(max(lag - _SHOWN_AROUND, 1), min(lag + _SHOWN_AROUND, screened) + 1)
            excess = [agreement.at(each) / cases - 0.5 for each in near.tolist()]
            axes, band = ("lag", "share that are equal, less 1/2"), 1.288 / math.sqrt(cases)
            title = f"How often bit {self._bit} repeats"
            outcome.figures.append(_figures.stems(title, axes, near * spacing, excess, band))
        return outcome
