"""A target that is given by its distribution function."""

from rngaudit.validation._continuous_law import bind_continuous
from rngaudit.validation._curve import Curve
from rngaudit.validation._integer_law import bind_integers
from rngaudit.validation._law import Bound, Target, as_numbers
from rngaudit.validation._rounding import Printed, Rounding, Values


class CurveTarget(Target):
    def __init__(self, curve: Curve) -> None:
        self.name = curve.name
        self._curve = curve

    def bind(self, raw: Values, printed: Printed | None) -> Bound:
        values = as_numbers(raw)
        rounding = Rounding.of(values, printed)
        discrete = rounding.whole if self._curve.discrete is None else self._curve.discrete
        return (bind_integers if discrete else bind_continuous)(self._curve, values, rounding)
