"""The commands ``spectral``, ``generate``, ``report`` and ``list``."""

import sys
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Annotated

import typer

from rngaudit.cli import _options as option
from rngaudit.cli._output import Outputs, complain, printable, progress_bar
from rngaudit.cli._standard_streams import until_the_reader_leaves
from rngaudit.core._errors import InputError, unknown_name
from rngaudit.core._files import atomic_writer
from rngaudit.core._phrases import counted

_WORDS_IN_A_FILE = 2**26  # all that `standard` can read


def spectral(
    source: Annotated[
        str, typer.Argument(help="A name (randu), or lcg:a=65539,c=0,m=2**31.", metavar="SOURCE")
    ],
    seed: option.Seed = None,
    dimension: Annotated[int, typer.Option(metavar="T", help="The highest dimension.")] = 8,
    html: option.Html = None,
    json: option.Json = None,
    csv: option.Csv = None,
    junit: option.Junit = None,
) -> None:
    """Show the exact period and spectral figures of an LCG or MRG."""
    outputs = Outputs(html, json, csv, junit)
    from rngaudit.engine._recurrence_result import recurrence_result
    from rngaudit.generators._base import BaseGenerator
    from rngaudit.sources._open import resolve_source

    generator = resolve_source(source)
    if not isinstance(generator, BaseGenerator):
        raise InputError(
            "The spectral test needs a recurrence, such as randu or lcg:a=65539,c=0,m=2**31. "
            "To find planes from outputs alone, use `rngaudit audit`."
        )
    outputs.deliver([recurrence_result(generator, 1 if seed is None else seed, dimension)])


def generate(
    source: Annotated[str, typer.Argument(help=option.SOURCE_HELP, metavar="SOURCE")],
    seed: option.Seed = None,
    count: Annotated[
        str | None,
        typer.Option(
            "--count",
            "-n",
            metavar="N",
            help="The number of words, as in 1000 or 2**20.  [default: endless; 2**26 to a file]",
        ),
    ] = None,
    format: Annotated[
        str | None, typer.Option(metavar="F", help=f"{option.FORMATS}.  [default: u32 or u64]")
    ] = None,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="- is standard output.")
    ] = "-",
) -> None:
    """Write a generator's words, for other tools."""
    from rngaudit.core._arithmetic import parse_integer
    from rngaudit.sources._open import open_source
    from rngaudit.sources.export._write import read_back_flags, write_stream

    words = None if count is None else parse_integer(count)
    with open_source(source, seed=seed) as stream:
        for note in stream.notes:
            complain(note)
        if output != "-":
            with atomic_writer(output) as file, progress_bar(stream.name) as progress:
                words = _WORDS_IN_A_FILE if words is None else words
                advance = None if progress is None else lambda done: progress(done, words)
                written = write_stream(stream, file, format=format, count=words, progress=advance)
            flags = " ".join(read_back_flags(stream, format))
            complain(f"Wrote {counted(written, 'word')} to {output}. Audit them with: {flags}")
            return
        if sys.stdout.isatty() and format not in ("text", "hex", "bits", "dieharder"):
            raise InputError(
                "Binary words would garble the terminal. Use a pipe, --output FILE, "
                "or --format text --count 10."
            )
        with until_the_reader_leaves():
            write_stream(stream, sys.stdout.buffer, format=format, count=words)


def report(
    files: Annotated[
        list[str], typer.Argument(help="Files from --json.", metavar="RESULT.json...")
    ],
    html: Annotated[
        str | None,
        typer.Option(metavar="FILE", help=f"The report.  [default: {option.DEFAULT_REPORT}]"),
    ] = None,
    json: option.Json = None,
    csv: option.Csv = None,
    junit: option.Junit = None,
    strict: option.StrictJunit = False,
    verbose: option.Verbose = False,
) -> None:
    """Render saved results."""
    if not (html or json or csv or junit):
        html = option.DEFAULT_REPORT
    outputs = Outputs(html, json, csv, junit, inputs=files)
    from rngaudit.results._loading import load_results

    results = [result for path in files for result in load_results(path)]
    outputs.deliver(results, verbose=verbose, strict=strict)


def _generators() -> Iterable[tuple[str, str]]:
    from rngaudit.generators._catalogue import CATALOGUE

    return ((name, generator.description) for name, generator in CATALOGUE.items())


def _samplers() -> Iterable[tuple[str, str]]:
    from rngaudit.samplers._catalogue import CATALOGUE

    return ((name, make().description) for name, make in CATALOGUE.items())


def _checks(folder: str = "", base: str = "BlockCheck") -> Iterable[tuple[str, str]]:
    from rngaudit.checks._registry import all_checks

    checks = all_checks(getattr(import_module(f"rngaudit.checks{folder}._base"), base))
    return ((name, _first_line(check.__doc__ or check.meaning)) for name, check in checks.items())


def _batteries() -> Iterable[tuple[str, str]]:
    from rngaudit.engine._battery import battery_names, load_battery

    return ((name, load_battery(name).description) for name in battery_names())


def _first_line(docstring: str) -> str:
    return docstring.strip().partition("\n")[0].replace("``", "")


_LISTS: dict[str, Callable[[], Iterable[tuple[str, str]]]] = {
    "generators": _generators,
    "samplers": _samplers,
    "checks": _checks,
    "sampler-checks": lambda: _checks(".samples", "SampleCheck"),
    "stream-checks": lambda: _checks(".streams", "StreamsCheck"),
    "batteries": _batteries,
}


def list_names(
    kind: Annotated[str | None, typer.Argument(help=f"One of: {', '.join(_LISTS)}.")] = None,
    battery: Annotated[
        str | None, typer.Option(metavar="NAME|FILE", help="List its lines, for --only.")
    ] = None,
) -> None:
    """List the generators, samplers, checks and batteries."""
    if battery is not None:
        from rngaudit.engine._battery import load_battery

        for number, entry in enumerate(load_battery(battery).entries, 1):
            print(printable(f"{number:>3}  {entry.part_label(''):<36} {entry.family}"))
        return
    if kind is not None and kind not in _LISTS:
        raise unknown_name("list", kind, _LISTS)
    for heading in [kind] if kind else _LISTS:
        print(f"{heading.capitalize().replace('-', ' ')}:")
        for name, description in _LISTS[heading]():
            print(f"  {name:<22} {description.rstrip('.')}")
        print()
