"""The result of a campaign on parallel streams."""

from dataclasses import replace

from rngaudit.campaigns._plan import Plan
from rngaudit.campaigns._seeded_source import Subject
from rngaudit.campaigns._unit_record import Record, brief
from rngaudit.campaigns._units import ALONE, CROSS_CHECKS, INTERLEAVED
from rngaudit.checks._base import Clarity, Outcome
from rngaudit.core._errors import InputError
from rngaudit.core._phrases import lowered
from rngaudit.engine._judge import Judged
from rngaudit.engine._verdict import conclude
from rngaudit.results._result import Finding, Result, Status, Verdict

_STATUSES: dict[Verdict, Status] = {"pass": "pass", "predictable": "structure", "fail": "fail"}
_NOT_INTERLEAVED = (
    "The streams were not interleaved, as they draw on one global state: each call reseeds the "
    "others. That is safe in separate processes only. Return a new generator object instead."
)


def streams_result(subject: Subject, records: dict[str, Record]) -> Result:
    plan = subject.plan
    between = [item for name in CROSS_CHECKS for item in records[name].judged]
    if all(item.finding.status == "skipped" for item in between):
        raise InputError(
            f"No check between streams could run ({between[0].finding.summary}) "
            "Give longer streams or a larger --max-bytes."
        )
    alone = _alone(records[ALONE])
    woven = records.get(INTERLEAVED, Record(notes=[_NOT_INTERLEAVED]))
    # Interleaving has no recurrence for the theory to work on.
    interleaved = [item for item in woven.judged if item.finding.group != "theory"]
    verdict, reason = _conclude(between, alone, interleaved, plan.count)
    return subject.result(
        verdict=verdict,
        reason=reason,
        findings=[item.finding for item in (*between, alone, *interleaved)],
        bits=woven.bits or records[ALONE].bits,
        words=max(record.words for record in records.values()),
        notes=[_legend(plan, bool(interleaved)), *brief(woven.notes)],
        details={"streams": plan.count, "split": plan.split},
        sample=woven.sample,
    )


def _legend(plan: Plan, interleaved: bool) -> str:
    origins = {
        "seeds": f"have the seeds {plan.seeds[0]} to {plan.seeds[-1]}",
        "spawn": f"are the children from numpy's spawn({plan.count})",
        "jumped": f"are numpy's jumped(0) to jumped({plan.count - 1})",
    }
    battery = " The battery read them interleaved, a word from each in turn." * interleaved
    return f"The streams s1 to s{plan.count} {origins[plan.split]}.{battery}"


def _alone(record: Record) -> Judged:
    """The whole battery on the first stream as one finding: interleaving can hide its flaws."""
    try:
        verdict, reason = conclude(record.judged)
        status, summary = _STATUSES[verdict], f"In s1 alone, {lowered(reason)}"
    except InputError:
        status, summary = "skipped", "No check of the battery could run on one stream."
    finding = Finding(
        check="stream-alone",
        status=status,
        summary=summary,
        family="stream-alone",
        group="streams",
        meaning="The flaw is in the generator itself, so other seeding will not mend it.",
        words=record.words,
        details={"statuses": {item.finding.check: item.finding.status for item in record.judged}},
    )
    return Judged(finding, Outcome(summary=summary, clarity=Clarity.LOCATED), level=0.0)


def _conclude(
    between: list[Judged], alone: Judged, interleaved: list[Judged], count: int
) -> tuple[Verdict, str]:
    """What ties the streams together explains the most, and interleaving the least."""
    verdict, reason = conclude([*between, alone, *interleaved])
    if verdict == "pass":
        return verdict, f"Among {count:,} streams, {lowered(reason)}"
    woven = [
        replace(item, finding=replace(item.finding, summary=_interleaved(item.finding.summary)))
        for item in interleaved
    ]
    tiers = (
        [item for item in tier if item.finding.status == _STATUSES[verdict]]
        for tier in ([*between, alone], woven)
    )
    return conclude(next(filter(None, tiers)))


def _interleaved(summary: str) -> str:
    return f"With the streams interleaved, {lowered(summary)}"
