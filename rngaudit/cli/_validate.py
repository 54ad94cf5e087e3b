"""The command ``validate``."""

from typing import Annotated

import typer

from rngaudit.cli import _options as option
from rngaudit.cli._output import Outputs, exit_code, progress_bar

_DEFAULT_REPORT = "rngaudit-samplers.html"


def validate(
    samplers: Annotated[
        list[str] | None,
        typer.Argument(
            help="A built-in sampler, a file of samples or py:module:name.  "
            f"[default: every built-in sampler, to {_DEFAULT_REPORT}]",
            metavar="[SAMPLER]...",
        ),
    ] = None,
    generator: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SOURCE", help="What to draw from; may be repeated.  [default: pcg64]"
        ),
    ] = None,
    target: Annotated[
        str | None,
        typer.Option(metavar="LAW", help="A scipy distribution, as in 'gamma(1.3, scale=2)'."),
    ] = None,
    size: Annotated[
        int | None, typer.Option(metavar="N", help="The number of draws.  [default: 1000000]")
    ] = None,
    dtype: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The precision of the values, such as bfloat16."),
    ] = None,
    seed: option.Seed = None,
    alpha: option.Alpha = 1e-6,
    format: option.Format = None,
    column: option.Column = None,
    html: option.Html = None,
    json: option.Json = None,
    csv: option.Csv = None,
    junit: option.Junit = None,
    verbose: option.Verbose = False,
) -> None:
    """Check samplers against their target distributions."""
    names = samplers or []
    outputs = Outputs(html or (None if names else _DEFAULT_REPORT), json, csv, junit, inputs=names)
    from rngaudit.cli._validate_sources import validate_sources

    with progress_bar("validating") as progress:
        results = validate_sources(
            names,
            generators=generator or [],
            target=target,
            seed=seed,
            size=size,
            alpha=alpha,
            format=format,
            column=column,
            dtype=dtype,
            progress=progress,
        )
    outputs.deliver(results, verbose=verbose)
    # A known approximation is in the full list in order to be rejected.
    judged = [r for r in results if names or not r.details.get("known_approximation")]
    raise typer.Exit(exit_code(judged))
