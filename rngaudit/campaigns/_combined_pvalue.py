"""One p-value from those of many seeds.

Both tests are one-sided: only an excess of small p-values counts. So they stay valid for
p-values that are discrete or conservative, which can only lack small ones.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rngaudit.checks.laws._tails import LOG_2, log_binomial_at_least, log_chi_square_sf
from rngaudit.core._stream import Floats

# A null law may be a little off in its body, which enough seeds would reveal. All that is assumed
# is P(p <= x) <= x + min(_RELATIVE_SLACK * x, _ABSOLUTE_SLACK).
_RELATIVE_SLACK = 0.25
_ABSOLUTE_SLACK = 0.05


def with_slack(log_p: ArrayLike) -> Floats:
    """The logarithms of p-values that are valid even if these are only nearly so."""
    logs = np.asarray(log_p, dtype=float)
    relative = logs + math.log1p(_RELATIVE_SLACK)
    return np.minimum(np.minimum(relative, np.logaddexp(logs, math.log(_ABSOLUTE_SLACK))), 0.0)


def log_fisher(log_p: Floats) -> float:
    """Fisher's method, which gathers a little evidence from every seed."""
    return log_chi_square_sf(-2 * math.fsum(log_p), 2 * len(log_p))


def log_order_statistics(log_p: Floats) -> float:
    """Berk and Jones's test, which sees an excess below any level, whatever the rest do.

    The k-th smallest of n uniforms has a beta law. The least of the n tails is multiplied by n.
    P-values above one half count as 1: a discrete law may never reach 1, and that is no evidence.
    """
    n, ordered = len(log_p), np.exp(np.sort(log_p))
    ordered[ordered > 0.5] = 1.0
    ranks = np.arange(1, n + 1)
    tails = special.betainc(ranks, n - ranks + 1, ordered)
    rank = int(np.flatnonzero(tails == tails.min())[-1]) + 1
    return min(0.0, math.log(n) + log_binomial_at_least(rank, n, float(ordered[rank - 1])))


def log_combined(log_p: ArrayLike) -> float:
    valid = with_slack(log_p)
    if not len(valid):
        return 0.0
    return min(0.0, LOG_2 + min(log_fisher(valid), log_order_statistics(valid)))
