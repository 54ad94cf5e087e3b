"""How a sampler's output was rounded: by its dtype, and by printing it as text."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._stream import Floats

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
class Rounding:
    """The grid that the output lies on. A value stands for all that is nearest to it."""

    dtype: np.dtype[Any]
    printed: Printed | None = None

    @staticmethod
    def of(values: Values, printed: Printed | None = None) -> "Rounding":
        """float64 values that are all float32 numbers count as float32."""
        if values.dtype == np.float64 and _holds_singles(values):
            return Rounding(np.dtype(np.float32), printed)
        return Rounding(values.dtype, printed if values.dtype.kind == "f" else None)

    @property
    def whole(self) -> bool:
        return self.dtype.kind != "f"

    @property
    def finest(self) -> bool:
        return self.dtype == np.float64 and self.printed is None

    def steps(self, x: Floats) -> tuple[Floats, Floats]:
        """The distances from ``x`` down and up to its neighbours on the grid."""
        if self.whole:
            return np.ones(x.shape), np.ones(x.shape)
        held = x.astype(self.dtype)
        infinity = self.dtype.type(np.inf)
        down = held - np.nextafter(held, -infinity).astype(float)
        up = np.nextafter(held, infinity).astype(float) - held
        down, up = np.where(np.isinf(down), up, down), np.where(np.isinf(up), down, up)
        if self.printed is not None:
            outward, inward = self.printed.step(x), self.printed.step_towards_zero(x)
            down = np.maximum(down, np.where(x > 0, inward, outward))
            up = np.maximum(up, np.where(x > 0, outward, inward))
        return down, up

    def __str__(self) -> str:
        if self.printed is None:
            return "whole numbers" if self.whole else self.dtype.name
        if self.printed.digits is None:
            return f"{self.printed.decimals} decimals"
        return f"{self.printed.digits} significant digits"


def _holds_singles(values: Values) -> bool:
    def survive(part: Values) -> bool:
        return np.array_equal(part.astype(np.float32), part, equal_nan=True)

    if not (survive(values[:64]) and survive(values)):
        return False
    return len(np.unique(values[:4096])) >= _FEWEST_DISTINCT_SINGLES
