"""Counts of rare events, which come singly or in clumps."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngaudit.checks._base import Outcome
from rngaudit.checks.laws._tails import (
    binomial_pmf,
    log_poisson_at_least,
    log_poisson_at_most,
    two_sided,
)
from rngaudit.core._phrases import amount

_LARGEST_EXACT = 2**20
_UNDERFLOW = 1e-280


def collision_mean(points: int, cells: int) -> float:
    """The series of n - k + k (1 - 1/k)**n, which in closed form cancels to nothing."""
    total, term = 0.0, -float(points)
    for order in range(2, 14):
        term *= -(points - order + 1) / (order * cells)
        total += term
    return total


def log_discrete_shown(log_left: float, log_right: float) -> float:
    """TestU01's p-value of a count: the right tail, or 1 less the left if that is smaller."""
    return log_right if log_right < log_left else math.log1p(-min(math.exp(log_left), 0.5))


@dataclass(frozen=True)
class RareEvents:
    """The law of a count: Poisson's, or with ``clumping`` Polya and Aeppli's."""

    expected: float
    textbook_mean: float  # of the plain Poisson law that gives the p-value shown
    clumping: float = 0.0  # the chance that an event brings another

    def outcome(self, count: int, seen: str) -> Outcome:
        details = {"count": count, "expected": self.expected}
        if self.clumping or self.textbook_mean != self.expected:
            details |= {"textbook_mean": self.textbook_mean, "clumping": self.clumping}
        return Outcome(
            summary=f"{seen}, where {amount(self.expected)} are expected.",
            statistic=count,
            log_p=two_sided(*self.log_tails(count)),
            log_p_shown=log_discrete_shown(*_poisson_log_tails(count, self.textbook_mean)),
            details=details,
        )

    def log_tails(self, count: int) -> tuple[float, float]:
        """ln P(at most ``count``) and ln P(at least ``count``)."""
        clumps = self.expected * (1 - self.clumping)
        if not (self.clumping and count):
            return _poisson_log_tails(count, clumps)
        if count <= _LARGEST_EXACT:
            # Each event ends its clump or not, so the clumps that hold so many are binomial.
            ended, ending = np.arange(count + 1), 1 - self.clumping
            left = float(binomial_pmf(count, ending) @ special.pdtr(ended, clumps))
            right = float(binomial_pmf(count - 1, ending) @ special.pdtrc(ended[:-1], clumps))
            if min(left, right) > _UNDERFLOW:
                return math.log(left), math.log(right)
        bound = self._log_chernoff(count, clumps)
        return (bound, 0.0) if count < self.expected else (0.0, bound)

    def _log_chernoff(self, count: int, clumps: float) -> float:
        going_on, singles = count * self.clumping, clumps * (1 - self.clumping)
        tilt = 2 * count / (2 * going_on + singles + math.sqrt(singles * (4 * going_on + singles)))
        return min(
            0.0, singles * tilt / (1 - self.clumping * tilt) - clumps - count * math.log(tilt)
        )


def _poisson_log_tails(count: int, mean: float) -> tuple[float, float]:
    return log_poisson_at_most(count, mean), log_poisson_at_least(count, mean)


def poisson_outcome(count: int, mean: float, seen: str) -> Outcome:
    return RareEvents(mean, mean).outcome(count, seen)
