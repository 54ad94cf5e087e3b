"""The CDF of a density that is known up to a factor, or a refusal to integrate it."""

import math

import numpy as np
from numpy.polynomial.legendre import leggauss

from rngaudit.core._stream import Floats
from rngaudit.distributions._cdf import Curve
from rngaudit.distributions._density_scan import LogDensity, Support, positive_part, scan
from rngaudit.distributions._rounding import Values

_NODES, _WEIGHTS = leggauss(5)
_PANEL_ERROR = 1e-6  # of Simpson's rule, relative; Gauss's rule, which is kept, does far better
_NEGLIGIBLE = 1e-13  # as a share of the whole mass
_MOST_ERROR = 1e-7
_MOST_PANELS = 10**6
_GIVE_SUPPORT = "Give support=(low, high), or a CDF"


class _End:
    """The mass beyond the outermost point, where the density follows a power of the distance."""

    def __init__(self, curve: "DensityCurve", end: float, point: float) -> None:
        self._origin = end if math.isfinite(end) else 0.0
        self._reach = point - self._origin
        factor = 2.0 if math.isfinite(end) else 0.5
        reaches = self._reach * factor ** np.arange(3)
        shares = np.abs(reaches) * curve.heights(self._origin + reaches)
        self.mass = self.error = self._power = 0.0
        if shares[0] > 0:
            powers = np.log2(shares[1:] / shares[:-1])
            self._power = float(powers[0]) * (1 if math.isfinite(end) else -1)
            masses = np.where(powers > 1e-4, shares[0] / powers, math.inf)
            self.mass, self.error = float(masses[0]), float(abs(masses[0] - masses[1]))
            if math.isinf(masses.max()):
                self.mass, self.error = 0.0, 1e4 * float(shares[0])

    def beyond(self, z: Floats) -> Floats:
        return self.mass * np.abs((z - self._origin) / self._reach) ** self._power

    def place(self, masses: Floats) -> Floats:
        return self._origin + self._reach * (masses / self.mass) ** (1 / np.float64(self._power))


