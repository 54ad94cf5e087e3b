"""One safe p-value for a line, from the ways in which its sequences can go wrong."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from rngaudit.checks.laws._tails import among, log_chi_square_sf
from rngaudit.core._stream import Floats

_NEARLY = 0.8  # a fault of all the data is the simpler account, if it is this near in ln p


@dataclass(frozen=True)
class Evidence:
    log_p: float
    side: int  # the direction in which the statistic is off
    scope: Literal["all", "one", "several"]
    sequence: int  # the one that is furthest off


def weigh(each: Sequence[Floats], pooled: Sequence[float]) -> Evidence:
    """The strongest of: all the data as one, the worst sequence, and Fisher's sum over them.

    For each side, ``each`` has a valid ln p for every sequence, and ``pooled`` one for their sum.
    ``pooled`` is empty where sums mean nothing. Bonferroni's bound pays for the choice.
    """
    views = []
    for side, log_ps in enumerate(each):
        worst, count = int(log_ps.argmin()), len(log_ps)
        views.append(Evidence(log_ps[worst] + math.log(count), side, "one", worst))
        if count > 1:
            fisher = log_chi_square_sf(-2 * float(log_ps.sum()), 2 * count)
            views.append(Evidence(fisher, side, "several", worst))
            if pooled:
                views.append(Evidence(pooled[side], side, "all", worst))
    smallest = min(view.log_p for view in views)
    near = [view for view in views if view.log_p <= max(smallest, _NEARLY * smallest)]
    told = min(near, key=lambda view: ("all", "one", "several").index(view.scope))
    return Evidence(among(smallest, len(views)), told.side, told.scope, told.sequence)
