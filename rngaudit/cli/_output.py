"""Where results go: the terminal, files and the exit code."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rngaudit.core._errors import InputError
from rngaudit.core._files import require_writable, write_text

if TYPE_CHECKING:
    from rngaudit.results._result import Result


def printable(text: str) -> str:
    """Control characters in users' text must not reach the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def complain(message: str) -> None:
    print(printable(message), file=sys.stderr)


class Outputs:
    """The files asked for. Making one proves that they can be written, before any long work."""

    def __init__(
        self,
        html: str | None,
        json: str | None,
        csv: str | None,
        junit: str | None,
        *,
        inputs: Sequence[str] = (),
    ) -> None:
        # JSON comes first: every other form can be made again from it.
        asked = {"json": json, "csv": csv, "junit": junit, "html": html}
        self._paths = {kind: path for kind, path in asked.items() if path is not None}
        claimed = {os.path.realpath(path): "an input" for path in inputs if os.path.isfile(path)}
        for kind, path in self._paths.items():
            if path != "-":
                require_writable(path)
            place = os.path.realpath(path)
            if place in claimed and place != os.devnull:
                raise InputError(
                    f"--{kind} {path!r} is also {claimed[place]}. Choose another path."
                )
            claimed[place] = f"the path of --{kind}"

    def deliver(
        self, results: Sequence[Result], *, verbose: bool = False, strict: bool = False
    ) -> None:
        from rich.console import Console

        from rngaudit.render._terminal import show

        try:
            for kind, path in self._paths.items():
                text = _render(kind, results, strict)
                if path == "-":
                    sys.stdout.buffer.write(text.encode("utf-8", "backslashreplace"))
                else:
                    write_text(path, text)
        finally:
            piped = {"-", "/dev/stdout"} & set(self._paths.values())
            show(results, Console(stderr=bool(piped)), verbose=verbose)
        if written := [path for path in self._paths.values() if path != "-"]:
            complain(f"Wrote {', '.join(written)}")


def _render(kind: str, results: Sequence[Result], strict: bool) -> str:
    if kind == "html":
        from rngaudit.render._html import to_html

        return to_html(results)
    if kind == "csv":
        from rngaudit.render._table import to_csv

        return to_csv(results)
    if kind == "junit":
        from rngaudit.render._junit import to_junit

        return to_junit(results, strict=strict)
    from rngaudit.results._result import to_json

    return to_json(results)


def exit_code(results: Sequence[Result], *, strict: bool = False) -> int:
    failing = ("fail", "predictable") if strict else ("fail",)
    return int(any(result.verdict in failing for result in results))


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int | None], None] | None]:
    """A callback that moves a bar on standard error, or None when that is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    console = Console(stderr=True)
    with progress.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("".join(filter(str.isprintable, title))[:40], total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
