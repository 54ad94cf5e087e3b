"""A sample in the forms that checks read: tallied, and as uniforms through the target's CDF."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from rngaudit.core._stream import Floats
from rngaudit.distributions._grid_allowance import on_a_coarse_grid, rounded_twice
from rngaudit.distributions._reference_law import ReferenceLaw
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sorting import sorted_order
from rngaudit.distributions._target import Law

_EVEN_KNOTS = 2048
_FEW_KNOTS = 128
_TAIL_KNOTS = 96
_MOST_UNDEFINED = 0.002  # the share of the draws at which the CDF may fail
_SMALLEST_UNIFORM = 2.0**-44  # a uniform of exactly 0 must not become an endless normal score


@dataclass(frozen=True)
class Knots:
    """The values at which the CDF was evaluated, with P(X < value) and P(X <= value)."""

    places: Values  # in Sample.distinct
    below: Floats
    through: Floats
    mended: Floats  # how far each had to move for the CDF to rise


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
        brief: bool = False,
    ) -> None:
        self.values = values
        self.size = len(values)
        self.law = law
        self.noise = noise
        self.bits = bits
        self.grain = 2.0**-bits  # how far a sound sampler's chances may be from the law's
        self.calls = calls
        self._even_knots = _FEW_KNOTS if brief else _EVEN_KNOTS
        self.order, self.ordered = sorted_order(values)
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
        if len(places) > self._even_knots:
            even = np.linspace(0, self.size - 1, self._even_knots).astype(np.intp)
            ranks = np.concatenate([even, self.tail_ranks - 1, self.size - self.tail_ranks])
            places = np.unique(self.place_of_rank(ranks))
        cells = self.law.cells if self.has_ties else self.law.cells_of_untied
        edges = np.column_stack(cells(self.distinct[places])).ravel()
        middle = np.searchsorted(places, self.place_of_rank(np.array(self.size // 2)))
        edges = self._without_nan(edges, places)
        rising = _rising(edges, 2 * int(middle))
        mended = np.abs(rising - edges).reshape(-1, 2).max(axis=1)
        return Knots(places, rising[::2], rising[1::2], mended)

    def _without_nan(self, edges: Floats, places: Values) -> Floats:
        """Where the CDF fails for a few draws, they are taken to lie just where they should."""
        undefined = np.isnan(edges)
        if not undefined.any():
            return edges
        assert self.law.curve is not None
        shares = self._cuts(places) / self.size
        if np.gradient(shares)[undefined].sum() > max(_MOST_UNDEFINED, 2 / self.size):
            place = places[np.flatnonzero(undefined)[undefined.sum() // 2] // 2]
            raise self.law.curve.undefined(self.law.on_curve(self.distinct[place : place + 1])[0])
        known = np.r_[-0.5 / self.size, shares[~undefined], 1 + 0.5 / self.size]
        return np.where(undefined, np.interp(shares, known, np.r_[0, edges[~undefined], 1]), edges)

    def _cuts(self, places: Values) -> Values:
        """The ranks at which the runs of these values begin and end."""
        return np.column_stack([self.bounds[places], self.bounds[places + 1]]).ravel()

    def cells_at_ranks(self, ranks: Values) -> tuple[Floats, Floats]:
        """The cells of the values at ``ranks``, which must be those of knots."""
        knot = np.searchsorted(self.knots.places, self.place_of_rank(ranks))
        return self.knots.below[knot], self.knots.through[knot]

    @cached_property
    def _segments(self) -> tuple[Values, Floats]:
        """How many values each segment holds, and the edges of the segments among the uniforms."""
        knots = self.knots
        counts = np.diff(self._cuts(knots.places))
        edges = np.column_stack([knots.below, knots.through])
        is_reference = isinstance(self.law, ReferenceLaw)
        if not (is_reference or self.smoothed):
            return counts, edges.ravel()
        ideal = np.append(0, self.noise.standard_gamma(counts).cumsum())
        ideal = ideal.reshape(-1, 2) / ideal[-1]  # the law of uniforms' own order statistics
        if is_reference:
            return counts, ideal.ravel()
        if self._is_coarse:
            edges = on_a_coarse_grid(edges, self._beside_knots(), ideal, self.grain)
        if self.blurs.any():
            edges = rounded_twice(edges, ideal, self.blurs)
        return counts, np.maximum.accumulate(edges.ravel().clip(0, 1))

    @property
    def _is_coarse(self) -> bool:
        return self.has_ties and self.grain * self.size > 1 and not self.law.exact_integers

    @property
    def smoothed(self) -> bool:
        """Whether allowances move the cells, which leaves the uniforms a little too even."""
        return self._is_coarse or bool(self.blurs.any())

    def _beside_knots(self) -> Floats:
        """The middles of the cells of each knot's two neighbours; 0 and 1 beyond the outermost."""
        knots = self.knots
        places = (knots.places[:, None] + [-1, 1]).clip(0, len(self.distinct) - 1)
        middles = np.mean(self.law.cells(self.distinct[places.ravel()]), axis=0)
        middles[[0, -1]] = 0, 1
        return np.where(np.isnan(middles), np.repeat(knots.below, 2), middles).reshape(-1, 2)

    @cached_property
    def blurs(self) -> Floats:
        return self.law.blurs(self.distinct[self.knots.places])

    def blurs_at_ranks(self, ranks: Values) -> Floats:
        return self.blurs[np.searchsorted(self.knots.places, self.place_of_rank(ranks))]

    @cached_property
    def sorted_uniforms(self) -> Floats:
        """Without ties they are made in order, from exponential spacings within each segment."""
        if self.has_ties:
            return np.sort(self.uniforms)
        counts, edges = self._segments
        sums = self.noise.standard_exponential(self.size).cumsum()
        ends = sums[counts.cumsum() - 1]
        starts = np.append(0, ends[:-1])
        lengths = ends - starts + self.noise.standard_exponential(len(counts))
        sums -= np.repeat(starts, counts)
        sums *= np.repeat(np.diff(edges) / lengths, counts)
        sums += np.repeat(edges[:-1], counts)
        return np.clip(sums, _SMALLEST_UNIFORM, 1 - _SMALLEST_UNIFORM, out=sums)

    @cached_property
    def uniforms(self) -> Floats:
        """Independent and uniform on (0, 1), if the sampler is sound."""
        if not self.has_ties:
            uniforms = np.empty(self.size)
            uniforms[self.order] = self.sorted_uniforms
            return uniforms
        counts, edges = self._segments
        segment = np.empty(self.size, np.int16)
        segment[self.order] = np.repeat(np.arange(len(counts), dtype=np.int16), counts)
        uniforms = self.noise.random(self.size)
        uniforms *= np.diff(edges).take(segment)
        uniforms += edges.take(segment)
        return np.clip(uniforms, _SMALLEST_UNIFORM, 1 - _SMALLEST_UNIFORM, out=uniforms)

    @cached_property
    def scores(self) -> Floats:
        """Independent standard normals, if the sampler is sound."""
        return special.ndtri(self.uniforms)

    @cached_property
    def sizes(self) -> Floats:
        """How far each value is from the median: uniform, and independent of its side."""
        sizes = 2 * self.uniforms
        sizes -= 1
        return np.maximum(np.abs(sizes, out=sizes), _SMALLEST_UNIFORM, out=sizes)


def _rising(edges: Floats, middle: int) -> Floats:
    """Mend a CDF that is imprecise far out, trusting it more the nearer it is to the middle."""
    middle = min(middle, len(edges) - 2)
    mended = np.empty(len(edges))
    mended[middle::-1] = np.minimum.accumulate(edges[middle::-1])
    mended[middle:] = np.maximum.accumulate(edges[middle:])
    return np.maximum.accumulate(mended)
