"""What a result shows besides its findings: three figures, and what a pass rules out."""

import math

import numpy as np
from scipy import special

from rngaudit.checks.samples._tails import tries
from rngaudit.distributions._reference_law import ReferenceLaw
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample
from rngaudit.results import _figures
from rngaudit.results._result import Figure

_BARS = 60
_Z_99 = 2.326  # "would have been seen" means 99 times in 100


def figures(sample: Sample, view: str) -> list[Figure]:
    suffix = f" ({view})" if view else ""
    with np.errstate(all="ignore"):
        drawn = [_histogram(sample), _quantiles(sample), _tails(sample)]
    return [figure | {"title": figure["title"] + suffix} for figure in drawn if figure]


def _bar_tops(sample: Sample) -> Values:
    """The largest drawn value in each of some equal bars over the bulk, after the one below."""
    ranks = (np.array([0.001, 0.1, 0.9, 0.999]) * sample.size).astype(int)
    least, low, high, most = sample.ordered[ranks].astype(float)
    reach = (high - low) or math.inf  # a heavy tail would squeeze the bulk into one bar
    cuts = np.linspace(max(least, low - reach), min(most, high + reach), _BARS + 1)
    places = sample.distinct.astype(float, copy=False).searchsorted(cuts, "right") - 1
    return np.unique(np.maximum(places, 0))


def _histogram(sample: Sample) -> Figure | None:
    law = sample.law
    few = len(sample.distinct) <= _BARS
    places = np.arange(len(sample.distinct)) if few else _bar_tops(sample)
    below, through = law.cells(sample.distinct[places])
    x = law.number(sample.distinct[places])
    if few:
        half = np.diff(x).min() / 2 if len(x) > 1 else max(0.5, abs(x[0]) * 1e-9)
        edges = np.concatenate([[x[0] - half], x[:-1] + np.diff(x) / 2, [x[-1] + half]])
        observed, expected = sample.counts / sample.size, through - below
        return _figures.histogram("Histogram", ("value", "probability"), edges, observed, expected)
    if len(places) < 2:
        return None
    widths = np.diff(x)
    observed = np.diff(sample.bounds[places + 1]) / sample.size / widths
    edges = x + 0.5 * law.exact_integers
    title = "Histogram against the density"
    return _figures.histogram(
        title, ("value", "density"), edges, observed, np.diff(through) / widths
    )


def _quantiles(sample: Sample) -> Figure:
    """In normal scores, which shows both tails of any target, the Cauchy included."""
    ranks = np.union1d(sample.tail_ranks - 1, sample.size - sample.tail_ranks)
    shares = (ranks + 0.5) / sample.size
    chances = np.clip(np.clip(shares, *sample.cells_at_ranks(ranks)), 1e-15, 1 - 1e-15)
    x, y = special.ndtri([shares, chances]).round(4)
    axes = ("normal score of the rank", "normal score of the value")
    return _figures.scatter("Q-Q plot", axes, x, y, diagonal=True)


def _tails(sample: Sample) -> Figure:
    ranks, size = sample.tail_ranks, sample.size
    # Inside an atom, the count is as expected if the atom covers its rank.
    lower = np.clip(ranks / size, *sample.cells_at_ranks(ranks - 1))
    upper = 1 - np.clip(1 - ranks / size, *sample.cells_at_ranks(size - ranks))
    series = {"lower tail": lower, "upper tail": upper}
    return _figures.curves(
        "Tails, with the 99% band",
        ("values seen beyond a point", "seen / expected"),
        ranks,
        {name: ranks / np.maximum(size * chance, 1e-3) for name, chance in series.items()},
        band=(ranks / special.gammaincinv(ranks, 0.995), ranks / special.gammaincinv(ranks, 0.005)),
        log_x=True,
        log_y=True,
    )


def detectable(sample: Sample, level: float) -> tuple[float, float]:
    """The gap in the CDF, and the mass of a missing tail, that fail at least 99 times in 100."""
    size = sample.size
    if isinstance(sample.law, ReferenceLaw):
        theirs = len(sample.law.draws)
        surprise = math.log(1200 / level)  # some 300 cuts, two sides, half the level
        gap = (math.sqrt(2 * surprise) + _Z_99) * math.sqrt(1 / size + 1 / theirs) / 2
        needed = 1.4 * surprise / math.log1p(size / theirs)  # the next cut may be 1.4 times nearer
        return gap + 1 / 64, (needed + _Z_99 * math.sqrt(needed) + _Z_99**2) / theirs
    gap = (math.sqrt(math.log(8 / level) / 2) + _Z_99 / 2) / math.sqrt(size)
    gap += 1 / 2048 + sample.grain
    return gap, math.log(2 * tries(sample) / level) / size + sample.grain


def rules_out(gap: float, tail: float, of_vectors: bool) -> str:
    opening = "In each coordinate and sum that was checked, this" if of_vectors else "This"
    return (
        f"{opening} rules out a gap of {min(gap, 1):.2g} or more between the sampler's CDF and the "
        f"target's, and a missing tail of mass {min(tail, 1):.2g} or more."
    )
