"""Results on a terminal. Text reaches rich only as ``Text``, so none of it is read as markup."""

import re
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from rngaudit.core._phrases import counted
from rngaudit.render import _details, _matrix, _words
from rngaudit.results._result import Finding, Result

if TYPE_CHECKING:
    from rich.console import Console

_SHORT_BATTERY = 20  # findings that are listed in full without being asked for
_STYLES = {
    "pass": "green",
    "fail": "bold red",
    "predictable": "bold yellow",
    "structure": "bold yellow",
    "suspect": "yellow",
    "skipped": "dim",
}
_STATUS_WIDTH = len("structure") + 2
_GLUE = "\0"  # stands for the spaces of a formula while lines are broken; never in printable text
_OPERATOR = re.compile(r" ([-+=]) ")

Cell = str | Text


def show(results: Sequence[Result], console: "Console", *, verbose: bool = False) -> None:
    """Print one result in detail, or several as a table."""
    screen = _Screen(console)
    in_detail = verbose or len(results) == 1 or all(r.battery == "spectral" for r in results)
    with console:  # one write
        if in_detail:
            for index, result in enumerate(results):
                screen.gap(index > 0)
                _show_result(screen, result, verbose)
        if len(results) > 1:
            screen.gap(in_detail)
            _show_overview(screen, results)


