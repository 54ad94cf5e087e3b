"""Runs every check on one set of samples, within one false-alarm budget."""

import math
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from rngaudit.checks._base import Outcome
from rngaudit.checks._registry import check_class
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.checks.samples._covariance import Covariance
from rngaudit.checks.samples._impossible_values import ImpossibleValues
from rngaudit.core._errors import InputError
from rngaudit.core._stream import ArrayStream
from rngaudit.distributions._reference_law import ReferenceLaw
from rngaudit.distributions._rounding import Printed, Values
from rngaudit.distributions._sample import Sample
from rngaudit.distributions._table_law import Table
from rngaudit.distributions._target import Mask, Target, as_numbers
from rngaudit.engine._battery import Battery, load_battery
from rngaudit.engine._judge import Judged, judge
from rngaudit.engine._runner import run_battery
from rngaudit.validation._drawing import FEWEST_DRAWS, Draws
from rngaudit.validation._settings import DEFAULT_BITS
from rngaudit.validation._vector_targets import VectorTarget

_COUNTING = ("frequencies", "low-digits", "modulo-bias", "replacement")
FIT_CHECKS = ("tails", "moments", "atoms", "gaps", *_COUNTING)
TWO_SAMPLE = ("two-sample-cuts", "two-sample-values", "two-sample-moments")
_ORDERING = ("order", "long-lags", "repeats", "repeated-runs")
COMMON_CHECKS = ("resolution", "clustering", "balance", *_ORDERING)

_POSSIBLE = ImpossibleValues()
_STREAM_MODULUS = 2**52
_MOST_WORDS = 2**24  # one look's worth: the runner must not spend the retest's half of alpha too


@dataclass(frozen=True)
class Options:
    alpha: float
    noise: np.random.Generator
    bits: int = DEFAULT_BITS
    printed: Printed | None = None


@dataclass
class Examination:
    judged: list[Judged] = field(default_factory=list)
    samples: dict[str, Sample] = field(default_factory=dict)  # by the name of the view
    level: float = 0.0  # each check's share of alpha
    uniforms: list[float] = field(default_factory=list)

    def add(self, check: SampleCheck, outcome: Outcome | None, size: int) -> None:
        if outcome is not None:
            self.judged.append(judge(check, outcome, self.level, size))


@cache
def _battery(for_reference: bool) -> Battery:
    """Ranks among a sample's own values are uniform by construction, so only their order counts."""
    battery = load_battery("sampler")
    kept = [e for e in battery.entries if not (for_reference and e.build().group == "uniformity")]
    return replace(battery, entries=tuple(kept))


def _shares() -> int:
    return len(FIT_CHECKS) + len(COMMON_CHECKS) + len(_battery(False).entries)


def examine(draws: Draws, target: Target | VectorTarget, options: Options) -> Examination:
    with np.errstate(all="ignore"):  # samples and CDFs reach the very ends of the floats
        if isinstance(target, VectorTarget):
            return _examine_vectors(draws, target, options)
        if draws.values.ndim > (2 if isinstance(target, Table) and target.takes_rows else 1):
            raise _wrong_shape(draws.values, "one number")
        return _examine_scalars(draws, target, options)


def _wrong_shape(values: Values, wanted: str) -> InputError:
    return InputError(
        f"The samples have the wrong shape: each draw has shape {values.shape[1:]}, "
        f"where the target gives {wanted}. Reshape them, or give a target that fits."
    )


def _without(draws: Draws, impossible: Mask) -> Draws:
    if not impossible.any():
        return draws
    values, starts = draws.values[~impossible], draws.starts
    if starts is not None:
        starts = np.unique(starts - np.flatnonzero(impossible).searchsorted(starts))
        starts = starts[starts < len(values)]
    return Draws(values, starts)


def run_sampler_checks(draws: Draws, target: Target, options: Options) -> Examination:
    found = Examination(level=options.alpha / _shares())
    bound = target.bind(draws.values, options.printed)
    found.add(_POSSIBLE, _POSSIBLE.of_draws(draws.values, bound.impossible), len(draws.values))
    kept = _without(Draws(bound.values, draws.starts), bound.impossible)
    if len(kept.values) < FEWEST_DRAWS:
        return found
    sample = Sample(kept.values, bound.law, options.noise, bits=options.bits, calls=kept.starts)
    found.samples[""] = sample
    fit_checks = TWO_SAMPLE if isinstance(bound.law, ReferenceLaw) else FIT_CHECKS
    for name in (*fit_checks, *COMMON_CHECKS):
        check = check_class(name, SampleCheck)()
        found.add(check, check.examine(sample), sample.size)
    return found


def add_generator_checks(found: Examination) -> None:
    for sample in found.samples.values():
        words = (sample.uniforms * _STREAM_MODULUS).astype(np.int64).view(np.uint64)
        stream = ArrayStream("uniforms", _STREAM_MODULUS, words)
        battery = _battery(isinstance(sample.law, ReferenceLaw))
        alpha = found.level * len(battery.entries)
        run = run_battery(stream, battery, alpha=alpha, jobs=1, max_words=_MOST_WORDS)
        found.judged += run.judged
        found.uniforms = run.sample


def _examine_scalars(draws: Draws, target: Target, options: Options) -> Examination:
    found = run_sampler_checks(draws, target, options)
    add_generator_checks(found)
    return found


def _examine_vectors(draws: Draws, target: VectorTarget, options: Options) -> Examination:
    rows = as_numbers(draws.values)
    if math.prod(rows.shape[1:]) != target.dimension:
        raise _wrong_shape(rows, f"{target.dimension} numbers")
    rows = rows.reshape(len(rows), target.dimension)
    impossible = target.impossible(rows)
    kept = _without(Draws(rows, draws.starts), impossible)
    enough = len(kept.values) >= FEWEST_DRAWS
    views = list(target.views(kept.values, options.noise)) if enough else []
    share = options.alpha / (len(views) + 1)
    found = Examination(level=share)
    found.add(_POSSIBLE, _POSSIBLE.of_draws(rows, impossible), len(rows))
    if views:
        found.add(Covariance(), target.joint_outcome(kept.values), len(kept.values))
    for view in views:
        column = Draws(np.ascontiguousarray(view.values), kept.starts)
        part = _examine_scalars(column, view.target, replace(options, alpha=share))
        found.judged += [_in_view(item, view.name) for item in part.judged]
        if part.samples:
            found.samples[view.name] = part.samples[""]
        found.level, found.uniforms = part.level, found.uniforms or part.uniforms
    return found


def _in_view(judged: Judged, view: str) -> Judged:
    finding = judged.finding
    summary = f"{view[0].upper()}{view[1:]}: {finding.summary[0].lower()}{finding.summary[1:]}"
    named = replace(finding, check=f"{finding.check} ({view})", summary=summary, figures=[])
    return replace(judged, finding=named)
