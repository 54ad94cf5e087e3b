"""A continuous target, rounded to the grid of the sampler's output."""

import math
from typing import Any

import numpy as np
from scipy import special

from rngaudit.core._stream import Floats
from rngaudit.distributions._cdf import Curve
from rngaudit.distributions._float_formats import FLOAT32, FLOAT64
from rngaudit.distributions._rounding import Rounding, Values
from rngaudit.distributions._target import Bound, Law

_ERROR_STEPS = 3  # how far a sound computation may stray from the nearest value
_END_ZONE_STEPS = 1024
_ROUND_TRIP_STEPS = {24: 32, 53: 1024}  # by a float's digits: how far exp(log(end)) may stray
_ROUND_TRIP_SHARE = 2.0**-16  # but no further than this share of the sample's range
_NEGLIGIBLE = 1e-7  # the chance of a cell that is not worth placing exactly
_WIDEST_BLURRED = 2.0**-6  # of a few wide cells, each must hold its own mass
_JUMP = 100  # a step of the CDF this many times its neighbours is an atom


class ContinuousLaw(Law):
    """Values next to an end of the support count as one value, the ``limit`` on that side.

    Samplers underflow there in many ways, all of them harmless.
    """

    curve: Curve

    def __init__(self, curve: Curve, rounding: Rounding) -> None:
        self.narrow_floats = rounding.format is not FLOAT64
        self._half_floats = rounding.format.digits < FLOAT32.digits
        self.curve = curve
        self.rounding = rounding
        self.ends = [float(curve.loc + curve.scale * float(end)) for end in curve.support]
        self.limits = [-math.inf, math.inf]
        self.blurred: set[float] = set()  # the limits that stand for more than the end itself
        if not rounding.finest:
            self.note = f"The samples were compared with the target rounded to {rounding}."

    def cdf(self, x: Floats, shift: Floats | float = 0.0) -> Floats:
        return self.curve.cdf((x - self.curve.loc + shift) / self.curve.scale)

    def cells(self, values: Values) -> tuple[Floats, Floats]:
        x = values.astype(float)
        down, up = self.rounding.steps(x)
        # Halfway to a neighbour is not a float64 unless the grid is coarser, or loc is taken off.
        cramped = np.minimum(down, up) < 16 * np.spacing(np.abs(x - self.curve.loc))
        below, through = self._around(x, *(np.where(cramped, s, s / 2) for s in (down, up)))
        if (wide := cramped & (through - below > _NEGLIGIBLE)).any():
            below[wide], through[wide] = self._interpolated(x[wide], down[wide], up[wide])
        if self.curve.may_jump and cramped.any():
            below, through = self._with_nearby_atoms(x, below, through)
        return self._with_limits(x, below, through)

    def _with_nearby_atoms(
        self, x: Floats, below: Floats, through: Floats
    ) -> tuple[Floats, Floats]:
        """A CDF such as floor(10 x) / 10 jumps a step or two away from the value 3 * 0.1."""
        down, up = self.rounding.steps(x)
        low, high = self._around(x, _ERROR_STEPS * down, _ERROR_STEPS * up)
        missed = high - low > np.maximum(_JUMP * (through - below), _NEGLIGIBLE)
        if missed.any():
            wide_low, wide_high = self._around(x, _JUMP * down, _JUMP * up)
            missed &= wide_high - wide_low < (1 + 1 / _JUMP) * (high - low)
        return np.where(missed, low, below), np.where(missed, high, through)

    def as_float64(self, keep_limits: bool) -> "ContinuousLaw":
        """The law at the precision in which widened samples are held."""
        law = ContinuousLaw(self.curve, Rounding(FLOAT64, self.rounding.printed))
        if keep_limits:
            law.limits = self.limits
        return law

    def cells_of_untied(self, values: Values) -> tuple[Floats, Floats]:
        if self.curve.may_jump or not self.rounding.finest:
            return self.cells(values)
        chances = self.cdf(values)
        return self._with_limits(values, chances, chances)

    def loose_cells(self, values: Values) -> tuple[Floats, Floats]:
        if self.rounding.whole:
            return self.cells(values)
        x = values.astype(float)
        down, up = self._computed_steps(x)
        return self._with_limits(x, *self._around(x, _ERROR_STEPS * down, _ERROR_STEPS * up))

    def _computed_steps(self, x: Floats) -> tuple[Floats, Floats]:
        """In 16 bits it shows that ``loc + scale * z`` is no finer than its second term."""
        down, up = self.rounding.steps(x)
        least = self.rounding.format.spacing(x - self.curve.loc) if self._half_floats else 0.0
        return np.maximum(down, least), np.maximum(up, least)

    def blurs(self, values: Values) -> Floats:
        if not self._half_floats:
            return super().blurs(values)
        down, up = self._computed_steps(values)
        below, through = self._around(values, down / 2, up / 2)
        return np.where(through - below < _WIDEST_BLURRED, np.maximum(through - below, 0), 0.0)

    def _around(self, x: Floats, down: Floats, up: Floats) -> tuple[Floats, Floats]:
        below, through = self.cdf(np.tile(x, 2), np.concatenate([-down, up])).reshape(2, -1)
        return below, through

    def _interpolated(self, x: Floats, down: Floats, up: Floats) -> tuple[Floats, Floats]:
        shifts = np.concatenate([-2 * down, -down, 0 * x, up, 2 * up])
        chances = self.cdf(np.tile(x, 5), shifts).reshape(5, -1)
        return self._halfway(chances[:4]), self._halfway(chances[1:])

    def _halfway(self, chances: Floats) -> Floats:
        """The CDF midway between the middle two of four neighbours on the grid."""
        before, rise, after = np.diff(chances, axis=0)
        low, high = chances[1:3]
        scores = special.ndtri(np.clip(chances, 1e-17, 1 - 1e-16))
        at_an_end = ((chances[0] == 0) | (chances[3] == 1)) & (rise < 0.2)
        straighter = _bend(chances) < _bend(scores)
        middle = np.where(straighter, _cubic_middle(chances), special.ndtr(_cubic_middle(scores)))
        middle = np.clip(np.where(at_an_end, (low + high) / 2, middle), low, high)
        atom = self.curve.may_jump & (rise > _JUMP * np.maximum(before, after))
        return np.where(atom, low, middle)

    def _with_limits(self, x: Floats, below: Floats, through: Floats) -> tuple[Floats, Floats]:
        return np.where(x <= self.limits[0], 0.0, below), np.where(x >= self.limits[1], 1, through)

    def far_tail(self, value: Any, side: int, step: float) -> float | None:
        z = (float(value) - self.curve.loc) / self.curve.scale
        return self.curve.far_tail(z, side, step / self.curve.scale)

    def on_curve(self, values: Values) -> Floats:
        x = values.astype(float)
        return (x - self.curve.loc + self.rounding.steps(x)[1] / 2) / self.curve.scale

    def is_end(self, value: Any) -> bool:
        return float(value) in self.limits

    def show(self, value: Any) -> str:
        if self.is_end(value):
            value = self.ends[self.limits.index(float(value))]
        return super().show(value)


