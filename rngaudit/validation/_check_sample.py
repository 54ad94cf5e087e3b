"""Runs every check on one sample of numbers, within one false-alarm budget."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from rngaudit.checks._base import Check, Outcome
from rngaudit.checks._registry import check_class
from rngaudit.checks.laws._tails import among
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.checks.samples._impossible_values import ImpossibleValues
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Floats
from rngaudit.distributions._reference_law import ReferenceLaw
from rngaudit.distributions._rounding import Stated
from rngaudit.distributions._sample import Sample
from rngaudit.distributions._target import Mask, Target
from rngaudit.distributions._trust import require_trustworthy
from rngaudit.engine._battery import Battery, load_battery
from rngaudit.engine._judge import Judged, judge
from rngaudit.engine._trial import Trial
from rngaudit.results._result import Figure
from rngaudit.validation._drawing import FEWEST_DRAWS, Draws
from rngaudit.validation._settings import DEFAULT_BITS

_COUNTING = ("frequencies", "low-digits", "modulo-bias", "replacement")
FIT_CHECKS = ("tails", "moments", "atoms", "gaps", *_COUNTING)
TWO_SAMPLE = ("two-sample-cuts", "two-sample-values", "two-sample-moments")
_ORDERING = ("order", "call-edges", "long-lags", "repeats", "repeated-runs")
COMMON_CHECKS = ("resolution", "clustering", "balance", *_ORDERING)

POSSIBLE = ImpossibleValues()
_MODULUS = 2**52
_SHOWN_UNIFORMS = 3000


@dataclass(frozen=True)
class Options:
    alpha: float
    noise: np.random.Generator
    bits: int = DEFAULT_BITS
    stated: Stated = field(default_factory=Stated)


@dataclass
class Examination:
    draws: int
    judged: list[Judged] = field(default_factory=list)
    samples: dict[str, Sample] = field(default_factory=dict)  # by the name of the view
    views: dict[str, str] = field(default_factory=dict)  # the view of each check's finding
    level: float = 0.0  # each check's share of alpha
    uniforms: list[float] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)

    def add(self, check: Check, outcome: Outcome | None, size: int) -> None:
        if outcome is not None:
            self.judged.append(judge(check, outcome, self.level, size))

    @property
    def failed(self) -> bool:
        return any(item.finding.status == "fail" for item in self.judged)


class _SampleBlock(Block):
    """A sample's uniforms as a stream. The sample knows their order without sorting again."""

    def __init__(self, sample: Sample) -> None:
        words = (sample.uniforms * _MODULUS).astype(np.int64).view(np.uint64)
        super().__init__(words, Origin(_MODULUS))
        self._sample = sample

    @property
    def uniforms(self) -> Floats:
        return self._sample.uniforms

    @property
    def sorted_uniforms(self) -> Floats:
        return self._sample.sorted_uniforms


@cache
def _battery(for_reference: bool) -> Battery:
    """Ranks among a sample's own values are uniform by construction, so only their order counts."""
    battery = load_battery("sampler")
    kept = [e for e in battery.entries if not (for_reference and e.build().group == "uniformity")]
    return replace(battery, entries=tuple(kept))


def _shares() -> int:
    return len(FIT_CHECKS) + len(COMMON_CHECKS) + len(_battery(False).entries)


def without(draws: Draws, impossible: Mask) -> Draws:
    if not impossible.any():
        return draws
    values, starts = draws.values[~impossible], draws.starts
    if starts is not None:
        starts = np.unique(starts - np.flatnonzero(impossible).searchsorted(starts))
        starts = starts[starts < len(values)]
    return Draws(values, starts)


def bound_sample(
    draws: Draws, target: Target, options: Options, *, brief: bool = False
) -> tuple[Outcome, Sample | None]:
    """What is impossible among the draws, and the rest as a sample if there are enough."""
    bound = target.bind(draws.values, options.stated)
    possible = POSSIBLE.of_draws(draws.values, bound.impossible)
    kept = without(Draws(bound.values, draws.starts), bound.impossible)
    if len(kept.values) < FEWEST_DRAWS:
        return possible, None
    return possible, Sample(
        kept.values, bound.law, options.noise, bits=options.bits, calls=kept.starts, brief=brief
    )


def outcomes(sample: Sample, names: Iterable[str]) -> list[tuple[SampleCheck, Outcome]]:
    """Of those checks that suit the sample's law."""
    unsuited = FIT_CHECKS if isinstance(sample.law, ReferenceLaw) else TWO_SAMPLE
    checks = [check_class(name, SampleCheck)() for name in names if name not in unsuited]
    return [(check, found) for check in checks if (found := check.examine(sample)) is not None]


def run_sampler_checks(draws: Draws, target: Target, options: Options) -> Examination:
    found = Examination(len(draws.values), level=options.alpha / _shares())
    possible, sample = bound_sample(draws, target, options)
    found.add(POSSIBLE, possible, found.draws)
    if sample is not None:
        found.samples[""] = sample
        for check, outcome in outcomes(sample, (*FIT_CHECKS, *TWO_SAMPLE, *COMMON_CHECKS)):
            found.add(check, outcome, sample.size)
    return found


def _misfit_only(check: Check, judged: Judged) -> Judged:
    """Too good a fit is no evidence, where the cells were fitted to the sample."""
    outcome, finding = judged.outcome, judged.finding
    if outcome.log_p_shown is None:
        return judged
    one_sided = replace(outcome, log_p=among(outcome.log_p_shown, 2))
    return judge(check, one_sided, judged.level, finding.words, finding.check)


def add_generator_checks(found: Examination) -> None:
    for sample in found.samples.values():
        block = _SampleBlock(sample)
        for entry in _battery(isinstance(sample.law, ReferenceLaw)).entries:
            trial = Trial(entry, block.origin, found.level)
            if trial.appetite:
                trial.check.feed(block)
            trial.close()
            if sample.smoothed and trial.check.group == "uniformity":
                found.judged += [_misfit_only(trial.check, item) for item in trial.judged]
            else:
                found.judged += trial.judged
        found.uniforms = sample.uniforms[:_SHOWN_UNIFORMS].round(12).tolist()


def examine_scalars(draws: Draws, target: Target, options: Options) -> Examination:
    found = run_sampler_checks(draws, target, options)
    add_generator_checks(found)
    rejected = any(item.finding.status == "fail" for item in found.judged[1:])
    for sample in found.samples.values():
        require_trustworthy(sample, failed=rejected)
    return found