class DensityCurve(Curve):
    """Panels are halved until two rules agree. ``hints`` are points where mass may hide."""

    def __init__(self, density: LogDensity, support: Support, hints: Floats) -> None:
        self.name, self._log_density = density.name, density
        x, logs = scan(density, support, hints)
        if not np.isfinite(logs).any():
            fault = f"it is 0 or undefined wherever it was tried{density.last_error}"
            raise density.refusal(fault, "Give a function of one real number, and its support")
        self.support = positive_part(density, support, x, logs)
        if self.support != support:
            x, logs = scan(density, self.support, np.append(hints, x))
        self._level = float(np.max((logs + np.log(np.gradient(x)))[np.isfinite(logs)]))
        self._require_defined(x, logs)
        self._edges, areas, error = self._panels(x, np.exp(logs - self._level))
        self._ends = [_End(self, end, x[i]) for end, i in zip(self.support, (0, -1), strict=True)]
        self._sums = np.cumsum(np.append(self._ends[0].mass, areas))
        self.mass = float(self._sums[-1]) + self._ends[1].mass
        self.log_mass = math.log(self.mass) + self._level if self.mass > 0 else -math.inf
        for end, where in zip(self._ends, self.support, strict=True):
            if not end.error <= _MOST_ERROR * self.mass:
                fault = f"its mass towards {where:g} is infinite, or falls off too slowly"
                raise density.refusal(fault, _GIVE_SUPPORT)
        if not error[0] <= _MOST_ERROR * self.mass < math.inf:
            raise density.refusal(f"it is too sharp or too noisy near {error[1]:.6g}", "Give a CDF")

    def heights(self, z: Floats) -> Floats:
        """A pole that is hit exactly has no mass."""
        return np.nan_to_num(np.exp(self._log_density(z) - self._level), posinf=0.0)

    def _require_defined(self, x: Floats, logs: Floats) -> None:
        """A formula may fail at a single point, or where it has no mass anyway."""
        broken = ~(logs < np.inf)
        shares = np.nan_to_num(np.exp(logs - self._level), posinf=0.0) * np.gradient(x)
        onsets = broken[1:-1] & broken[2:] & (shares[:-2] > _NEGLIGIBLE)
        onsets |= broken[1:-1] & broken[:-2] & (shares[2:] > _NEGLIGIBLE)
        if onsets.any():
            at = 1 + int(onsets.argmax())
            fault = "undefined" if math.isnan(logs[at]) else "infinite"
            raise self._log_density.refusal(
                f"it is {fault} at {x[at]:.6g}{self._log_density.last_error}",
                "Mend it, or give its logarithm with log=True",
            )

    def _gauss(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """The integral over each panel, and the height at its middle."""
        half = (high - low) / 2
        heights = self.heights(low[:, None] + half[:, None] * (1 + _NODES))
        return half * np.einsum("ij,j->i", heights, _WEIGHTS), heights[:, 2]

    def _panels(self, x: Floats, heights: Floats) -> tuple[Floats, Floats, tuple[float, float]]:
        """Edges, areas, and the error that could not be removed with the place of most of it."""
        heights = np.nan_to_num(heights, posinf=0.0)
        low, high, left, right = x[:-1], x[1:], heights[:-1], heights[1:]
        starts: list[Floats] = []
        areas, mass, error = [], 0.0, (0.0, 0.0)
        while len(low):
            area, centre = self._gauss(low, high)
            errors = np.abs(area - (high - low) * (left + 4 * centre + right) / 6)
            rough = errors > _PANEL_ERROR * area + _NEGLIGIBLE * (mass + area.sum())
            middle = low + (high - low) / 2
            split = rough & (high - low > 8 * np.spacing(np.abs(middle)))
            split &= len(low) + sum(map(len, starts)) < _MOST_PANELS
            if (stuck := rough & ~split).any():
                error = error[0] + errors[stuck].sum(), middle[stuck][errors[stuck].argmax()]
            starts.append(low[~split])
            areas.append(area[~split])
            mass += float(areas[-1].sum())
            low, high, left, right = (
                np.append(first[split], second[split])
                for first, second in (
                    (low, middle),
                    (middle, high),
                    (left, centre),
                    (centre, right),
                )
            )
        order = np.argsort(np.concatenate(starts))
        return np.append(np.concatenate(starts)[order], x[-1]), np.concatenate(areas)[order], error

    def cdf(self, z: Values) -> Floats:
        z = np.clip(z.astype(float), *self.support)
        inside = np.clip(z, self._edges[0], self._edges[-1])
        panel = self._edges[1:].searchsorted(inside)
        sums = self._sums[panel] + self._gauss(self._edges[panel], inside)[0]
        sums = np.where(z < inside, self._ends[0].beyond(z), sums)
        sums = np.where(z > inside, self.mass - self._ends[1].beyond(z), sums)
        return np.clip(sums / self.mass, 0, 1)

    def density(self, z: Floats) -> Floats:
        return self.heights(z) / self.mass

    def quantiles(self, chances: Floats) -> Floats:
        """Newton's method, within the panel that holds each."""
        goal = chances * self.mass
        panel = self._sums[1:-1].searchsorted(goal)
        low, high, rest = self._edges[panel], self._edges[panel + 1], goal - self._sums[panel]
        z = low + (high - low) * np.nan_to_num(rest / np.diff(self._sums)[panel]).clip(0, 1)
        for _ in range(3):
            move = np.nan_to_num((rest - self._gauss(low, z)[0]) / self.heights(z))
            z = np.clip(z + move, low, high)
        z = np.where(goal < self._sums[0], self._ends[0].place(goal), z)
        return np.where(goal > self._sums[-1], self._ends[1].place(self.mass - goal), z)
