"""scipy's distributions as curves: the frozen ones, and the newer classes."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._cdf import Curve
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._target import Mask

_SUMMED_ONE_BY_ONE = 2**20
_MOST_PROBED = 1024


def invalid_target(name: str, cause: str = "") -> InputError:
    return InputError(
        f"The target {name} has invalid parameters{f' ({cause})' if cause else ''}. "
        "Give each as one finite number within the range that scipy.stats documents."
    )


class _ScipyCurve(Curve):
    _cdf: Callable[[Floats], Any]
    _log_density: Callable[[Floats], Any]

    def _call(self, function: Callable[[Floats], Any], z: Values) -> Floats:
        try:
            with warnings.catch_warnings(action="ignore"):
                return np.asarray(function(z.astype(float)), dtype=float).reshape(z.shape)
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"The target {self.name} raised {cause}. Check it.") from error

    def _set_support(self, low: Any, high: Any) -> None:
        if np.size(low) != 1 or np.size(high) != 1:
            raise invalid_target(self.name, "arrays make it several distributions")
        self.support = low, high = np.asarray(low).item(), np.asarray(high).item()
        if not low <= high:
            raise invalid_target(self.name)

    def cdf(self, z: Values) -> Floats:
        return np.clip(self._call(self._cdf, z), 0, 1)

    def density(self, z: Floats) -> Floats | None:
        return np.exp(self._call(self._log_density, z))

    def excluded(self, z: Values, discrete: bool) -> Mask:
        excluded = np.zeros(len(z), bool)
        if discrete and len(z) <= _MOST_PROBED:
            excluded = self._call(self._log_density, z) == -np.inf
        return excluded


class NewStyleCurve(_ScipyCurve):
    """``scipy.stats.Normal(mu=0, sigma=1)`` and its kin."""

    def __init__(self, law: Any) -> None:
        self.name = " ".join(str(law).split())[:200]
        self.discrete = any(kind.__name__ == "DiscreteDistribution" for kind in type(law).__mro__)
        self._cdf = law.cdf
        self._log_density = law.logpmf if self.discrete else law.logpdf
        self._set_support(*law.support())


class FrozenCurve(_ScipyCurve):
    """``scipy.stats.gamma(1.3, scale=2)`` and its kin."""

    def __init__(self, family: Any, args: tuple[Any, ...], keywords: dict[str, Any]) -> None:
        self.name = _call_text(family, args, keywords)
        self.discrete = hasattr(family, "pmf")
        names = (family.shapes or "").replace(",", " ").split()
        given = dict(zip([*names, "loc", "scale"], args, strict=False)) | keywords
        if missing := [name for name in names if name not in given]:
            raise invalid_target(self.name, f"{', '.join(missing)} must be given")
        self.shapes = shapes = [given[name] for name in names]
        self.loc = self._finite("loc", given.get("loc", 0))
        self.scale = float(self._finite("scale", given.get("scale", 1.0)))
        if self.scale <= 0:
            raise invalid_target(self.name, "scale must be positive")
        log_density = family.logpmf if self.discrete else family.logpdf
        self._cdf = lambda z: family.cdf(z, *shapes)
        self._log_density = lambda z: log_density(z, *shapes)
        self._set_support(*self._standard_support(family))
        if not all(np.isfinite(np.asarray(shape, float)).all() for shape in shapes):
            median = self._call(lambda half: family.ppf(half, *shapes), np.array([0.5]))
            if not np.isfinite(median[0]):  # t(inf) and truncnorm(0, inf) are sound
                raise invalid_target(self.name, "it has no finite median")
        if family.name == "vonmises":
            self.period = 2 * math.pi

    def _standard_support(self, family: Any) -> tuple[Any, Any]:
        try:
            return family.support(*self.shapes)
        except (TypeError, ValueError, ArithmeticError) as error:
            raise invalid_target(self.name, str(error)[:100]) from error

    def _finite(self, name: str, value: Any) -> Any:
        number = np.asarray(value).item() if np.size(value) == 1 else None
        if not isinstance(number, int | float) or not abs(number) < 1e309:
            raise invalid_target(self.name, f"{name} is {value!r:.40}")
        return number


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


class SummedCurve(FrozenCurve):
    """A discrete family with no CDF of its own. scipy would sum anew up to every point."""

    _points = _sums = np.empty(0)

    def cdf(self, z: Values) -> Floats:
        low, high = self.support
        z = np.minimum(z.astype(float), high)
        if not len(self._points) or z.max(initial=low) > self._points[-1]:
            self._sum_up_to(min(high, low + 2 * (z.max(initial=low) - low) + 8))
        return np.clip(np.interp(z, self._points, self._sums, left=0), 0, 1)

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
    curve = FrozenCurve(family, args, keywords)
    if type(family)._cdf is stats.rv_discrete._cdf and curve.support[0] > -math.inf:
        return SummedCurve(family, args, keywords)
    return curve


def _call_text(family: Any, args: tuple[Any, ...], keywords: dict[str, Any]) -> str:
    def text(value: Any) -> str:
        return f"{np.asarray(value).tolist()!r:.60}"

    listed = [*map(text, args), *(f"{key}={text(value)}" for key, value in keywords.items())]
    return f"{family.name or type(family).__name__}({', '.join(listed)})"
