"""Acceptance-rejection for a user's density or pmf."""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.samplers._acceptance import AcceptanceSampler, checked_constant, require_envelope
from rngaudit.samplers._base import BATCH, Inversion, Sampler, Transform, Values
from rngaudit.samplers._functions import (
    EVERYWHERE,
    Density,
    Law,
    Support,
    UserFunction,
    checked_support,
    is_distribution,
)
from rngaudit.samplers._inverse import InverseTransform, NumericalInverse, as_sampler
from rngaudit.samplers._quadrature import IntegratedDensity
from rngaudit.samplers._tables import LONGEST_TABLE, read_table, table_law
from rngaudit.samplers._uniforms import LEVELS, Uniforms

_FAR_TAILS = np.array([1e-12, 1 - 1e-12])
_SLACK = 1e-6  # a mass this close to 1 is 1


def _with_density(proposal: Sampler) -> Sampler:
    if isinstance(proposal, InverseTransform | NumericalInverse) and proposal._given_target is None:
        raise InputError(
            "Rejection needs the proposal's density g, which a quantile function or a CDF does not "
            "give precisely. Pass the proposal its scipy distribution as target=."
        )
    return proposal


class _UserRejection(AcceptanceSampler):
    _method: ClassVar[str]
    _discrete: ClassVar[bool]

    def __init__(
        self,
        density: Any,
        proposal: Any,
        c: float | None = None,
        *,
        support: Support = EVERYWHERE,
        target: Any = None,
    ) -> None:
        if self._discrete and isinstance(density, Mapping | list | tuple | np.ndarray):
            density = table_law(*read_table(density))
        self._proposal = _with_density(as_sampler("The proposal", proposal))
        self._g = self._law(self._proposal.target)
        law = self._law(density) if is_distribution(density) else None
        low, high = checked_support(support)
        support = max(low, self._g.support[0]), min(high, self._g.support[1])
        function = UserFunction("density", law.density if law else density)
        self._f = Density(function, support, self._discrete)
        grid = self._grid()
        if not self._ratio(grid).any():
            raise InputError("f is 0 wherever the proposal has mass. Choose another proposal.")
        if c is None:
            self._require_bounded(grid)
        self.c = checked_constant(c, *self._peak(grid))
        mass, make_target = self._normalise(grid)
        if law and (low, high) == EVERYWHERE:
            self._require_covered(law, mass)
            mass, target = 1, density if target is None else target
        self._mass = 1.0 if abs(mass - 1) < _SLACK else mass
        super().__init__(self._method, make_target, target)

    def _law(self, distribution: Any) -> Law:
        law = Law(distribution)
        if law.discrete != self._discrete:
            raise InputError(
                "Rejection takes a continuous density and proposal, "
                "and DiscreteRejection a discrete pmf and proposal."
            )
        return law

    def _candidates_at(self, levels: Floats) -> Values:
        if isinstance(self._proposal, Inversion):
            return self._proposal._quantile(levels)
        return self._g.quantile(levels)

    def _grid(self) -> Values:
        """Points of the support, as dense as the candidates are and as far out as they go."""
        points = self._candidates_at(LEVELS)
        return np.unique(np.clip(points[np.isfinite(points)], *self._f.support))

    def _ratio(self, x: Values) -> Floats:
        with np.errstate(all="ignore"):
            ratio = self._f(x) / self._g.density(x)
        return np.where(np.isnan(ratio), 0, ratio)  # both are 0, or both infinite

    def _require_bounded(self, grid: Values) -> None:
        """A ratio that still climbs where the candidates end has no bound."""
        ratio = self._ratio(grid)
        low, high = np.sort(self._candidates_at(_FAR_TAILS))
        inner, top = ratio[(grid >= low) & (grid <= high)], ratio.argmax()
        if math.isinf(ratio[top]) or ratio[top] > 1.01 * inner.max(initial=0):
            raise InputError(
                f"f > c*g whatever c is: f/g grows without bound towards x = {grid[top]:.6g}. "
                "Choose a proposal with more mass there."
            )

    def _peak(self, grid: Values) -> tuple[float, float]:
        """The largest f/g and where it is, by zooming in on the highest summits of the grid."""
        ratio = np.r_[-1, self._ratio(grid), -1]
        summits = np.flatnonzero((ratio[1:-1] >= ratio[:-2]) & (ratio[1:-1] >= ratio[2:]))
        highest = summits[np.argsort(ratio[summits + 1])[-5:]]
        return max(self._zoom(grid, int(summit)) for summit in highest)

    def _zoom(self, points: Values, top: int) -> tuple[float, float]:
        for _ in range(0 if self._discrete else 6):
            low, high = points[max(top - 1, 0)], points[min(top + 1, len(points) - 1)]
            points = np.unique(np.r_[np.linspace(low, high, 257), points[top]])
            top = int(self._ratio(points).argmax())
        return float(self._ratio(points[top : top + 1])[0]), float(points[top])

    def _require_covered(self, law: Law, mass: float) -> None:
        low, high = self._g.support
        missed = 1 - mass if self._discrete else law.cdf(low) + law.sf(high)
        if missed > _SLACK:
            raise InputError(
                f"f > c*g where the proposal has no mass: it misses {missed:.3g} of the target. "
                "Choose a wider proposal, or give support=(low, high) to truncate the target."
            )

    @abstractmethod
    def _normalise(self, grid: Values) -> tuple[float, Callable[[], Any]]:
        """The mass of f, and how to make the law that is proportional to it."""

    def _attempt(self, uniforms: Uniforms, most: int) -> tuple[Values, int]:
        proposal = self._proposal
        if isinstance(proposal, Transform):
            most = min(most, max(1, BATCH // proposal._width))
            rows = uniforms.rows(most, proposal._width + 1)
            candidates, tests = proposal._transform(rows[:, :-1]), rows[:, -1]
        else:  # its uniforms per candidate vary, so the tests come after the batch
            candidates, tests = proposal._draw(uniforms, most), uniforms.take(most)
        ratio = self._ratio(candidates)
        if most:
            require_envelope(self.c, ratio.max(), candidates[ratio.argmax()])
        return candidates[tests * self.c < ratio], most


class Rejection(_UserRejection):
    """A density f by rejection: a candidate x from g is kept if u < f(x) / (c g(x)).

    ``density`` is a scipy distribution, or a function that need not be normalised. It is cut off
    outside ``support`` and the proposal's. ``proposal`` is a sampler or a scipy distribution.
    The best ``c`` is found unless one is given.
    """

    _method = "rejection"
    _discrete = False

    def _grid(self) -> Values:
        grid = super()._grid()
        return np.unique(np.r_[grid, np.linspace(grid[0], grid[-1], 1025)[1:-1]])

    def _normalise(self, grid: Values) -> tuple[float, Callable[[], Any]]:
        integrated = IntegratedDensity(self._f, grid)
        return integrated.mass, integrated.target


class DiscreteRejection(_UserRejection):
    """A pmf f by rejection: a candidate k from g is kept if u < f(k) / (c g(k)).

    ``density`` is a table, a scipy distribution or a function. The rest is as for ``Rejection``.
    """

    _method = "discrete-rejection"
    _discrete = True

    def _grid(self) -> Values:
        if self._g.atoms is not None:
            return self._g.atoms
        low, high = self._f.support
        if not high - low < LONGEST_TABLE:
            low, high = super()._grid()[[0, -1]]
        if high - low >= LONGEST_TABLE:
            raise InputError(
                f"The proposal spreads over more than {LONGEST_TABLE:,} values, too many to check "
                "that f <= c*g. Narrow it, or give support=(low, high)."
            )
        return np.arange(math.ceil(low), math.floor(high) + 1)

    def _normalise(self, grid: Values) -> tuple[float, Callable[[], Any]]:
        masses = self._f(grid)
        return float(masses.sum()), partial(table_law, grid, masses)
