"""The commands ``audit`` and ``compare``."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rngaudit.cli import _options as option
from rngaudit.cli._audit_options import AuditOptions, with_audit_options
from rngaudit.cli._output import Outputs, complain, exit_code, progress_bar
from rngaudit.core._errors import InputError
from rngaudit.core._phrases import byte_size

if TYPE_CHECKING:
    from rngaudit.engine._feed_in_turn import LineEnded
    from rngaudit.engine._settings import Settings
    from rngaudit.results._result import Finding, Result

_LINES_OF_A_SHORT_BATTERY = 10


def _print_look(length: int, findings: "list[Finding]") -> None:
    marked = [f"{f.check}: {f.status}" for f in findings if f.status not in ("pass", "skipped")]
    complain(f"{byte_size(length):>36}  {', '.join(marked) or 'no flaw found'}")


def _is_long(settings: "Settings") -> bool:
    """Whether to show each line as it ends. A short battery is over before they could be read."""
    return len(settings.battery.entries) > _LINES_OF_A_SHORT_BATTERY or "only" in settings.options


def _print_line(line: "LineEnded") -> None:
    minutes, seconds = divmod(round(line.seconds_left), 60)
    left = f"  (about {minutes} min {seconds:02} s left)" * (line.ended < line.lines)
    for finding in line.findings:
        chance = "" if finding.pvalue is None else f"p = {finding.pvalue:.4g}"
        tail = left if finding is line.findings[-1] else ""
        text = f"{line.ended:>3}/{line.lines}  {finding.check:<34} {finding.status:<9} {chance:<14}"
        complain((text + tail).rstrip())


def _audit_each(
    sources: list[str], settings: "Settings", seed: int | None, workers: int
) -> "list[Result]":
    from rngaudit.engine._audit_stream import audit_stream

    if sources.count("-") > 1:
        raise InputError("Standard input can be read only once. Save it to a file first.")
    on_line = _print_line if _is_long(settings) else None
    results = []
    with ExitStack() as stack:
        # All are opened first, so that a mistake in the last one shows before any long work.
        streams = [stack.enter_context(settings.open(source, seed)) for source in sources]
        for source, stream in zip(sources, streams, strict=True):
            with progress_bar(stream.name) as progress:
                result = audit_stream(
                    stream,
                    settings,
                    source,
                    jobs=workers,
                    progress=progress,
                    on_look=_print_look,
                    on_line=on_line,
                )
            results.append(result)
            if result.details.get("interrupted"):
                break
    return results


def _run(sources: list[str], options: AuditOptions, html: str | None, strict: bool) -> int:
    paths = [html, options.json, options.csv, options.junit]
    outputs = Outputs(*paths, inputs=[*sources, options.battery])
    with _results(sources, options, paths) as results:
        outputs.deliver(results, verbose=options.verbose, strict=strict)
    return exit_code(results, strict=strict)


@contextmanager
def _results(
    sources: list[str], options: AuditOptions, outputs: list[str | None]
) -> "Iterator[list[Result]]":
    """A campaign keeps its checkpoint until the block has delivered the results."""
    from rngaudit._audit import is_campaign
    from rngaudit.engine._settings import Settings
    from rngaudit.engine._threads import worker_count

    def pick(*names: str) -> dict[str, Any]:
        return {name: getattr(options, name) for name in names}

    settings = Settings.checked(
        **pick("battery", "alpha", "max_bytes", "format", "bits", "range", "column"),
        **pick("min_bytes", "only", "sequence_bits", "view"),
    )
    workers = worker_count(options.jobs)
    if not is_campaign(**pick("seeds", "streams", "split", "cluster", "checkpoint", "resume")):
        yield _audit_each(sources, settings, options.seed, workers)
        return
    from rngaudit.campaigns._campaign import Campaign
    from rngaudit.campaigns._cluster import connect
    from rngaudit.campaigns._plan import Plan
    from rngaudit.cli._checkpointing import checkpointed, require_own_path

    if options.checkpoint is not None:
        require_own_path(options.checkpoint, outputs)
    plan = Plan.checked(settings, **pick("seed", "seeds", "streams", "split"))
    campaign, cluster = Campaign(sources, plan), options.cluster
    with checkpointed(campaign, options.checkpoint, options.resume, complain):
        with ExitStack() as stack:
            client = None if cluster is None else stack.enter_context(connect(cluster))
            progress = stack.enter_context(progress_bar(f"{plan.count:,} {plan.kind}"))
            results = campaign.run(client, workers, progress)
        yield results


@with_audit_options
def audit(
    source: Annotated[str, typer.Argument(help=option.SOURCE_HELP, metavar="SOURCE")],
    html: option.Html = None,
    strict: option.Strict = False,
    **shared: Any,
) -> None:
    """Audit one generator, file or pipe."""
    raise typer.Exit(_run([source], AuditOptions(**shared), html, strict))


@with_audit_options
def compare(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            help=f"{option.SOURCE_HELP}  [default: the six classic generators and pcg64]",
            metavar="[SOURCE]...",
        ),
    ] = None,
    html: Annotated[str, typer.Option(metavar="FILE", help="The report.")] = option.DEFAULT_REPORT,
    strict: option.StrictJunit = False,
    **shared: Any,
) -> None:
    """Audit several generators and write one report."""
    from rngaudit.generators._catalogue import CLASSICS

    _run(sources or list(CLASSICS), AuditOptions(**shared), html, strict)
