"""The spread of sums of fair signs, such as the ones less the zeros of a word."""

import math

from rngaudit.checks.laws._tails import two_sided


def log_spread_two_sided(ratio: float, sums: int) -> float:
    """A bound on the chance that the mean square of ``sums`` sums is ``ratio`` times its due.

    Above, a squared sum has no larger moments than a squared normal, so Chernoff's bound for
    chi-square holds. Below, Bennett's does: a square is at least 0, with a variance under 2.
    """
    if ratio >= 1:
        return two_sided(0.0, -sums / 2 * (ratio - 1 - math.log(ratio)))
    shortfall = (1 - ratio) / 2
    return two_sided(-2 * sums * ((1 + shortfall) * math.log1p(shortfall) - shortfall), 0.0)
