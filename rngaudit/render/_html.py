"""Results as one self-contained HTML page."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import jinja2
from markupsafe import Markup

from rngaudit._files import data_folder
from rngaudit._phrases import counted
from rngaudit._results import Figure, Finding, Result, plain
from rngaudit.render import _charts, _details, _explanation, _matrix, _words
from rngaudit.render._canvas import Canvas, open_canvas
from rngaudit.render._matrix import Entry

_LAG_PLOT_POINTS = 1000
_MANY_FIGURES = 150  # beyond this, figures that show nothing new are left out


@dataclass(frozen=True)
class Evidence:
    """What the page shows of one result."""

    entry: Entry
    explanation: _explanation.Explanation | None
    pictures: list[_charts.Picture]  # of the result and its findings that saw nothing
    flagged: list[tuple[Finding, list[_charts.Picture]]]
    abridged: bool

    @property
    def has_cloud(self) -> bool:
        comparison = self.explanation and self.explanation.comparison
        return bool(comparison and comparison.edge_on)


def to_html(results: Sequence[Result]) -> str:
    entries = _matrix.entries(results)
    sources = [entry for entry in entries if entry.result.kind != "sampler"]
    samplers = [entry for entry in entries if entry.result.kind == "sampler"]
    with open_canvas() as canvas:
        evidence, centre = _gather_evidence(canvas, entries)
        centre_first = sorted(sources, key=lambda e: centre is None or e is not centre.entry)
        spectra = _explanation.compare_spectra(canvas, [(e.name, e.result) for e in centre_first])
    return _template().render(
        evidence=evidence,
        centre=centre,
        spectra=spectra,
        sources=sources,
        samplers=samplers,
        check_matrix=_matrix.check_matrix(sources),
        sampler_matrix=_matrix.sampler_matrix(samplers),
        has_cloud=any(item.has_cloud for item in evidence),
        verdicts=Counter(result.verdict for result in results),
    )


def _gather_evidence(
    canvas: Canvas, entries: Sequence[Entry]
) -> tuple[list[Evidence], Evidence | None]:
    """The evidence for each result, and the one whose planes are the centre of the report."""
    results = [entry.result for entry in entries]
    evidence, ranked = [], []
    for entry, (figures, abridged) in zip(entries, _choose_figures(results), strict=True):
        result = entry.result
        lattice = _explanation.find_lattice(result)
        item = Evidence(
            entry=entry,
            explanation=lattice and _explanation.explain(canvas, result, lattice, results),
            pictures=_draw(canvas, figures, entry),
            flagged=[(f, _draw(canvas, f.figures, entry)) for f in _words.flagged(result)],
            abridged=abridged,
        )
        evidence.append(item)
        if lattice and lattice.finding.status == "fail":
            ranked.append((lattice.rank, len(ranked), item))
    return evidence, min(ranked)[2] if ranked else None


def _draw(canvas: Canvas, figures: Sequence[Figure], entry: Entry) -> list[_charts.Picture]:
    return [_charts.draw(canvas, plain(figure), entry.name) for figure in figures]


def _all_figures(result: Result) -> list[Figure]:
    """Those of the result and of its findings that saw nothing, and a lag plot."""
    figures = [*result.figures]
    figures += [figure for f in result.findings if f.status == "pass" for figure in f.figures]
    sample = result.sample[: _LAG_PLOT_POINTS + 1]
    if len(sample) > 2:
        lag_plot = {"title": "Lag plot", "xlabel": "u[n]", "ylabel": "u[n+1]"}
        figures.append({"kind": "scatter", **lag_plot, "x": sample[:-1], "y": sample[1:]})
    return figures


def _choose_figures(results: Sequence[Result]) -> list[tuple[list[Figure], bool]]:
    """For each result the figures to draw, and whether any were left out.

    A long report keeps each result's own figures, but draws those of a sampler that passes on
    several generators only once.
    """
    everything = [_all_figures(result) for result in results]
    if sum(map(len, everything)) <= _MANY_FIGURES:
        return [(figures, False) for figures in everything]
    chosen, passed = [], set()
    for result, figures in zip(results, everything, strict=True):
        kept = result.figures if result.kind == "sampler" else figures
        if result.verdict == "pass":
            subject = result.source, result.kind, _words.detail_text(result, "target")
            kept = [] if subject in passed else kept
            passed.add(subject)
        chosen.append((kept, len(kept) < len(figures)))
    return chosen


def _finalize(value: object) -> object:
    """Escaping keeps markup out; this keeps out control and direction characters too."""
    is_raw_text = isinstance(value, str) and not isinstance(value, Markup)
    return _words.printable(str(value)) if is_raw_text else value


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(data_folder("reports")),
        autoescape=True,
        finalize=_finalize,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        words=_words, counted=counted, details=_details, safe_exponent=_explanation.SAFE_EXPONENT
    )
    return environment.get_template("report.html.j2")
