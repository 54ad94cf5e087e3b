"""The number of runs of ones among bits whose number of ones is given (Wald and Wolfowitz)."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from rngaudit.checks.laws._tails import log_normal_two_sided, two_sided

_NORMAL_FROM = 1e6  # at this variance the normal tail is within 1% down to 1e-15
_DEVIATIONS = 12


def log_runs_of_ones(runs: int, ones: int, zeros: int) -> float:
    """Two-sided. The law is hypergeometric: ``ones`` draws from ones + zeros, zeros + 1 marked."""
    if not ones or not zeros:
        return 0.0
    total = ones + zeros
    mean = ones * (zeros + 1) / total
    variance = mean * (ones - 1) / total * zeros / (total - 1)
    if variance > _NORMAL_FROM:
        return log_normal_two_sided(max(abs(runs - mean) - 0.5, 0) / math.sqrt(variance))
    outwards = np.arange(_DEVIATIONS * math.sqrt(variance) + 50) * (1 if runs > mean else -1)
    counts = runs + outwards
    counts = counts[(counts >= 1) & (counts <= min(ones, zeros + 1))]
    ways = _log_choose(ones - 1, counts - 1) + _log_choose(zeros + 1, counts)
    return two_sided(float(np.logaddexp.reduce(ways) - _log_choose(total, ones)), 0.0)


def _log_choose(total: int, chosen: ArrayLike) -> NDArray[np.float64]:
    chosen = np.asarray(chosen, float)
    return -math.log(total + 1) - special.betaln(chosen + 1, total - chosen + 1)
