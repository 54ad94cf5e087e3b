"""A discrete target on the integers."""

import math
from typing import Any

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.distributions._cdf import Curve
from rngaudit.distributions._float_formats import FLOAT64
from rngaudit.distributions._rounding import Rounding, Values
from rngaudit.distributions._target import Bound, Law, Mask


class IntegerLaw(Law):
    """Values are integers: the samples less ``shift``, the part of loc that is not whole."""

    exact_integers = True
    curve: Curve

    def __init__(self, curve: Curve) -> None:
        self.curve = curve
        self.origin = math.floor(curve.loc)
        self.shift = curve.loc - self.origin
        self.ends = [end + self.origin for end in curve.support]

    def _standard(self, values: Values) -> Values:
        if values.dtype.kind == "f":
            return values - self.origin
        if max(abs(self.origin), -int(values.min()), int(values.max())) < 2**62:
            return values.astype(np.int64) - self.origin
        return values.astype(object) - self.origin

    def cells(self, values: Values) -> tuple[Floats, Floats]:
        z = self._standard(values)
        points, places = np.unique(np.concatenate([z - 1, z]), return_inverse=True)
        below, through = self._cdf(points)[places].reshape(2, -1)
        return below, through

    def _cdf(self, z: Values) -> Floats:
        """A CDF may fail only where the target has no mass left."""
        chances = self.curve.cdf(z)
        if (undefined := np.isnan(chances)).any():
            points = z[undefined].astype(float)
            heights = self.curve.density(points)
            if heights is None or (heights != 0).any() or undefined.all():
                raise self.curve.undefined(points[0 if heights is None else heights.argmax()])
            chances[undefined] = points > float(z[~undefined].min())
        return chances

    def on_curve(self, values: Values) -> Floats:
        return self._standard(values).astype(float)

    def excluded(self, values: Values) -> Mask:
        return self.curve.excluded(self._standard(values), True)

    def far_tail(self, value: Any, side: int, step: float) -> float | None:
        return self.curve.far_tail(float(value) - self.origin, side, max(step, 1.0))

    def is_end(self, value: Any) -> bool:
        return value.item() in self.ends

    def number(self, values: Values) -> Floats:
        return values.astype(float) + self.shift

    def show(self, value: Any) -> str:
        if self.shift or abs(float(value)) > 2**64:
            return repr(float(value) + self.shift)
        return str(int(value))


class RoundedIntegerLaw(IntegerLaw):
    """Integers too large for the floats that hold them."""

    exact_integers = False

    def __init__(self, curve: Curve, rounding: Rounding) -> None:
        super().__init__(curve)
        self._rounding = rounding
        self.narrow_floats = rounding.format is not FLOAT64
        self.note = f"The samples were compared with the target rounded to {rounding}."

    def on_curve(self, values: Values) -> Floats:
        return self._standard(values) + np.floor(self._rounding.steps(values)[1] / 2)

    def cells(self, values: Values) -> tuple[Floats, Floats]:
        down, up = self._rounding.steps(values)
        takes_halves = values / np.maximum(down, up) % 2 == 0  # ties round to even
        below = np.where(takes_halves, np.floor(down / 2) + 1, np.ceil(down / 2))
        above = np.where(takes_halves, np.floor(up / 2), np.ceil(up / 2) - 1)
        z = self._standard(values)
        return self._cdf(z - np.maximum(below, 1)), self._cdf(z + np.maximum(above, 0))


def bind_integers(curve: Curve, values: Values, rounding: Rounding) -> Bound:
    law = IntegerLaw(curve)
    impossible = np.zeros(len(values), bool)
    slack = 0.0
    if values.dtype.kind == "f" or law.shift:
        x = values.astype(float) - law.shift
        whole = np.rint(x)
        tolerance = 4 * rounding.format.spacing(values) if law.shift and not rounding.whole else 0
        impossible = ~(np.abs(x - whole) <= tolerance)
        whole[impossible] = 0
        step = float(rounding.steps(np.abs(whole).max(keepdims=True))[1][0])
        if step > 1:
            law, values, slack = RoundedIntegerLaw(curve, rounding), whole, step / 2
        else:
            values = whole.astype(np.int64)
    low, high = law.ends
    if slack:
        low, high = float(low) - slack, float(high) + slack
    impossible |= (values < low) | (values > high)
    if law.exact_integers and not impossible.all():
        distinct = _distinct(values[~impossible])
        if (excluded := law.excluded(distinct)).any():
            impossible |= np.isin(values, distinct[excluded])
    return Bound(law, values, impossible)


def _distinct(values: Values) -> Values:
    least = values.min()
    if int(values.max()) - int(least) < len(values):
        return (
            np.flatnonzero(np.bincount((values - least).astype(np.intp))).astype(least.dtype)
            + least
        )
    ordered = np.sort(values)  # np.unique hashes, which is slower on a million integers
    return ordered[np.append(True, ordered[1:] != ordered[:-1])]
