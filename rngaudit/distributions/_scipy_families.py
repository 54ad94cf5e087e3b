"""The families whose CDF in scipy is inexact or slow, and the choice among curves."""

import math
import warnings
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from rngaudit.core._stream import Floats
from rngaudit.distributions._accumulated_cdfs import IntegratedCurve, SummedCurve
from rngaudit.distributions._cdf import Curve
from rngaudit.distributions._interpolation import interpolated_cdf
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._scipy_cdfs import FrozenCurve, invalid_target
from rngaudit.distributions._target import Mask

_TABLED_DEVIATIONS = 15  # beyond them lies less than 2**-160
_LONGEST_TABLE = 2**23
_NORMAL_IN_THE_LIMIT = (
    *("binom", "betabinom", "nbinom", "poisson", "skellam"),
    *("beta", "chi2", "erlang", "gamma", "ncx2"),
)
_LARGE = 1e6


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


class NearlyNormal(FrozenCurve):
    """Parameters so large that scipy's CDF is slow, wrong or NaN, while its moments are exact.

    Cornish and Fisher's first correction to the normal law is then right to 1e-7.
    """

    def __init__(self, family: Any, args: tuple[Any, ...], keywords: dict[str, Any]) -> None:
        super().__init__(family, args, keywords)
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            moments = family.stats(
                *(np.ravel(shape)[0] * 1.0 for shape in self.shapes), moments="mvsk"
            )
        self._mean, variance, self._skewness, kurtosis = map(float, moments)
        self._deviation = math.sqrt(max(variance, 0))
        wide = self._deviation > max(1e-12 * abs(self._mean), 3000 * bool(self.discrete))
        self.applies = wide and abs(self._skewness) < 2e-4 and abs(kurtosis) < 1e-6

    def _scores(self, z: Floats) -> Floats:
        plain = np.clip(z / self._deviation, -50, 50)
        return plain - self._skewness * (plain**2 - 1) / 6

    def cdf(self, z: Values) -> Floats:
        whole = math.floor(self._mean) if z.dtype.kind == "i" and self._mean < 2**62 else 0
        offsets = (z - whole).astype(float) - (self._mean - whole)  # exact beyond 2**53 too
        return special.ndtr(self._scores(offsets + 0.5 * bool(self.discrete)))

    def density(self, z: Floats) -> Floats:
        offsets = z - self._mean
        slope = np.abs(1 - self._skewness * offsets / self._deviation / 3) / self._deviation
        return slope * np.exp(-(self._scores(offsets) ** 2) / 2) / math.sqrt(2 * math.pi)

    def excluded(self, z: Values, discrete: bool) -> Mask:
        return np.zeros(len(z), bool)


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
    has_limit = any(type(family) is type(getattr(stats, name)) for name in _NORMAL_IN_THE_LIMIT)
    if has_limit and any(np.max(shape) > _LARGE for shape in curve.shapes):
        limit = NearlyNormal(family, args, keywords)
        if limit.applies:
            return limit
    if type(family)._cdf is stats.rv_discrete._cdf and curve.support[0] > -math.inf:
        return SummedCurve(family, args, keywords)
    if curve.discrete and type(family).__module__ == type(stats.binom).__module__:
        return SmoothCurve(family, args, keywords)
    return curve
