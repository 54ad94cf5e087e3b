"""A sample in the forms that checks read: tallied, and as uniforms through the target's CDF."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._reference_law import ReferenceLaw
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._target import Law

_EVEN_KNOTS = 2048
_TAIL_KNOTS = 96
_SMALLEST_UNIFORM = 2.0**-44  # a uniform of exactly 0 must not become an endless normal score


@dataclass(frozen=True)
class Knots:
    """The values at which the CDF was evaluated, with P(X < value) and P(X <= value)."""

    places: Values  # in Sample.distinct
    below: Floats
    through: Floats


class Sample:
    """Possible values in the order drawn, and the law that they should follow.

    The CDF is evaluated at a few thousand order statistics only, the knots. They cut the line into
    segments: each knot's own cell, and the stretches between. Given how many values fall in each
    segment, their uniforms are independent and uniform within it, so drawing them afresh there is
    exact. That one step handles atoms, rounding and slow CDFs.
    """

    def __init__(
        self,
        values: Values,
        law: Law,
        noise: np.random.Generator,
        *,
        bits: int,
        calls: Values | None = None,
    ) -> None:
        self.values = values
        self.size = len(values)
        self.law = law
        self.noise = noise
        self.bits = bits
        self.grain = 2.0**-bits  # how far a sound sampler's chances may be from the law's
        self.calls = calls
        self.order = np.argsort(values)
        self.ordered = values[self.order]
        changes = np.flatnonzero(self.ordered[1:] != self.ordered[:-1]) + 1
        self.bounds = np.concatenate([[0], changes, [self.size]])  # of each value's run in ordered
        self.counts = np.diff(self.bounds)
        self.has_ties = len(self.counts) < self.size
        self.distinct = self.ordered[self.bounds[:-1]] if self.has_ties else self.ordered
        law.spread = float(self.ordered[self.size * 9 // 10]) - float(self.ordered[self.size // 10])

    def place_of_rank(self, ranks: Values) -> Values:
        """Where in ``distinct`` the values of these ranks are. Ranks count from 0."""
        return np.searchsorted(self.bounds, ranks, "right") - 1

    def in_drawn_order(self, per_value: Values) -> Values:
        """From one item for each of ``distinct`` to one for each of ``values``."""
        spread = np.empty(self.size, per_value.dtype)
        spread[self.order] = np.repeat(per_value, self.counts)
        return spread

    @cached_property
    def tie_rate(self) -> float:
        """The share of all pairs of draws that are equal."""
        if not self.has_ties:
            return 0.0
        return float(np.sum(self.counts * (self.counts - 1.0))) / (self.size * (self.size - 1))

    @cached_property
    def tail_ranks(self) -> Values:
        """Depths into a tail, counted from 1, in about geometric progression."""
        return np.unique(np.geomspace(1, self.size // 2, _TAIL_KNOTS).round().astype(np.intp))

    @cached_property
    def knots(self) -> Knots:
        places = np.arange(len(self.distinct))
        if len(places) > _EVEN_KNOTS:
            even = np.linspace(0, self.size - 1, _EVEN_KNOTS).astype(np.intp)
            ranks = np.concatenate([even, self.tail_ranks - 1, self.size - self.tail_ranks])
            places = np.unique(self.place_of_rank(ranks))
        cells = self.law.cells if self.has_ties else self.law.cells_of_untied
        edges = np.column_stack(cells(self.distinct[places])).ravel()
        middle = np.searchsorted(places, self.place_of_rank(np.array(self.size // 2)))
        edges = _rising(edges, 2 * int(middle))
        return Knots(places, edges[::2], edges[1::2])

    def cells_at_ranks(self, ranks: Values) -> tuple[Floats, Floats]:
        """The cells of the values at ``ranks``, which must be those of knots."""
        knot = np.searchsorted(self.knots.places, self.place_of_rank(ranks))
        return self.knots.below[knot], self.knots.through[knot]

    @cached_property
    def uniforms(self) -> Floats:
        """Independent and uniform on (0, 1), if the sampler is sound."""
        knots = self.knots
        cuts = np.column_stack([self.bounds[knots.places], self.bounds[knots.places + 1]]).ravel()
        counts = np.diff(cuts)
        if isinstance(self.law, ReferenceLaw):  # the law of uniforms' own order statistics
            edges = np.append(0, self.noise.standard_gamma(counts).cumsum())
            edges /= edges[-1]
        elif self.has_ties and self.grain * self.size > 1 and not self.law.exact_integers:
            edges = self._edges_on_a_coarse_grid(counts)
        else:
            edges = np.column_stack([knots.below, knots.through]).ravel()
        segment = np.empty(self.size, np.int16)
        segment[self.order] = np.repeat(np.arange(len(counts), dtype=np.int16), counts)
        uniforms = self.noise.random(self.size)
        uniforms *= np.diff(edges).take(segment)
        uniforms += edges.take(segment)
        return np.clip(uniforms, _SMALLEST_UNIFORM, 1 - _SMALLEST_UNIFORM, out=uniforms)

    def _edges_on_a_coarse_grid(self, counts: Values) -> Floats:
        """Each knot also stands for the gaps beside it, as far as the declared bits allow.

        The sampler may round down, to nearest or up. The likeliest, given ``counts``, is taken.
        """
        knots, last = self.knots, len(self.distinct) - 1
        previous = self.law.cells(self.distinct[np.maximum(knots.places - 1, 0)])[1]
        following = self.law.cells(self.distinct[np.minimum(knots.places + 1, last)])[0]
        gaps = np.column_stack([previous - knots.below, following - knots.through])
        gaps = np.nan_to_num(gaps).clip([-1, 0], [0, 1])
        cells = np.column_stack([knots.below, knots.through])
        candidates = []
        for upward in (1.0, 0.5, 0.0):
            moves = (gaps * [1 - upward, upward]).ravel()
            moves[[0, -1]] = -1, 1  # the outermost values have no neighbour to share with
            edges = cells.ravel() + moves.clip(-self.grain, self.grain)
            candidates.append(np.maximum.accumulate(edges.clip(0, 1)))
        return max(candidates, key=lambda edges: np.sum(counts * np.log(np.diff(edges) + 1e-300)))

    @cached_property
    def scores(self) -> Floats:
        """Independent standard normals, if the sampler is sound."""
        return special.ndtri(self.uniforms)

    @cached_property
    def sizes(self) -> Floats:
        """How far each value is from the median: uniform, and independent of its side."""
        return np.maximum(np.abs(2 * self.uniforms - 1), _SMALLEST_UNIFORM)


def _rising(edges: Floats, middle: int) -> Floats:
    """Mend a CDF that is imprecise far out, trusting it more the nearer it is to the middle."""
    if np.isnan(edges).mean() > 0.5:
        raise InputError(
            "The target's CDF gives NaN at the sampled values, so its parameters are invalid "
            "or too extreme for it. Check them."
        )
    middle = min(middle, len(edges) - 2)
    mended = np.empty(len(edges))
    mended[middle::-1] = np.fmin.accumulate(edges[middle::-1])
    mended[middle:] = np.fmax.accumulate(edges[middle:])
    return np.maximum.accumulate(np.nan_to_num(mended))
