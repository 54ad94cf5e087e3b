"""What a result gains from the samples: figures, what a pass rules out, and advice."""

from dataclasses import replace

from rngaudit.checks.samples._base import dot
from rngaudit.checks.samples._resolution import effective_bits
from rngaudit.core._phrases import lowered
from rngaudit.distributions._sample import Sample
from rngaudit.results._close_up import close_up
from rngaudit.results._result import Result
from rngaudit.validation import _figures_and_power
from rngaudit.validation._check_sample import Examination

_MOST_FIGURED_VIEWS = 2
_SERIAL_GROUPS = ("dependence", "bits", "structure")
_PLAIN_SCORE = 6.0
_FOR_CHAINS = (
    "If these are successive states of a Markov chain, they are not meant to be independent: "
    "check its step with rngaudit.validate_kernel."
)


def with_evidence(result: Result, found: Examination, *, is_kernel: bool) -> Result:
    reason, details = result.reason, dict(result.details)
    if result.verdict == "pass":
        reason = f"On {result.words:,} draws, {lowered(reason)}"
    if not found.samples:
        return replace(result, reason=reason)
    failed = [finding for finding in result.findings if finding.status == "fail"]
    failed.sort(key=lambda finding: finding.summary not in reason)
    views = [found.views.get(finding.check, "") for finding in failed]
    shown = [view for view in dict.fromkeys([*views, *found.samples]) if view in found.samples]
    figures = [
        figure
        for view in shown[:_MOST_FIGURED_VIEWS]
        for figure in _figures_and_power.figures(found.samples[view], view)
    ]
    first = found.samples[shown[0]]
    details["effective_bits"] = round(effective_bits(first), 1)
    serial = [view for view, f in zip(views, failed, strict=True) if f.group in _SERIAL_GROUPS]
    if serial and serial[0] in found.samples:
        figures[:0] = filter(None, [close_up(found.samples[serial[0]].uniforms)])
    sorts = any(finding.family == "order" and "partly" not in finding.summary for finding in failed)
    if failed and not (is_kernel or sorts) and _lingers(next(iter(found.samples.values()))):
        reason = f"{reason} {_FOR_CHAINS}"
    if result.verdict == "pass":
        gap, tail = _figures_and_power.detectable(first, found.level)
        sentence = _figures_and_power.rules_out(gap, tail, of_vectors="" not in found.samples)
        details |= {"rules_out": sentence, "smallest_cdf_gap": gap, "smallest_tail_mass": tail}
    return replace(result, reason=reason, details=details, figures=figures + found.figures)


def _lingers(sample: Sample) -> bool:
    """Whether each value tends to stay near the one before, as a chain's states do."""
    scores = sample.uniforms - sample.uniforms.mean()
    near, far = (dot(scores[lag:], scores[:-lag]) for lag in (1, sample.size // 50))
    return near * sample.size**0.5 > _PLAIN_SCORE * dot(scores, scores) and far < near / 2
