"""Runs every check on one set of samples, within one false-alarm budget."""

import math
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from rngaudit._battery import Battery, load_battery
from rngaudit._errors import InputError
from rngaudit._judge import Judged, judge
from rngaudit._runner import run_battery
from rngaudit._stream import ArrayStream
from rngaudit.checks._base import Outcome
from rngaudit.validation._drawing import FEWEST_DRAWS, Draws
from rngaudit.validation._law import Mask, Target, as_numbers
from rngaudit.validation._multivariate import VectorTarget
from rngaudit.validation._reference import ReferenceLaw
from rngaudit.validation._rounding import Printed, Values
from rngaudit.validation._sample import Sample
from rngaudit.validation._settings import DEFAULT_BITS
from rngaudit.validation._table import Table
from rngaudit.validation.checks import _covariance, _values
from rngaudit.validation.checks._atoms import ATOMS
from rngaudit.validation.checks._balance import BALANCE
from rngaudit.validation.checks._clustering import CLUSTERING
from rngaudit.validation.checks._digits import DIGITS
from rngaudit.validation.checks._frequencies import FREQUENCIES
from rngaudit.validation.checks._gaps import GAPS
from rngaudit.validation.checks._modulo import MODULO_BIAS
from rngaudit.validation.checks._moments import MOMENTS
from rngaudit.validation.checks._order import LONG_LAGS, ORDER
from rngaudit.validation.checks._repeats import REPEATED_RUNS, REPEATS
from rngaudit.validation.checks._replacement import REPLACEMENT
from rngaudit.validation.checks._resolution import RESOLUTION
from rngaudit.validation.checks._tails import TAILS
from rngaudit.validation.checks._two_sample import TWO_SAMPLE

FIT_CHECKS = (TAILS, MOMENTS, ATOMS, GAPS, FREQUENCIES, DIGITS, MODULO_BIAS, REPLACEMENT)
COMMON_CHECKS = (RESOLUTION, CLUSTERING, BALANCE, ORDER, LONG_LAGS, REPEATS, REPEATED_RUNS)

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

    def add(self, name: str, meaning: str, outcome: Outcome, size: int) -> None:
        self.judged.append(
            judge(
                outcome,
                label=name,
                family=name,
                group="sampler",
                meaning=meaning,
                level=self.level,
                words=size,
            )
        )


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
    outcome = _values.impossible_values(draws.values, bound.impossible)
    found.add(_values.NAME, _values.MEANING, outcome, len(draws.values))
    kept = _without(Draws(bound.values, draws.starts), bound.impossible)
    if len(kept.values) < FEWEST_DRAWS:
        return found
    sample = Sample(kept.values, bound.law, options.noise, bits=options.bits, calls=kept.starts)
    found.samples[""] = sample
    fit_checks = TWO_SAMPLE if isinstance(bound.law, ReferenceLaw) else FIT_CHECKS
    for check in (*fit_checks, *COMMON_CHECKS):
        if (result := check.run(sample)) is not None:
            found.add(check.name, check.meaning, result, sample.size)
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
    found.add(_values.NAME, _values.MEANING, _values.impossible_values(rows, impossible), len(rows))
    if views and (joint := target.joint_outcome(kept.values)) is not None:
        found.add(_covariance.NAME, _covariance.MEANING, joint, len(kept.values))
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
