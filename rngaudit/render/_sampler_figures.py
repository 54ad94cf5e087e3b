"""Which of a sampler's own figures show a finding, and its histogram with the misfit magnified."""

import re
from collections.abc import Iterator

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.render._picture import Undrawable, column
from rngaudit.render._words import number_text
from rngaudit.results import _figures
from rngaudit.results._result import Figure, Finding, Result

# For some families, the title of the figure that is nearest to what they find.
_NEAREST = {
    "tails": "Tails",
    "moments": "Q-Q",
    "anderson-darling": "Q-Q",
    "two-sample-cuts": "Q-Q",
    "two-sample-moments": "Q-Q",
    "two-sample-values": "Histogram",
    "frequencies": "Histogram",
}
_OF_SINGLE_VALUES = {"tails", "moments", "frequencies", "modulo-bias"}
_OF_SINGLE_VALUES |= {"kolmogorov-smirnov", "anderson-darling", "chi-square"}
_POOLED_BARS = 20
_FEWEST_BARS_OF_A_TAIL = 3  # a histogram holds the bulk, so one stray bar says little of a tail


def _titled(result: Result, finding: Finding, start: str) -> Iterator[tuple[Figure, str]]:
    """Figures, with the view that each draws. Of a vector, only the finding's own view."""
    for figure in result.figures if result.kind == "sampler" else ():
        title = str(figure.get("title"))
        view = re.search(r" \((.*)\)$", title)
        fits = view is None or finding.summary.lower().startswith(f"{view[1].lower()}:")
        if title.startswith(start) and fits:
            yield figure, view[0] if view else ""


def nearest(result: Result, finding: Finding) -> Iterator[Figure]:
    if start := _NEAREST.get(finding.family):
        yield from (figure for figure, _ in _titled(result, finding, start))


def by_coordinate(result: Result, finding: Finding) -> Iterator[Figure]:
    yield from (figure for figure, _ in _titled(result, finding, "Evidence against"))


def misfit(result: Result, finding: Finding) -> Iterator[Figure]:
    """Counts against the target's, if some leave the range of chance.

    A million values fit their outline to the eye even when they are far from it by any test.
    """
    in_own_units = finding.group == "sampler" and finding.figures
    if finding.family not in _OF_SINGLE_VALUES or in_own_units:
        return
    for histogram, view in _titled(result, finding, "Histogram"):
        try:
            labels, counts, fair = _counts(histogram, result.words)
        except Undrawable:
            continue
        title = f"Values drawn, against the target{view}"
        figure = _figures.bars(title, ("value", "draws"), labels, counts, fair)
        low, high = np.array(figure["band"], dtype=float)
        needed = _FEWEST_BARS_OF_A_TAIL if finding.family == "tails" else 1
        if np.count_nonzero((counts < low) | (counts > high)) >= needed:
            yield figure


def _counts(histogram: Figure, draws: int) -> tuple[list[str], Floats, Floats]:
    edges = column(histogram.get("edges"))
    heights = np.array([column(histogram.get(k), len(edges) - 1) for k in ("observed", "expected")])
    starts = np.arange(len(edges) - 1)
    if histogram.get("ylabel") == "density":
        heights *= np.diff(edges)
        starts = starts[:: -(-len(starts) // _POOLED_BARS)]
    counts, fair = np.add.reduceat(heights * draws, starts, axis=1)
    middles = (edges[starts] + edges[np.append(starts[1:], -1)]) / 2
    for digits in range(2, 17):  # the fewest that tell the bars apart
        labels = [number_text(middle, digits) for middle in middles]
        if len(set(labels)) == len(labels):
            break
    return labels, counts.round(), fair
