"""From a sampler and a target to a result: draw, examine, and retest what looks unusual."""

from dataclasses import replace

import numpy as np

from rngaudit.checks.samples._resolution import effective_bits
from rngaudit.distributions._reference_law import Reference
from rngaudit.distributions._rounding import Printed
from rngaudit.distributions._target import Target, as_numbers
from rngaudit.engine._judge import Judged
from rngaudit.engine._verdict import conclude
from rngaudit.results._result import Finding, Result, provenance
from rngaudit.validation import _figures_and_power
from rngaudit.validation._check_sample import Examination, Options, examine
from rngaudit.validation._drawing import MOST_DRAWS, Drawer
from rngaudit.validation._settings import DEFAULT_SIZE, Settings
from rngaudit.validation._target_kinds import AnyTarget
from rngaudit.validation._vector_targets import VectorReference, VectorTarget

_NOISE_KEY, _REFERENCE_KEY = 0x6E6F697365, 0x726566  # keep these streams apart from the sampler's
_REFERENCE_DRAWS = 4  # to one of the sampler's: the reference's own noise then counts little
_RETEST_DRAWS = 2
_MOST_FIGURED_VIEWS = 2

# A retest costs time and no alpha, as every check keeps half of its level for it.
_LOG10_UNUSUAL = -3.0
_LOG10_UNUSUAL_CDF = -2.0  # a small step in the CDF is the commonest defect that is barely visible


class _Looks:
    """Successive examinations of one sampler, each on fresh draws."""

    def __init__(
        self, drawer: Drawer, target: AnyTarget, settings: Settings, printed: Printed | None
    ) -> None:
        self._drawer, self._target = drawer, target
        self._rng = settings.rng()
        self._reference_rng = settings.side_stream(_REFERENCE_KEY)
        noise = settings.side_stream(_NOISE_KEY)
        self._options = Options(settings.alpha, noise, settings.bits, printed)
        self.can_repeat = drawer.endless and (not isinstance(target, Drawer) or target.endless)
        self.target_name = (
            f"the reference {target.name}" if isinstance(target, Drawer) else target.name
        )

    def take(self, size: int) -> Examination:
        draws = self._drawer.draw(self._rng, size)
        target = self._target
        if isinstance(target, Drawer):
            target = _drawn(target, self._reference_rng, len(draws.values))
        return examine(draws, target, self._options)


def _drawn(reference: Drawer, rng: np.random.Generator, size: int) -> Target | VectorTarget:
    if reference.fixed is not None:
        size = MOST_DRAWS
    elif reference.in_bulk:
        size = max(size, _REFERENCE_DRAWS * min(size, DEFAULT_SIZE))
    draws = reference.draw(rng, size).values
    if draws.ndim > 1:
        return VectorReference(reference.name, as_numbers(draws).reshape(len(draws), -1))
    return Reference(reference.name, draws)


def _is_unusual(finding: Finding) -> bool:
    limit = _LOG10_UNUSUAL_CDF if finding.family == "kolmogorov-smirnov" else _LOG10_UNUSUAL
    return finding.log10_evidence is not None and finding.log10_evidence <= limit


def _needs_retest(judged: list[Judged]) -> bool:
    findings = [item.finding for item in judged]
    return all(f.status != "fail" for f in findings) and any(map(_is_unusual, findings))


def _settled(first: list[Judged], retest: list[Judged]) -> list[Judged]:
    """The retest stands for each check that was unusual at first, or that fails now."""
    settled = {item.finding.check: item for item in first}
    for item in retest:
        earlier = settled.get(item.finding.check)
        if item.finding.status == "fail" or (earlier and _is_unusual(earlier.finding)):
            before = {"first_log10_evidence": earlier and earlier.finding.log10_evidence}
            finding = replace(item.finding, details=item.finding.details | before)
            settled[finding.check] = replace(item, finding=finding)
    return list(settled.values())


def validate_drawer(
    drawer: Drawer, target: AnyTarget, settings: Settings, printed: Printed | None = None
) -> Result:
    looks = _Looks(drawer, target, settings, printed)
    size = settings.size or DEFAULT_SIZE
    if drawer.fixed is not None:
        size = min(len(drawer.fixed), settings.size or MOST_DRAWS)
    found = looks.take(size)
    judged, notes = found.judged, _notes(drawer, found)
    if looks.can_repeat and _needs_retest(judged):
        more = min(_RETEST_DRAWS * size, MOST_DRAWS)
        judged = _settled(judged, looks.take(more).judged)
        notes.append(f"The sample was unusual, so it was retested on {more:,} fresh draws.")
    verdict, reason = conclude(judged)
    generator = {"generator": settings.generator_name} if drawer.seeded else {}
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
        words=found.judged[0].finding.words,
        notes=notes,
        details=generator | {"target": looks.target_name},
        sample=found.uniforms,
        provenance=provenance(settings.call()),
    )
    return _with_evidence(result, found)


def _notes(drawer: Drawer, found: Examination) -> list[str]:
    notes = list(dict.fromkeys(s.law.note for s in found.samples.values() if s.law.note))
    if not drawer.seeded and drawer.fixed is None:
        notes.append("The sampler takes no rng, so the seed cannot reproduce its draws.")
    return notes


def _with_evidence(result: Result, found: Examination) -> Result:
    if not found.samples:
        return result
    shown = list(found.samples.items())[:_MOST_FIGURED_VIEWS]
    figures = [
        figure for view, sample in shown for figure in _figures_and_power.figures(sample, view)
    ]
    first = shown[0][1]
    details = result.details | {"effective_bits": round(effective_bits(first), 1)}
    reason = result.reason
    if result.verdict == "pass":
        gap, tail = _figures_and_power.detectable(first, found.level)
        sentence = _figures_and_power.rules_out(gap, tail, of_vectors="" not in found.samples)
        details |= {"rules_out": sentence, "smallest_cdf_gap": gap, "smallest_tail_mass": tail}
        reason = f"On {result.words:,} draws, {reason[0].lower()}{reason[1:]}"
    return replace(result, reason=reason, details=details, figures=figures)
