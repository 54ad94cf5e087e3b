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
    """``scipy.stats.Normal(mu=0, sigma=1)`` and its kin, or one ``part`` of an array of them."""

    def __init__(self, law: Any, part: tuple[int, ...] = ()) -> None:
        def of_part(method: Any) -> Callable[[Floats], Any]:
            return lambda z: method(z.reshape(-1, *[1] * len(part)))[(slice(None), *part)]

        self.name = " ".join(str(law).split())[:200]
        self.discrete = any(kind.__name__ == "DiscreteDistribution" for kind in type(law).__mro__)
        self._cdf = of_part(law.cdf)
        self._log_density = of_part(law.logpmf if self.discrete else law.logpdf)
        self._set_support(*(np.asarray(end)[part] for end in law.support()))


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


def _call_text(family: Any, args: tuple[Any, ...], keywords: dict[str, Any]) -> str:
    def text(value: Any) -> str:
        return f"{np.asarray(value).tolist()!r:.60}"

    listed = [*map(text, args), *(f"{key}={text(value)}" for key, value in keywords.items())]
    return f"{family.name or type(family).__name__}({', '.join(listed)})"