def _bend(points: Floats) -> Floats:
    return np.abs(np.diff(points, 2, axis=0)).sum(axis=0) / (points[3] - points[0])


def _cubic_middle(points: Floats) -> Floats:
    return (9 * (points[1] + points[2]) - points[0] - points[3]) / 16


def bind_continuous(curve: Curve, values: Values, rounding: Rounding) -> Bound:
    law = ContinuousLaw(curve, rounding)
    if rounding.whole:
        outside = (values < law.ends[0] - 0.5) | (values > law.ends[1] + 0.5)
        return Bound(law, values, outside)
    x = values.astype(float)
    if curve.period:
        period = curve.period * curve.scale
        x -= period * np.rint((x - curve.loc) / period)
    _allow_overflow(law, x)
    impossible = ~np.isfinite(x)
    extent = float(np.ptp(x[:1000][~impossible[:1000]])) if not impossible[:1000].all() else 0.0
    for side, end in zip((-1, 1), law.ends, strict=True):
        if abs(end) < rounding.format.largest:
            impossible |= side * (x - end) > _slack(law, end, extent)
    if curve.may_jump and not impossible.all():
        distinct = np.unique(x[~impossible])
        impossible |= np.isin(x, distinct[curve.excluded(distinct, False)])
    if not impossible.all():
        _merge_end_zones(law, x[~impossible] if impossible.any() else x)
    return Bound(law, np.clip(x, law.limits[0], law.limits[1], out=x), impossible)


def _step_at_end(law: ContinuousLaw, end: float) -> float:
    """``loc + scale * z`` is no finer than its larger term, even where the two cancel."""
    return float(law.rounding.format.spacing(max(abs(end), abs(end - law.curve.loc))))


def _slack(law: ContinuousLaw, end: float, extent: float) -> float:
    """How far outside the support rounding can carry a value."""
    rounding, step = law.rounding, _step_at_end(law, end)
    round_trip = _ROUND_TRIP_STEPS.get(rounding.format.digits, 0) * step
    arithmetic = max(_ERROR_STEPS * step, min(round_trip, _ROUND_TRIP_SHARE * extent))
    printing = rounding.printed.step(np.array([end]))[0] / 2 if rounding.printed else 0.0
    return arithmetic + printing


def _allow_overflow(law: ContinuousLaw, x: Floats) -> None:
    """Infinity is what the target rounds to, if it has real mass beyond the dtype's range."""
    if not np.isinf(x).any():
        return
    largest = law.rounding.format.largest
    below, through = law.cdf(np.array([-largest, largest]))
    for index, (edge, mass) in enumerate([(-largest, below), (largest, 1 - through)]):
        if mass * len(x) > 1e-9 and mass > 1e-14:
            law.limits[index] = edge
    overflowed = np.isinf(x)
    x[overflowed] = np.clip(x[overflowed], law.limits[0], law.limits[1])


def _merge_end_zones(law: ContinuousLaw, x: Floats) -> None:
    extremes = np.array([x.min(), x.max()])
    kind = law.rounding.format
    if law.curve.may_jump:  # its support is unknown, but samples that pile up on an end show it
        below, through = law.loose_cells(extremes)
        for index, nothing_beyond in enumerate([below[0] == 0, through[1] == 1]):
            piled_up = extremes[index] == 0 or through[index] - below[index] > _NEGLIGIBLE
            if nothing_beyond and piled_up:
                law.ends[index] = float(extremes[index])
    widest = (extremes[1] - extremes[0]) / _END_ZONE_STEPS
    for index, end in enumerate(law.ends):
        if abs(end) < kind.largest:
            underflow = kind.tiny * max(law.curve.scale, 1.0)
            step = max(_step_at_end(law, end), underflow)
            off_the_grid = law.rounding.printed is not None and end != 0
            width = 0.0 if off_the_grid else min(_END_ZONE_STEPS * step, widest)
            limit = end - width if index else end + width
            if width:
                law.limits[index] = limit = float(kind.nearest(limit))
                if (x[x >= limit if index else x <= limit] != end).any():
                    law.blurred.add(limit)
            elif limit in extremes:
                law.limits[index] = limit
