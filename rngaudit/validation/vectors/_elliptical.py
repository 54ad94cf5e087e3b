"""The multivariate normal and Student's t."""

import math
from collections.abc import Iterator

import numpy as np

from rngaudit.checks._base import Outcome
from rngaudit.checks.samples._covariance import Covariance
from rngaudit.checks.samples._pairs import gram, most_suspicious
from rngaudit.core._stream import Floats
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._scipy_cdfs import invalid_target
from rngaudit.distributions._target import Mask, Target
from rngaudit.validation.vectors._base import Vectors, VectorTarget, View, scipy_target
from rngaudit.validation.vectors._layout import Layout
from rngaudit.validation.vectors._pair_sums import Links, pair_outcome

_FINE_ENOUGH = 1e-3  # rounding, as a share of the spread, that a combination can ignore
_SHARP = 1e4  # times the error of an eigenvalue
_FAR = 12.0  # standard deviations
_UNSEEN_SCALE = 1e3  # how far a row's coordinates may understate its scale
_FINE_FOR_A_PAIR = 0.02  # it adds a sixth of its square to the variance


class Elliptical(VectorTarget):
    """With finite ``freedom`` it is Student's t. It may be singular."""

    def __init__(self, mean: Floats, shape: Floats, freedom: float = math.inf) -> None:
        self._mean, self._shape, self._freedom = mean, shape, freedom
        self.dimension = len(mean)
        kind = "multivariate_normal" if freedom == math.inf else "multivariate_t"
        self.name = f"{kind} in {self.dimension} dimensions"
        if not (np.isfinite(mean).all() and np.isfinite(shape).all() and freedom > 0):
            raise invalid_target(self.name)
        self._spreads = np.sqrt(np.diag(shape))
        self._units = np.where(self._spreads > 0, self._spreads, 1.0)
        self._correlation = shape / np.outer(self._units, self._units)
        self._variances, self._axes = np.linalg.eigh(self._correlation)

    def meet(self, vectors: Vectors) -> None:
        """An axis counts as flat if factorising the covariance in this dtype would blur it."""
        super().meet(vectors)
        variances, axes = self._variances, self._axes
        error = max(vectors.rounding.format.eps * self.dimension**0.5, 1e-14 * variances.max())
        self._least_variance = _SHARP * error
        kept = variances > self._least_variance
        self._whitener = axes[:, kept] / np.sqrt(variances[kept])
        if kept.all():  # the symmetric root keeps each coordinate as near itself as it can be
            self._whitener = self._whitener @ axes.T
        self._flat_axes = axes[:, ~kept]
        self._flat_reach = _FAR * np.sqrt(np.abs(variances[~kept]) + 4 * error)

    def _standard(self, rows: Values) -> Floats:
        return (rows - self._mean) / self._units

    def _can_whiten(self, vectors: Vectors) -> bool:
        blur = np.sqrt((vectors.steps(0.8) / self._units) ** 2 @ self._whitener**2)
        return bool(blur.size and blur.max() < _FINE_ENOUGH)

    def impossible(self, vectors: Vectors) -> Mask:
        impossible = super().impossible(vectors)
        if self._flat_axes.size:
            standard, reach = self._standard(vectors.rows), self._flat_reach
            if self._freedom < math.inf:  # each row has a scale of its own
                reach = reach * _UNSEEN_SCALE * (1 + np.abs(standard).max(axis=1, keepdims=True))
            slack = 1e-5 + 8 * np.sum(vectors.steps(1) / self._units) + reach
            impossible |= (np.abs(standard @ self._flat_axes) > slack).any(axis=1)
        return impossible

    def fault(self, row: Values, layout: Layout) -> str:
        if not np.isfinite(row).all():
            return super().fault(row, layout)
        return "one that leaves the subspace which the singular covariance allows"

    def _margin(self, **place: float) -> Target:
        if self._freedom == math.inf:
            return scipy_target("norm", **place)
        return scipy_target("t", self._freedom, **place)

    def coordinate(self, column: int, layout: Layout) -> Target | None:
        spread = self._spreads[column]
        return self._margin(loc=self._mean[column], scale=spread) if spread > 0 else None

    def pairs(self, vectors: Vectors) -> Outcome | None:
        """Signs agree as the correlation says, however heavy the tails are."""
        chosen, rows = vectors.chosen, vectors.chosen_rows
        wanted = self._correlation[np.ix_(chosen, chosen)].clip(-1, 1)
        mean, units, angles = self._mean[chosen], self._units[chosen], np.arcsin(wanted)
        agreement, due = (
            gram(rows, lambda part: np.sign(part - mean)) / len(rows),
            angles * 2 / np.pi,
        )
        scores = (agreement - due) * np.sqrt(len(rows) / np.maximum(1 - due**2, 1e-3))
        varying = np.outer(*[self._spreads[chosen] > 0] * 2)
        links = Links(np.sin(agreement * np.pi / 2), wanted, scores * varying)
        more = []
        if self._freedom == math.inf:
            sizes = gram(rows, lambda part: np.abs(part - mean) / units - math.sqrt(2 / np.pi))
            due = (wanted * angles + np.sqrt(1 - wanted**2) - 1) * 2 / np.pi
            more = list(most_suspicious((sizes / len(rows) - due) * varying, 1))
        blurs = vectors.steps(0.8) / self._units
        return pair_outcome(vectors, links, lambda i, j: self._pair(vectors, i, j, blurs), more)

    def _pair(self, vectors: Vectors, i: int, j: int, blurs: Floats) -> View | None:
        """The narrower of their sum and their difference, if rounding leaves it sharp enough."""
        rho, both = self._correlation[i, j], [i, j]
        for sign in (-1, 1) if rho > 0 else (1, -1):
            spread = math.sqrt(max(2 + 2 * sign * rho, 0))
            sharp = spread**2 > min(self._least_variance, 0.5)
            if sharp and math.hypot(*blurs[both]) < _FINE_FOR_A_PAIR * spread:
                z = (vectors.dithered(both) - self._mean[both]) / self._units[both]
                name = f"standardised {'sum' if sign > 0 else 'difference'}"
                return View(name, z[:, 0] + sign * z[:, 1], self._margin(scale=spread))
        return None

    def sums(self, vectors: Vectors) -> Iterator[View]:
        rank = self._whitener.shape[1]
        if rank < 2 or not self._can_whiten(vectors):
            return
        white = self._standard(vectors.dithered()) @ self._whitener
        yield View("whitened sum", white.sum(axis=1), self._margin(scale=math.sqrt(rank)))
        radial = (
            scipy_target("chi2", rank)
            if self._freedom == math.inf
            else scipy_target("f", rank, self._freedom, scale=rank)
        )
        yield View("squared Mahalanobis distance", np.einsum("ij,ij->i", white, white), radial)

    def joint_outcome(self, vectors: Vectors) -> Outcome | None:
        if self._freedom < math.inf or not self._can_whiten(vectors):
            return None
        white = self._standard(vectors.rows) @ self._whitener
        return Covariance().of_draws(vectors.rows - self._mean, white, self._mean, self._shape)
