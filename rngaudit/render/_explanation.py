"""The account of a source whose outputs lie on planes, put together from its result."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rngaudit.core._phrases import tuples
from rngaudit.core._stream import Floats
from rngaudit.render import _algebra, _cloud, _details, _words
from rngaudit.render._canvas import Canvas
from rngaudit.render._details import Planes
from rngaudit.results._result import Finding, Result

_PROPER_NAMES = {"randu": "RANDU"}


@dataclass(frozen=True)
class _Lattice:
    """The planes that best explain a result, and the finding that reports them."""

    finding: Finding
    planes: Planes
    values: Floats | None  # the part of the sample that shows them

    @property
    def rank(self) -> tuple[float, ...]:
        """Lowest for planes that do harm and can be seen, then for those that the finding names."""
        in_sample = self.values is not None
        visible = in_sample and _cloud.visible_to_the_eye(self.planes)
        harmful = self.finding.status == "fail" and self.planes.coarse
        named = self.planes.dimension == self.finding.details.get("worst")
        return not harmful, not visible, not in_sample, not named, self.planes.log2_size


@dataclass(frozen=True)
class Explanation:
    decisive: bool  # the planes are the reason given for the verdict
    name: str
    finding: Finding
    planes: Planes
    tuple_name: str
    relation: str
    passed: list[Finding]  # the one-dimensional checks
    not_passed: list[Finding]
    comparison: _cloud.Comparison | None
    steps: list[_algebra.Step]


def _sample(result: Result) -> Floats:
    return np.array(result.sample, dtype=float)


def _find_lattice(result: Result) -> _Lattice | None:
    sample = _sample(result)
    candidates = [
        _Lattice(finding, planes, _cloud.values_on(planes, sample))
        for finding in result.findings
        if finding.status in ("fail", "structure") and result.verdict != "pass"
        for planes in _details.lattice(finding)
        if planes.coarse or finding.family == "hyperplanes"
    ]
    return min(candidates, key=lambda lattice: lattice.rank, default=None)


def _gives_the_reason(finding: Finding, result: Result) -> bool:
    has_planes = finding.status == "fail" and bool(_details.lattice(finding))
    return has_planes and _words.gives_the_reason(finding, result)


def _sound_sample(results: Sequence[Result], length: int) -> tuple[str, Floats]:
    for result in sorted(results, key=lambda result: -(result.bits or 0)):
        sound = result.verdict == "pass" and result.kind == "generator" and not result.partial
        if sound and len(result.sample) >= length and (result.bits or 0) >= 24:
            return result.source, _sample(result)
    return "PCG64 (reference)", np.random.Generator(np.random.PCG64(1)).random(length)


def explain(canvas: Canvas, result: Result, results: Sequence[Result]) -> Explanation | None:
    """None for a result without planes. ``results`` may hold a sound source to compare with."""
    lattice = _find_lattice(result)
    if lattice is None:
        return None
    name = _PROPER_NAMES.get(result.source, result.source)
    planes = lattice.planes
    comparison = None
    if lattice.values is not None:
        sound = _sound_sample(results, len(lattice.values))
        comparison = _cloud.compare(canvas, planes, (name, lattice.values), sound)
    recurrence = _details.recurrence(result)
    # A finding saved without its family has no group either, and only defaults to this one.
    one_dimensional = [f for f in result.findings if f.group == "uniformity" and f.family]
    return Explanation(
        decisive=any(_gives_the_reason(finding, result) for finding in result.findings),
        name=name,
        finding=lattice.finding,
        planes=planes,
        tuple_name=tuples(planes.dimension),
        relation=_algebra.relation(planes),
        passed=[f for f in one_dimensional if f.status == "pass"],
        not_passed=[f for f in one_dimensional if f.status not in ("pass", "skipped")],
        comparison=comparison,
        steps=_algebra.derivation(planes, *recurrence) if recurrence else [],
    )
