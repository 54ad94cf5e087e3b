"""Targets for vectors, seen through fixed one-dimensional views whose laws are known."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.checks._base import Outcome
from rngaudit.checks.samples._covariance import Covariance
from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._cdf_target import CurveTarget
from rngaudit.distributions._reference_law import Reference
from rngaudit.distributions._rounding import Rounding, Values
from rngaudit.distributions._scipy_cdfs import frozen_curve, invalid_target
from rngaudit.distributions._target import Mask, Target

_MOST_COORDINATES = 4
_MOST_DIMENSIONS = 10**6
_FINE_ENOUGH = 1e-3  # rounding, as a share of the spread, that a combination can ignore


@dataclass(frozen=True)
class View:
    name: str
    values: Values
    target: Target


class VectorTarget(ABC):
    name: str
    dimension: int

    @abstractmethod
    def views(self, rows: Values, noise: np.random.Generator) -> Iterator[View]: ...

    def impossible(self, rows: Values) -> Mask:
        return np.count_nonzero(np.isfinite(rows), axis=1) < self.dimension

    def joint_outcome(self, rows: Values) -> Outcome | None:
        """A check of all the coordinates at once, where there is one."""
        return None

    def _coordinates(self) -> list[int]:
        picks = np.linspace(0, self.dimension - 1, _MOST_COORDINATES).round()
        return np.unique(picks).astype(int).tolist()


def _scipy(family: str, *args: Any, **keywords: Any) -> Target:
    from scipy import stats

    return CurveTarget(frozen_curve(getattr(stats, family), args, keywords))


def _rounding_error(rows: Values) -> Floats:
    """The largest step of the output's grid in each column."""
    largest = np.abs(np.where(np.isfinite(rows), rows, 0)).max(axis=0).astype(float)
    return Rounding.of(rows.ravel()).steps(largest)[1]


def _dither(rows: Values, noise: np.random.Generator) -> Floats:
    """A random place in each value's rounding cell: sums of rounded values lie on a lattice."""
    steps = Rounding.of(rows.ravel()).steps(rows.astype(float))[1]
    return steps * (noise.random(rows.shape) - 0.5)


class Elliptical(VectorTarget):
    """The multivariate normal or, with finite ``freedom``, Student's t. It may be singular."""

    def __init__(self, mean: Floats, shape: Floats, freedom: float = math.inf) -> None:
        self._mean, self._shape, self._freedom = mean, shape, freedom
        self.dimension = len(mean)
        kind = "multivariate_normal" if freedom == math.inf else "multivariate_t"
        self.name = f"{kind} in {self.dimension} dimensions"
        if not (np.isfinite(mean).all() and np.isfinite(shape).all() and freedom > 0):
            raise invalid_target(self.name)
        self._spreads = np.sqrt(np.diag(shape))
        self._units = np.where(self._spreads > 0, self._spreads, 1.0)
        variances, axes = np.linalg.eigh(shape / np.outer(self._units, self._units))
        kept = variances > 1e-13 * self.dimension
        self._whitener = axes[:, kept] / np.sqrt(variances[kept])
        if kept.all():  # the symmetric root keeps each coordinate as near itself as it can be
            self._whitener = self._whitener @ axes.T
        self._flat_axes = axes[:, ~kept]

    def _standard(self, rows: Values) -> Floats:
        return (rows - self._mean) / self._units

    def _can_whiten(self, rows: Values) -> bool:
        typical = _rounding_error(np.quantile(rows[:1000], [0.1, 0.9], axis=0).astype(rows.dtype))
        blur = (typical / self._units) @ np.abs(self._whitener)
        return bool(blur.size and blur.max() < _FINE_ENOUGH)

    def impossible(self, rows: Values) -> Mask:
        impossible = super().impossible(rows)
        if self._flat_axes.size:
            slack = 1e-5 + 8 * np.sum(_rounding_error(rows) / self._units)
            impossible |= np.abs(self._standard(rows) @ self._flat_axes).max(axis=1) > slack
        return impossible

    def _margin(self, **place: float) -> Target:
        if self._freedom == math.inf:
            return _scipy("norm", **place)
        return _scipy("t", self._freedom, **place)

    def views(self, rows: Values, noise: np.random.Generator) -> Iterator[View]:
        for i in self._coordinates():
            if self._spreads[i] > 0:
                margin = self._margin(loc=self._mean[i], scale=self._spreads[i])
                yield View(f"coordinate {i}", rows[:, i], margin)
        rank = self._whitener.shape[1]
        if rank < 2 or not self._can_whiten(rows):
            return
        white = (self._standard(rows) + _dither(rows, noise) / self._units) @ self._whitener
        yield View("whitened sum", white.sum(axis=1), self._margin(scale=math.sqrt(rank)))
        normal = self._freedom == math.inf
        radial = _scipy("chi2", rank) if normal else _scipy("f", rank, self._freedom, scale=rank)
        yield View("squared Mahalanobis distance", np.einsum("ij,ij->i", white, white), radial)

    def joint_outcome(self, rows: Values) -> Outcome | None:
        if self._freedom < math.inf or not self._can_whiten(rows):
            return None
        white = self._standard(rows) @ self._whitener
        return Covariance().of_draws(rows - self._mean, white, self._mean, self._shape)


