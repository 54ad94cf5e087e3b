"""One outcome from those of independent replications.

The p-value shown is TestU01's for the kind of statistic. The one judged rests on the
replications' own ``log_p``, as a sum of many approximations drifts where one does not.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from rngaudit.checks._base import Outcome
from rngaudit.checks.laws._anderson_darling import anderson_darling, log_tabled_tail
from rngaudit.checks.laws._poisson import RareEvents
from rngaudit.checks.laws._tails import LOG_2, log_chi_square_cdf, log_chi_square_sf
from rngaudit.core._phrases import lowered
from rngaudit.core._stream import Floats

_LOG_TELLING = math.log(1e-4)  # below this, one replication's own account of the flaw holds
_SCORE_MARGIN = 1.05  # thin cells widen a chi-square statistic by up to half of this


def second_level(outcomes: Sequence[Outcome]) -> Outcome:
    if exact := [outcome for outcome in outcomes if outcome.log_p is None]:
        return next((outcome for outcome in exact if outcome.decided != "pass"), exact[0])
    kind = set.intersection(*(set(outcome.details) for outcome in outcomes))
    if {"count", "expected"} <= kind:
        total = _sum_of_counts(outcomes)
    elif "degrees_of_freedom" in kind:
        total = _sum_of_chi_squares(outcomes)
    elif "z" in kind:
        total = _sum_of_normals(outcomes)
    else:
        total = _spread_of_p_values(outcomes)
    worst = min(outcomes, key=lambda outcome: outcome.log_p or 0.0)
    count, telling = len(outcomes), (worst.log_p or 0.0) < _LOG_TELLING
    summary = f"Over {count:,} replications, {total.summary}"
    if telling:
        flaw = f"In the worst of {count:,} replications, {lowered(worst.flaw or worst.summary)}"
    else:
        flaw = f"{count:,} replications fail together: {total.summary[:-1]}, and in the worst "
        flaw += lowered(worst.summary)
    return replace(
        total,
        summary=summary,
        flaw=flaw,
        clarity=worst.clarity if telling else total.clarity,
        on_reject=worst.on_reject,
        details=total.details | {"replications": [outcome.statistic for outcome in outcomes]},
        figures=worst.figures,
    )


def _sum_of_counts(outcomes: Sequence[Outcome]) -> Outcome:
    details = [outcome.details for outcome in outcomes]
    count = sum(item["count"] for item in details)
    law = RareEvents(
        sum(item["expected"] for item in details),
        sum(item.get("textbook_mean", item["expected"]) for item in details),
        details[0].get("clumping", 0.0),
    )
    return law.outcome(count, f"the counts add up to {count:,}")


def _sum_of_chi_squares(outcomes: Sequence[Outcome]) -> Outcome:
    fits = [(item.statistic or 0.0, item.details["degrees_of_freedom"]) for item in outcomes]
    statistic, freedom = map(sum, zip(*fits, strict=True))
    tails = np.array([(log_chi_square_cdf(*fit), log_chi_square_sf(*fit)) for fit in fits])
    scores = np.sign(tails[:, 1] - tails[:, 0]) * special.ndtri_exp(tails.min(axis=1))
    return Outcome(
        summary=f"chi-square adds up to {statistic:,.1f} on {freedom:,} degrees of freedom.",
        statistic=statistic,
        log_p=_log_drift_or_scatter(scores, outcomes),
        log_p_shown=log_chi_square_sf(statistic, freedom),
        details={"degrees_of_freedom": freedom},
    )


def _sum_of_normals(outcomes: Sequence[Outcome]) -> Outcome:
    scores = np.array([outcome.details["z"] for outcome in outcomes])
    z = float(scores.sum()) / math.sqrt(len(scores))
    return Outcome(
        summary=f"the sum of the statistics is {z:+.2f} standard deviations from its mean.",
        statistic=z,
        log_p=_log_drift_or_scatter(scores, outcomes),
        log_p_shown=float(special.log_ndtr(-z)),
        details={"z": z},
    )


def _spread_of_p_values(outcomes: Sequence[Outcome]) -> Outcome:
    shown = [item.log_p if item.log_p_shown is None else item.log_p_shown for item in outcomes]
    statistic = anderson_darling(np.sort(np.exp(np.array(shown))), clipped=True)
    return Outcome(
        summary=f"the p-values give an Anderson-Darling statistic of {statistic:.4g}.",
        statistic=statistic,
        log_p=_log_fisher(outcomes),
        log_p_shown=log_tabled_tail(statistic, len(outcomes)),
    )


def _log_fisher(outcomes: Sequence[Outcome]) -> float:
    return log_chi_square_sf(-2 * sum(item.log_p or 0.0 for item in outcomes), 2 * len(outcomes))


def _log_drift_or_scatter(scores: Floats, outcomes: Sequence[Outcome]) -> float:
    """The better of two tests: the sum of normal scores, and Fisher's for those that cancel.

    A score counts towards either tail of the sum by no more than its own ``log_p`` allows.
    """
    log_ps = np.array([outcome.log_p for outcome in outcomes])
    allowed = -np.sign(scores) * special.ndtri_exp(log_ps - LOG_2)
    drift = max(np.minimum(scores, allowed).sum(), -np.maximum(scores, allowed).sum())
    log_drift = LOG_2 + float(special.log_ndtr(-drift / math.sqrt(len(scores)) / _SCORE_MARGIN))
    return min(0.0, LOG_2 + min(log_drift, _log_fisher(outcomes)))
