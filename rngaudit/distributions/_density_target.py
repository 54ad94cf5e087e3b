"""A target that is given by its density, up to a factor."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._continuous_law import bind_continuous
from rngaudit.distributions._density_curve import DensityCurve
from rngaudit.distributions._density_scan import FARTHEST, LogDensity, Support
from rngaudit.distributions._rounding import Rounding, Stated, Values
from rngaudit.distributions._target import Bound, Target, as_numbers

_HINTS = 4096


class Density(Target):
    def __init__(self, function: Callable[[Any], Any], support: Any, log: bool, name: str) -> None:
        self.name = f"{'log ' * log}density {name}"
        if not callable(function):
            raise InputError(f"The density is {function!r:.60}. Give a function of one number.")
        self._density = LogDensity(function, log, self.name)
        self._support = _checked_support(support)

    def __repr__(self) -> str:
        return self.name

    @cached_property
    def _unaided(self) -> DensityCurve:
        return DensityCurve(self._density, self._support, np.empty(0))

    def bind(self, raw: Values, stated: Stated) -> Bound:
        """The draws show the integration where else to look, so no mode of theirs is missed."""
        values = as_numbers(raw)
        if values.dtype.kind != "f":
            raise InputError(
                f"The samples are integers, and the {self.name} is for real numbers. "
                "Give rngaudit.targets.weights, or a scipy distribution."
            )
        low, high = self._support
        inside = values[(values > max(low, -FARTHEST)) & (values < min(high, FARTHEST))]
        hints = inside[:: len(inside) // _HINTS + 1].astype(float)
        if len(inside):
            hints = np.append(hints, [inside.min(), inside.max()])
        curve = DensityCurve(self._density, self._support, hints)
        self._require_defined(curve, hints)
        return bind_continuous(curve, values, Rounding.of(values, stated))

    def _require_defined(self, curve: DensityCurve, drawn: Floats) -> None:
        """A draw where the function fails may be sound, unless the mass had run out before."""
        undefined = drawn[np.isnan(self._density(drawn))] if len(drawn) else drawn
        undefined = undefined[~np.isin(undefined, curve.support)]
        if not len(undefined):
            return
        edges = np.clip(undefined, *curve.support)
        low, high = curve.quantiles(np.array([1e-12, 1 - 1e-12]))
        abrupt = np.minimum(np.abs(edges - low), np.abs(edges - high)) < (high - low) / 100
        if (abrupt & (edges != undefined)).any():
            at = undefined[abrupt & (edges != undefined)][0]
            raise InputError(
                f"The target {self.name} is undefined at {at:.6g}{self._density.last_error}, "
                "which the sampler drew. Mend it, or give support=(low, high)."
            )

    def quantiles(self, chances: Floats) -> Values:
        return self._unaided.quantiles(chances)


def _checked_support(support: Any) -> Support:
    try:
        low, high = (float(end) for end in support)
    except (TypeError, ValueError):
        low = high = math.nan
    if not max(low, -FARTHEST) < min(high, FARTHEST):
        raise InputError(f"support is {support!r:.60}. Give (low, high), such as (0, np.inf).")
    return low, high
