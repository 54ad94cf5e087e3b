"""The loop that every rejection method shares."""

from abc import abstractmethod

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.samplers._base import BATCH, Sampler, Values
from rngaudit.samplers._parameters import positive
from rngaudit.samplers._uniforms import Uniforms

_ROUNDING = 1e-7  # f may pass c*g by this fraction, as it does by rounding where they touch
_PATIENCE = 2**22  # candidates
_MOST_CANDIDATES = 10**10


class AcceptanceSampler(Sampler):
    """A sampler that keeps some of its candidates. It needs ``c`` for a variate, on average."""

    c: float
    _mass = 1.0  # of the density, where that is known only up to a factor
    _tried = 0
    _kept = 0

    @property
    def acceptance_rate(self) -> float:
        """The share of candidates kept so far; NaN before the first."""
        return self._kept / self._tried if self._tried else float("nan")

    @property
    def expected_acceptance_rate(self) -> float:
        """1/c, times the mass of a density that is not normalised."""
        return self._mass / self.c

    def measure(self, rng: object, size: int) -> dict[str, float]:
        tried, kept = self._tried, self._kept
        return super().measure(rng, size) | {
            "acceptance_rate": (self._kept - kept) / (self._tried - tried),
            "expected_acceptance_rate": self.expected_acceptance_rate,
        }

    @abstractmethod
    def _attempt(self, uniforms: Uniforms, most: int) -> tuple[Values, int]:
        """Up to ``most`` accepted candidates, and the number tried."""

    def _draw(self, uniforms: Uniforms, count: int) -> Values:
        # Trying no more than are still needed leaves the stream where a scalar loop would. That
        # takes too many rounds when acceptance is rare, so then the batches grow.
        parts: list[Values] = []
        kept = tried = drought = 0
        while kept < count or not parts:
            boldness = max(1, tried // (kept + 1) // 32)
            values, attempts = self._attempt(uniforms, min((count - kept) * boldness, BATCH // 2))
            parts.append(values)
            kept, self._kept = kept + len(values), self._kept + len(values)
            tried, self._tried = tried + attempts, self._tried + attempts
            drought = 0 if len(values) else drought + attempts
            hopeless = tried > _PATIENCE and count * tried > _MOST_CANDIDATES * (kept + 1)
            if drought > _PATIENCE or hopeless:
                raise self._stuck(kept, tried, count)
        return np.concatenate(parts)[:count]

    def _stuck(self, kept: int, tried: int, count: int) -> InputError:
        rate = self.expected_acceptance_rate
        if rate * tried > 2 * kept + 30:
            advice = "The generator is stuck or on a short cycle: choose another, or another seed."
        else:
            advice = "Choose a smaller c or a proposal closer to the target."
        return InputError(
            f"{self.name} cannot make progress towards {count:,} values: it accepted {kept:,} of "
            f"{tried:,} candidates, where a share of {rate:.3g} was expected. {advice}"
        )


def require_envelope(c: float, ratio: float, x: float) -> None:
    """``ratio`` is f/g at ``x``."""
    if ratio > c * (1 + _ROUNDING):
        raise InputError(
            f"f > c*g at x = {x:.6g}, where f/g is {ratio:.8g} and c is {c:.8g}, so the values "
            "would not follow f. Choose a larger c, or a proposal with more mass there."
        )


def checked_constant(c: float | None, best: float, x: float) -> float:
    """The user's c if it is large enough, or else the best, which f/g reaches at ``x``."""
    if c is None:
        return best
    require_envelope(positive("c", c), best, x)
    return float(c)
