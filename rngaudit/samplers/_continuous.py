"""Continuous laws whose quantile function has a closed form.

Each formula avoids cancellation at both ends: 1 - u is exact above 1/2, and log1p serves below.
"""

from functools import partial
from typing import Any

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.samplers._base import Inversion, scipy_law
from rngaudit.samplers._parameters import interval, positive, real, require_no_overflow
from rngaudit.samplers._uniforms import EXTREME_UNIFORMS


def standard_exponential(u: Floats) -> Floats:
    return -np.log1p(-u)


def _from_nearer_end(low: float, high: float, above_low: Floats, below_high: Floats) -> Floats:
    """The point that lies these fractions of the width from the two ends."""
    width = high - low
    return np.where(above_low < 0.5, low + width * above_low, high - width * below_high)


class _ClosedForm(Inversion):
    """Subclasses set their parameters before they call ``__init__``, which tries them."""

    def __init__(self, method: str, make_target: Any, **parameters: float) -> None:
        super().__init__(method, make_target, **parameters)
        with np.errstate(all="ignore"):
            require_no_overflow(self.name, self._quantile(EXTREME_UNIFORMS))


class Uniform(_ClosedForm):
    """Uniform between low and high, by inversion."""

    def __init__(self, low: float = 0.0, high: float = 1.0) -> None:
        self._low, self._high = low, high = interval(low, high)
        super().__init__("uniform", scipy_law("uniform", low, high - low), low=low, high=high)

    def _quantile(self, u: Floats) -> Floats:
        return _from_nearer_end(self._low, self._high, u, 1 - u)


class Exponential(_ClosedForm):
    """Exponential with mean 1/rate, by inversion."""

    def __init__(self, rate: float = 1.0) -> None:
        self._rate = rate = positive("rate", rate)
        super().__init__("exponential", scipy_law("expon", scale=1 / rate), rate=rate)

    def _quantile(self, u: Floats) -> Floats:
        return standard_exponential(u) / self._rate


class Logistic(_ClosedForm):
    """Logistic, by inversion."""

    def __init__(self, loc: float = 0.0, scale: float = 1.0) -> None:
        self._loc, self._scale = loc, scale = real("loc", loc), positive("scale", scale)
        super().__init__("logistic", scipy_law("logistic", loc, scale), loc=loc, scale=scale)

    def _quantile(self, u: Floats) -> Floats:
        from scipy.special import logit

        return self._loc + self._scale * logit(u)


class Cauchy(_ClosedForm):
    """Cauchy, by inversion."""

    def __init__(self, loc: float = 0.0, scale: float = 1.0) -> None:
        self._loc, self._scale = loc, scale = real("loc", loc), positive("scale", scale)
        super().__init__("cauchy", scipy_law("cauchy", loc, scale), loc=loc, scale=scale)

    def _quantile(self, u: Floats) -> Floats:
        # tan(pi (u - 1/2)) loses its digits near the poles; there it is a cotangent of the tail.
        tail, from_middle = np.minimum(u, 1 - u), np.abs(u - 0.5)
        tangent = np.tan(np.pi * np.minimum(tail, from_middle))
        np.reciprocal(tangent, out=tangent, where=tail < from_middle)
        return self._loc + self._scale * np.copysign(tangent, u - 0.5)


class Pareto(_ClosedForm):
    """Pareto, F(x) = 1 - (scale/x)^shape from x = scale, by inversion."""

    def __init__(self, shape: float, scale: float = 1.0) -> None:
        self._shape, self._scale = shape, scale = positive("shape", shape), positive("scale", scale)
        target = scipy_law("pareto", shape, scale=scale)
        super().__init__("pareto", target, shape=shape, scale=scale)

    def _quantile(self, u: Floats) -> Floats:
        return self._scale * np.exp(standard_exponential(u) / self._shape)


class Lomax(_ClosedForm):
    """Lomax, F(x) = 1 - (1 + x/scale)^-shape from x = 0, by inversion."""

    def __init__(self, shape: float, scale: float = 1.0) -> None:
        self._shape, self._scale = shape, scale = positive("shape", shape), positive("scale", scale)
        super().__init__("lomax", scipy_law("lomax", shape, scale=scale), shape=shape, scale=scale)

    def _quantile(self, u: Floats) -> Floats:
        return self._scale * np.expm1(standard_exponential(u) / self._shape)


class Arcsine(_ClosedForm):
    """Arcsine between low and high, by inversion."""

    def __init__(self, low: float = 0.0, high: float = 1.0) -> None:
        self._low, self._high = low, high = interval(low, high)
        super().__init__("arcsine", scipy_law("arcsine", low, high - low), low=low, high=high)

    def _quantile(self, u: Floats) -> Floats:
        above_low, below_high = np.sin(np.pi / 2 * u) ** 2, np.sin(np.pi / 2 * (1 - u)) ** 2
        return _from_nearer_end(self._low, self._high, above_low, below_high)


class Triangular(_ClosedForm):
    """Triangular between low and high with its peak at mode, by inversion."""

    def __init__(self, low: float, mode: float, high: float) -> None:
        self._low, self._high = low, high = interval(low, high)
        mode = real("mode", mode, low, high)
        self._left, self._right = (mode - low) / (high - low), (high - mode) / (high - low)
        target = scipy_law("triang", self._left, low, high - low)
        super().__init__("triangular", target, low=low, mode=mode, high=high)

    def _quantile(self, u: Floats) -> Floats:
        above_low = self._from_end(u, self._left, self._right)
        below_high = self._from_end(1 - u, self._right, self._left)
        return _from_nearer_end(self._low, self._high, above_low, below_high)

    @staticmethod
    def _from_end(mass: Floats, near_side: float, far_side: float) -> Floats:
        past_mode = (near_side + mass * far_side) / (1 + np.sqrt((1 - mass) * far_side))
        return np.where(mass < near_side, np.sqrt(mass * near_side), past_mode)


class Rayleigh(_ClosedForm):
    """Rayleigh, by inversion."""

    def __init__(self, scale: float = 1.0) -> None:
        self._scale = scale = positive("scale", scale)
        super().__init__("rayleigh", scipy_law("rayleigh", scale=scale), scale=scale)

    def _quantile(self, u: Floats) -> Floats:
        return self._scale * np.sqrt(2 * standard_exponential(u))


class BridgeMaximum(_ClosedForm):
    """The maximum of a Brownian bridge from 0 to b, F(x) = 1 - exp(-2x(x - b)), by inversion.

    The support starts at b, or at 0 if b is negative.
    """

    def __init__(self, b: float = 0.0) -> None:
        self._b = b = real("b", b)
        super().__init__("bridge-maximum", partial(_bridge_target, b), b=b)

    def _quantile(self, u: Floats) -> Floats:
        return _bridge_level(self._b, standard_exponential(u))


def _bridge_level(b: float, exponent: Floats) -> Floats:
    """The larger root of 2x(x - b) = exponent."""
    return max(b, 0) + exponent / (np.hypot(b, np.sqrt(2 * exponent)) + abs(b))


def _bridge_target(b: float) -> Any:
    from rngaudit.samplers._targets import continuous_target

    return continuous_target(
        "bridge_maximum",
        (max(b, 0), np.inf),
        cdf=lambda x: -np.expm1(-2 * x * (x - b)),
        sf=lambda x: np.exp(-2 * x * (x - b)),
        pdf=lambda x: (4 * x - 2 * b) * np.exp(-2 * x * (x - b)),
        ppf=lambda u: _bridge_level(b, standard_exponential(u)),
        isf=lambda tail: _bridge_level(b, -np.log(tail)),
    )
