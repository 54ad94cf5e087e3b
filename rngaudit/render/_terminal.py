"""Results on a terminal."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from rngaudit.core._phrases import counted
from rngaudit.render import _blame, _details, _matrix, _nist, _spectra, _words
from rngaudit.render._screen import Cell, Screen
from rngaudit.results._result import Finding, Result

if TYPE_CHECKING:
    from rich.console import Console

_SHORT_BATTERY = 20  # findings that are listed in full without being asked for
_MOST_NAMED = 12  # checks in one list
_STYLES = {
    "pass": "green",
    "fail": "bold red",
    "predictable": "bold yellow",
    "structure": "bold yellow",
    "suspect": "yellow",
    "skipped": "dim",
}
_STATUS_WIDTH = len("structure") + 2


def show(results: Sequence[Result], console: "Console", *, verbose: bool = False) -> None:
    """Print one result in detail, or several as a table."""
    screen = Screen(console)
    in_detail = verbose or len(results) == 1 or all(r.battery == "spectral" for r in results)
    with console:  # one write
        if in_detail:
            for index, result in enumerate(results):
                screen.gap(index > 0)
                _show_result(screen, result, verbose, _blame.blame(result, results))
        if len(results) > 1:
            screen.gap(in_detail)
            _show_overview(screen, results)


def _status(status: str, width: int = 0) -> Text:
    return Text.assemble((status, _STYLES.get(status, "")), " " * (width - len(status)))


def _verdict(result: Result) -> Text:
    return Text.assemble(_status(result.verdict), " (partial)" if result.partial else "")


def _show_result(screen: Screen, result: Result, verbose: bool, blame: _blame.Blame | None) -> None:
    name = screen.safe(_words.title(result))
    screen.console.print(Text.assemble((name, "bold"), ": ", _verdict(result)))
    screen.say(result.reason)
    if result.partial:
        screen.say(_words.PARTIAL)
    if blame:
        screen.say(blame.sentence([result.source]), style="bold")
    if harm := _details.harm(result):
        screen.say(harm.sentence, lead="Harm: ")
    for sentence in _details.entropy(result):
        screen.say(sentence, lead="Entropy: ")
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


def _show_sampler_facts(screen: Screen, result: Result) -> None:
    screen.say(_words.detail_text(result, "target"), lead="Target: ")
    screen.say(_words.cost_sentence(result))
    if result.verdict == "pass":
        screen.say(_words.detail_text(result, "rules_out"))


def _show_findings(screen: Screen, result: Result, verbose: bool) -> None:
    if not result.findings:
        return
    if nist := _nist.table(result):
        _show_nist(screen, nist)
    brief = _nist.condensed(result)
    explained, named = (result.findings, []) if verbose else _words.highlights(brief)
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
    skips = {} if verbose else _words.skips(brief)
    screen.gap(bool(explained or skips))
    for finding in explained:
        _show_finding(screen, finding, verbose)
    for status in dict.fromkeys(finding.status for finding in named):
        checks = [finding.check for finding in named if finding.status == status]
        screen.say(f"also {_words.some(checks, _MOST_NAMED)}", lead=_status(status, _STATUS_WIDTH))
    if not verbose and (count := len(_words.consequences(brief))):
        sentence = f"{counted(count, 'more check')}, which the flaw above could explain."
        screen.say(sentence, lead=_status("fail", _STATUS_WIDTH))
    for reason, checks in skips.items():
        names = _words.some(checks, _MOST_NAMED)
        screen.say(f"{names}: {reason}", lead=_status("skipped", _STATUS_WIDTH))
    screen.gap()
    total = counted(len(result.findings), "finding")
    hidden = not verbose and (named or len(result.findings) > _SHORT_BATTERY)
    advice = " --verbose lists them all." if hidden else ""
    screen.say(f"{total}: {_words.tally(result.findings)}.{advice}")


def _show_nist(screen: Screen, table: _nist.Table) -> None:
    screen.gap()
    screen.say(table.title)
    rows: list[list[Cell]] = [[*table.row(t), _status(t.finding.status)] for t in table.tests]
    screen.table([*table.headings, "status"], rows)
    screen.gap()
    screen.say(table.criteria)


def _show_finding(screen: Screen, finding: Finding, verbose: bool) -> None:
    statistic = _words.number_text(finding.statistic, 6) if verbose else ""
    pvalue = _words.pvalue_text(finding)
    figures = [statistic and f"statistic {statistic}", pvalue and f"p-value {pvalue}"]
    heading = ", ".join(filter(None, [finding.check, *figures]))
    screen.say(heading, lead=_status(finding.status, _STATUS_WIDTH), style="bold")
    screen.say(finding.summary, lead=" " * _STATUS_WIDTH)
    if verbose and finding.status in ("fail", "structure"):
        screen.say(finding.meaning, lead=" " * _STATUS_WIDTH, style="dim")


def _show_theory(screen: Screen, result: Result) -> None:
    if period := _details.period(result):
        screen.gap()
        screen.say(f"{period.text}, {period.basis}", lead="Period: ")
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


def _lattice_cell(planes: _details.Planes) -> Cell:
    if not planes.coarse:
        return "fine"
    style = "bold red" if _spectra.poor(planes) else "yellow"
    return Text(f"coarse: {_spectra.cause(planes)}", style)


def _show_spectrum(screen: Screen, spectrum: list[_details.Planes]) -> None:
    screen.table(
        [">dim", ">nu^2", ">spacing", ">planes", ">merit", "lattice"],
        [
            [
                str(planes.dimension),
                _exact_if_short(planes.nu_squared),
                planes.spacing_text,
                planes.count_text,
                "" if planes.merit is None else _words.number_text(planes.merit, 3),
                _lattice_cell(planes),
            ]
            for planes in spectrum
        ],
    )
    screen.gap()
    (_, modulus), (_, multiplier) = _spectra.modulus(spectrum), _spectra.multiplier(spectrum)
    screen.say(f"The modulus is {modulus}, and the multiplier is {multiplier}.")
    screen.say("The planes, by dimension:")
    for planes in spectrum:
        screen.say(f"{planes.equation} is {planes.value_text}", lead=f"{planes.dimension:>3}  ")


def _show_overview(screen: Screen, results: Sequence[Result]) -> None:
    samplers = [result for result in results if result.kind == "sampler"]
    others = [result for result in results if result.kind != "sampler"]
    if others:
        rows: list[list[Cell]] = [[_words.title(r), _verdict(r), r.reason] for r in others]
        screen.table(["source", "verdict", "why"], rows)
        harms = [(result, harm) for result in others if (harm := _details.harm(result))]
        screen.gap(bool(harms))
        for result, harm in harms:
            screen.say(f"{_words.title(result)}: {harm.sentence}", lead="Harm: ")
    if samplers:
        screen.gap(bool(others))
        _show_samplers(screen, samplers)


def _show_samplers(screen: Screen, results: Sequence[Result]) -> None:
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
    for sentence in _blame.sentences(results):
        screen.say(sentence, style="bold")
    for failed in failures:
        names = ", ".join(e.name if len(generators) > 1 else e.result.source for e in failed)
        result = failed[0].result
        screen.say(f"{names}: {result.reason}", lead=Text.assemble(_status(result.verdict), "  "))
