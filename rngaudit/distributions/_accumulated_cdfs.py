"""scipy families that define no CDF, whose chances are therefore summed or integrated."""

import math

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.distributions._density_curve import DensityCurve
from rngaudit.distributions._density_scan import LogDensity
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._scipy_cdfs import FrozenCurve

_SUMMED_ONE_BY_ONE = 2**20
_FARTHEST_SUM = 1e15


class SummedCurve(FrozenCurve):
    """A discrete family with no CDF of its own. scipy would sum anew up to every point."""

    _points = _sums = np.empty(0)

    def cdf(self, z: Values) -> Floats:
        low, high = self.support
        z = np.minimum(z.astype(float), high)
        if not len(self._points) or z.max(initial=low) > self._points[-1]:
            self._sum_up_to(min(high, low + 2 * (z.max(initial=low) - low) + 8))
        return np.clip(np.interp(z, self._points, self._sums, left=0), 0, 1)

    def total_mass(self, hints: Floats) -> float:
        """A heavy tail that is still rising far out may well reach 1."""
        self.cdf(np.array([_FARTHEST_SUM]))
        half, whole = np.interp([_FARTHEST_SUM / 2, _FARTHEST_SUM], self._points, self._sums)
        self._points = np.empty(0)
        return float(whole if whole > 1 or whole - half < 1e-9 else 1.0)

    def _sum_up_to(self, last: float) -> None:
        low = self.support[0]
        offsets = np.arange(min(last - low, _SUMMED_ONE_BY_ONE) + 1.0)
        if last - low > _SUMMED_ONE_BY_ONE:
            far = np.geomspace(_SUMMED_ONE_BY_ONE, last - low, 2**17)
            offsets = np.union1d(offsets, np.rint(far))
        self._points = low + offsets
        chances = np.exp(self._call(self._log_density, self._points))
        # Euler-Maclaurin, which is exact where the points are consecutive.
        steps = np.diff(offsets) * (chances[1:] + chances[:-1]) / 2 + np.diff(chances) / 2
        self._sums = np.cumsum(np.append(chances[0], steps))


class IntegratedCurve(FrozenCurve):
    """A continuous family with no CDF of its own. scipy's integral can miss the peak."""

    _points = _sums = np.empty(0)

    def cdf(self, z: Values) -> Floats:
        z = np.clip(z, *self.support)
        if not len(self._points):
            self._points = np.union1d(float(self.support[0]), z)
            self._sums = np.append(0, self._integral(self._points[:-1], self._points[1:]).cumsum())
        anchor = np.searchsorted(self._points, z, "right") - 1
        return np.clip(self._sums[anchor] + self._integral(self._points[anchor], z), 0, 1)

    def total_mass(self, hints: Floats) -> float:
        density = LogDensity(self._log_density, True, self.name)
        support = float(self.support[0]), float(self.support[1])
        return math.exp(DensityCurve(density, support, hints).log_mass)

    def _integral(self, start: Floats, stop: Floats) -> Floats:
        from scipy.integrate import tanhsinh

        areas = np.zeros(len(start))
        if (wide := start < stop).any():
            fit = tanhsinh(self.density, start[wide], stop[wide], atol=1e-12, maxlevel=6)
            areas[wide] = np.nan_to_num(fit.integral)
        return areas
