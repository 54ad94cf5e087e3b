"""The result of ``rngaudit spectral``: the two exact findings, with no data read."""

import shlex

from rngaudit.checks._base import BlockCheck, Skip
from rngaudit.checks.structure._period import Period
from rngaudit.checks.structure._spectral import Spectral
from rngaudit.core._block import Origin
from rngaudit.core._errors import InputError
from rngaudit.engine._judge import DEFAULT_ALPHA, Judged, judge
from rngaudit.engine._verdict import conclude
from rngaudit.generators._base import BaseGenerator, whole_number
from rngaudit.results._result import Result, provenance
from rngaudit.theory._spectral import check_dimension

_SAMPLE_SIZE = 3000
_ADVICE = (
    "Give an LCG or an MRG, such as randu or 'lcg:a=65539,c=0,m=2**31'. For any other source, "
    "`rngaudit audit` looks for cycles and planes in the outputs."
)


def recurrence_result(generator: object, seed: int, max_dimension: int = 8) -> Result:
    if not isinstance(generator, BaseGenerator):
        raise InputError(f"The recurrence behind this source is not known. {_ADVICE}")
    seed = whole_number("seed", seed)
    check_dimension(whole_number("dimension", max_dimension))
    origin = Origin(generator.modulus, seed, generator)
    judged = [_run(check, origin) for check in (Period(), Spectral(max_dimension=max_dimension))]
    findings = [item.finding for item in judged]
    period, spectral = findings
    quoted = period.details.get("published_in")  # a pass would then rest on nothing computed
    if spectral.status == "skipped" and (quoted or period.status == "skipped"):
        known = f"{period.summary} " if quoted else ""
        raise InputError(f"{spectral.summary} {known}{_ADVICE}")
    verdict, reason = conclude(judged)
    if verdict == "pass":
        reason = next(finding.summary for finding in findings if finding.status == "pass")
    return Result(
        source=generator.name,
        seed=seed,
        battery="spectral",
        verdict=verdict,
        reason=reason,
        findings=findings,
        description=generator.description,
        bits=origin.bits,
        notes=generator.stream(seed).notes,
        sample=generator.uniforms(_SAMPLE_SIZE, seed=seed).tolist(),
        provenance=provenance(f"rngaudit spectral {shlex.quote(generator.name)} --seed {seed}"),
    )


def _run(check: BlockCheck, origin: Origin) -> Judged:
    check.start(origin)
    try:
        (outcome,) = check.report()
    except Skip as reason:
        outcome = reason.outcome()
    return judge(check, outcome, DEFAULT_ALPHA, words=0)
