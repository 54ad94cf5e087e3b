"""Binary floating-point formats, those that numpy lacks included."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.core._stream import Floats


@dataclass(frozen=True)
class FloatFormat:
    name: str
    digits: int  # bits of the significand, with the hidden one
    least_exponent: int  # of a normal number
    largest: float

    @property
    def tiny(self) -> float:
        return math.ldexp(1.0, self.least_exponent)

    @property
    def eps(self) -> float:
        return math.ldexp(1.0, 1 - self.digits)

    def spacing(self, x: Any) -> Floats:
        """The distance from each number of the format to its neighbour away from 0."""
        exponents = np.frexp(np.clip(np.abs(x, dtype=float), self.tiny, self.largest))[1]
        return np.ldexp(1.0, exponents - self.digits)

    def nearest(self, x: Any) -> Floats:
        """Ties go to even. Nothing overflows."""
        step = self.spacing(x)
        return np.clip(np.rint(x / step) * step, -self.largest, self.largest)

    def holds(self, x: Any) -> Any:
        finite = np.where(np.isfinite(x), x, 0).astype(float)
        return self.nearest(finite) == finite


FLOAT64 = FloatFormat("float64", 53, -1022, float(np.finfo(np.float64).max))
FLOAT32 = FloatFormat("float32", 24, -126, float(np.finfo(np.float32).max))
FLOAT16 = FloatFormat("float16", 11, -14, 65504.0)
BFLOAT16 = FloatFormat("bfloat16", 8, -126, (2 - 2.0**-7) * 2.0**127)
FORMATS = {known.name: known for known in (FLOAT64, FLOAT32, FLOAT16, BFLOAT16)}


def format_of(dtype: Any) -> FloatFormat | None:
    """Of a name, or of a dtype of numpy, torch or JAX."""
    if dtype is None:
        return None
    if known := FORMATS.get(str(dtype).removeprefix("torch.")):
        return known
    try:
        return FORMATS.get(np.dtype(dtype).name)
    except (TypeError, ValueError):
        return None


def coarser(*formats: FloatFormat | None) -> FloatFormat | None:
    return min(filter(None, formats), key=lambda known: known.digits, default=None)
