"""Users' functions and distributions, in one form."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.samplers._base import Values

Function = Callable[[Any], Any]
Support = tuple[float, float]

EVERYWHERE: Support = (-math.inf, math.inf)


@dataclass(frozen=True)
class UserFunction:
    """A function of one number or of an array, which is then called with arrays."""

    role: str
    function: Function

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(f"The {self.role} must be a function, not {self.function!r:.60}.")

    def __call__(self, x: Values) -> Values:
        with np.errstate(all="ignore"):
            values = self._apply(x)
        if values.shape != x.shape or values.dtype.kind not in "biuf":
            raise InputError(f"The {self.role} must return one real number for each argument.")
        if np.isnan(values).any():
            raise InputError(f"The {self.role} is NaN at {x[np.isnan(values)][0]:.17g}.")
        return values

    def _apply(self, x: Values) -> Values:
        try:
            values = np.asarray(self.function(x.astype(float)))  # 3**k would wrap in an int64
        except Exception:  # written for one number; a real fault shows again below
            values = None
        if values is not None and values.shape == x.shape:
            return values
        return np.array([self._at(point) for point in x.tolist()])

    def _at(self, point: float) -> Any:
        try:
            return self.function(point)
        except Exception as error:
            raise InputError(f"The {self.role} raised {error!r} at {point!r}.") from error


@dataclass(frozen=True)
class Density:
    """A density or a pmf that is taken to be 0 outside its support.

    A density is not called at the ends either, where formulas tend to be 0 * inf.
    """

    function: UserFunction
    support: Support
    discrete: bool

    def __call__(self, x: Values) -> Floats:
        low, high = self.support
        inside = (x >= low) & (x <= high) if self.discrete else (x > low) & (x < high)
        values = np.zeros(x.shape)
        values[inside] = self.function(x[inside])
        if (values < -1e-12 * values.max(initial=1)).any():  # less is rounding near a root
            raise InputError(
                f"The {self.function.role} is negative at {x.flat[values.argmin()]:.6g}. "
                "Give its support as support=(low, high)."
            )
        return np.maximum(values, 0, out=values)


def checked_support(support: Any) -> Support:
    ends = tuple(support) if isinstance(support, tuple | list | np.ndarray) else ()
    if len(ends) != 2 or not all(isinstance(end, numbers.Real) for end in ends):
        raise InputError(f"support must be a pair (low, high), not {support!r:.60}.")
    if not ends[0] <= ends[1]:
        raise InputError(f"support must run from low to high, not from {ends[0]} to {ends[1]}.")
    return float(ends[0]), float(ends[1])


def is_distribution(candidate: Any) -> bool:
    return hasattr(candidate, "cdf") and hasattr(candidate, "support")


class Law:
    """A univariate scipy distribution, frozen or of the newer classes, under one set of names."""

    def __init__(self, distribution: Any) -> None:
        if not is_distribution(distribution):
            raise InputError(f"Expected a law of one variable, not {distribution!r:.60}.")
        try:
            low, high = map(float, distribution.support())
        except TypeError:
            low = high = math.nan
        if not low <= high:
            raise InputError("The distribution needs one valid value for each of its parameters.")
        self.distribution = distribution
        self.support: Support = (low, high)
        family = getattr(distribution, "dist", distribution)
        kinds = {kind.__name__ for kind in type(family).__mro__}
        self.discrete = bool(kinds & {"rv_discrete", "DiscreteDistribution"})
        self.density: Function = distribution.pmf if self.discrete else distribution.pdf
        self.cdf: Function = distribution.cdf
        newer = hasattr(distribution, "icdf")
        self.sf: Function = distribution.ccdf if newer else distribution.sf
        self._ppf = distribution.icdf if newer else distribution.ppf
        self._isf = distribution.iccdf if newer else distribution.isf
        # The values of a law that is given as a table; they need not be whole.
        self.atoms = family.xk + (low - family.xk[0]) if hasattr(family, "xk") else None

    def quantile(self, u: Floats) -> Values:
        upper = u > 0.5
        values = np.empty(u.shape)
        values[~upper] = self._ppf(u[~upper])
        values[upper] = self._isf(1 - u[upper])
        whole = self.discrete and (np.abs(values) < 2**53).all() and not (values % 1).any()
        return values.astype(np.int64) if whole else values
