"""The values in chunks of text, with the line that each came from."""

from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._phrases import counted
from rngaudit.core._symbols import Symbols
from rngaudit.sources._reader import BatchReader, Numbers
from rngaudit.sources.text._text import Text
from rngaudit.sources.text._tokens import Chunk

Parser = Callable[[Chunk], Numbers]


class TextReader(BatchReader):
    """With ``digits``, each character is a value."""

    def __init__(
        self, text: Text, chunks: Iterator[Chunk], parse: Parser, *, digits: bool = False
    ) -> None:
        super().__init__(text.name, self._parse(chunks, parse))
        self.notes = text.notes
        self.promised: int | None = None
        self._text = text
        self._digits = digits
        # For each chunk not yet left behind: its first value, its first line, its line ends.
        self._places: deque[tuple[int, int, Numbers]] = deque()
        self._ragged: InputError | None = None
        self._needs_rows = False

    def describe(self, opening: bytes, first_line: int, symbols: Symbols) -> None:
        """Sets ``symbols`` and ``columns`` from the cells of the first lines."""
        lines = [line.split() for line in opening.rstrip().split(b"\n")]
        lengths = [sum(map(len, line)) if self._digits else len(line) for line in lines]
        is_regular = len(set(lengths[:-1])) == 1 and self._text.unit == "line"
        self.symbols = replace(symbols, per_line=lengths[0] * is_regular, first_line=first_line)
        # The few rows of another length are reported if the rows come to matter.
        filled = Counter(filter(None, lengths))
        for length, rows in filled.most_common(1):
            if length > 1 and rows > max(1, 0.9 * filled.total()) and not self._digits:
                self.columns = length

    def insist_on_rows(self) -> None:
        self._needs_rows = True
        if self._ragged:
            raise self._ragged

    def where(self, index: int) -> str:
        for start, line, ends in reversed(self._places):
            if start <= index:
                return (
                    f"{self._text.place} {line + np.searchsorted(ends, index - start, 'right'):,}"
                )
        return super().where(index)

    def close(self) -> None:
        self._text.input.close()

    def _parse(self, chunks: Iterator[Chunk], parse: Parser) -> Iterator[Numbers]:
        parsed = 0
        for chunk in chunks:
            values = parse(chunk)
            while len(self._places) > 1 and self._places[1][0] <= self.position:
                self._places.popleft()
            if len(values):
                ends = chunk.line_ends(digits=self._digits)
                self._places.append((parsed, chunk.line, ends))
                self._watch_rows(chunk, np.diff(ends, prepend=0, append=len(values)))
            parsed += len(values)
            yield values
        if self.promised not in (None, parsed):
            self.notes.append(f"The header promises {self.promised:,} values; {parsed:,} follow.")

    def _watch_rows(self, chunk: Chunk, lengths: Numbers) -> None:
        if self.columns and not self._ragged:
            for row in np.flatnonzero((lengths != 0) & (lengths != self.columns))[:1]:
                self._ragged = InputError(
                    f"{chunk.place} {chunk.line + row:,} has {counted(lengths[row], 'value')}, "
                    f"where the rows above have {self.columns:,}. Correct or remove it."
                )
        if self._needs_rows:
            self.insist_on_rows()
