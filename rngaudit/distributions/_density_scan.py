"""Where a density has its mass: a search over every scale, and the ends of its support."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._bisection import first_where

FARTHEST = 1e100  # short of where x * x overflows
_NEAREST = 1e-300
_STEPS_FROM_AN_END = 2**20
_MOST_PEAKS = 64
_ZOOM = np.linspace(0, 1, 17)
_ZOOMS = 14

Support = tuple[float, float]


class LogDensity:
    """A user's function, which may take only one number at a time. NaN where it is undefined."""

    def __init__(self, function: Callable[[Any], Any], log: bool, name: str) -> None:
        self.name = name
        self.last_error = ""
        self._function, self._log = function, log
        self._takes_arrays = True

    def __call__(self, x: Floats) -> Floats:
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            heights = self._heights(x.ravel()).reshape(x.shape)
            if self._log:
                return heights
            if (negative := heights < -1e-9 * np.fmax.reduce(heights, None, initial=0)).any():
                at = np.abs(np.where(negative, x, np.inf)).argmin()
                raise self.refusal(
                    f"it is {heights.flat[at]:.4g} at {x.flat[at]:.6g}",
                    "Give log=True for a logarithm, or support=(low, high) to leave that part out",
                )
            return np.log(np.maximum(heights, 0))

    def _heights(self, x: Floats) -> Floats:
        if self._takes_arrays:
            try:
                return np.array(np.asarray(self._function(x.copy())), float).reshape(x.shape)
            except Exception:
                self._takes_arrays = False
        return np.array([self._at(point) for point in x.tolist()])

    def _at(self, point: float) -> float:
        try:
            return float(self._function(point))
        except Exception as error:
            self.last_error = f" ({type(error).__name__}: {error!s:.100})"
            return math.nan

    def refusal(self, fault: str, fix: str) -> InputError:
        return InputError(f"The target {self.name} cannot be integrated: {fault}. {fix}.")


def innermost(support: Support) -> Support:
    """The outermost points that are evaluated. A power law stands in for what lies beyond."""

    def inside(end: float, side: int) -> float:
        if math.isinf(end):
            return math.copysign(FARTHEST, end)
        gap = max(_STEPS_FROM_AN_END * math.ulp(end), _NEAREST)
        return end - side * min(gap, (support[1] - support[0]) / 1024)

    return inside(support[0], -1), inside(support[1], 1)


def scan(density: LogDensity, support: Support, hints: Floats) -> tuple[Floats, Floats]:
    """Sorted points, close together at each peak that was found, and the log density there."""
    low, high = innermost(support)
    coarse = np.geomspace(_NEAREST, FARTHEST, 1330)
    distances = np.append(coarse, np.geomspace(1e-4, 1e7, 12_000))
    parts = [hints, np.array([low, high]), distances, -distances]
    parts += [end + side * distances for end, side in zip(support, (1, -1), strict=True) if end]
    if math.isfinite(support[1] - support[0]):
        parts.append(np.linspace(*support, 2**14))
    x = np.unique(np.concatenate(parts))
    x = x[(x >= low) & (x <= high)]
    logs = density(x)
    more, more_logs = _around_peaks(density, x, logs)
    x, first = np.unique(np.append(x, more), return_index=True)
    return x, np.append(logs, more_logs)[first]


def _around_peaks(density: LogDensity, x: Floats, logs: Floats) -> tuple[Floats, Floats]:
    """A peak far narrower than the grid still shows in the logarithm, and is closed in on."""
    logs = np.nan_to_num(logs, nan=-np.inf, neginf=-np.inf)
    peaks = 1 + np.flatnonzero((logs[1:-1] > logs[:-2] + 1e-9) & (logs[1:-1] >= logs[2:]))
    peaks = peaks[np.argsort(-logs[peaks], kind="stable")[:_MOST_PEAKS]]
    low, high, rows = x[peaks - 1], x[peaks + 1], np.arange(len(peaks))
    points, heights = [np.empty(0)], [np.empty(0)]
    for _ in range(_ZOOMS if len(peaks) else 0):
        grid = low[:, None] + (high - low)[:, None] * _ZOOM
        found = density(grid)
        best = np.nan_to_num(found, nan=-np.inf).argmax(axis=1).clip(1, len(_ZOOM) - 2)
        low, high = grid[rows, best - 1], grid[rows, best + 1]
        points.append(grid.ravel())
        heights.append(found.ravel())
    return np.concatenate(points), np.concatenate(heights)


def positive_part(density: LogDensity, support: Support, x: Floats, logs: Floats) -> Support:
    """The support, less the stretches at its ends where the density is 0 or undefined."""
    alive = np.flatnonzero(logs > -np.inf)
    low, high = support
    if alive[0] > 0:
        bracket = x[alive[0] - 1], x[alive[0]]
        low = _tidy(first_where(lambda z: density(z) > -np.inf, bracket, 1)[0])
    if alive[-1] < len(x) - 1:
        bracket = x[alive[-1]], x[alive[-1] + 1]
        high = _tidy(first_where(lambda z: ~(density(z) > -np.inf), bracket, 1)[0])
    return max(low, support[0]), min(high, support[1])


def _tidy(edge: float) -> float:
    """An edge a step away from a round number is that number, where a pole may lie."""
    short = float(f"{edge:.12g}") if abs(edge) > 1e-290 else 0.0
    return short if abs(short - edge) <= max(4 * math.ulp(edge), 1e-290) else float(edge)
