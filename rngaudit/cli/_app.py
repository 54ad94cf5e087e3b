"""Puts the commands together."""

from typing import Annotated

import typer

from rngaudit._version import __version__
from rngaudit.cli import _audit, _tools, _validate

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"rngaudit {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """Audit random number generators and samplers. To begin, try: rngaudit audit randu

    Exit codes: 0 for pass or predictable, 1 for fail, 2 when there is no verdict.
    """


app.command()(_audit.audit)
app.command()(_audit.compare)
app.command()(_tools.spectral)
app.command()(_validate.validate)
app.command()(_tools.generate)
app.command()(_tools.report)
app.command("list")(_tools.list_names)
