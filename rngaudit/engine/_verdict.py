"""From judged findings to a verdict and its reason."""

import math
from collections.abc import Sequence

from rngaudit.checks._base import Clarity
from rngaudit.checks._causes import Direct
from rngaudit.core._errors import InputError
from rngaudit.core._phrases import counted, lowered
from rngaudit.engine._judge import Judged
from rngaudit.results._result import Status, Verdict


def _clearest(judged: Sequence[Judged]) -> Judged:
    def rank(item: Judged) -> tuple[bool, Clarity, float]:
        evidence = item.finding.log10_evidence
        is_own = "explained_by" not in item.finding.details
        return is_own, item.outcome.clarity, math.inf if evidence is None else -evidence

    return max(judged, key=rank)


def _why(failure: Judged, clearest: Judged) -> str:
    """A fine structure may lie behind an obscure failure, but not behind a plain one."""
    if clearest.finding.status != "structure":
        return failure.finding.summary
    if isinstance(failure.outcome, Direct) and failure.outcome.clarity:
        return f"{failure.finding.summary} Besides, {lowered(clearest.finding.summary)}"
    return f"{clearest.finding.summary.rstrip('.')}, and {failure.finding.check} fails."


def conclude(judged: Sequence[Judged]) -> tuple[Verdict, str]:
    """The verdict, and one sentence of why."""

    def having(status: Status) -> list[Judged]:
        return [item for item in judged if item.finding.status == status]

    if having("fail"):
        return "fail", _why(
            _clearest(having("fail")), _clearest(having("fail") + having("structure"))
        )
    if having("structure"):
        return "predictable", _clearest(having("structure")).finding.summary
    ran = len(judged) - len(having("skipped"))
    hungry = [item for item in judged if "needs_words" in item.finding.details]
    if not ran:
        nearest = min(hungry or judged, key=lambda item: item.finding.details.get("needs_words", 0))
        why = f"{nearest.finding.check}: {nearest.finding.summary}"
        raise InputError(f"No check could run ({why}) Give more data or choose another battery.")
    reason = f"No flaw found by {counted(ran, 'check')}"
    if len(hungry) > ran:
        lacking = f"{len(hungry)} of {len(hungry) + ran} checks"
        reason = f"Too little data for {lacking}, so this says little: {lowered(reason)}"
    if suspects := having("suspect"):
        reason += f"; {_clearest(suspects).finding.check} is suspect, and more data would settle it"
    return "pass", reason + "."
