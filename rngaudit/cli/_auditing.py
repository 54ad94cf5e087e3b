"""The commands ``audit`` and ``compare``."""

from contextlib import ExitStack
from typing import TYPE_CHECKING, Annotated

import typer

from rngaudit._errors import InputError
from rngaudit._phrases import byte_size
from rngaudit.cli import _options as option
from rngaudit.cli._output import Outputs, complain, exit_code, progress_bar

if TYPE_CHECKING:
    from rngaudit._audit import Settings
    from rngaudit._results import Finding, Result

_DEFAULT_REPORT = "rngaudit-report.html"


def _print_look(length: int, findings: "list[Finding]") -> None:
    marked = [f"{f.check}: {f.status}" for f in findings if f.status not in ("pass", "skipped")]
    complain(f"{byte_size(length):>36}  {', '.join(marked) or 'no flaw found'}")


def _audit_each(
    sources: list[str], settings: "Settings", seed: int | None, jobs: int | None
) -> "list[Result]":
    from rngaudit._audit import audit_stream
    from rngaudit._feeding import worker_count

    workers = worker_count(jobs)
    if sources.count("-") > 1:
        raise InputError("Standard input can be read only once. Save it to a file first.")
    results = []
    with ExitStack() as stack:
        # All are opened first, so that a mistake in the last one shows before any long work.
        streams = [stack.enter_context(settings.open(source, seed)) for source in sources]
        for source, stream in zip(sources, streams, strict=True):
            with progress_bar(stream.name) as progress:
                result = audit_stream(
                    stream, settings, source, jobs=workers, progress=progress, on_look=_print_look
                )
            results.append(result)
            if result.partial:
                break
    return results


def audit(
    source: Annotated[str, typer.Argument(help=option.SOURCE_HELP, metavar="SOURCE")],
    battery: option.Battery = "standard",
    seed: option.Seed = None,
    alpha: option.Alpha = 1e-6,
    strict: option.Strict = False,
    jobs: option.Jobs = None,
    format: option.Format = None,
    bits: option.Bits = None,
    range: option.Range = None,
    column: option.Column = None,
    max_bytes: option.MaxBytes = None,
    html: option.Html = None,
    json: option.Json = None,
    csv: option.Csv = None,
    junit: option.Junit = None,
    verbose: option.Verbose = False,
) -> None:
    """Audit one generator, file or pipe."""
    outputs = Outputs(html, json, csv, junit, inputs=[source, battery])
    from rngaudit._audit import Settings

    reading = {"format": format, "bits": bits, "range": range, "column": column}
    settings = Settings.checked(battery, alpha, max_bytes, **reading)
    results = _audit_each([source], settings, seed, jobs)
    outputs.deliver(results, verbose=verbose, strict=strict)
    raise typer.Exit(exit_code(results, strict=strict))


def compare(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            help=f"{option.SOURCE_HELP}  [default: the six classic generators and pcg64]",
            metavar="[SOURCE]...",
        ),
    ] = None,
    battery: option.Battery = "standard",
    seed: option.Seed = None,
    alpha: option.Alpha = 1e-6,
    strict: Annotated[bool, typer.Option("--strict", help="Fail 'predictable' in JUnit.")] = False,
    jobs: option.Jobs = None,
    format: option.Format = None,
    bits: option.Bits = None,
    range: option.Range = None,
    column: option.Column = None,
    max_bytes: option.MaxBytes = None,
    html: Annotated[str, typer.Option(metavar="FILE", help="The report.")] = _DEFAULT_REPORT,
    json: option.Json = None,
    csv: option.Csv = None,
    junit: option.Junit = None,
    verbose: option.Verbose = False,
) -> None:
    """Audit several generators and write one report."""
    from rngaudit._audit import Settings
    from rngaudit.generators._catalogue import CLASSICS

    sources = sources or list(CLASSICS)
    outputs = Outputs(html, json, csv, junit, inputs=[*sources, battery])
    reading = {"format": format, "bits": bits, "range": range, "column": column}
    settings = Settings.checked(battery, alpha, max_bytes, **reading)
    outputs.deliver(_audit_each(sources, settings, seed, jobs), verbose=verbose, strict=strict)
