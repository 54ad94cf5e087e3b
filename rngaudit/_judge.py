"""From outcomes to findings and a verdict, within the false-alarm budget.

Each outcome has a ``level``, its share of alpha. Half goes to the first look and half to the
retest, so the union bound holds whatever the dependence between checks.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real

from rngaudit._errors import InputError
from rngaudit._phrases import counted
from rngaudit._results import Finding, Group, Status, Verdict, plain
from rngaudit.checks._base import Clarity, Outcome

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


def judge(
    outcome: Outcome,
    *,
    label: str,
    family: str,
    group: Group,
    meaning: str,
    level: float,
    words: int,
) -> Judged:
    status = _status(outcome, level)
    rejected = status in ("fail", "structure")
    shown = outcome.log_p if outcome.log_p_shown is None else outcome.log_p_shown
    finding = Finding(
        check=label,
        status=status,
        summary=outcome.flaw if rejected and outcome.flaw else outcome.summary,
        statistic=plain(outcome.statistic),
        pvalue=None if shown is None else math.exp(shown),
        log10_pvalue=plain(_log10(shown)),
        log10_evidence=plain(_log10(outcome.log_p)),
        family=family,
        group=group,
        meaning=meaning,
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


def _clearest(judged: Sequence[Judged]) -> Finding:
    def rank(item: Judged) -> tuple[Clarity, float]:
        evidence = item.finding.log10_evidence
        return item.outcome.clarity, math.inf if evidence is None else -evidence

    return max(judged, key=rank).finding


def conclude(judged: Sequence[Judged]) -> tuple[Verdict, str]:
    """The verdict, and one sentence of why."""

    def having(status: Status) -> list[Judged]:
        return [item for item in judged if item.finding.status == status]

    if having("fail"):
        failure = _clearest(having("fail"))
        cause = _clearest(having("fail") + having("structure"))
        if cause.status == "structure":
            return "fail", f"{cause.summary.rstrip('.')}, and {failure.check} fails."
        return "fail", failure.summary
    if having("structure"):
        return "predictable", _clearest(having("structure")).summary
    ran = len(judged) - len(having("skipped"))
    if not ran:
        hungry = [item for item in judged if "needs_words" in item.finding.details]
        nearest = min(hungry or judged, key=lambda item: item.finding.details.get("needs_words", 0))
        why = f"{nearest.finding.check}: {nearest.finding.summary}"
        raise InputError(f"No check could run ({why}) Give more data or choose another battery.")
    reason = f"No flaw found by {counted(ran, 'check')}"
    if suspects := having("suspect"):
        reason += f"; {_clearest(suspects).check} is suspect, and more data would settle it"
    return "pass", reason + "."
