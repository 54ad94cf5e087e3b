"""The CDF of a density that is known up to a factor."""

from typing import Any

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.samplers._functions import Density

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


class IntegratedDensity:
    """Gauss-Legendre on each panel between close knots, which hold all the mass."""

    def __init__(self, density: Density, knots: Floats) -> None:
        self._density, self._knots = density, knots
        panels = self._integral(knots[:-1], knots[1:])
        self.mass = float(panels.sum())
        self._below = np.r_[0, np.cumsum(panels)]
        self._above = np.r_[np.cumsum(panels[::-1])[::-1], 0]

    def _integral(self, low: Floats, high: Floats) -> Floats:
        half = (high - low) / 2
        total = np.zeros(len(low))
        for node, weight in zip(_NODES, _WEIGHTS, strict=True):
            heights = self._density(low + half * (1 + node))
            total += weight * np.where(np.isinf(heights), 0, heights)  # rounded onto a pole
        return total * half

    def _locate(self, x: Floats) -> tuple[Floats, Any]:
        x = np.clip(x, self._knots[0], self._knots[-1])
        return x, np.searchsorted(self._knots[1:], x)

    def cdf(self, x: Floats) -> Floats:
        x, panel = self._locate(x)
        return np.minimum(
            (self._below[panel] + self._integral(self._knots[panel], x)) / self.mass, 1
        )

    def sf(self, x: Floats) -> Floats:
        x, panel = self._locate(x)
        above = self._above[panel + 1] + self._integral(x, self._knots[panel + 1])
        return np.minimum(above / self.mass, 1)

    def target(self) -> Any:
        from rngaudit.samplers._targets import continuous_target

        def pdf(x: Floats) -> Floats:
            return self._density(x) / self.mass

        return continuous_target(
            "rejection", self._density.support, cdf=self.cdf, sf=self.sf, pdf=pdf
        )
