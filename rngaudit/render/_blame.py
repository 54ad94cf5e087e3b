"""Whether a sampler's failure is its generator's fault, judged by a pass on another generator."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rngaudit.render import _words
from rngaudit.results._result import Result

# A faulty sampler can fail on one generator and pass on another by luck. Its two scores then
# differ by a normal variable of variance 2, and this is three of its standard deviations.
_DECISIVE_GAP = 3 * math.sqrt(2)
_MOST_NAMED = 3


@dataclass(frozen=True)
class Blame:
    generator: str
    control: str  # the generator on which the sampler passes
    decisive: bool

    def sentence(self, samplers: Sequence[str]) -> str:
        one = len(samplers) == 1
        names = (
            _words.listed(samplers) if len(samplers) <= _MOST_NAMED else f"{len(samplers)} samplers"
        )
        facts = (
            f"{names} {'passes' if one else 'pass'} on "
            f"{self.control} and {'fails' if one else 'fail'} on {self.generator}"
        )
        if self.decisive:
            return f"The generator {self.generator} is at fault: {facts}."
        return f"{facts}, but this may be luck. More draws would show which is at fault."


def _score(log10_p: float | None) -> float:
    return _words.normal_score(-(log10_p or 0))


def _controls(
    result: Result, results: Sequence[Result]
) -> Iterator[tuple[str, int, dict[str, object]]]:
    """Each pass of the same sampler: its generator, its draws, and the evidence of each check."""
    target = _words.detail_text(result, "target")
    for other in results:
        same = (other.kind, other.source, _words.detail_text(other, "target"))
        if same == ("sampler", result.source, target) and other.verdict == "pass":
            evidence: dict[str, object] = {f.check: f.log10_evidence for f in other.findings}
            yield _words.detail_text(other, "generator"), other.words, evidence
    own = result.details.get("control")
    if isinstance(own, dict) and own.get("verdict") == "pass":
        name, stored = own.get("generator"), own.get("log10_evidence")
        if isinstance(name, str) and isinstance(stored, dict):
            yield name, _words.whole(own.get("words")) or 0, stored


def blame(result: Result, results: Sequence[Result]) -> Blame | None:
    generator = _words.detail_text(result, "generator")
    if result.kind != "sampler" or result.verdict != "fail" or not generator:
        return None
    failures = [finding for finding in result.findings if finding.status == "fail"]
    found = []
    for control, draws, evidence in _controls(result, results):
        gaps = (
            _score(f.log10_evidence) - _score(_words.real(evidence.get(f.check))) for f in failures
        )
        decisive = draws >= result.words and max(gaps, default=0) >= _DECISIVE_GAP
        if control and control != generator:
            found.append(Blame(generator, control, decisive))
    return max(found, key=lambda item: (item.decisive, item.control == "pcg64"), default=None)


def sentences(results: Sequence[Result]) -> list[str]:
    """One for each generator that is blamed, however many samplers it spoils."""
    samplers: dict[Blame, dict[str, None]] = {}
    for result in results:
        if found := blame(result, results):
            samplers.setdefault(found, {})[result.source] = None
    ordered = sorted(samplers.items(), key=lambda item: not item[0].decisive)
    return [found.sentence(list(names)) for found, names in ordered]
