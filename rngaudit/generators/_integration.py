"""Monte Carlo integration with a confidence interval."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.generators import _catalogue
from rngaudit.generators._base import BaseGenerator, to_uniforms, whole_number

_UNIFORMS_AT_ONCE = 2**18
_LARGEST_DIMENSION = 10_000


@dataclass(frozen=True, kw_only=True)
class Integral:
    """An estimate from ``n`` points. ``interval`` rests on the central limit theorem."""

    estimate: float
    standard_error: float
    interval: tuple[float, float]
    confidence: float
    n: int


def integrate(
    f: Callable[..., Any],
    low: ArrayLike,
    high: ArrayLike,
    *,
    n: int = 100_000,
    generator: str | BaseGenerator | np.random.Generator = "pcg64",
    seed: int = 1,
    confidence: float = 0.95,
) -> Integral:
    """Estimate the integral of ``f`` from ``low`` to ``high`` with ``n`` random points.

    The limits are numbers, or sequences with one for each dimension; any may be infinite. ``f``
    gets one array for each dimension, or one number each if it cannot take arrays. A point uses
    consecutive outputs of ``generator``; a numpy Generator keeps its state and ignores ``seed``.

    The interval is valid if the weighted values of ``f`` have a finite variance. On an infinite
    range, that needs ``f`` to fall off faster than ``x**-1.5``.
    """
    ranges = _ranges(low, high)
    if not callable(f):
        raise InputError(f"f must be a function, not {type(f).__name__}.")
    if whole_number("n", n) < 2:
        raise InputError("n must be at least 2, to give an interval.")
    if not isinstance(confidence, Real) or not 0 < confidence < 1:
        raise InputError(f"confidence must be between 0 and 1, such as 0.95, not {confidence!r}.")
    draw = _uniform_source(generator, seed)

    def batches() -> Iterator[Floats]:
        size = _UNIFORMS_AT_ONCE // len(ranges)
        for start in range(0, n, size):
            yield _weighted_values(f, ranges, draw(min(size, n - start) * len(ranges)))

    return estimate_mean(batches(), float(confidence))


def _weighted_values(
    f: Callable[..., Any], ranges: list[tuple[float, float]], uniforms: Floats
) -> Floats:
    """Values whose mean estimates the integral, one for each whole point in ``uniforms``."""
    count = len(uniforms) // len(ranges)
    columns = uniforms[: count * len(ranges)].reshape(count, len(ranges)).T
    stretched = [_stretch(column, *limits) for column, limits in zip(columns, ranges, strict=True)]
    coordinates = [points for points, _ in stretched]
    values = _evaluate(f, coordinates)
    for _, weight in stretched:
        values = values * weight
    if not np.isfinite(values).all():
        index = np.argmin(np.isfinite(values))
        where = ", ".join(f"{points[index]:.6g}" for points in coordinates)
        raise InputError(f"The integrand is {values[index]} at ({where}). It must be finite.")
    return values


def estimate_mean(batches: Iterable[Floats], confidence: float = 0.95) -> Integral:
    from scipy import special

    n, mean, squares = 0, 0.0, 0.0
    for values in batches:  # Chan's update, which keeps its digits when the mean is large
        own_mean = float(values.mean())
        gap, share = own_mean - mean, len(values) / (n + len(values))
        squares += float(values.var()) * len(values) + gap * gap * n * share
        mean += gap * share
        n += len(values)
    error = math.sqrt(squares / (n - 1) / n)
    reach = -float(special.stdtrit(n - 1, (1 - confidence) / 2)) * error
    return Integral(
        estimate=mean,
        standard_error=error,
        interval=(mean - reach, mean + reach),
        confidence=confidence,
        n=n,
    )


def _ranges(low: ArrayLike, high: ArrayLike) -> list[tuple[float, float]]:
    advice = "low and high must be numbers, or sequences of numbers of the same length."
    try:
        limits = np.array(np.broadcast_arrays(np.atleast_1d(low), np.atleast_1d(high)), float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(advice) from None
    if limits.ndim != 2 or np.isnan(limits).any():
        raise InputError(advice)
    if not 1 <= limits.shape[1] <= _LARGEST_DIMENSION:
        raise InputError(f"The range must have from 1 to {_LARGEST_DIMENSION:,} dimensions.")
    if (np.isinf(limits[0]) & (limits[0] == limits[1])).any():
        raise InputError("low and high are the same infinity. Change the sign of one.")
    return list(zip(*limits.tolist(), strict=True))


def _uniform_source(generator: object, seed: int) -> Callable[[int], Floats]:
    """Uniforms that are never 0 or 1, where an integrand may be infinite."""
    if isinstance(generator, np.random.Generator):
        random = generator.random
        return lambda count: np.maximum(random(count), 2.0**-54)
    if isinstance(generator, str):
        generator = _catalogue.generator(generator)
    if not isinstance(generator, BaseGenerator):
        raise InputError(
            "generator must be a name, an LCG, an MRG or a numpy Generator, not "
            f"{type(generator).__name__}."
        )
    stream = generator.stream(seed)
    return lambda count: to_uniforms(stream.read(count), stream.modulus, centred=True)


def _stretch(u: Floats, low: float, high: float) -> tuple[Floats, Floats | float]:
    """A map from (0, 1) onto the range, and its derivative."""
    if low > high:
        points, weight = _stretch(u, high, low)
        return points, -weight
    if math.isinf(low) and math.isinf(high):
        return 1 / (1 - u) - 1 / u, 1 / (1 - u) ** 2 + 1 / u**2
    if math.isinf(high):
        return low + u / (1 - u), 1 / (1 - u) ** 2
    if math.isinf(low):
        return high - (1 - u) / u, 1 / u**2
    return low + (high - low) * u, high - low


def _evaluate(f: Callable[..., Any], coordinates: list[Floats]) -> Floats:
    try:
        values = np.asarray(f(*coordinates))
    except (TypeError, ValueError):  # what math.sin and `if x < 0` raise on an array
        values = None
    # A single number may be a constant, or a sum that was meant for one point.
    if values is None or values.ndim == 0:
        points = zip(*(axis.tolist() for axis in coordinates), strict=True)
        values = np.array([f(*point) for point in points])
    if values.shape != coordinates[0].shape or values.dtype.kind not in "biuf":
        raise InputError(
            f"f must give one real number for each point. For {len(coordinates[0]):,} points it "
            f"gave {values.dtype} of shape {values.shape}."
        )
    return values.astype(float, copy=False)
