"""The commands ``audit`` and ``compare``."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated

import typer

from rngaudit._errors import InputError
from rngaudit._phrases import byte_size
from rngaudit.cli import _options as option
from rngaudit.cli._output import Outputs, complain, exit_code, progress_bar

if TYPE_CHECKING:
    from rngaudit._audit import Settings
    from rngaudit._results import Finding, Result


@dataclass(frozen=True)
class _CampaignFlags:
    seeds: int | None
    streams: int | None
    split: str | None
    cluster: str | None
    checkpoint: str | None
    resume: bool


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


@contextmanager
def _results(
    sources: list[str],
    settings: "Settings",
    seed: int | None,
    jobs: int | None,
    flags: _CampaignFlags,
    outputs: list[str | None],
) -> "Iterator[list[Result]]":
    """A campaign keeps its checkpoint until the block has delivered the results."""
    from rngaudit._audit import is_campaign
    from rngaudit._feeding import worker_count

    if not is_campaign(**asdict(flags)):
        yield _audit_each(sources, settings, seed, jobs)
        return
    from rngaudit.campaigns._campaign import Campaign
    from rngaudit.campaigns._cluster import connect
    from rngaudit.campaigns._command import checkpointed, require_own_path
    from rngaudit.campaigns._plan import Plan

    workers = worker_count(jobs)
    if flags.checkpoint is not None:
        require_own_path(flags.checkpoint, outputs)
    plan = Plan.checked(settings, seed, flags.seeds, flags.streams, flags.split)
    campaign = Campaign(sources, plan)
    with checkpointed(campaign, flags.checkpoint, flags.resume, complain):
        with ExitStack() as stack:
            client = None if flags.cluster is None else stack.enter_context(connect(flags.cluster))
            progress = stack.enter_context(progress_bar(f"{plan.count:,} {plan.kind}"))
            results = campaign.run(client, workers, progress)
        yield results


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
    seeds: option.Seeds = None,
    streams: option.Streams = None,
    split: option.Split = None,
    cluster: option.Cluster = None,
    checkpoint: option.Checkpoint = None,
    resume: option.Resume = False,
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
    flags = _CampaignFlags(seeds, streams, split, cluster, checkpoint, resume)
    with _results([source], settings, seed, jobs, flags, [html, json, csv, junit]) as results:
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
    strict: option.StrictJunit = False,
    jobs: option.Jobs = None,
    format: option.Format = None,
    bits: option.Bits = None,
    range: option.Range = None,
    column: option.Column = None,
    max_bytes: option.MaxBytes = None,
    seeds: option.Seeds = None,
    streams: option.Streams = None,
    split: option.Split = None,
    cluster: option.Cluster = None,
    checkpoint: option.Checkpoint = None,
    resume: option.Resume = False,
    html: Annotated[str, typer.Option(metavar="FILE", help="The report.")] = option.DEFAULT_REPORT,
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
    flags = _CampaignFlags(seeds, streams, split, cluster, checkpoint, resume)
    with _results(sources, settings, seed, jobs, flags, [html, json, csv, junit]) as results:
        outputs.deliver(results, verbose=verbose, strict=strict)
