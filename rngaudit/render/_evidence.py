"""What the report shows of each result: which figures are drawn, and where they go."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from rngaudit.render import _blame, _charts, _explanation, _lead, _stand_ins, _words
from rngaudit.render._canvas import Canvas
from rngaudit.render._matrix import Entry
from rngaudit.render._picture import Picture
from rngaudit.results._result import Figure, Finding, Result

_LAG_PLOT_POINTS = 1000
_MOST_IN_GALLERY = 7
_MANY_FIGURES = 200  # beyond this, figures that show nothing new are left out


class _Extent(Enum):
    """Which figures of a result are drawn. Those of the main findings always are."""

    ALL = auto()
    MAIN = auto()
    NONE = auto()


@dataclass(frozen=True)
class Evidence:
    entry: Entry
    explanation: _explanation.Explanation | None
    lead: _lead.Lead | None
    blame: _blame.Blame | None
    flagged: list[tuple[Finding, list[Picture]]]
    more_flagged: list[tuple[Finding, list[Picture]]]  # folded, in a long battery
    consequences: list[tuple[Finding, list[Picture]]]
    gallery: list[Picture]
    others: list[tuple[Finding, list[Picture]]]
    abridged: bool

    @property
    def has_cloud(self) -> bool:
        comparison = self.explanation and self.explanation.comparison
        return bool(comparison and comparison.edge_on)

    @property
    def leads_with_planes(self) -> bool:
        return self.lead is not None and not self.lead.pictures


def gather(canvas: Canvas, entries: Sequence[Entry]) -> list[Evidence]:
    results = [entry.result for entry in entries]
    return [
        _evidence(canvas, entry, extent, results)
        for entry, extent in zip(entries, _extents(results), strict=True)
    ]


def opening(evidence: Sequence[Evidence]) -> Evidence | None:
    """The result whose picture opens the report: the plainest, of those with the worst verdict."""
    ranked = [
        (
            item.entry.result.verdict != "fail",
            item.lead.plainness,
            item.explanation.planes.log2_size if item.explanation and item.leads_with_planes else 0,
            index,
        )
        for index, item in enumerate(evidence)
        if item.lead
    ]
    return evidence[min(ranked)[-1]] if ranked else None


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


def _evidence(canvas: Canvas, entry: Entry, extent: _Extent, results: Sequence[Result]) -> Evidence:
    result = entry.result
    explanation = _explanation.explain(canvas, result, results)
    # A pass gets a picture of its own only where it has the first screen to itself.
    wanted = result.verdict != "pass" or (result is results[0] and _all_pass(results))
    lead = _lead.lead(canvas, entry, explanation) if wanted else None
    leading = lead.figure if lead else None
    left_out = 0

    def draw(figures: Sequence[Figure], *, shown: bool = True) -> list[Picture]:
        nonlocal left_out
        others = [figure for figure in figures if figure is not leading]
        left_out += 0 if shown else len(others)
        return [_charts.draw(canvas, figure, entry.name) for figure in others] if shown else []

    textbook = [figure for f in filter(_in_gallery, result.findings) for figure in f.figures]
    in_full = extent is _Extent.ALL or (extent is _Extent.MAIN and result.kind != "sampler")
    gallery = draw(result.figures, shown=extent is not _Extent.NONE)
    gallery += draw(textbook[:_MOST_IN_GALLERY] + _lag_plot(result), shown=in_full)
    if result.verdict != "pass" and (image := _stand_ins.bit_image(result)) and image != leading:
        gallery = draw([image]) + gallery
    in_gallery = set(map(id, textbook[:_MOST_IN_GALLERY]))

    def rows(findings: Sequence[Finding], *, shown: bool) -> list[tuple[Finding, list[Picture]]]:
        return [
            (f, draw([g for g in f.figures if id(g) not in in_gallery], shown=shown))
            for f in findings
        ]

    told, named = _words.highlights(result)
    quiet = [finding for finding in result.findings if finding.status in ("pass", "skipped")]
    return Evidence(
        entry=entry,
        explanation=explanation,
        lead=lead,
        blame=_blame.blame(result, results),
        flagged=rows(told, shown=True),
        more_flagged=rows(named, shown=extent is _Extent.ALL),
        consequences=rows(_words.consequences(result), shown=False),
        gallery=gallery,
        others=rows(quiet, shown=extent is _Extent.ALL),
        abridged=left_out > 0,
    )


def _all_pass(results: Sequence[Result]) -> bool:
    return all(result.verdict == "pass" for result in results)
