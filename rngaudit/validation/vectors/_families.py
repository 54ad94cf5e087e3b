"""Parts of a fixed total, directions, and the choice among scipy's families of vectors."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from rngaudit.checks._base import Outcome
from rngaudit.distributions._float_formats import FLOAT32
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._scipy_cdfs import invalid_target
from rngaudit.distributions._target import Mask, Target, show_number
from rngaudit.validation.vectors._base import Vectors, VectorTarget, View, scipy_target
from rngaudit.validation.vectors._elliptical import Elliptical
from rngaudit.validation.vectors._layout import Layout
from rngaudit.validation.vectors._pair_sums import correlations, pair_outcome

_MOST_DIMENSIONS = 10**6


def _sums_are_sharp(vectors: Vectors) -> bool:
    """Whether a sum can be taken as rounded once."""
    rounding = vectors.rounding
    return rounding.whole or (not rounding.printed and rounding.format.digits >= FLOAT32.digits)


class Shares(VectorTarget):
    """Dirichlet, multinomial, their mixture, or multivariate hypergeometric.

    The sum of any group of parts has the law of one part with their summed weight.
    """

    def __init__(self, family: str, weights: Any, total: Any) -> None:
        self._family, self._weights, self._total = family, np.asarray(weights), total
        self.dimension = self._weights.size
        self.name = f"{family} in {self.dimension} dimensions"
        if self._weights.ndim != 1 or np.ndim(total) or not (self._weights >= 0).all():
            raise invalid_target(self.name)
        self._part = cache(self._law_of)
        self._part(self._weights[0].item())

    def _law_of(self, weight: Any) -> Target:
        whole = self._weights.sum()
        if self._family == "dirichlet":
            return scipy_target("beta", weight, whole - weight)
        if self._family == "dirichlet_multinomial":
            return scipy_target("betabinom", self._total, weight, whole - weight)
        if self._family == "multinomial":
            return scipy_target("binom", self._total, min(weight / whole, 1.0))
        return scipy_target("hypergeom", whole, weight, self._total)

    def impossible(self, vectors: Vectors) -> Mask:
        rows, rounding, slack = vectors.rows, vectors.rounding, 1e-6
        if not rounding.whole:
            slack = max(slack, 4 * self.dimension * rounding.format.eps)
            if self._family != "dirichlet" or not _sums_are_sharp(vectors):
                slack = max(1e-6, min(slack, 4 * self._total * rounding.format.eps))
            slack += vectors.steps(1).sum() if rounding.printed or self._total > 2**24 else 0
        wrong_total = ~(np.abs(rows.sum(axis=1, dtype=float) - self._total) <= slack)
        return wrong_total | (rows.min(axis=1) < 0)

    def fault(self, row: Values, layout: Layout) -> str:
        if not np.isfinite(row).all():
            return super().fault(row, layout)
        if row.min() < 0:
            return f"one whose {layout.name(int(row.argmin()))} is {show_number(row.min())}"
        return f"one whose sum is {row.sum(dtype=float):.12g} and not {self._total}"

    def coordinate(self, column: int, layout: Layout) -> Target:
        return self._part(self._weights[column].item())

    def _group(self, name: str, vectors: Vectors, group: Any) -> View | None:
        weight = self._weights[group].sum()
        blurred = self._family == "dirichlet" and not _sums_are_sharp(vectors)
        if self.dimension < 4 or blurred or not 0 < weight < self._weights.sum():
            return None
        rows = vectors.rows
        sums = rows[:, group].sum(axis=1, dtype=float if rows.dtype.kind == "f" else None)
        if self._family == "dirichlet":
            sums = np.minimum(sums, 1).astype(vectors.rounding.format.name)
        return View(name, sums, self._part(weight.item()))

    def pairs(self, vectors: Vectors) -> Outcome | None:
        shares = (self._weights / self._weights.sum())[vectors.chosen]
        odds, spreads = np.sqrt(shares / (1 - shares)), self._total * np.sqrt(shares * (1 - shares))
        wanted = -np.outer(odds, odds)
        links = correlations(vectors.chosen_rows, self._total * shares, spreads, wanted)
        return pair_outcome(vectors, links, lambda i, j: self._group("sum", vectors, [i, j]))

    def sums(self, vectors: Vectors) -> Iterator[View]:
        groups = {"first half": slice(self.dimension // 2), "even": slice(0, None, 2)}
        for name, group in groups.items():
            if view := self._group(f"sum of {name} coordinates", vectors, group):
                yield view


class Sphere(VectorTarget):
    """Directions, uniform on the unit sphere. The height along any axis has the same law."""

    def __init__(self, dimension: int) -> None:
        self.dimension = dimension
        self.name = f"uniform_direction({dimension})"
        if not 2 <= dimension <= _MOST_DIMENSIONS:
            raise invalid_target(self.name, f"it needs 2 to {_MOST_DIMENSIONS:,} dimensions")
        shape = (dimension - 1) / 2
        self._height = scipy_target("beta", shape, shape, loc=-1, scale=2)

    def impossible(self, vectors: Vectors) -> Mask:
        slack = 1e-6 + 4 * vectors.steps(1).sum()
        return ~(np.abs(np.linalg.norm(vectors.rows.astype(float), axis=1) - 1) <= slack)

    def fault(self, row: Values, layout: Layout) -> str:
        return f"one of length {np.linalg.norm(row.astype(float)):.12g}"

    def coordinate(self, column: int, layout: Layout) -> Target:
        return self._height

    def _along(self, name: str, vectors: Vectors, columns: Any) -> View | None:
        if not _sums_are_sharp(vectors):
            return None
        part = vectors.rows[:, columns]
        heights = (part.sum(axis=1, dtype=float) / math.sqrt(part.shape[1])).clip(-1, 1)
        return View(name, heights.astype(vectors.rounding.format.name), self._height)

    def pairs(self, vectors: Vectors) -> Outcome | None:
        zeros = np.zeros(len(vectors.chosen))
        links = correlations(vectors.chosen_rows, zeros, zeros + 1, np.outer(zeros, zeros))
        return pair_outcome(vectors, links, lambda i, j: self._along("scaled sum", vectors, [i, j]))

    def sums(self, vectors: Vectors) -> Iterator[View]:
        if view := self._along("diagonal", vectors, slice(None)):
            yield view


def vector_target(frozen: Any) -> VectorTarget | None:
    """None for a family whose views are not known here."""
    family = type(frozen).__name__.removesuffix("_frozen")
    if family == "multivariate_normal":
        return Elliptical(np.asarray(frozen.mean, float), np.asarray(frozen.cov, float))
    if family == "multivariate_t":
        return Elliptical(np.asarray(frozen.loc, float), np.asarray(frozen.shape), frozen.df)
    if family == "matrix_normal":
        return Elliptical(np.ravel(frozen.mean) * 1.0, np.kron(frozen.rowcov, frozen.colcov))
    if family == "dirichlet":
        return Shares(family, frozen.alpha, 1)
    if family == "dirichlet_multinomial":
        return Shares(family, frozen.alpha, np.asarray(frozen.n).item())
    if family == "multinomial":
        return Shares(family, frozen.p, frozen.n)
    if family == "multivariate_hypergeom":
        return Shares(family, frozen.m, frozen.n)
    if family == "uniform_direction":
        return Sphere(frozen.dim)
    return None
