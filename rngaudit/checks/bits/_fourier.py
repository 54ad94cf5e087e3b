"""The mean power spectrum of strings of bits."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import SplitCheck
from rngaudit.checks.bits._strings import Limbs, StringCheck, bits_at
from rngaudit.checks.laws._anderson_darling import anderson_darling_outcome
from rngaudit.checks.laws._tails import LOG_2
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel

_Powers = NDArray[np.int64]  # whole numbers, so that their sum is the same in any order

_BITS_AT_ONCE = 2**17
_UNIT = 2**20  # the mean power
_FEWEST = 16
_MEDIAN_STATISTIC = 0.774  # of Anderson-Darling


@kernel
def _signs(limbs: Limbs, first: int, stride: int, signs: NDArray[np.float32]) -> None:
    for row in range(signs.shape[0]):
        for column in range(0, signs.shape[1], 64):
            limb = bits_at(limbs, (first + row) * stride + column)
            for bit in range(64):
                one = limb >> np.uint64(63 - bit) & np.uint64(1)
                signs[row, np.uint64(column + bit)] = np.float32(1) if one else np.float32(-1)


@kernel
def _add_powers(spectra: NDArray[np.float32], scale: float, powers: _Powers) -> None:
    for row in range(len(spectra)):
        for index in range(len(powers)):
            real, imaginary = spectra[row, 2 * index + 2], spectra[row, 2 * index + 3]
            powers[index] += np.int64((real * real + imaginary * imaginary) * scale + 0.5)


@dataclass(kw_only=True)
class Fourier(SplitCheck[_Powers], StringCheck):
    """The power at the lower half of the frequencies, summed over ``n`` strings of 2**k bits."""

    name = "fourier"
    group = "bits"
    meaning = "The bits have periodic patterns, which can resonate with a simulation's own cycles."

    n: int = parameter(1000, _FEWEST, 2**22)
    k: int = parameter(14, 10, 20)
    s: int = parameter(30, 1, 32)

    @property
    def group_words(self) -> int:
        return 2**self.k // self.s + 1

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._powers = np.zeros(2**self.k // 4, np.int64)

    def digest(self, block: Block) -> _Powers:
        limbs, strings = self.packed(block), len(block) // self.group_words
        powers = np.zeros_like(self._powers)
        signs = np.empty((max(_BITS_AT_ONCE >> self.k, 1), 2**self.k), np.float32)
        for first in range(0, strings, len(signs)):
            batch = signs[: strings - first]
            _signs(limbs, first, self.group_words * self.s, batch)
            _add_powers(fft.rfft(batch).view(np.float32), _UNIT / 2**self.k, powers)
        return powers

    def merge(self, digest: _Powers) -> None:
        self._powers += digest

    def report(self) -> list[Outcome]:
        self.require_groups(_FEWEST)
        strings, variance = self.seen // self.group_words, 1 - 2 / 2**self.k
        powers = np.sort(self._powers) / _UNIT
        normal = special.ndtr((powers - strings) / math.sqrt(strings * variance))
        gamma = special.gammainc(strings / variance, powers / variance)
        subject = f"The percentiles of the power at {len(powers):,} frequencies in {self.place}"
        outcome = anderson_darling_outcome(gamma, subject, tabled=True)
        if (outcome.statistic or 0.0) < _MEDIAN_STATISTIC:
            # The power at all frequencies has a fixed sum, so a close fit is likelier than usual.
            outcome.log_p = min((outcome.log_p or 0.0) + LOG_2, 0.0)
        shown = anderson_darling_outcome(normal, subject, tabled=True)
        outcome.statistic, outcome.log_p_shown = shown.statistic, shown.log_p_shown
        return [outcome]