class Shares(VectorTarget):
    """Parts of a fixed total: Dirichlet, multinomial or multivariate hypergeometric.

    The sum of any group of parts has the law of one part with their summed weight.
    """

    def __init__(self, family: str, weights: Any, total: Any) -> None:
        self._family, self._weights, self._total = family, np.asarray(weights), total
        self.dimension = self._weights.size
        self.name = f"{family} in {self.dimension} dimensions"
        if self._weights.ndim != 1 or np.ndim(total) or not (self._weights >= 0).all():
            raise invalid_target(self.name)
        self._part(self._weights[0])

    def _part(self, weight: Any) -> Target:
        whole = self._weights.sum()
        if self._family == "dirichlet":
            return _scipy("beta", weight, whole - weight)
        if self._family == "multinomial":
            return _scipy("binom", self._total, min(weight / whole, 1.0))
        return _scipy("hypergeom", whole, weight, self._total)

    def impossible(self, rows: Values) -> Mask:
        slack = 0.0 if rows.dtype.kind != "f" else 4 * self.dimension * np.finfo(rows.dtype).eps
        wrong_total = ~(np.abs(rows.sum(axis=1, dtype=float) - self._total) <= max(slack, 1e-6))
        return wrong_total | (rows < 0).any(axis=1)

    def views(self, rows: Values, noise: np.random.Generator) -> Iterator[View]:
        for i in self._coordinates():
            yield View(f"coordinate {i}", rows[:, i], self._part(self._weights[i]))
        if self.dimension > 3:
            groups = {"first half": slice(self.dimension // 2), "even": slice(0, None, 2)}
            for name, group in groups.items():
                sums = np.minimum(rows[:, group].sum(axis=1), self._total).astype(rows.dtype)
                yield View(
                    f"sum of {name} coordinates", sums, self._part(self._weights[group].sum())
                )


class Sphere(VectorTarget):
    """Directions, uniform on the unit sphere."""

    def __init__(self, dimension: int) -> None:
        self.dimension = dimension
        self.name = f"uniform_direction({dimension})"
        if not 2 <= dimension <= _MOST_DIMENSIONS:
            raise invalid_target(self.name, f"it needs 2 to {_MOST_DIMENSIONS:,} dimensions")

    def impossible(self, rows: Values) -> Mask:
        slack = 1e-6 + 4 * _rounding_error(rows).sum()
        return ~(np.abs(np.linalg.norm(rows.astype(float), axis=1) - 1) <= slack)

    def views(self, rows: Values, noise: np.random.Generator) -> Iterator[View]:
        shape = (self.dimension - 1) / 2
        height = _scipy("beta", shape, shape, loc=-1, scale=2)
        for i in self._coordinates():
            yield View(f"coordinate {i}", rows[:, i], height)
        if _rounding_error(rows).max() > _FINE_ENOUGH**2:
            return
        diagonal = rows.sum(axis=1, dtype=float) / math.sqrt(self.dimension)
        yield View("diagonal", diagonal.clip(-1, 1).astype(rows.dtype), height)


class VectorReference(VectorTarget):
    """Rows from a reference sampler. Both samples go through the same functions."""

    def __init__(self, name: str, draws: Values) -> None:
        self.name = name
        self.dimension = draws.shape[1]
        self._draws = draws
        if not self.dimension:
            raise InputError("The reference has the wrong shape: its rows are empty. Mend it.")

    def views(self, rows: Values, noise: np.random.Generator) -> Iterator[View]:
        for i in self._coordinates():
            yield View(f"coordinate {i}", rows[:, i], Reference(self.name, self._draws[:, i]))
        if self.dimension < 2:
            return
        # Scales come from the pooled rows, which keeps the two samples exchangeable.
        both = np.concatenate([rows, self._draws])
        if np.float32 in (rows.dtype, self._draws.dtype):
            both = both.astype(np.float32)
        low, middle, high = np.quantile(both, [0.1, 0.5, 0.9], axis=0, method="lower").astype(float)
        scaled = (both - middle) / np.where(high > low, high - low, 1.0)
        combinations = {
            "scaled sum": scaled.sum(axis=1),
            "alternating sum": scaled[:, ::2].sum(axis=1) - scaled[:, 1::2].sum(axis=1),
            "scaled distance from the middle": np.linalg.norm(scaled, axis=1),
        }
        for name, values in combinations.items():
            values = values.round(10)  # where the sum is constant, only rounding error is left
            yield View(name, values[: len(rows)], Reference(self.name, values[len(rows) :]))


def vector_target(frozen: Any) -> VectorTarget | None:
    """None for a family whose views are not known here."""
    family = type(frozen).__name__.removesuffix("_frozen")
    if family == "multivariate_normal":
        return Elliptical(np.asarray(frozen.mean, float), np.asarray(frozen.cov, float))
    if family == "multivariate_t":
        return Elliptical(np.asarray(frozen.loc, float), np.asarray(frozen.shape), frozen.df)
    if family == "dirichlet":
        return Shares(family, frozen.alpha, 1)
    if family == "multinomial":
        return Shares(family, frozen.p, frozen.n)
    if family == "multivariate_hypergeom":
        return Shares(family, frozen.m, frozen.n)
    if family == "uniform_direction":
        return Sphere(frozen.dim)
    return None
