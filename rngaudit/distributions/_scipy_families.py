"""The families whose CDF in scipy is missing, inexact or slow, and the choice among curves."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.distributions._cdf import Curve
from rngaudit.distributions._density_curve import DensityCurve
from rngaudit.distributions._density_scan import LogDensity
from rngaudit.distributions._interpolation import interpolated_cdf
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._scipy_cdfs import FrozenCurve, invalid_target
from rngaudit.distributions._target import Mask

_SUMMED_ONE_BY_ONE = 2**20
_FARTHEST_SUM = 1e15
_TABLED_DEVIATIONS = 15  # beyond them lies less than 2**-160
_LONGEST_TABLE = 2**23


class UniformIntegers(FrozenCurve):
    """``randint`` in exact arithmetic, as its bounds may be beyond 2**53."""

    def _standard_support(self, family: Any) -> tuple[Any, Any]:
        low, high = (self._finite("a bound", bound) for bound in self.shapes)
        if low % 1 or high % 1:
            raise invalid_target(self.name, "its bounds must be whole numbers")
        return int(low), int(high) - 1

    def cdf(self, z: Values) -> Floats:
        low, high = self.support
        shares = [(int(point) - low + 1) / (high - low + 1) for point in z.tolist()]
        return np.clip(np.array(shares, dtype=float), 0, 1)

    def density(self, z: Floats) -> Floats | None:
        return np.full(len(z), 1 / (self.support[1] - self.support[0] + 1))

    def excluded(self, z: Values, discrete: bool) -> Mask:
        return np.zeros(len(z), bool)


class SmoothCurve(FrozenCurve):
    """One of scipy's own discrete families. With large parameters their CDFs are slow."""

    @cached_property
    def _known(self) -> dict[float, float]:
        return {}

    def _exact(self, z: Floats) -> Floats:
        if new := [point for point in z.tolist() if point not in self._known]:
            self._known.update(zip(new, super().cdf(np.array(new)).tolist(), strict=True))
        return np.array([self._known[point] for point in z.tolist()])

    def cdf(self, z: Values) -> Floats:
        points, places = np.unique(z.astype(float), return_inverse=True)
        return interpolated_cdf(self._exact, points)[places]


class Hypergeometric(FrozenCurve):
    """A table from the ratios of successive chances. scipy takes milliseconds for each value."""

    def __init__(self, family: Any, args: tuple[Any, ...], keywords: dict[str, Any]) -> None:
        super().__init__(family, args, keywords)
        total, good, taken = (int(np.asarray(shape).item()) for shape in self.shapes)
        share, rest = good / max(total, 1), (total - taken) / max(total - 1, 1)
        reach = int(_TABLED_DEVIATIONS * math.sqrt(taken * share * (1 - share) * rest)) + 100
        mode = (taken + 1) * (good + 1) // (total + 2)
        self._first = max(int(self.support[0]), mode - reach)
        self._last = min(int(self.support[1]), mode + reach)
        self._counts = total, good, taken

    @property
    def tabled(self) -> bool:
        return self._last - self._first < _LONGEST_TABLE and self._counts[0] < 2**53

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """Chances and their sums, from one below the first value to one above the last."""
        total, good, taken = self._counts
        k = np.arange(self._first, self._last, dtype=float)
        ratios = (good - k) / (k + 1) * (taken - k) / (total - good - taken + k + 1)
        logs = np.append(0, np.log(ratios).cumsum())
        chances = np.pad(np.exp(logs - logs.max()), 1)
        sums = chances.cumsum()
        return chances / sums[-1], sums / sums[-1]

    def _places(self, z: Values) -> Values:
        return np.clip(z.astype(float) - self._first + 1, 0, len(self._table[0]) - 1).astype(int)

    def cdf(self, z: Values) -> Floats:
        return self._table[1][self._places(z)]

    def density(self, z: Floats) -> Floats:
        return self._table[0][self._places(z)]

    def excluded(self, z: Values, discrete: bool) -> Mask:
        return np.zeros(len(z), bool)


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


def frozen_curve(family: Any, args: tuple[Any, ...], keywords: dict[str, Any]) -> Curve:
    from scipy import stats

    if isinstance(family, type(stats.randint)):
        return UniformIntegers(family, args, keywords)
    # `_cdf` is the hook that scipy documents for subclasses.
    if type(family)._cdf is stats.rv_continuous._cdf:
        return IntegratedCurve(family, args, keywords)
    if type(family) is type(stats.hypergeom):
        table = Hypergeometric(family, args, keywords)
        return table if table.tabled else SmoothCurve(family, args, keywords)
    curve = FrozenCurve(family, args, keywords)
    if type(family)._cdf is stats.rv_discrete._cdf and curve.support[0] > -math.inf:
        return SummedCurve(family, args, keywords)
    if curve.discrete and type(family).__module__ == type(stats.binom).__module__:
        return SmoothCurve(family, args, keywords)
    return curve
