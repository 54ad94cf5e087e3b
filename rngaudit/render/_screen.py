"""Paragraphs and tables on a terminal. Text reaches rich only as ``Text``, never as markup."""

import re
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from rngaudit.render import _words

if TYPE_CHECKING:
    from rich.console import Console

_GLUE = "\0"  # stands for the spaces of a formula while lines are broken; never in printable text
_OPERATOR = re.compile(r" ([-+=]) ")

Cell = str | Text


class Screen:
    """Fits its output to the console's width and encoding."""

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
