"""Whole calls and stretches whose level or spread varies too much, or too little."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import special

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among, log_chi_square_cdf, log_chi_square_sf, two_sided
from rngaudit.checks.samples._base import SampleCheck, dot
from rngaudit.checks.samples._frequencies import count_scores
from rngaudit.checks.samples._pictures import pictured
from rngaudit.core._stream import Floats
from rngaudit.distributions._reference_law import ReferenceLaw
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample
from rngaudit.results import _figures
from rngaudit.results._result import Figure

_LENGTHS = (32, 1000, 20_000)
_FEWEST_STRETCHES = 3
_BINS = 128
_MOST_DRAWN = 1000
_EVEN = "Values balance each other, as in stratified, antithetic or recentred output"


def _groupings(sample: Sample) -> Iterator[tuple[str, Values]]:
    if sample.calls is not None and len(sample.calls) >= _FEWEST_STRETCHES:
        yield "calls", sample.calls
    for length in _LENGTHS:
        if sample.size >= _FEWEST_STRETCHES * length:
            yield f"stretches of {length:,} values", np.arange(0, sample.size, length)


def _scatter(sums: Floats, lengths: Values) -> float:
    """The sum of squares between groups of standard normals: chi-square on one less than them."""
    residuals = (sums - lengths * (sums.sum() / lengths.sum())) / np.sqrt(lengths)
    return dot(residuals, residuals)


def _median_split(sample: Sample, starts: Values, lengths: Values) -> Floats | None:
    """Counts up to the median, as noise inside a large atom would hide what scores can show."""
    if not sample.law.exact_integers or isinstance(sample.law, ReferenceLaw):
        return None
    knot = int(np.abs(sample.knots.through - 0.5).argmin())
    chance = float(sample.knots.through[knot])
    if len(sample.distinct) > 64 or not 0.01 < chance < 0.99:
        return None
    low = sample.values <= sample.distinct[sample.knots.places[knot]]
    counts = np.add.reduceat(low, starts, dtype=np.intp)
    return count_scores(counts, lengths, np.array(chance), sample.noise.random(len(starts)))


def _evenest_count(sample: Sample) -> tuple[float, float, str, Floats] | None:
    """Of the counts below a cut in each short call: ln p, variance ratio, cut and scores."""
    if sample.calls is None or len(sample.calls) < _FEWEST_STRETCHES:
        return None
    lengths = np.diff(np.append(sample.calls, sample.size))
    short = lengths <= np.median(lengths)
    uniforms, lengths = sample.uniforms[np.repeat(short, lengths)], lengths[short]
    # Even steps of this angle keep a cut near any share, a small one too.
    bins = (np.arcsin(np.sqrt(uniforms)) * (2 * _BINS / np.pi)).astype(np.intp)
    bins += np.repeat(np.arange(len(lengths)) * _BINS, lengths)
    counts = np.bincount(bins, minlength=len(lengths) * _BINS).reshape(-1, _BINS).cumsum(1)[:, :-1]
    chances = np.sin(np.arange(1, _BINS) * (np.pi / 2 / _BINS)) ** 2
    means = np.outer(lengths, chances)
    ratios = ((counts - means) ** 2 + 1 / 12) / (means * (1 - chances))
    cut = int(ratios.mean(axis=0).argmin())
    scores = count_scores(counts[:, cut], lengths, chances[cut], sample.noise.random(len(lengths)))
    statistic = dot(scores, scores)
    value = sample.law.show(sample.ordered[int(chances[cut] * sample.size)])
    log_p = among(log_chi_square_cdf(statistic, len(scores)), len(chances))
    return log_p, statistic / len(scores), value, scores


def _statistics(sample: Sample) -> Iterator[tuple[str, str, float, int]]:
    series = {"level": sample.scores, "spread": special.ndtri(sample.sizes)}
    for groups, starts in _groupings(sample):
        lengths = np.diff(np.append(starts, sample.size))
        for trait, scores in series.items():
            yield trait, groups, _scatter(np.add.reduceat(scores, starts), lengths), len(starts) - 1
        if len(starts) <= 1000 and (split := _median_split(sample, starts, lengths)) is not None:
            yield "level", groups, dot(split, split), len(starts)


def _along(sample: Sample, trait: str, starts: Values) -> Figure:
    series = sample.scores if trait == "level" else special.ndtri(sample.sizes)
    lengths = np.diff(np.append(starts, sample.size))
    scores = np.add.reduceat(series, starts) / np.sqrt(lengths)
    axes, shown = ("draw", f"{trait}, in standard errors"), slice(_MOST_DRAWN)
    title = f"The {trait} of each call or stretch"
    return _figures.along(title, axes, starts[shown], scores[shown], 0.0, spread=1.0)


class Balance(SampleCheck):
    name = "balance"
    meaning = "Error bars from batches or replications are wrong."

    def examine(self, sample: Sample) -> Outcome | None:
        found = list(_statistics(sample))
        if not found:
            return None
        log_ps = [two_sided(log_chi_square_cdf(*f[2:]), log_chi_square_sf(*f[2:])) for f in found]
        trait, groups, statistic, dof = found[int(np.argmin(log_ps))]
        ratio = statistic / dof
        sentence = (
            f"the variance of the {trait} between {groups} is {ratio:.3g} times that of chance"
        )
        fault = _EVEN if ratio < 1 else "The distribution drifts"
        draw = partial(_along, sample, trait, dict(_groupings(sample))[groups])
        evenest = _evenest_count(sample)
        if evenest and evenest[0] < min(log_ps):
            _, ratio, value, scores = evenest
            axes = ("call", "count, in standard errors from its mean")
            title, calls = f"Values up to {value} in each call", np.arange(len(scores))
            draw = partial(_figures.along, title, axes, calls, scores, 0.0, spread=1.0)
            fault = f"{_EVEN}, or when the counts of a mixture's parts are rounded and not drawn"
            sentence = (
                f"from call to call, the number of values up to {value} has {ratio:.2g} times "
                "the variance that chance gives"
            )
        log_ps += [evenest[0]] if evenest else []
        outcome = Outcome(
            summary=f"At the least likely, {sentence}.",
            flaw=f"{fault}: {sentence}.",
            statistic=ratio,
            log_p=among(min(log_ps), len(log_ps)),
            clarity=Clarity.LOCATED if ratio < 1 else Clarity.SYMPTOM,
        )
        return pictured(outcome, draw)
