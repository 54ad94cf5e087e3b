"""The named discrete laws."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.samplers._base import WIDEST_ROW, Inversion, Transform, Values, scipy_law
from rngaudit.samplers._parameters import probability, real, whole
from rngaudit.samplers._tables import Cumulative

_LARGEST_COUNT = 10**15  # doubles tell whole numbers apart up to 9e15
_LARGEST_TABULATED_VARIANCE = 1e9


class Bernoulli(Inversion):
    """1 with probability p, else 0."""

    def __init__(self, p: float) -> None:
        self._p = p = probability("p", p)
        super().__init__("bernoulli", scipy_law("bernoulli", p), p=p)

    def _quantile(self, u: Floats) -> Values:
        return (u < self._p).astype(np.int64)


class DiscreteUniform(Inversion):
    """Each integer from low to high, both included, by scaling a uniform."""

    def __init__(self, low: int, high: int) -> None:
        self._low = low = whole("low", low, -_LARGEST_COUNT, _LARGEST_COUNT)
        high = whole("high", high, low, _LARGEST_COUNT)
        self._count = high - low + 1
        # One uniform would favour some of so many values; the next one supplies lower digits.
        self._width = 1 if self._count <= 2**32 else 2
        target = scipy_law("randint", low, high + 1)
        super().__init__("discrete-uniform", target, low=low, high=high)

    def _quantile(self, u: Floats) -> Values:
        return self._low + (u * self._count).astype(np.int64)

    def _transform(self, rows: Floats) -> Values:
        if self._width == 1:
            return self._quantile(rows[:, 0])
        # floor(count * (cell + u) / 2**24), with the product kept out of floating point
        cell = (rows[:, 0] * 2**24).astype(np.int64)
        per_cell, rest = divmod(self._count, 2**24)
        within = (rows[:, 1] * self._count).astype(np.int64)
        return self._low + cell * per_cell + ((cell * rest + within) >> 24)


class Geometric(Inversion):
    """The number of trials up to and including the first success, by inversion."""

    def __init__(self, p: float) -> None:
        p = real("p", p, 1e-14, 1)
        self._log_failure = math.log1p(-p) if p < 1 else -math.inf
        super().__init__("geometric", scipy_law("geom", p), p=p)

    def _quantile(self, u: Floats) -> Values:
        return 1 + (np.log1p(-u) / self._log_failure).astype(np.int64)


class Binomial(Inversion):
    """Binomial by inversion, with the pmf by recursion outwards from the mode."""

    def __init__(self, n: int, p: float) -> None:
        n, p = whole("n", n, 0, _LARGEST_COUNT), probability("p", p)
        super().__init__("binomial", scipy_law("binom", n, p), n=n, p=p)
        if p in (0, 1):
            self._invert: Callable[[Floats], Values] = Cumulative(
                np.array([n * int(p)]), np.ones(1)
            )
        else:
            self._invert = _count_quantile(
                n * p, n * p * (1 - p), 1 - 2 * p, n, lambda k: (n - k) / (k + 1) * (p / (1 - p))
            )

    def _quantile(self, u: Floats) -> Values:
        return self._invert(u)


class BinomialSum(Transform):
    """Binomial as a sum of n Bernoulli trials."""

    def __init__(self, n: int, p: float) -> None:
        self._n, self._p = n, p = whole("n", n, 0, WIDEST_ROW), probability("p", p)
        self._width = max(n, 1)
        super().__init__("binomial-sum", scipy_law("binom", n, p), n=n, p=p)

    def _transform(self, rows: Floats) -> Values:
        return (rows[:, : self._n] < self._p).sum(axis=1, dtype=np.int64)


class Poisson(Inversion):
    """Poisson by inversion, with the pmf by recursion outwards from the mode."""

    def __init__(self, mean: float) -> None:
        mean = real("mean", mean, 0, _LARGEST_COUNT)
        super().__init__("poisson", scipy_law("poisson", mean), mean=mean)
        self._invert = _count_quantile(mean, mean, 1, math.inf, lambda k: mean / (k + 1))

    def _quantile(self, u: Floats) -> Values:
        return self._invert(u)


def _count_quantile(
    mean: float, variance: float, skew: float, largest: float, step: Callable[[Values], Floats]
) -> Callable[[Floats], Values]:
    """The quantile function of a count with ``step(k)`` = P(k + 1) / P(k).

    ``skew`` is the third cumulant over the variance. The recursion starts from 1 at the centre
    and is normalised afterwards, so that P(0) may underflow without harm.
    """
    if variance > _LARGEST_TABULATED_VARIANCE:
        return partial(_cornish_fisher, mean, math.sqrt(variance), skew)
    centre = round(mean)
    reach = int(11 * math.sqrt(variance)) + 40  # less than 1e-24 lies beyond, by Bernstein's bound
    values = np.arange(max(centre - reach, 0), int(min(centre + reach, largest)) + 1)
    below, above = values[values < centre], values[values >= centre][:-1]
    masses = np.r_[np.cumprod(1 / step(below[::-1]))[::-1], 1, np.cumprod(step(above))]
    return Cumulative(values, masses)


def _cornish_fisher(mean: float, sd: float, skew: float, u: Floats) -> Values:
    """Its CDF is off by less than 0.1 / variance, which is below 1e-10 where it is used."""
    from scipy.special import ndtri

    z = ndtri(u)
    offset = mean % 1 + sd * z + skew * (z * z - 1) / 6
    return int(mean) + np.floor(offset + 0.5).astype(np.int64)
