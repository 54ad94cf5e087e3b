"""Tails of null laws as natural logarithms, which keep their meaning where p underflows."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

LOG_2 = math.log(2)
FEWEST_EXPECTED = 10.0  # the smallest expected count that `multinomial` allows in a cell
_UNDERFLOW = 1e-290
_LOG_RADEMACHER_FACTOR = math.log(3.18)
_LARGEST_SERIES = 1e6
_MOST_EXACT_TRIALS = 2**50  # scipy's incomplete beta function breaks down soon after
_LOG_PEARSON_TRUSTED = math.log(1e-3)


def two_sided(log_lower: float, log_upper: float) -> float:
    return min(0.0, LOG_2 + min(log_lower, log_upper))


def smallest_of(log_p: float, count: float) -> float:
    """The p-value of the smallest of ``count`` p-values (Sidak; Bonferroni in the tail)."""
    if log_p < -30:
        return among(log_p, count)
    if log_p > -1e-15:
        return 0.0
    return math.log(-math.expm1(count * math.log1p(-math.exp(log_p))))


def log_normal_two_sided(z: float, excess_kurtosis: float = 0.0) -> float:
    """P(|Z| >= |z|) for a symmetric, nearly normal Z.

    The kurtosis term agrees with Cornish-Fisher at order z**3 and, unlike it, stays monotone.
    """
    tamed = abs(z) / (1 + max(excess_kurtosis, 0.0) * z * z / 6) ** 0.25
    return min(0.0, LOG_2 + float(special.log_ndtr(-tamed)))


def _log_gamma_upper(shape: float, x: float) -> float:
    p = float(special.gammaincc(shape, x))
    if p > _UNDERFLOW:
        return math.log(p)
    density = (shape - 1) * math.log(x) - x - math.lgamma(shape)
    return density - math.log1p(-max(shape - 1, 0) / x)


def _log_gamma_lower(shape: float, x: float) -> float:
    if shape > _LARGEST_SERIES and 0 < x < shape - 1:
        # scipy cuts its series short here, which understates the tail. The signed root of the
        # deviance is normal to a relative 1 / sqrt(shape).
        excess = shape - 0.5 - x
        deviance = 2 * ((shape - 0.5) * math.log1p(excess / x) - excess)
        return float(special.log_ndtr(-math.sqrt(max(deviance, 0.0))))
    p = float(special.gammainc(shape, x))
    if p > _UNDERFLOW:
        return math.log(p)
    x = max(x, 1e-300)
    return shape * math.log(x) - x - math.lgamma(shape + 1) - math.log1p(-x / (shape + 1))


def log_chi_square_sf(x: float, dof: float) -> float:
    return _log_gamma_upper(dof / 2, max(x, 0.0) / 2)


def log_chi_square_cdf(x: float, dof: float) -> float:
    return _log_gamma_lower(dof / 2, max(x, 0.0) / 2)


def log_poisson_at_least(count: int, mean: float) -> float:
    return _log_gamma_lower(count, mean) if count > 0 else 0.0


def log_poisson_at_most(count: int, mean: float) -> float:
    return _log_gamma_upper(count + 1, mean)


def log_binomial_at_least(count: Any, trials: Any, chance: Any) -> Any:
    """For numbers or arrays. Where the tail underflows, a geometric series bounds it."""
    k, n, p = np.asarray(count, float), np.asarray(trials, float), np.clip(chance, 1e-300, 1.0)
    exact = np.where(k > 0, special.betainc(np.maximum(k, 1), n - k + 1, p), 1.0)
    logs = np.log(np.maximum(exact, _UNDERFLOW))
    if (tiny := exact <= _UNDERFLOW).any():
        with np.errstate(all="ignore"):
            ways = -np.log(n + 1) - special.betaln(k + 1, n - k + 1)
            ratio = (n - k) / (k + 1) * p / (1 - p)  # later terms fall faster
            series = ways + k * np.log(p) + (n - k) * np.log1p(-p) - np.log1p(-ratio)
        logs = np.where(tiny, series, logs)
    return logs if logs.ndim else float(logs)


def log_binomial_at_most(count: Any, trials: Any, chance: Any) -> Any:
    k, n, p = np.asarray(count, float), np.asarray(trials, float), np.clip(chance, 0.0, 1.0)
    exact = np.where(k < n, special.betaincc(k + 1, np.maximum(n - k, 1), p), 1.0)
    logs = np.log(np.maximum(exact, _UNDERFLOW))
    if (tiny := exact <= _UNDERFLOW).any():
        logs = np.where(tiny, log_binomial_at_least(n - k, n, 1 - p), logs)
    return logs if logs.ndim else float(logs)


def log_binomial_two_sided(count: int, trials: int, chance: float) -> float:
    if trials > _MOST_EXACT_TRIALS and chance == 0.5:
        return log_normal_two_sided((2 * count - trials) / math.sqrt(trials))
    return two_sided(
        log_binomial_at_most(count, trials, chance), log_binomial_at_least(count, trials, chance)
    )


def log_signed_sum(score: float) -> float:
    """Two-sided, for a sum of terms with fair, independent signs over the root of their squares.

    Whatever the sizes of the terms, its tail is within a factor 3.18 of the normal one (Bentkus
    and Dzindzalieva).
    """
    return min(0.0, math.log(2) + _LOG_RADEMACHER_FACTOR + float(special.log_ndtr(-abs(score))))


def among(log_p: Any, tries: float) -> float:
    """Bonferroni's bound for the smallest of several p-values."""
    return min(0.0, max(float(log_p), -1e300) + math.log(tries))


