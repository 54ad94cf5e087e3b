"""Tails, for whole arrays, that are exact or proven bounds at every sample size."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rngaudit.checks.laws._tails import LOG_2, log_binomial_at_least
from rngaudit.core._stream import Floats

_TILTS = np.geomspace(1e-9, 4, 240)  # steps of a tenth lose a quarter percent of the exponent


def log_count_two_sided(
    count: ArrayLike, trials: int, chance: ArrayLike, slack: float = 0.0
) -> Floats:
    """Twice the binomial tail, after moving the count towards its mean by up to ``slack``."""
    mean = np.multiply(trials, chance)
    high = np.greater_equal(count, mean)
    beyond = np.floor(np.where(high, count, np.subtract(trials, count)) - slack)
    tail = log_binomial_at_least(beyond, trials, np.where(high, chance, np.subtract(1, chance)))
    return np.minimum(0.0, LOG_2 + tail)


def log_fair_count_this_close(count: ArrayLike, trials: int) -> Floats:
    """The chance that fair tosses split at least as evenly as ``count`` against the rest."""
    larger = np.maximum(count, np.subtract(trials, count))
    return np.log1p(-2 * special.betainc(larger + 1, trials - larger, 0.5))


def log_chernoff(
    totals: Floats, count: int, points: Floats, chances: Floats
) -> tuple[Floats, Floats]:
    """Bounds on the upper and the lower tail of a sum of ``count`` independent draws."""
    mean = points @ chances
    tilts = np.concatenate([-_TILTS[::-1], [0.0], _TILTS])
    exponents = np.log(chances) + np.outer(tilts, points - mean)
    cumulants = special.logsumexp(exponents, axis=1)
    slopes = np.exp(exponents - cumulants[:, None]) @ (points - mean)
    excess = totals - count * mean
    best = np.searchsorted(slopes, excess / count).clip(max=len(tilts) - 1)
    bound = np.minimum(0.0, count * cumulants[best] - tilts[best] * excess)
    return np.where(tilts[best] > 0, bound, 0.0), np.where(tilts[best] < 0, bound, 0.0)


def log_stopped_trials(hits: Floats, trials: Floats, chance: Floats, prior: Floats) -> Floats:
    """Two-sided, for Bernoulli trials whose number may depend on how they fell.

    The likelihood ratio, averaged over a beta law that is worth ``prior`` trials, is a martingale,
    so it ever reaches 1/p with a chance of at most p (Ville's inequality).
    """
    misses, a, b = trials - hits, prior * chance, prior * (1 - chance)
    mixed = special.betaln(a + hits, b + misses) - special.betaln(a, b)
    return np.minimum(0.0, hits * np.log(chance) + misses * np.log1p(-chance) - mixed)


def log_stopped_sum(total: Floats, squares: Floats, prior: Floats) -> Floats:
    """Two-sided, for terms with fair signs whose sizes may depend on the terms before.

    ``squares`` is the sum of their squares. Robbins's normal mixture is at its sharpest where that
    is some twenty times ``prior``, which must be chosen without the data.
    """
    return np.minimum(0.0, (np.log1p(squares / prior) - total**2 / (squares + prior)) / 2)
