"""A target that is given by its distribution function."""

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.distributions._bisection import first_where
from rngaudit.distributions._cdf import Curve
from rngaudit.distributions._continuous_law import bind_continuous
from rngaudit.distributions._integer_law import bind_integers
from rngaudit.distributions._rounding import Rounding, Stated, Values
from rngaudit.distributions._target import Bound, Target, as_numbers

_FARTHEST = 1e100


class CurveTarget(Target):
    def __init__(self, curve: Curve) -> None:
        self.name = curve.name
        self.curve = curve

    def bind(self, raw: Values, stated: Stated) -> Bound:
        values = as_numbers(raw)
        rounding = Rounding.of(values, stated)
        discrete = rounding.whole if self.curve.discrete is None else self.curve.discrete
        return (bind_integers if discrete else bind_continuous)(self.curve, values, rounding)

    def quantiles(self, chances: Floats) -> Values:
        curve = self.curve
        bracket = tuple(np.clip(np.array(curve.support, float), -_FARTHEST, _FARTHEST))
        z = first_where(lambda z: curve.cdf(z) >= chances, bracket, len(chances))
        return curve.loc + curve.scale * z
