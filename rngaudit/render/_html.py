"""Results as one self-contained HTML page."""

from collections.abc import Sequence
from functools import cache

import jinja2
from markupsafe import Markup

from rngaudit.core._files import data_folder
from rngaudit.core._phrases import counted, lowered
from rngaudit.render import _blame, _details, _evidence, _harm, _matrix, _nist, _spectra, _words
from rngaudit.render._canvas import open_canvas
from rngaudit.results._result import Result


def to_html(results: Sequence[Result]) -> str:
    entries = _matrix.entries([_nist.condensed(result) for result in results])
    sources = [entry for entry in entries if entry.result.kind != "sampler"]
    samplers = [entry for entry in entries if entry.result.kind == "sampler"]
    with open_canvas() as canvas:
        evidence = _evidence.gather(canvas, entries)
    opening = _evidence.opening(evidence)
    return _template().render(
        evidence=evidence,
        nist_tables=[_nist.table(result) for result in results],
        opening=opening,
        centre=_evidence.centre(evidence),
        blames=_blame.sentences(results),
        harm=_harm.compare(sources),
        periods=[(e, period) for e in sources if (period := _details.period(e.result))],
        spectra=_spectra.compare([(entry.name, entry.result) for entry in sources]),
        sources=sources,
        samplers=samplers,
        check_matrix=_matrix.check_matrix(sources),
        sampler_matrix=_matrix.sampler_matrix(samplers),
        sampler_failures=_matrix.failures_by_reason(samplers),
        has_cloud=any(item.has_cloud for item in evidence),
        verdicts=_matrix.by_verdict(entries),
    )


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
        words=_words, counted=counted, lowered=lowered, details=_details, lattices=_spectra
    )
    return environment.get_template("report.html.j2")
