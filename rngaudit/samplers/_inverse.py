"""The inverse transform of a user's quantile function or CDF."""

import math
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._bisection import first_where
from rngaudit.samplers._base import Inversion, Sampler, Values
from rngaudit.samplers._functions import (
    EVERYWHERE,
    Law,
    Support,
    UserFunction,
    checked_support,
    is_distribution,
)
from rngaudit.samplers._uniforms import EXTREME_UNIFORMS, LEVELS

_SLACK = 1e-9  # by which a CDF may miss 0 and 1, or dip, through rounding


class InverseTransform(Inversion):
    """A quantile function in closed form, applied to a uniform.

    ``quantile`` is a function on (0, 1), or a scipy distribution. A function that falls, such as
    -log(u), does as well. Without ``target``, the law is the one that ``quantile`` implies.
    """

    def __init__(self, quantile: Any, *, target: Any = None) -> None:
        if is_distribution(quantile):
            quantile, target = Law(quantile).quantile, quantile if target is None else target
        self._function = UserFunction("quantile function", quantile)
        super().__init__("inverse-transform", self._implied_target, target)

    def _quantile(self, u: Floats) -> Values:
        values = self._function(u)
        if np.isinf(values).any():
            where = u[np.isinf(values)][0]
            raise InputError(f"The quantile function is infinite at {where:.17g}, inside (0, 1).")
        return values

    def _implied_target(self) -> Any:
        from rngaudit.samplers._targets import continuous_target

        values = self._quantile(LEVELS)
        falls = values[0] > values[-1]
        steps = np.diff(values[::-1] if falls else values)[
            (LEVELS[1:] > 0.01) & (LEVELS[1:] < 0.99)
        ]
        if values.dtype.kind != "f" or (steps <= 0).any():
            raise InputError(
                "This quantile function does not rise or fall strictly, so its law cannot be "
                "worked out. Pass the law as target=."
            )

        def quantile(u: Floats) -> Floats:
            return self._quantile(np.clip(1 - u if falls else u, *EXTREME_UNIFORMS))

        def cdf(x: Floats) -> Floats:
            return first_where(lambda u: quantile(u) > x, (0, 1), len(x))

        return continuous_target("inverse_transform", EVERYWHERE, cdf=cdf, ppf=quantile)


class NumericalInverse(Inversion):
    """A continuous CDF, inverted numerically to the precision of a double.

    ``cdf`` is a function, which is called inside ``support`` only, or a scipy distribution.
    """

    def __init__(self, cdf: Any, *, support: Support = EVERYWHERE, target: Any = None) -> None:
        if is_distribution(cdf):
            cdf, support, target = cdf.cdf, Law(cdf).support, cdf if target is None else target
        self._cdf = UserFunction("CDF", cdf)
        self._support = checked_support(support)
        super().__init__("numerical-inverse", self._implied_target, target)
        self._ends = self._usable_end(0), self._usable_end(1)
        start = min(max(0.0, self._ends[0]), self._ends[1])
        self._bracket = self._reach(start, end=0), self._reach(start, end=1)
        # A table of quantiles puts each root in a narrow bracket.
        knots = first_where(lambda x: self._cdf(x) >= LEVELS, self._bracket, len(LEVELS))
        self._knots = np.unique(np.r_[np.nextafter(knots[0], self._bracket[0]), knots])
        self._heights = self._rising_heights()

    def _usable_end(self, end: int) -> float:
        """The end of the support, or the double next to it if the formula fails there."""
        x = self._support[end]
        if math.isinf(x):
            return x
        try:
            height = self._cdf(np.array([x]))[0]
        except InputError:
            return math.nextafter(x, self._support[1 - end])
        if not -_SLACK <= height <= 1 + _SLACK:
            raise InputError(
                f"The CDF is {height:.6g} at {x:g}, outside 0 to 1. Check its support."
            )
        return x

    def _reach(self, start: float, end: int) -> float:
        """A point beyond which the CDF is ``end``, found by doubling steps to spare it overflow."""
        x, step, direction = start, max(1.0, abs(start)), 2 * end - 1
        gap = math.inf
        while math.isfinite(x):
            previous, gap = gap, direction * (end - float(self._cdf(np.array([x]))[0]))
            at_bound = x == self._ends[end]
            if gap <= EXTREME_UNIFORMS[0] or (gap < _SLACK and (at_bound or gap >= previous)):
                return x
            if at_bound:
                break
            x = min(max(start + direction * step, self._ends[0]), self._ends[1])
            step *= 2
        raise InputError(
            f"The CDF does not reach {end}: it stays {gap:.3g} away. Check that it is a CDF "
            "and not a density, and give the range on which it rises as support=(low, high)."
        )

    def _rising_heights(self) -> Floats:
        probes = np.sort(np.r_[self._knots, self._knots[:-1] / 2 + self._knots[1:] / 2])
        dips = np.diff(self._cdf(probes)) < -_SLACK
        if dips.any():
            raise InputError(f"The CDF falls near {probes[dips.argmax()]:.6g}. It must only rise.")
        return np.maximum.accumulate(self._cdf(self._knots).astype(float))

    def _quantile(self, u: Floats) -> Floats:
        from scipy.optimize.elementwise import find_root

        u = np.clip(u, self._heights[0], self._heights[-1])
        upper = np.searchsorted(self._heights, u)
        low, high = self._knots[np.maximum(upper - 1, 0)], self._knots[upper]
        search = find_root(
            lambda x, level: self._cdf(x) - level, (low, high), args=(u,), maxiter=12
        )
        # What is left spans many orders of magnitude, holds a kink, or is down to rounding noise.
        roots, left = search.x, ~search.success
        bracket = low[left], high[left]
        roots[left] = first_where(lambda x: self._cdf(x) >= u[left], bracket, left.sum())
        return roots

    def _implied_target(self) -> Any:
        from rngaudit.samplers._targets import continuous_target

        def cdf(x: Floats) -> Floats:
            return np.clip(self._cdf(np.clip(x, *self._bracket)), 0, 1)

        return continuous_target("numerical_inverse", self._support, cdf=cdf)


def as_sampler(role: str, source: Any) -> Sampler:
    """A sampler as it is, or the inverse transform of a scipy distribution."""
    if isinstance(source, Sampler):
        return source
    if not is_distribution(source):
        raise InputError(f"{role} must be a sampler or a scipy distribution, not {source!r:.60}.")
    return InverseTransform(source)
