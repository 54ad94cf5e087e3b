"""Every coordinate and every pair of a vector, and all the checks on a few views of it."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from rngaudit.checks._base import Check, Clarity, Outcome
from rngaudit.checks.laws._tails import among
from rngaudit.checks.samples._covariance import Covariance
from rngaudit.checks.samples._pairs import Pairs
from rngaudit.checks.samples._pictures import pair_scatter, pictured
from rngaudit.core._phrases import lowered
from rngaudit.distributions._sample import Sample
from rngaudit.distributions._trust import require_trustworthy
from rngaudit.engine._judge import Judged, judge
from rngaudit.results import _figures
from rngaudit.results._result import Figure
from rngaudit.validation._check_sample import (
    POSSIBLE,
    TWO_SAMPLE,
    Examination,
    Options,
    bound_sample,
    examine_scalars,
    outcomes,
    without,
)
from rngaudit.validation._drawing import FEWEST_DRAWS, Draws
from rngaudit.validation.vectors._base import Vectors, VectorTarget, View
from rngaudit.validation.vectors._layout import Layout, as_rows

_THOROUGH = 4  # coordinates that get every check
_BRIEF_FIT = ("tails", "moments", "atoms", "gaps", "frequencies")
BRIEF_CHECKS = (*_BRIEF_FIT, *TWO_SAMPLE, "resolution", "order", "lag-one", "call-edges")
_BRIEF_SHARES = len(BRIEF_CHECKS) - len(TWO_SAMPLE)
_FEW_VALUES = 16
_MOST_BARS = 1000
_TALLEST_BAR = 40.0


def examine_vectors(draws: Draws, target: VectorTarget, options: Options) -> Examination:
    vectors = Vectors(*as_rows(draws.values), options, draws.starts)
    layout = vectors.layout
    target.meet(vectors)
    impossible = target.impossible(vectors)
    possible = POSSIBLE.of_draws(vectors.rows, impossible, lambda row: target.fault(row, layout))
    kept = without(Draws(vectors.rows, draws.starts), impossible)
    vectors.rows, vectors.starts = kept.values, kept.starts
    found = Examination(len(impossible), notes=vectors.notes)
    if len(kept.values) < FEWEST_DRAWS:
        found.level = options.alpha
        found.add(POSSIBLE, possible, found.draws)
        return found
    if len(vectors.chosen) < layout.width:
        found.notes.append(
            f"Of {layout.width:,} coordinates, {len(vectors.chosen):,} evenly spaced ones were "
            "checked singly and in pairs."
        )
    picks = np.linspace(0, len(vectors.chosen) - 1, _THOROUGH).round().astype(int)
    thorough, sums = sorted(set(vectors.chosen[picks].tolist())), list(target.sums(vectors))
    share = options.alpha / (len(thorough) + len(sums) + 3)
    found.level = share
    found.add(POSSIBLE, possible, found.draws)
    found.add(Covariance(), target.joint_outcome(vectors), len(kept.values))
    evidence = {}
    for column in thorough:
        if view := _coordinate(vectors, target, column):
            evidence[column] = _add_view(found, view, vectors, share)
    rest = [column for column in vectors.chosen.tolist() if column not in thorough]
    evidence |= _add_each_briefly(found, vectors, target, rest, share)
    # A wrong coordinate spoils its pairs, and either spoils the sums.
    if layout.width > 1:
        _add_pairs(found, vectors, target, share)
    located = found.failed
    for view in sums:
        _add_view(found, view, vectors, share, symptomatic=located)
    if found.failed and 1 < len(evidence) <= _MOST_BARS:
        found.figures.append(_evidence_bars(evidence, layout))
    return found


def _add_pairs(found: Examination, vectors: Vectors, target: VectorTarget, alpha: float) -> None:
    if (outcome := target.pairs(vectors)) is None:
        return
    outcome.clarity = Clarity.SYMPTOM if found.failed else outcome.clarity
    columns = outcome.details["pair"] = vectors.chosen[outcome.details["pair"]].tolist()
    names = vectors.layout.name(columns[0]), vectors.layout.name(columns[1])
    outcome = pictured(outcome, lambda: pair_scatter(names, vectors.rows[:, columns]))
    found.judged.append(judge(Pairs(), outcome, alpha, len(vectors.rows)))


def _evidence_bars(log_ps: dict[int, float], layout: Layout) -> Figure:
    columns = sorted(log_ps)
    scores = -special.ndtri_exp(np.array([log_ps[column] for column in columns]) - math.log(2))
    axes = ("coordinate", "its least likely result, as a normal score")
    labels, heights = list(map(layout.label, columns)), scores.clip(0, _TALLEST_BAR).round(2)
    return _figures.bars("Evidence against each coordinate", axes, labels, heights, 0.0, spread=1.0)


def _coordinate(vectors: Vectors, target: VectorTarget, column: int) -> View | None:
    if (law := target.coordinate(column, vectors.layout)) is None:
        return None
    values = np.ascontiguousarray(vectors.rows[:, column])
    return View(vectors.layout.name(column), values, law, vectors.options.stated)


def _add_view(
    found: Examination, view: View, vectors: Vectors, alpha: float, *, symptomatic: bool = False
) -> float:
    """Returns ln p of the view's least likely result."""
    draws = Draws(view.values, vectors.starts if view.starts is None else view.starts)
    options = replace(vectors.options, alpha=alpha, stated=view.stated)
    part = examine_scalars(draws, view.target, options)
    for item in part.judged:
        if symptomatic:
            item = replace(item, outcome=replace(item.outcome, clarity=Clarity.SYMPTOM))
        _add_in_view(found, item, view.name, view.name)
    if part.samples:
        found.samples[view.name] = part.samples[""]
    found.level, found.uniforms = part.level, found.uniforms or part.uniforms
    return among(min(item.outcome.log_p or 0.0 for item in part.judged), len(part.judged))