def binomial_pmf(trials: int, chance: float) -> NDArray[np.float64]:
    count = np.arange(trials + 1)
    ways = -np.log(trials + 1) - special.betaln(count + 1, trials - count + 1)
    return np.exp(ways + count * math.log(chance) + (trials - count) * math.log1p(-chance))


@dataclass(frozen=True)
class Fit:
    """Pearson's statistic, and the chances of a fit this bad and this good."""

    statistic: float
    dof: int
    log_upper: float
    log_lower: float

    @property
    def log_p(self) -> float:
        return two_sided(self.log_lower, self.log_upper)

    @property
    def too_good(self) -> bool:
        return self.log_lower < self.log_upper


def multinomial(observed: ArrayLike, expected: ArrayLike) -> Fit:
    """The chi-square test, made safe in both far tails. Cells need FEWEST_EXPECTED each.

    Far out, Pearson's statistic has a heavier tail than its limit law, as one crowded cell can
    drive it. The likelihood ratio has the right exponential rate there, so below 1e-3 the
    larger of their two p-values stands.
    """
    counts = np.asarray(observed, dtype=float).ravel()
    means = np.broadcast_to(np.asarray(expected, dtype=float).ravel(), counts.shape)
    dof = len(counts) - 1
    statistic = float(np.sum((counts - means) ** 2 / means))
    coarseness = float(np.sum(1 / means))
    log_upper = log_chi_square_sf(statistic, dof)
    if log_upper < _LOG_PEARSON_TRUSTED:
        deviance = 2 * float(np.sum(special.kl_div(counts, means)))
        inflation = 1 + (coarseness + float(np.sum(means**-2))) / (6 * dof)  # Williams
        log_ratio = log_chi_square_sf(deviance / inflation, dof)
        log_upper = min(_LOG_PEARSON_TRUSTED, max(log_upper, log_ratio))
    return Fit(statistic, dof, log_upper, _log_fit_this_good(statistic, dof, means, coarseness))


def _log_fit_this_good(statistic: float, dof: int, means: NDArray[Any], coarseness: float) -> float:
    # Counts are whole numbers, so even a perfect fit has a chance. Each possible outcome is
    # credited with the ball that has the volume of its lattice cell, and Sheppard's variance.
    if dof > 30:
        return log_chi_square_cdf(statistic + coarseness / 12, dof)
    log_cell = 0.5 * (math.log(float(means.sum())) - float(np.log(means).sum()))
    radius = math.exp((log_cell + math.lgamma(dof / 2 + 1)) / dof) / math.sqrt(math.pi)
    radius = max(radius, 0.5 / math.sqrt(float(means.min())))  # a thin class makes a long cell
    return log_chi_square_cdf((math.sqrt(statistic) + radius) ** 2, dof)
