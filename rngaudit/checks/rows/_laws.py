"""Null laws of rows: of tables of counts, and of one number taken from each row."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._count_tables import pooled_starts
from rngaudit.checks.laws._tails import (
    LOG_2,
    among,
    log_binomial_at_least,
    log_binomial_at_most,
    log_chi_square_cdf,
    log_chi_square_sf,
    multinomial,
    two_sided,
)
from rngaudit.checks.rows._base import Items
from rngaudit.core._phrases import amount, expecting
from rngaudit.core._stream import Floats
from rngaudit.results import _figures

LONGEST_LAW = 160  # no fair row has more fixed points or cycles once in 1e60
_MOST_BARS = 64


def worst_count(counts: Items, trials: int, chance: float) -> tuple[int, float]:
    """Of counts that are each binomial, the index of the least likely and its p-value."""
    least, most = int(counts.argmin()), int(counts.argmax())
    low = log_binomial_at_most(counts[least], trials, chance)
    high = log_binomial_at_least(counts[most], trials, chance)
    return least if low < high else most, among(min(low, high), 2 * len(counts))


def log_table_p(counts: Items, means: Floats, dof: int, scale: float) -> tuple[float, bool]:
    """The chi-square law of counts made without replacement, and whether they fit too well.

    ``scale`` restores the variance that a multinomial would have. As in ``multinomial``, the
    likelihood ratio guards the upper tail. The lower one allows half a count in each cell.
    """
    pearson = scale * float(np.sum((counts - means) ** 2 / means))
    coarseness = float(np.sum(1 / means))
    deviance = scale * 2 * float(np.sum(special.kl_div(counts, means)))
    upper = log_chi_square_sf(min(pearson, deviance / (1 + coarseness / (5 * dof))), dof)
    lower = log_chi_square_cdf((math.sqrt(pearson) + math.sqrt(scale * coarseness / 4)) ** 2, dof)
    return two_sided(lower, upper), lower < upper


def groups(n: int, count: int) -> Items:
    """The edges of ``count`` nearly equal groups of ``n`` items."""
    return np.array([n * index // count for index in range(count + 1)], np.uint64)


def from_ratios(ratios: Floats) -> Floats:
    """The law whose successive chances have these ratios."""
    logs = np.append(0.0, np.cumsum(np.log(ratios)))
    return np.exp(logs - special.logsumexp(logs))


def hypergeometric_pmf(total: int, marked: int, drawn: int) -> Floats:
    least, most = max(0, marked + drawn - total), min(marked, drawn)
    j = np.arange(least, most, dtype=float)
    ratios = (marked - j) * (drawn - j) / ((j + 1) * (total - marked - drawn + j + 1))
    return np.append(np.zeros(least), from_ratios(ratios))


def fixed_points_pmf(n: int) -> Floats:
    inverse_factorials = special.rgamma(np.arange(min(n, 2 * LONGEST_LAW) + 1) + 1.0)
    deranged = np.cumsum(inverse_factorials * (-1.0) ** np.arange(len(inverse_factorials)))
    fixed = np.arange(min(n, LONGEST_LAW) + 1)
    return inverse_factorials[fixed] * deranged[np.minimum(n - fixed, len(deranged) - 1)]


def _log_mean_p(mean: float, count: int, pmf: Floats) -> float:
    """Chernoff's two-sided bound, which holds for any number of rows."""
    excess = np.flatnonzero(pmf) - mean
    slopes = np.geomspace(1e-5, 30, 300)[:, None] * np.array([-1, 1])
    cumulants = special.logsumexp(slopes[..., None] * excess, axis=-1, b=pmf[pmf > 0])
    return min(0.0, LOG_2 + count * float(cumulants.min()))


def statistic_outcome(
    values: Items, pmf: Floats, noun: str, row_name: Callable[[int], str]
) -> Outcome | None:
    """For independent whole numbers, one a row: their mean, their largest and their fit.

    ``noun`` is plural, as in "rows have 3 fixed points".
    """
    if np.count_nonzero(pmf) < 2:
        return None
    count, capped = len(values), np.minimum(values, len(pmf) - 1)
    seen, expected = np.bincount(capped, minlength=len(pmf)), count * pmf
    mean, fair = float(values.mean()), float(pmf @ np.arange(len(pmf)))
    most, starts = int(capped.max()), pooled_starts(expected)
    log_mean = _log_mean_p(float(capped.mean()), count, pmf)
    log_most = log_binomial_at_least(seen[most], count, pmf[most:].sum())
    log_most = among(log_most, len(pmf))
    log_fit = 0.0
    if len(starts) > 1:
        log_fit = multinomial(*(np.add.reduceat(row, starts) for row in (seen, expected))).log_p
    summary = f"Rows have {mean:.4g} {noun} on average, where chance gives {fair:.4g}."
    flaw, clarity = summary, Clarity.SYMPTOM
    if values.min() == values.max():
        flaw = f"In every row the number of {noun} is {values[0]}, where chance gives {fair:.3g} "
        flaw, clarity = flaw + "on average.", Clarity.MECHANISM
    elif log_most < min(log_mean, log_fit) or (log_most < -20 and expected[most:].sum() < 1e-9):
        which = row_name(int(values.argmax()))
        flaw = f"{which} has {values.max()} {noun}, where chance gives {fair:.3g} on average."
        clarity = Clarity.LOCATED
    elif log_fit < 2 * log_mean:
        worst = int(np.argmax((seen - expected) ** 2 / np.maximum(expected, 1)))
        tally = f"it is {worst} in {seen[worst]:,} rows, {expecting(expected[worst])}"
        flaw = f"The number of {noun} does not fit its law: {tally}."
    drawn = np.flatnonzero(np.maximum(seen, expected) >= 0.5)
    drawn = drawn[np.linspace(0, len(drawn) - 1, min(len(drawn), _MOST_BARS)).astype(int)]
    title = f"Rows by their number of {noun}, of {amount(count)}"
    return Outcome(
        summary=summary,
        flaw=flaw,
        statistic=mean,
        log_p=among(min(log_mean, log_most, log_fit), 3),
        clarity=clarity,
        figures=[_figures.bars(title, (noun, "rows"), list(drawn), seen[drawn], expected[drawn])],
    )
