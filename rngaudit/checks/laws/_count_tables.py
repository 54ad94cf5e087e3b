"""From a table of counts to an outcome: pooling thin cells, wording and the figure."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome
from rngaudit.checks.laws._tails import FEWEST_EXPECTED, Fit, multinomial
from rngaudit.core._stream import Floats
from rngaudit.results import _figures

_MOST_BARS = 64


def pooled_starts(expected: Floats) -> list[int]:
    """Where each class begins, once neighbours are pooled from the left to FEWEST_EXPECTED.

    A thin remainder joins the last class. TestU01 pools in the same way.
    """
    starts, start, pooled = [], 0, 0.0
    for index, mean in enumerate(expected.tolist()):
        pooled += mean
        if pooled >= FEWEST_EXPECTED:
            starts.append(start)
            start, pooled = index + 1, 0.0
    return starts


def fewest_trials(chances: Floats) -> int:
    """The number of trials from which pooling leaves at least two classes."""
    below = np.cumsum(chances)
    smaller_side = max(float(np.minimum(below, below[-1] - below).max()), 1e-300)
    return int(2 * FEWEST_EXPECTED / smaller_side) + 1


def fit_outcome(fit: Fit, subject: str) -> Outcome:
    """``subject`` is a plural phrase such as "Counts of pairs in 64 cells"."""
    figures = f"chi-square {fit.statistic:,.1f} on {fit.dof:,} degrees of freedom"
    fault = "match their law too closely to be random" if fit.too_good else "do not fit their law"
    return Outcome(
        summary=f"{subject} give {figures}.",
        flaw=f"{subject} {fault}: {figures}.",
        statistic=fit.statistic,
        log_p=fit.log_p,
        log_p_shown=fit.log_upper,
        details={"degrees_of_freedom": fit.dof},
    )


def counts_outcome(
    counts: NDArray[Any], chances: Floats, subject: str, axis: str, *, open_end: bool = False
) -> Outcome:
    """The chi-square test of how often a quantity took the values 0, 1, 2 and so on.

    With ``open_end`` the last cell stands for all larger values, and is not drawn.
    """
    expected = chances * float(counts.sum())
    starts = pooled_starts(expected)
    fit = multinomial(np.add.reduceat(counts, starts), np.add.reduceat(expected, starts))
    outcome = fit_outcome(fit, subject)
    if open_end:
        counts, expected = counts[:-1], expected[:-1]
    visible = np.flatnonzero(np.maximum(counts, expected) >= 0.001 * expected.max())
    step = -(-(visible[-1] + 1 - visible[0]) // _MOST_BARS)
    edges = np.append(np.arange(visible[0], visible[-1] + 1, step), visible[-1] + 1)
    bars = [np.add.reduceat(cells[: edges[-1]], edges[:-1]) for cells in (counts, expected)]
    outcome.figures.append(
        _figures.histogram(subject.rstrip(","), (axis, "count"), edges - 0.5, *bars)
    )
    return outcome
