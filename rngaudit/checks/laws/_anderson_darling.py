"""The Anderson-Darling statistic and its law."""

import math

import numpy as np

from rngaudit.checks._base import Outcome
from rngaudit.checks.laws._tails import LOG_2, two_sided
from rngaudit.core._stream import Floats
from rngaudit.results import _figures

_LOG_WORTH_A_FIGURE = math.log(1e-4)
_EDGE = 2.0**-53
_CHUNK = 2**15  # values whose temporaries fit the processor's cache
_TABLE_STEP = 0.05
# n times the distribution function's excess over its limit, as simulated for TestU01.
_EXCESS = {
    0.2: 0.0, 0.25: -0.0019, 0.3: 0.009, 0.35: 0.0209, 0.4: 0.0309, 0.45: 0.0377, 0.5: 0.0414,
    0.55: 0.0439, 0.6: 0.043, 0.7: 0.0403, 0.8: 0.0355, 0.9: 0.0293, 1.0: 0.0228, 1.15: 0.0129,
    1.4: 0.0013, 1.5: -0.0028, 1.7: -0.0081, 2.0: -0.012, 2.2: -0.0129, 2.5: -0.0111,
    3.0: -0.0083, 3.5: -0.0061, 4.0: -0.0039, 5.0: -0.0017,
}  # fmt: skip


def anderson_darling(ordered: Floats, *, clipped: bool = False) -> float:
    """The statistic A**2 of sorted values in (0, 1); with ``clipped``, 0 and 1 may occur."""
    n, total = len(ordered), 0.0
    for begin in range(0, n, _CHUNK):
        low, high = ordered[begin : begin + _CHUNK], ordered[::-1][begin : begin + _CHUNK]
        if clipped:
            low, high = np.clip(low, _EDGE, 1 - _EDGE), np.clip(high, _EDGE, 1 - _EDGE)
        terms = np.log(low * (1 - high))
        terms *= np.arange(2 * begin + 1, 2 * (begin + len(low)), 2, dtype=float)
        total += float(terms.sum()) + len(low) * n
    return -total / n


def anderson_darling_log_tails(statistic: float) -> tuple[float, float]:
    """Both tails of the limit law, by Smirnov's integrals between the eigenvalues j (j + 1)."""
    z = max(statistic, 1e-9)
    if z < 0.08:
        log_lower = LOG_2 - 0.5 * math.log(z) + z / 8 - math.pi**2 / (8 * z)
        return log_lower, math.log1p(-math.exp(log_lower))
    if z > 200:
        return 0.0, 0.5 * math.log(3 / (math.pi * z)) - z
    odd = np.arange(1, 40, 2)[:, None]
    low, high = odd * (odd + 1), (odd + 1) * (odd + 2)
    angles = (np.arange(96) + 0.5) * math.pi / 96  # Gauss-Chebyshev absorbs both end poles
    y = low + (high - low) * (1 - np.cos(angles)) / 2
    determinant = np.cos(math.pi / 2 * np.sqrt(1 + 4 * y)) / (math.pi * y)
    integrand = np.exp(-z * (y - 2) / 2) / y * np.sqrt((y - low) * (high - y) / determinant)
    terms = integrand.mean(axis=1)
    log_upper = math.log(terms[::2].sum() - terms[1::2].sum()) - z
    return math.log(-math.expm1(log_upper)), log_upper


def log_tabled_tail(statistic: float, n: int) -> float:
    """TestU01's approximation of the upper tail, for the p-values that are shown.

    Its steps are followed closely, as a second-level test magnifies the smallest difference.
    """
    z = max(statistic, 1e-3)
    if z > 10:
        return math.log(3 / math.pi / z) / 2 - z
    if z > 5:
        return math.log(math.exp(-0.56) + math.exp(-1.03) / n) - 1.06 * z
    if z <= 0.2:  # Sinclair and Spurr's formula
        log_odds = 1.784 + 0.9936 * z + 0.03287 / z - (2.018 + 0.2029 / z) / math.sqrt(z)
        return -math.log1p(math.exp(log_odds))
    knots = (int(z / _TABLE_STEP) + np.arange(-1, 2)) * _TABLE_STEP
    tails = [math.exp(anderson_darling_log_tails(knot)[1]) for knot in knots]
    limit = float(np.polyfit(knots - z, tails, 2)[-1])
    return math.log(limit - float(np.interp(z, list(_EXCESS), list(_EXCESS.values()))) / n)


def anderson_darling_outcome(ordered: Floats, subject: str, *, tabled: bool = False) -> Outcome:
    """With ``tabled`` the p-value shown is TestU01's, and the values may touch 0 and 1."""
    n, statistic = len(ordered), anderson_darling(ordered, clipped=tabled)
    log_lower, log_upper = anderson_darling_log_tails(statistic)
    # A few values can all lie near one end, which the limit law makes too rare.
    log_safe_upper = log_upper + math.log1p(math.sqrt(max(statistic, 0.0) / n))
    fault = "are spread too evenly to be random" if log_lower < log_upper else "are not uniform"
    outcome = Outcome(
        summary=f"{subject} give an Anderson-Darling statistic of {statistic:.4g}.",
        flaw=f"{subject} {fault}: Anderson-Darling gives {statistic:.4g}, where 1 is typical.",
        statistic=statistic,
        log_p=two_sided(log_lower + math.log1p(1 / n), log_safe_upper),
        log_p_shown=log_tabled_tail(statistic, n) if tabled else log_upper,
    )
    if min(log_lower, log_upper) < _LOG_WORTH_A_FIGURE:
        counts = np.diff(np.searchsorted(ordered, np.arange(1, 20) / 20), prepend=0, append=n)
        labels = [f"{low}-{low + 5}" for low in range(0, 100, 5)]
        axes = ("percentile", "count")
        outcome.figures.append(_figures.bars(subject.rstrip(","), axes, labels, counts, n / 20))
    return outcome
