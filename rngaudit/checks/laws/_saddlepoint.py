"""The tails of a sum of independent copies of one variable, by the saddlepoint method."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngaudit.core._stream import Floats

_BISECTIONS = 50
_CENTRE = 0.01  # within this many deviations of the mean, the correction is 0/0 and not needed


@dataclass(frozen=True)
class Summand:
    """A law as weighted points: the atoms of a count, or quadrature nodes of a density."""

    points: Floats
    weights: Floats
    largest_tilt: float  # up to which the points give the generating function accurately
    whole_numbers: bool = False

    def log_at_least(self, total: float, count: int) -> float:
        return self._log_tail(1, total, count)

    def log_at_most(self, total: float, count: int) -> float:
        return self._log_tail(-1, total, count)

    def _log_tail(self, side: int, total: float, count: int) -> float:
        """Barndorff-Nielsen's r*, whose relative error is of order 1/count in the far tail too."""
        if self.whole_numbers:
            total -= side / 2
        # Moving a mean that lies beyond the points back to them only makes the tail larger.
        excess = self.points - np.clip(total / count, self.points.min(), self.points.max())
        tilt = self._tilt_to_zero_mean(excess)
        tilted = self.weights * np.exp(tilt * excess)
        log_bound = min(0.0, count * math.log(tilted.sum()))  # Chernoff's, valid at any tilt
        if abs(tilt) > 0.999 * self.largest_tilt:
            return log_bound if side * tilt > 0 else 0.0
        root = math.copysign(math.sqrt(-2 * log_bound), tilt)
        if abs(root) > _CENTRE:
            spread = math.sqrt(count * (tilted @ excess**2) / tilted.sum())
            slope = 2 * math.sinh(tilt / 2) if self.whole_numbers else tilt
            root += math.log(slope * spread / root) / root
        return float(special.log_ndtr(-side * root))

    def _tilt_to_zero_mean(self, excess: Floats) -> float:
        low, high = -self.largest_tilt, self.largest_tilt
        for _ in range(_BISECTIONS):
            tilt = (low + high) / 2
            if (self.weights * np.exp(tilt * excess)) @ excess > 0:
                high = tilt
            else:
                low = tilt
        return tilt
