"""Which flaw explains the others, and what the others may then still claim.

Values that are uneven fail checks of dependence and structure too, since those assume even ones.
But a flaw that makes each word g nats likelier gives no check on w words more than about g w
nats of evidence (Stein's lemma). A finding within that bound has proved nothing of its own.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rngaudit.checks._base import Clarity
from rngaudit.checks._causes import Cause, Direct, simplest
from rngaudit.engine._judge import Judged

_UNEVEN = (Cause.ONES, Cause.DIGIT, Cause.ONE_VALUE, Cause.VALUES)
_UNSEEN = 3  # a flaw may be this many times as large as the checks on values can tell
_DWARFED = 20  # dependence leads where it is this much stronger, as it unsettles counts too


@dataclass(frozen=True)
class _Flaw:
    item: Judged
    cause: Cause
    gain: float

    def accounts_for(self, other: Judged) -> bool:
        words = self.item.finding.words
        share = 1 if self.cause == Cause.LOCAL else min(1, other.finding.words / words)
        return _evidence(other) <= _UNSEEN * self.gain * share


def traced(judged: Sequence[Judged]) -> list[Judged]:
    """The findings, with the simplest cause as the clearest and no claim that it explains away."""
    flaws = [
        _Flaw(item, item.outcome.cause, item.outcome.gain)
        for item in judged
        if item.finding.status == "fail" and isinstance(item.outcome, Direct)
        if item.outcome.gain > 0 and item.outcome.cause != Cause.RECURRENCE
    ]
    if not flaws:
        return list(judged)
    leader = _leader([flaw for flaw in flaws if flaw.item.outcome.clarity] or flaws)
    failures = [item for item in judged if item.finding.status == "fail"]
    if leader.cause == Cause.LOCAL and any(_goes_further(item, leader) for item in failures):
        local = [flaw.item for flaw in flaws if flaw.cause == Cause.LOCAL]
        return [_demoted(item) if any(item is it for it in local) else item for item in judged]
    found = [item if item is leader.item else _beside(leader, flaws, item) for item in judged]
    if any(map(_is_recurrence, found)):  # then that is behind the symptoms, and the flaw too
        pairs = zip(judged, found, strict=True)
        return [new if old.outcome.clarity == Clarity.MECHANISM else old for old, new in pairs]
    return found


def _is_recurrence(item: Judged) -> bool:
    """A stream that was seen to repeat shows no more of a rule than a copied block does."""
    is_cycle = item.outcome.clarity == Clarity.PERIOD and item.finding.group != "theory"
    is_rule = item.outcome.clarity >= Clarity.MECHANISM and not is_cycle
    return is_rule and item.finding.status == "fail"


def _goes_further(item: Judged, local: _Flaw) -> bool:
    """A flaw of the whole stream matters more than an odd stretch, such as a small seed leaves."""
    located = isinstance(item.outcome, Direct) or "where" in item.finding.details
    return not located and item.finding.log10_evidence is not None and not local.accounts_for(item)


def _demoted(item: Judged) -> Judged:
    return replace(item, outcome=replace(item.outcome, clarity=Clarity.SYMPTOM))


def _evidence(item: Judged) -> float:
    log10 = item.finding.log10_evidence
    return math.inf if log10 is None else -log10 * math.log(10)


def _leader(flaws: list[_Flaw]) -> _Flaw:
    """A local fault must explain the most. Otherwise uneven values go before dependence."""
    strongest = max(flaws, key=lambda flaw: flaw.gain)
    general = [flaw for flaw in flaws if Cause.LOCAL < flaw.cause < Cause.NEIGHBOURS]
    is_dwarfed = _DWARFED * max((flaw.gain for flaw in general), default=0) < strongest.gain
    if strongest.cause == Cause.LOCAL or is_dwarfed:
        rivals = [flaw for flaw in flaws if flaw.cause == strongest.cause]
        return rivals[simplest([flaw.gain for flaw in rivals])]
    general.sort(key=lambda flaw: flaw.cause)
    # Ones and changes are judged apart, and together they account for uneven bytes.
    changes = sum(flaw.gain for flaw in general if flaw.cause == Cause.CHANGES)
    gains = [
        flaw.gain + changes * (flaw.cause == Cause.ONES and _DWARFED * flaw.gain >= changes)
        for flaw in general
    ]
    return general[simplest(gains)]


def _beside(leader: _Flaw, flaws: list[_Flaw], item: Judged) -> Judged:
    outcome, finding = item.outcome, item.finding
    cause = outcome.cause if isinstance(outcome, Direct) else None
    stands = cause == Cause.RECURRENCE or outcome.clarity >= Clarity.PERIOD
    if stands or finding.status in ("pass", "skipped") or finding.group == "theory":
        return item
    is_about_values = cause in (*_UNEVEN, Cause.CHANGES) or finding.group == "uniformity"
    # Many checks never read the bits or digits that are at fault, and a symptom claims nothing.
    is_apart = leader.cause == Cause.DIGIT and not outcome.clarity and finding.group != "bits"
    if not (is_about_values or is_apart or cause == leader.cause):
        # What the leader misses, the unevenness that goes with it may show.
        related = [leader, *(flaw for flaw in flaws if flaw.cause in _UNEVEN)]
        if any(flaw.accounts_for(item) for flaw in related):
            return _explained(item, leader)
    is_rival = cause is not None or _evidence(item) < _DWARFED * leader.gain
    if outcome.clarity == Clarity.LOCATED and is_rival:
        return _demoted(item)
    return item


def _explained(item: Judged, leader: _Flaw) -> Judged:
    label = leader.item.finding.check
    premise = "assumes even values" if leader.cause in _UNEVEN else "reacts to simpler flaws too"
    finding = replace(
        item.finding,
        status="suspect" if item.finding.status == "suspect" else "fail",
        summary=f"This check {premise}, and the flaw that {label} finds could explain it.",
        meaning=f"It says nothing more until the flaw that {label} finds is mended.",
        details={"explained_by": label},
        figures=[],
    )
    outcome = replace(item.outcome, clarity=Clarity.SYMPTOM, on_reject="fail")
    return Judged(finding, outcome, item.level)
