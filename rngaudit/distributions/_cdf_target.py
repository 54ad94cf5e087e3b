"""A target that is given by its distribution function."""

from rngaudit.distributions._cdf import Curve
from rngaudit.distributions._continuous_law import bind_continuous
from rngaudit.distributions._integer_law import bind_integers
from rngaudit.distributions._rounding import Printed, Rounding, Values
from rngaudit.distributions._target import Bound, Target, as_numbers


class CurveTarget(Target):
    def __init__(self, curve: Curve) -> None:
        self.name = curve.name
        self._curve = curve

    def bind(self, raw: Values, printed: Printed | None) -> Bound:
        values = as_numbers(raw)
        rounding = Rounding.of(values, printed)
        discrete = rounding.whole if self._curve.discrete is None else self._curve.discrete
        return (bind_integers if discrete else bind_continuous)(self._curve, values, rounding)
