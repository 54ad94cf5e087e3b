"""Checks of a sampler's parameters, worded once."""

import math
import numbers
from typing import Any, cast

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats


def _refuse(name: str, wanted: str, value: Any) -> InputError:
    huge = isinstance(value, int) and value.bit_length() > 128
    shown = "a number of over 38 digits" if huge else f"{value!r:.60}"
    return InputError(f"{name} must be {wanted}, not {shown}.")


def real(name: str, value: Any, least: float = -math.inf, most: float = math.inf) -> float:
    if not isinstance(value, numbers.Real) or not -(2**1023) < cast(float, value) < 2**1023:
        raise _refuse(name, "a finite number", value)
    if not least <= float(value) <= most:
        wanted = f"at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
        raise _refuse(name, wanted, value)
    return float(value)


def positive(name: str, value: Any) -> float:
    number = real(name, value)
    if number <= 0:
        raise _refuse(name, "above 0", value)
    return number


def probability(name: str, value: Any) -> float:
    return real(name, value, 0, 1)


def whole(name: str, value: Any, least: int, most: int) -> int:
    """A float counts if it is whole, so that 1e6 is a million."""
    if not real(name, value).is_integer() or not least <= int(value) <= most:
        raise _refuse(name, f"a whole number from {least:,} to {most:,}", value)
    return int(value)


def interval(low: Any, high: Any) -> tuple[float, float]:
    if not real("low", low) < real("high", high):
        raise InputError(f"low must be below high, but they are {low} and {high}.")
    return float(low), float(high)


def real_array(name: str, values: Any, dimensions: int = 1) -> Floats:
    wanted = f"a {'list' if dimensions == 1 else 'matrix'} of finite numbers"
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise _refuse(name, wanted, values) from None
    if array.ndim != dimensions or not array.size or not np.isfinite(array).all():
        raise _refuse(name, wanted, values)
    return array


def probabilities(name: str, values: Any) -> Floats:
    """The values, rid of the rounding error in their sum."""
    array = real_array(name, values)
    if array.min() < 0:
        raise InputError(f"{name} must not be negative, but one is {array.min():g}.")
    if abs(array.sum() - 1) > 1e-6:
        raise InputError(f"{name} must add up to 1, not {array.sum():.8g}. Divide by their sum.")
    return array / array.sum()


def require_no_overflow(name: str, *extremes: Any) -> None:
    """``extremes`` are the furthest values that the sampler can give."""
    if not all(np.isfinite(extreme).all() for extreme in extremes):
        raise InputError(
            f"{name} gives values beyond 1.8e308, the largest double. "
            "Choose a smaller scale or a lighter tail."
        )