class _Screen:
    """Paragraphs and tables that fit the console's width and encoding."""

    def __init__(self, console: "Console") -> None:
        self.console = console

    def safe(self, text: str) -> str:
        encoding = self.console.encoding
        return _words.printable(text).encode(encoding, "backslashreplace").decode(encoding)

    def gap(self, wanted: bool = True) -> None:
        if wanted:
            self.console.line()

    def say(self, text: str, *, lead: Cell = "", style: str = "") -> None:
        """A paragraph that hangs from ``lead``. Formulas stay on one line where they fit."""
        width = max(self.console.width - len(lead), 10)
        glued = _OPERATOR.sub(rf"{_GLUE}\1{_GLUE}", self.safe(text))
        words = (w.replace(_GLUE, " ") if len(w) > width else w for w in glued.split(" "))
        for line in textwrap.wrap(" ".join(words), width, break_on_hyphens=False):
            self.console.print(Text.assemble(lead, (line.replace(_GLUE, " "), style)))
            lead = " " * len(lead)

    def table(self, headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        """A heading that starts with ``>`` is that of a column of numbers."""
        from rich.table import Table

        table = Table(box=None, pad_edge=False, header_style="bold")
        filled = [i for i in range(len(headings)) if any(row[i] for row in rows)]
        for heading in (headings[i] for i in filled):
            table.add_column(
                Text(self.safe(heading.removeprefix(">"))),
                justify="right" if heading.startswith(">") else "left",
                overflow="fold",  # the default ellipsis is not ASCII
            )
        for row in rows:
            cells = (row[i] for i in filled)
            table.add_row(*(c if isinstance(c, Text) else Text(self.safe(c)) for c in cells))
        self.console.print(table)


def _status(status: str, width: int = 0) -> Text:
    return Text.assemble((status, _STYLES.get(status, "")), " " * (width - len(status)))


def _verdict(result: Result) -> Text:
    return Text.assemble(_status(result.verdict), " (partial)" if result.partial else "")


def _show_result(screen: _Screen, result: Result, verbose: bool) -> None:
    name = screen.safe(_words.title(result))
    screen.console.print(Text.assemble((name, "bold"), ": ", _verdict(result)))
    screen.say(result.reason)
    if result.partial:
        screen.say(_words.PARTIAL)
    screen.say(result.description, style="dim")
    if result.battery != "spectral":
        screen.say(_words.settings(result), style="dim")
    if result.kind == "sampler":
        _show_sampler_facts(screen, result)
    for note in result.notes:
        screen.say(note, lead="Note: ")
    if result.battery == "spectral" and (_details.period(result) or _details.spectrum(result)):
        _show_theory(screen, result)
    else:
        _show_findings(screen, result, verbose)


def _show_sampler_facts(screen: _Screen, result: Result) -> None:
    screen.say(_words.detail_text(result, "target"), lead="Target: ")
    screen.say(_words.cost_sentence(result))
    if result.verdict == "pass":
        screen.say(_words.detail_text(result, "rules_out"))


def _show_findings(screen: _Screen, result: Result, verbose: bool) -> None:
    if not result.findings:
        return
    explained = result.findings if verbose else _words.flagged(result)
    if not verbose and len(result.findings) <= _SHORT_BATTERY:
        screen.gap()
        screen.table(
            ["check", ">statistic", ">p-value", "status"],
            [
                [
                    f.check,
                    _words.number_text(f.statistic, 6),
                    _words.pvalue_text(f),
                    _status(f.status),
                ]
                for f in result.findings
            ],
        )
    skips = {} if verbose else _words.skips(result)
    screen.gap(bool(explained or skips))
    for finding in explained:
        _show_finding(screen, finding, verbose)
    for reason, checks in skips.items():
        screen.say(f"{', '.join(checks)}: {reason}", lead=_status("skipped", _STATUS_WIDTH))
    screen.gap()
    total = counted(len(result.findings), "finding")
    hidden = not verbose and len(result.findings) > _SHORT_BATTERY
    advice = " --verbose lists them all." if hidden else ""
    screen.say(f"{total}: {_words.tally(result.findings)}.{advice}")


def _show_finding(screen: _Screen, finding: Finding, verbose: bool) -> None:
    statistic = _words.number_text(finding.statistic, 6) if verbose else ""
    pvalue = _words.pvalue_text(finding)
    figures = [statistic and f"statistic {statistic}", pvalue and f"p-value {pvalue}"]
    heading = ", ".join(filter(None, [finding.check, *figures]))
    screen.say(heading, lead=_status(finding.status, _STATUS_WIDTH), style="bold")
    screen.say(finding.summary, lead=" " * _STATUS_WIDTH)
    if verbose and finding.status in ("fail", "structure"):
        screen.say(finding.meaning, lead=" " * _STATUS_WIDTH, style="dim")


def _show_theory(screen: _Screen, result: Result) -> None:
    if period := _details.period(result):
        screen.gap()
        screen.say(period.text, lead="Period: ")
        if period.run_in is not None:
            screen.say(f"{counted(period.run_in, 'step')} before the cycle", lead="Run-in: ")
        for text, holds in period.conditions:
            mark = ("holds", "green") if holds else ("fails", "bold red")
            screen.say(text, lead=Text.assemble("  ", mark, "  "))
    if spectrum := _details.spectrum(result):
        screen.gap()
        _show_spectrum(screen, spectrum)
    for finding in result.findings:
        if finding.status != "pass" and finding.summary != result.reason:
            screen.gap()
            _show_finding(screen, finding, verbose=False)


def _exact_if_short(number: int) -> str:
    return str(number) if number < 10**22 else f"{number:.6e}"


def _show_spectrum(screen: _Screen, spectrum: list[_details.Planes]) -> None:
    screen.table(
        [">dim", ">nu^2", ">spacing", ">planes", ">merit", "lattice"],
        [
            [
                str(planes.dimension),
                _exact_if_short(planes.nu_squared),
                planes.spacing_text,
                planes.count_text,
                "" if planes.merit is None else _words.number_text(planes.merit, 3),
                Text("coarse", "bold red") if planes.coarse else "fine",
            ]
            for planes in spectrum
        ],
    )
    screen.gap()
    screen.say("The planes, by dimension:")
    for planes in spectrum:
        screen.say(f"{planes.equation} is {planes.value_text}", lead=f"{planes.dimension:>3}  ")


def _show_overview(screen: _Screen, results: Sequence[Result]) -> None:
    samplers = [result for result in results if result.kind == "sampler"]
    others = [result for result in results if result.kind != "sampler"]
    if others:
        rows: list[list[Cell]] = [[_words.title(r), _verdict(r), r.reason] for r in others]
        screen.table(["source", "verdict", "why"], rows)
    if samplers:
        screen.gap(bool(others))
        _show_samplers(screen, samplers)


def _show_samplers(screen: _Screen, results: Sequence[Result]) -> None:
    entries = _matrix.entries(results)
    generators, matrix = _matrix.sampler_matrix(entries)
    rows: list[list[Cell]]
    if len(generators) > 1:
        headings = [generator or "its own" for generator in generators]
        rows = [
            [sampler, *(Text(", ").join(_verdict(e.result) for e in cell) for cell in cells)]
            for sampler, cells in matrix.items()
        ]
    else:
        headings = ["verdict", ">accepts", ">expected", ">uniforms", ">million/s"]
        rows = [[r.source, _verdict(r), *_words.sampler_costs(r).values()] for r in results]
    screen.table(["sampler", *headings], rows)
    failures = _matrix.failures_by_reason(entries)
    screen.gap(bool(failures))
    for failed in failures:
        names = ", ".join(e.name if len(generators) > 1 else e.result.source for e in failed)
        result = failed[0].result
        screen.say(f"{names}: {result.reason}", lead=Text.assemble(_status(result.verdict), "  "))
