"""How a sampler's output was rounded: by its dtype, and by printing it as text."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._stream import Floats
from rngaudit.distributions._float_formats import FLOAT32, FLOAT64, FloatFormat, coarser, format_of

Values = NDArray[Any]

# With fewer, a sampler stuck on a round number would pass as one that rounds to float32.
_FEWEST_DISTINCT_SINGLES = 8


@dataclass(frozen=True)
class Printed:
    """The precision of numbers that were read from text."""

    decimals: int | None = None
    digits: int | None = None  # significant ones

    def step(self, x: Floats) -> Floats:
        step = np.full(x.shape, 0.0 if self.decimals is None else 10.0**-self.decimals)
        if self.digits is not None:
            leading = np.floor(np.log10(np.abs(x), out=np.full(x.shape, -400.0), where=x != 0))
            step = np.maximum(step, 10.0 ** (leading + 1 - self.digits))
        return step

    def step_towards_zero(self, x: Floats) -> Floats:
        """Ten times finer than ``step`` at a power of ten, if significant digits were printed."""
        return self.step(x * (1 - 2.0**-50))


@dataclass(frozen=True)
class Stated:
    """What is known of the rounding, besides the dtype of the array that holds the values."""

    printed: Printed | None = None
    made_in: FloatFormat | None = None


@dataclass(frozen=True)
class Rounding:
    """The grid that the output lies on. A value stands for all that is nearest to it."""

    format: FloatFormat = FLOAT64
    printed: Printed | None = None
    whole: bool = False
    widened: bool = False  # float32 numbers are held as float64, and nothing said so

    @staticmethod
    def of(values: Values, stated: Stated) -> "Rounding":
        if values.dtype.kind != "f":
            return Rounding(whole=True)
        if stated.made_in is None and values.dtype == np.float64 and _holds_singles(values):
            return Rounding(FLOAT32, stated.printed, widened=True)
        return Rounding(coarser(stated.made_in, format_of(values.dtype)) or FLOAT64, stated.printed)

    @property
    def finest(self) -> bool:
        return not self.whole and self.format is FLOAT64 and self.printed is None

    def steps(self, x: Floats) -> tuple[Floats, Floats]:
        """The distances from ``x`` down and up to its neighbours on the grid."""
        if self.whole:
            return np.ones(x.shape), np.ones(x.shape)
        outward, inward = self.format.spacing(x), self.format.spacing(np.nextafter(x, 0))
        if self.printed is not None:
            outward = np.maximum(outward, self.printed.step(x))
            inward = np.maximum(inward, self.printed.step_towards_zero(x))
        return np.where(x > 0, inward, outward), np.where(x > 0, outward, inward)

    def __str__(self) -> str:
        if self.printed is None:
            return "whole numbers" if self.whole else self.format.name
        if self.printed.digits is None:
            return f"{self.printed.decimals} decimals"
        return f"{self.printed.digits} significant digits"


def _holds_singles(values: Values) -> bool:
    def survive(part: Values) -> bool:
        return np.array_equal(part.astype(np.float32), part, equal_nan=True)

    values = values.reshape(-1)
    if not (survive(values[:64]) and survive(values)):
        return False
    return len(np.unique(values[:4096])) >= _FEWEST_DISTINCT_SINGLES
