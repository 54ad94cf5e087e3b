"""A user's own CDF as a curve. It may have atoms, and may take only one number at a time."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._cdf import Curve
from rngaudit.distributions._float_formats import FLOAT32
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._target import Mask

_TOLERANCE = 1e-6  # for the error of a formula or of a numerical integral
_FAR_FROM_LIMIT = 1e-3
_MOST_PROBED = 256
_HALVINGS = 1100  # down to the smallest float
_MOST_UNDEFINED = 0.1  # beyond this share of the samples, the function is at fault
_SINGLE_ERROR = 2.0**-21
_FOR_DENSITIES = "For a density, give rngaudit.targets.density(f)."


class FunctionCurve(Curve):
    discrete = None
    may_jump = True

    def __init__(self, function: Callable[[Any], Any], name: str) -> None:
        self.name = name
        self._function = function
        self._takes_arrays = True
        self._last_error: Exception | None = None

    def cdf(self, z: Values) -> Floats:
        """Beyond where the function is defined, ``z`` is taken to lie outside the support."""
        chances = self._raw(z)
        defined = ~np.isnan(chances)
        if defined.any() and not defined.all():
            chances[z < z[defined].min()], chances[z > z[defined].max()] = 0, 1
        return np.clip(chances, 0, 1)

    def excluded(self, z: Values, discrete: bool) -> Mask:
        """Formulas are often written for the support alone, so leaving 0 to 1 marks its ends."""
        probed = np.unique(np.linspace(0, len(z) - 1, _MOST_PROBED).astype(int))
        chances = self._raw(z[probed])
        valid = _are_chances(chances)
        inner = np.unique(chances[(chances > 0) & (chances < 1)])
        if len(inner) > 32 and FLOAT32.holds(inner).all() and (inner * 2**16 % 1).any():
            self.error = _SINGLE_ERROR  # it computes in float32, as JAX and torch do
        if (~valid).sum() > max(2, _MOST_UNDEFINED * len(probed)) or not valid.any():
            raise self._not_a_cdf(z[probed][~valid][0], chances[~valid][0])
        self._require_rising(z[probed][valid], chances[valid])
        self._require_defined(z[probed], chances, discrete)
        if not discrete:  # on integers, the function may well be a sum up to its argument
            self._require_full_range(z, chances)
        excluded = np.zeros(len(z), bool)
        for index in np.flatnonzero(~valid):
            start = probed[index - 1] + 1 if index else 0
            stop = probed[index + 1] if index + 1 < len(probed) else len(z)
            excluded[start:stop] = ~_are_chances(self._raw(z[start:stop]))
        if discrete and len(probed) == len(z):
            excluded |= (chances == self._raw(z - 1)) & (abs(chances - 0.5) < 0.5 - _TOLERANCE)
        return excluded

    def _require_defined(self, z: Values, chances: Floats, discrete: bool) -> None:
        """It may fail below where it has left 0, or above where it has reached 1."""
        defined = np.flatnonzero(~np.isnan(chances))
        first, last = int(defined[0]), int(defined[-1])
        if (holes := np.flatnonzero(np.isnan(chances[first:last]))).size:
            raise self._not_a_cdf(z[first + holes[0]], math.nan)
        for limit, inside, outside in ((0, first, first - 1), (1, last, last + 1)):
            if 0 <= outside < len(z) and (limit or not discrete):
                good, bad = z[[inside, outside]].tolist()
                for _ in range(_HALVINGS):
                    middle = (good + bad) // 2 if discrete else (good + bad) / 2
                    good, bad = (good, middle) if math.isnan(self._at(middle)) else (middle, bad)
                if (1 - self._at(good) if limit else self._at(good)) > _TOLERANCE:
                    raise self._not_a_cdf(z[outside], math.nan)

    def _require_rising(self, z: Values, chances: Floats) -> None:
        falls = np.maximum.accumulate(chances) - chances
        if falls.max() > _TOLERANCE:
            low = int(falls.argmax())
            high = int(chances[:low].argmax())
            raise InputError(
                f"The target {self.name} is not a valid CDF: it falls from {chances[high]:.4g} at "
                f"{z[high]:.6g} to {chances[low]:.4g} at {z[low]:.6g}. Give P(X <= x), "
                f"not a survival function. {_FOR_DENSITIES}"
            )

    def _require_full_range(self, z: Values, chances: Floats) -> None:
        reach = max(float(z[-1] - z[0]), abs(float(z[0])), 1.0) * np.array([1e6, 1e12])
        for limit, chance, points in (
            (0, chances[0], z[0] - reach),
            (1, chances[-1], z[-1] + reach),
        ):
            if abs(chance - limit) > _FAR_FROM_LIMIT:
                near, far = self._raw(points)
                if abs(far - near) < 1e-9 and _FAR_FROM_LIMIT < abs(far - limit) < 1:
                    raise InputError(
                        f"The target {self.name} is not a valid CDF: it levels off at {far:.4g} "
                        f"and never reaches {limit}. Check its constants."
                    )

    def _not_a_cdf(self, point: Any, chance: float) -> InputError:
        error = self._last_error if math.isnan(chance) else None
        fault = f"raised {type(error).__name__}: {error}" if error else f"gives {chance:.6g}"
        return InputError(
            f"The target {self.name} is not a valid CDF: at {point:.6g} it {fault}. "
            f"It must give P(X <= x), from 0 to 1, for every x. {_FOR_DENSITIES}"
        )

    def _raw(self, z: Values) -> Floats:
        with warnings.catch_warnings(action="ignore"):
            if self._takes_arrays and len(z) > 1:
                try:
                    return np.array(np.asarray(self._function(z.copy())), float).reshape(z.shape)
                except Exception:
                    self._takes_arrays = False
            return np.array([self._at(point) for point in z.tolist()], dtype=float)

    def _at(self, point: Any) -> float:
        try:
            chance = self._function(np.array([point]) if self._takes_arrays else point)
            return float(np.asarray(chance, dtype=float).item())
        except Exception as error:
            if self._takes_arrays:
                self._takes_arrays = False
                return self._at(point)
            self._last_error = error
            return math.nan


def _are_chances(chances: Floats) -> Mask:
    return (chances >= -_TOLERANCE) & (chances <= 1 + _TOLERANCE)
