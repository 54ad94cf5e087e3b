"""The options that ``audit`` and ``compare`` share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from typer import Option

from rngaudit.cli import _options as option


def _flag(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help)


@dataclass(frozen=True)
class AuditOptions:
    battery: Annotated[
        str, _flag("NAME|FILE", "quick, standard, deep, nist, crush, another from `list`, or TOML.")
    ] = "standard"
    seed: option.Seed = None
    alpha: option.Alpha = 1e-6
    jobs: Annotated[int | None, _flag("N", "Cores to use.  [default: all]")] = None
    format: option.Format = None
    bits: Annotated[int | None, _flag("B", "The real bits in each word.")] = None
    range: Annotated[
        str | None, _flag("LO:HI", "The range of the values, such as 1:6 for a die.")
    ] = None
    column: option.Column = None
    max_bytes: Annotated[str | None, _flag("SIZE", "Read no more than this, as in 1GiB.")] = None
    min_bytes: Annotated[
        str | None, _flag("SIZE", "Exit with 2 if less arrives and nothing fails.")
    ] = None
    only: Annotated[
        str | None, _flag("LINES", "Run these lines of the battery alone, as in 12,gap-low.")
    ] = None
    view: Annotated[
        str | None,
        _flag("V", "Audit each word's high or low half, both (interleaved), or its bits reversed."),
    ] = None
    sequence_bits: Annotated[
        str | None, _flag("N", "The length of each sequence of nist.  [default: 1000000]")
    ] = None
    seeds: Annotated[
        int | None, _flag("N", "Repeat the battery on N seeds, counting from --seed.")
    ] = None
    streams: Annotated[int | None, _flag("K", "Check K parallel streams against each other.")] = (
        None
    )
    split: Annotated[
        str | None, _flag("HOW", "Make the streams by seeds, spawn or jumped.  [default: seeds]")
    ] = None
    cluster: Annotated[
        str | None, _flag("ADDRESS", "Run --seeds or --streams on this Dask scheduler.")
    ] = None
    checkpoint: Annotated[
        str | None,
        _flag(
            "FILE", "Where --seeds or --streams saves its work.  [default: a file in this folder]"
        ),
    ] = None
    resume: Annotated[bool, Option("--resume", help="Continue from the checkpoint.")] = False
    json: option.Json = None
    csv: option.Csv = None
    junit: option.Junit = None
    verbose: option.Verbose = False


def with_audit_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of AuditOptions in place of the command's ``**shared``."""
    source, *own, _ = inspect.signature(command).parameters.values()
    shared = inspect.signature(AuditOptions).parameters.values()
    command.__signature__ = inspect.Signature([source, *shared, *own])  # type: ignore[attr-defined]
    return command
