"""A distribution function, whoever supplies it."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._target import DOUBLE_ERROR, Mask


class Curve(ABC):
    """The law of ``loc + scale * Z``. Methods describe Z, so a large ``loc`` costs no digits."""

    name: str
    discrete: bool | None = False  # None: on integers if the samples have an integer dtype
    may_jump = False
    support: tuple[Any, Any] = (-math.inf, math.inf)
    loc: Any = 0
    scale = 1.0
    period: float | None = None  # of an angle
    error = DOUBLE_ERROR  # of the CDF, by its own rounding
    given_as_density = False  # the user named the density, so the CDF must agree with it

    @abstractmethod
    def cdf(self, z: Values) -> Floats:
        """From 0 to 1, or NaN where it cannot be computed."""

    def density(self, z: Floats) -> Floats | None:
        return None

    def total_mass(self, hints: Floats) -> float:
        """1, unless the CDF is built from a density that says otherwise."""
        return 1.0

    def excluded(self, z: Values, discrete: bool) -> Mask:
        """Which of some sorted, distinct points within ``support`` can never occur."""
        return np.zeros(len(z), bool)

    def undefined(self, z: Any) -> InputError:
        return InputError(
            f"The target {self.name} has no usable CDF: it gives NaN at "
            f"{self.loc + self.scale * float(z):.17g}, where the sampler has values. Its "
            "parameters are invalid or too extreme for it. Check them, or give a reference."
        )

    def far_tail(self, z: float, side: int, step: float) -> float | None:
        """The integral of the density from ``z`` outwards.

        Many distribution functions lose all precision far out, while the density keeps it.
        """
        end = float(self.support[side > 0])
        distances = np.append(0.0, step * np.geomspace(2.0**-10, 2.0**30, 161))
        points = np.unique(z + side * np.minimum(distances, abs(end - z)))
        if self.discrete:
            points = np.unique(np.rint(points))
        heights = self.density(points)
        if heights is None:
            return None
        heights = np.where(np.isfinite(heights), heights, 0.0)
        ends = (heights[0] + heights[-1]) / 2 if self.discrete else 0.0
        return float(np.nan_to_num(np.trapezoid(heights, points)) + ends)
