"""Gamma and beta. Rejection tests f/g relative to its peak, in logarithms, so nothing overflows."""

import math

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.samplers._acceptance import AcceptanceSampler, checked_constant
from rngaudit.samplers._base import WIDEST_ROW, Transform, scipy_law
from rngaudit.samplers._continuous import standard_exponential
from rngaudit.samplers._parameters import positive, real, require_no_overflow, whole
from rngaudit.samplers._uniforms import Uniforms

_FURTHEST_EXPONENTIAL = 37.0  # from the largest uniform
_LARGEST_SHAPE = 1e7  # the logarithms of c then cancel to within 1e-7


def _shape(name: str, value: float) -> float:
    if positive(name, value) < 1:
        raise InputError(
            f"{name} must be at least 1, not {value:g}: below that the density has a pole, and "
            "no c gives f <= c*g. Use InverseTransform with the scipy distribution."
        )
    return real(name, value, 1, _LARGEST_SHAPE)


def _power_log(power: float, base: float) -> float:
    """log(base**power), where 0**0 is 1."""
    return power * math.log(base) if power else 0.0


class GammaSum(Transform):
    """Gamma with a whole shape, as a sum of exponentials."""

    def __init__(self, shape: int, rate: float = 1.0) -> None:
        self._width = shape = whole("shape", shape, 1, WIDEST_ROW)
        self._rate = rate = positive("rate", rate)
        target = scipy_law("gamma", shape, scale=1 / rate)
        super().__init__("gamma-sum", target, shape=shape, rate=rate)
        require_no_overflow(self.name, shape * _FURTHEST_EXPONENTIAL / rate)

    def _transform(self, rows: Floats) -> Floats:
        # The logarithm of the product would be quicker, but the product underflows.
        return standard_exponential(rows).sum(axis=1) / self._rate


class GammaRejection(AcceptanceSampler):
    """Gamma with a shape of 1 or more, by rejection from an exponential.

    ``proposal_rate`` and ``c`` are the best ones unless given; the best rate is rate/shape.
    """

    def __init__(
        self,
        shape: float,
        rate: float = 1.0,
        *,
        proposal_rate: float | None = None,
        c: float | None = None,
    ) -> None:
        shape, rate = _shape("shape", shape), positive("rate", rate)
        target = scipy_law("gamma", shape, scale=1 / rate)
        super().__init__("gamma-rejection", target, shape=shape, rate=rate)
        slower = rate / shape if proposal_rate is None else positive("proposal_rate", proposal_rate)
        if slower > rate or (slower == rate and shape > 1):
            raise InputError(
                f"f > c*g for large x, whatever c is: an exponential of rate {slower:g} has a "
                f"lighter tail than this gamma. Choose a proposal_rate below {rate:g}; "
                f"the best is {rate / shape:.6g}."
            )
        require_no_overflow(self.name, _FURTHEST_EXPONENTIAL / slower if slower else math.inf)
        # At x = E / slower, f/g is proportional to E**power * exp(-decay * E).
        self._rate, self._power, self._decay = slower, shape - 1, rate / slower - 1
        self._peak = self._power / self._decay if self._power else 0.0
        log_best = shape * math.log(rate / slower) - math.lgamma(shape)
        log_best += _power_log(self._power, self._peak) - self._power
        best = math.exp(min(log_best, 700))
        self.c = checked_constant(c, best, self._peak / slower)
        self._at_peak = best / self.c

    def _attempt(self, uniforms: Uniforms, most: int) -> tuple[Floats, int]:
        pairs = uniforms.rows(most, 2)
        candidates = standard_exponential(pairs[:, 0])
        log_ratio = self._decay * (self._peak - candidates)
        if self._power:
            log_ratio += self._power * np.log(candidates / self._peak)
        return candidates[pairs[:, 1] < self._at_peak * np.exp(log_ratio)] / self._rate, most


class BetaRejection(AcceptanceSampler):
    """Beta with both shapes 1 or more, by rejection from the uniform.

    ``c`` is the height of the density at its mode, unless given.
    """

    def __init__(self, a: float, b: float, *, c: float | None = None) -> None:
        a, b = _shape("a", a), _shape("b", b)
        super().__init__("beta-rejection", scipy_law("beta", a, b), a=a, b=b)
        self._powers = left, right = a - 1, b - 1
        total = left + right or 1.0
        self._log_peak = _power_log(left, left / total) + _power_log(right, right / total)
        best = math.exp(self._log_peak + math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b))
        self.c = checked_constant(c, best, left / total)
        self._at_peak = best / self.c

    def _attempt(self, uniforms: Uniforms, most: int) -> tuple[Floats, int]:
        candidates, tests = uniforms.rows(most, 2).T
        left, right = self._powers
        log_ratio = left * np.log(candidates) + right * np.log1p(-candidates) - self._log_peak
        return candidates[tests < self._at_peak * np.exp(log_ratio)], most
