"""From a sampler and a target to a result: draw, examine, and retest what looks unusual."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from rngaudit.distributions._rounding import Printed
from rngaudit.engine._judge import Judged
from rngaudit.engine._verdict import conclude
from rngaudit.results._result import Finding, Result, provenance
from rngaudit.validation._check_sample import Examination
from rngaudit.validation._drawing import Drawer
from rngaudit.validation._evidence import with_evidence
from rngaudit.validation._looks import Looks
from rngaudit.validation._settings import DEFAULT_GENERATOR, DEFAULT_SIZE, Settings
from rngaudit.validation._target_kinds import AnyTarget

# A retest costs time and no alpha, as every check keeps half of its level for it.
_LOG10_UNUSUAL = -3.0
_LOG10_UNUSUAL_CDF = -2.0  # a small step in the CDF is the commonest defect that is barely visible


def _is_unusual(finding: Finding, views: int) -> bool:
    limit = _LOG10_UNUSUAL_CDF if finding.family == "kolmogorov-smirnov" else _LOG10_UNUSUAL
    evidence = finding.log10_evidence
    return evidence is not None and evidence <= max(limit - math.log10(views), -4.0)


def _settled(first: list[Judged], retest: list[Judged], views: int) -> list[Judged]:
    """The retest stands for each check that was unusual at first, or that fails now."""
    settled = {item.finding.check: item for item in first}
    for item in retest:
        earlier = settled.get(item.finding.check)
        if item.finding.status == "fail" or (earlier and _is_unusual(earlier.finding, views)):
            before = {"first_log10_evidence": earlier and earlier.finding.log10_evidence}
            finding = replace(item.finding, details=item.finding.details | before)
            settled[finding.check] = replace(item, finding=finding)
    return list(settled.values())


def validate_drawer(
    drawer: Drawer,
    target: AnyTarget,
    settings: Settings,
    printed: Printed | None = None,
    *,
    usual_size: int = DEFAULT_SIZE,
    also: Callable[[Examination], None] | None = None,
) -> Result:
    """``also`` may add findings to the first look."""
    looks = Looks(drawer, target, settings, printed)
    shown = found = looks.first(usual_size)
    if also:
        also(found)
    judged, notes, views = found.judged, _notes(drawer, target, found), max(len(found.samples), 1)
    unusual = any(_is_unusual(item.finding, views) for item in judged)
    if looks.can_repeat and unusual and not found.failed:
        again = looks.retest(found)
        judged, shown = _settled(judged, again.judged, views), again if again.failed else found
        notes.append(f"The sample was unusual, so it was retested on {again.draws:,} fresh draws.")
    verdict, reason = conclude(judged)
    details: dict[str, Any] = {"generator": settings.generator_name} if drawer.seeded else {}
    details["target"] = looks.target_name
    if verdict == "fail" and drawer.seeded and settings.generator_name != DEFAULT_GENERATOR:
        usual = replace(settings, generator=DEFAULT_GENERATOR)
        control = validate_drawer(drawer, target, usual, printed, usual_size=usual_size)
        details["control"] = _control(control, judged)
    if verdict == "pass" and isinstance(target, Drawer) and target.caveat:
        reason = f"{reason} {target.caveat}"
    result = Result(
        source=drawer.name,
        seed=settings.seed,
        battery="sampler",
        verdict=verdict,
        reason=reason,
        findings=[item.finding for item in judged],
        kind="sampler",
        description=drawer.description,
        alpha=settings.alpha,
        words=found.draws,
        notes=notes,
        details=details,
        sample=found.uniforms,
        provenance=provenance(settings.call()),
    )
    return with_evidence(result, shown, is_kernel=drawer.role == "kernel")


def _control(control: Result, judged: list[Judged]) -> dict[str, Any]:
    """The same sampler on a sound generator, which tells whose fault a failure is."""
    failed = {item.finding.check for item in judged if item.finding.status == "fail"}
    evidence = {f.check: f.log10_evidence for f in control.findings if f.check in failed}
    return {
        "generator": DEFAULT_GENERATOR,
        "verdict": control.verdict,
        "words": control.words,
        "log10_evidence": evidence,
    }


def _notes(drawer: Drawer, target: AnyTarget, found: Examination) -> list[str]:
    notes = [*found.notes, *(sample.law.note for sample in found.samples.values())]
    if isinstance(target, Drawer):
        notes.append(target.caveat)
    if not drawer.seeded and drawer.fixed is None:
        notes.append(f"The {drawer.role} takes no rng, so the seed cannot reproduce its draws.")
    return list(filter(None, dict.fromkeys(notes)))
