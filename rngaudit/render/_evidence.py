"""What the report shows of each result: which figures are drawn, and where they go."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from rngaudit.render import _charts, _explanation, _words
from rngaudit.render._canvas import Canvas
from rngaudit.render._charts import Picture
from rngaudit.render._matrix import Entry
from rngaudit.results._result import Figure, Finding, Result, plain

_LAG_PLOT_POINTS = 1000
_MANY_FIGURES = 200  # beyond this, figures that show nothing new are left out


class _Extent(Enum):
    """Which figures of a result are drawn. Those of findings that saw something always are."""

    ALL = auto()
    MAIN = auto()
    NONE = auto()


@dataclass(frozen=True)
class Evidence:
    entry: Entry
    explanation: _explanation.Explanation | None
    flagged: list[tuple[Finding, list[Picture]]]
    gallery: list[Picture]
    others: list[tuple[Finding, list[Picture]]]
    abridged: bool

    @property
    def has_cloud(self) -> bool:
        comparison = self.explanation and self.explanation.comparison
        return bool(comparison and comparison.edge_on)


def gather(canvas: Canvas, entries: Sequence[Entry]) -> list[Evidence]:
    results = [entry.result for entry in entries]
    return [
        _evidence(canvas, entry, extent, _explanation.explain(canvas, entry.result, results))
        for entry, extent in zip(entries, _extents(results), strict=True)
    ]


def centre(evidence: Sequence[Evidence]) -> Evidence | None:
    """The result whose planes make the clearest case."""
    ranked = [
        (
            not item.explanation.decisive,
            not item.has_cloud,
            item.explanation.planes.log2_size,
            index,
        )
        for index, item in enumerate(evidence)
        if item.explanation and item.explanation.finding.status == "fail"
    ]
    return evidence[min(ranked)[-1]] if ranked else None


def _figure_count(result: Result) -> int:
    in_findings = sum(len(finding.figures) for finding in result.findings)
    return len(result.figures) + in_findings + len(_lag_plot(result))


def _extents(results: Sequence[Result]) -> list[_Extent]:
    """A long report draws a source that passes again, as on another generator, only once."""
    if sum(map(_figure_count, results)) <= _MANY_FIGURES:
        return [_Extent.ALL] * len(results)
    extents, passed = [], set()
    for result in results:
        subject = result.source, result.kind, _words.detail_text(result, "target")
        again = result.verdict == "pass" and subject in passed
        extents.append(_Extent.NONE if again else _Extent.MAIN)
        if result.verdict == "pass":
            passed.add(subject)
    return extents


def _lag_plot(result: Result) -> list[Figure]:
    sample = result.sample[: _LAG_PLOT_POINTS + 1]
    labels = {"title": "Lag plot", "xlabel": "u[n]", "ylabel": "u[n+1]"}
    pairs = {"x": sample[:-1], "y": sample[1:], "unit_square": True}
    return [{"kind": "scatter", **labels, **pairs}] if len(sample) > 1 else []


def _in_gallery(finding: Finding) -> bool:
    """Whether it has one of the textbook figures: a histogram, an ECDF or a correlogram."""
    textbook = finding.group == "uniformity" or finding.family == "autocorrelation"
    return textbook and finding.status == "pass"


def _evidence(
    canvas: Canvas, entry: Entry, extent: _Extent, explanation: _explanation.Explanation | None
) -> Evidence:
    def draw(figures: Sequence[Figure]) -> list[Picture]:
        return [_charts.draw(canvas, plain(figure), entry.name) for figure in figures]

    result = entry.result
    gallery = [] if extent is _Extent.NONE else [*result.figures]
    if extent is _Extent.ALL or (extent is _Extent.MAIN and result.kind != "sampler"):
        gallery += [figure for f in filter(_in_gallery, result.findings) for figure in f.figures]
        gallery += _lag_plot(result)
    flagged = [(finding, draw(finding.figures)) for finding in _words.flagged(result)]
    others = [
        (f, draw(f.figures) if extent is _Extent.ALL and not _in_gallery(f) else [])
        for f in result.findings
        if f.status in ("pass", "skipped")
    ]
    drawn = len(gallery) + sum(len(pictures) for _, pictures in flagged + others)
    return Evidence(
        entry, explanation, flagged, draw(gallery), others, drawn < _figure_count(result)
    )