def _add_in_view(found: Examination, judged: Judged, view: str, label: str) -> None:
    finding = judged.finding
    named = replace(
        finding,
        check=f"{finding.check} ({label})",
        summary=f"{view[0].upper()}{view[1:]}: {lowered(finding.summary)}",
        figures=[figure | {"title": f"{figure['title']} ({view})"} for figure in finding.figures]
        if finding.status == "fail"
        else [],
    )
    found.judged.append(replace(judged, finding=named))
    found.views[named.check] = view


def _brief_checks(sample: Sample) -> list[str]:
    """Where a few counts say all there is to say, moments would only cost time."""
    counted = sample.law.exact_integers and len(sample.distinct) <= _FEW_VALUES
    return [name for name in BRIEF_CHECKS if not (counted and name == "moments")]


def _add_each_briefly(
    found: Examination, vectors: Vectors, target: VectorTarget, columns: list[int], alpha: float
) -> dict[int, float]:
    """Each check reports its worst coordinate, and pays for all. Returns each one's least ln p."""
    worst: dict[str, tuple[Check, Outcome, str, Sample | None]] = {}
    evidence = {}
    for column in columns:
        if (view := _coordinate(vectors, target, column)) is None:
            continue
        draws = Draws(view.values, vectors.starts)
        possible, sample = bound_sample(draws, view.target, vectors.options, brief=True)
        results = [
            (POSSIBLE, possible),
            *(outcomes(sample, _brief_checks(sample)) if sample else ()),
        ]
        evidence[column] = among(min(item.log_p or 0.0 for _, item in results), len(results))
        for check, outcome in results:
            outcome.log_p = (outcome.log_p or 0.0) + math.log(len(columns))
            if check.name not in worst or outcome.log_p < (worst[check.name][1].log_p or 0.0):
                worst[check.name] = check, outcome, view.name, sample
    for check, outcome, name, sample in worst.values():
        outcome.log_p = among(outcome.log_p, 1)
        judged = judge(check, outcome, alpha / _BRIEF_SHARES, len(vectors.rows))
        _add_in_view(found, judged, name, "other coordinates")
        if sample and judged.finding.status == "fail":
            require_trustworthy(sample, failed=check is not POSSIBLE)
            found.samples[name] = sample
    return evidence
