"""From outcomes to findings, within the false-alarm budget.

Each outcome has a ``level``, its share of alpha. Half goes to the first look and half to the
retest, so the union bound holds whatever the dependence between checks.
"""

import math
from dataclasses import dataclass, replace
from numbers import Real

from rngaudit.checks._base import Check, Outcome
from rngaudit.core._errors import InputError
from rngaudit.results._result import Finding, Status, plain

DEFAULT_ALPHA = 1e-6
_LOG_SUSPECT = math.log(1e-4)
_LOG_STILL_SUSPECT = math.log(1e-2)
_LOG_10 = math.log(10)


@dataclass(frozen=True)
class Judged:
    finding: Finding
    outcome: Outcome
    level: float


def checked_alpha(alpha: float) -> float:
    if not isinstance(alpha, Real) or not 1e-100 <= alpha <= 0.5:
        raise InputError(f"alpha is {alpha!r}. Give a chance from 1e-100 to 0.5, such as 1e-6.")
    return float(alpha)


def _log10(log_p: float | None) -> float | None:
    return None if log_p is None else max(log_p, -1e300) / _LOG_10


def _status(outcome: Outcome, level: float) -> Status:
    if outcome.decided is not None:
        return outcome.decided
    if outcome.log_p is None or math.isnan(outcome.log_p):
        raise ArithmeticError(f"A check gave no p-value: {outcome.summary}")
    if outcome.log_p <= math.log(level / 2):
        return outcome.on_reject
    return "suspect" if outcome.log_p <= _LOG_SUSPECT else "pass"


def judge(check: Check, outcome: Outcome, level: float, words: int, label: str = "") -> Judged:
    status = _status(outcome, level)
    rejected = status in ("fail", "structure")
    shown = outcome.log_p if outcome.log_p_shown is None else outcome.log_p_shown
    finding = Finding(
        check=label or check.name,
        status=status,
        summary=outcome.flaw if rejected and outcome.flaw else outcome.summary,
        statistic=plain(outcome.statistic),
        pvalue=None if shown is None else math.exp(shown),
        log10_pvalue=plain(_log10(shown)),
        log10_evidence=plain(_log10(outcome.log_p)),
        family=check.name,
        group=check.group,
        meaning=check.meaning,
        words=words,
        details=plain(outcome.details),
        figures=outcome.figures,
    )
    return Judged(finding, outcome, level)


def rejudge(first: Judged, retest: Outcome) -> Judged:
    """Settle a suspect finding with an outcome on fresh data, by Fisher's combination."""
    if first.finding.status != "suspect" or retest.log_p is None or first.outcome.log_p is None:
        return first
    log_product = first.outcome.log_p + retest.log_p
    log_both = log_product + math.log1p(-log_product)
    finding = first.finding
    details = finding.details | {"retest_log10_evidence": plain(_log10(retest.log_p))}
    if log_both <= math.log(first.level / 2):
        finding = replace(
            finding,
            status=first.outcome.on_reject,
            summary=f"{first.outcome.flaw or finding.summary} Fresh data confirm it.",
            log10_evidence=plain(_log10(log_both)),
        )
    elif retest.log_p <= _LOG_STILL_SUSPECT:
        finding = replace(finding, summary=f"{finding.summary} Fresh data were unusual too.")
    else:
        summary = f"{finding.summary} That is unusual, but fresh data did not repeat it."
        finding = replace(finding, status="pass", summary=summary)
    return replace(first, finding=replace(finding, details=details))
