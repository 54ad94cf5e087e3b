"""A target, and the law that it gives to output of a given dtype: the null hypothesis."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._rounding import Stated, Values

if TYPE_CHECKING:
    from rngaudit.distributions._cdf import Curve

Mask = NDArray[np.bool_]
DOUBLE_ERROR = 1e-15


class Law(ABC):
    """The chances of the values that a sound sampler can return."""

    exact_integers = False  # values are consecutive integers, and no rounding blurs them
    note = ""  # what was assumed about rounding
    spread = 0.0  # of the sample; it decides how many digits of a value are worth showing
    curve: "Curve | None" = None
    narrow_floats = False  # of 32 bits or fewer

    @abstractmethod
    def cells(self, values: Values) -> tuple[Floats, Floats]:
        """P(X < value) and P(X <= value)."""

    def cells_of_untied(self, values: Values) -> tuple[Floats, Floats]:
        """``cells`` for a sample without ties, where a law may know a cheaper way."""
        return self.cells(values)

    def loose_cells(self, values: Values) -> tuple[Floats, Floats]:
        """``cells``, widened by what a few steps of floating-point error could add."""
        return self.cells(values)

    def blurs(self, values: Values) -> Floats:
        """The mass that a second rounding may move across the edges of each value's cell."""
        return np.zeros(len(values))

    def far_tail(self, value: Any, side: int, step: float) -> float | None:
        """The chance of ``value`` or beyond, by a route that stays precise far out, if any.

        ``side`` is -1 or 1. ``step`` is about the distance over which the density falls.
        """
        return None

    @property
    def error(self) -> float:
        """How far a chance may be off by the CDF's own rounding."""
        return self.curve.error if self.curve else DOUBLE_ERROR

    def on_curve(self, values: Values) -> Floats:
        """Where on ``curve`` the cells of values end."""
        raise NotImplementedError

    def is_end(self, value: Any) -> bool:
        """Whether ``value`` is an end of the support, where a uniform of 0 lands."""
        return False

    def number(self, values: Values) -> Floats:
        """Where values lie on a figure's axis."""
        return values.astype(float)

    def show(self, value: Any) -> str:
        """A value in the sampler's own units."""
        return show_number(value, self.spread)


@dataclass(frozen=True)
class Bound:
    """Samples as the law takes them. Those that are ``impossible`` hold any value."""

    law: Law
    values: Values
    impossible: Mask


class Target(ABC):
    """What one-dimensional samples should follow."""

    name: str

    @abstractmethod
    def bind(self, raw: Values, stated: Stated) -> Bound: ...

    def quantiles(self, chances: Floats) -> Values:
        """The values that these uniforms stand for."""
        raise InputError(f"The target {self.name} cannot be drawn from. Give start=draw.")


def show_number(value: Any, spread: float = 0.0) -> str:
    if isinstance(value, int | np.integer):
        return str(value)
    value = float(value) + 0.0  # never -0.0
    digits = 4
    if 0 < spread < abs(value) < math.inf:
        digits += math.ceil(math.log10(abs(value)) - math.log10(spread)) - 1
    return repr(float(f"{value:.{min(digits, 17)}g}"))


def as_numbers(raw: Values) -> Values:
    """``raw`` as integers or floats of at most 64 bits."""
    if raw.dtype.kind == "O":
        raw = _unboxed(raw)
    if raw.dtype.kind == "b":
        return raw.astype(np.int64)
    if raw.dtype.kind in "iu":
        return raw.astype(np.uint64 if raw.size and raw.max() >= 2**63 else np.int64, copy=False)
    if raw.dtype.kind == "f":
        return raw.astype(f"f{min(raw.dtype.itemsize, 8)}", copy=False)
    raise _wrong_type(raw.flat[0].item())


def _unboxed(raw: Values) -> Values:
    items = raw.ravel().tolist()
    for item in items:
        if isinstance(item, str | bytes | complex) or not hasattr(item, "__float__"):
            raise _wrong_type(item)
    try:
        if all(isinstance(item, int | np.integer) for item in items):
            for dtype in (np.int64, np.uint64):
                if np.iinfo(dtype).min <= min(items) and max(items) <= np.iinfo(dtype).max:
                    return raw.astype(dtype)
        return raw.astype(float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"The samples cannot be read as numbers: {error}.") from error


def _wrong_type(item: Any) -> InputError:
    return InputError(
        f"The samples have the wrong type: {item!r:.60} is {type(item).__name__}, "
        "where the target needs real numbers. Return integers or floats."
    )
