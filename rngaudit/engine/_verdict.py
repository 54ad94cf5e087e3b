"""From judged findings to a verdict and its reason."""

import math
from collections.abc import Sequence

from rngaudit.checks._base import Clarity
from rngaudit.core._errors import InputError
from rngaudit.core._phrases import counted
from rngaudit.engine._judge import Judged
from rngaudit.results._result import Finding, Status, Verdict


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
