"""A text whose opening can be studied before the whole is read."""

import codecs
import io
import itertools
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Self

from rngaudit.sources._byte_input import ByteInput
from rngaudit.sources.text._encoding import COLOUR
from rngaudit.sources.text._lines import LONGEST_LINE, tidy

_HEAD_CHARACTERS = 2**17
_STUDIED_LINES = 2000
_BLANK = re.compile(r"\s*(?:$|#(?![A-Z]+[/!?]|N/A))")
_COLOUR = re.compile(COLOUR)
_LONGEST_COLOUR = 40


class Text:
    """``pieces`` may end anywhere. ``unit`` is what a line of them is called in the user's file."""

    def __init__(self, input: ByteInput, pieces: Iterator[str], unit: str = "line") -> None:
        self.input, self.name, self.notes, self.unit = input, input.name, input.notes, unit
        self.place = f"{input.name}, {unit}"  # a message adds the number
        self.head, self.is_whole = _head(pieces)
        self._rest = pieces

    @classmethod
    def decode(cls, input: ByteInput, encoding: str) -> Self:
        return cls(input, _decoded(input, encoding))

    def pieces(self) -> Iterator[str]:
        """The whole text. It can be read once."""
        return itertools.chain([self.head], self._rest)

    @property
    def opening(self) -> str:
        """The head, without the value that it may cut in two."""
        if self.is_whole:
            return self.head.rstrip("\0")
        lines, _, last = self.head.rpartition("\n")
        if 2 * len(last) < len(self.head):
            return lines
        cut = max(map(last.rfind, " ,;\t|"))
        return self.head if cut < 0 else self.head[: len(self.head) - len(last) + cut]

    @cached_property
    def lines(self) -> dict[int, str]:
        """The first lines that are neither blank nor comments, by their numbers."""
        numbered = enumerate(self.opening.split("\n"), 1)
        filled = (pair for pair in numbered if not _BLANK.match(pair[1]))
        return dict(itertools.islice(filled, _STUDIED_LINES))


def _decoded(input: ByteInput, encoding: str) -> Iterator[str]:
    """With "\\n" for every kind of line end, and without a terminal's colours."""
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), True)
    held = ""
    for piece in map(decoder.decode, input.pieces()):
        piece, held = held + piece, ""
        if "\x1b" in piece:
            piece = _COLOUR.sub("", piece)
            if (cut := piece.rfind("\x1b", -_LONGEST_COLOUR)) >= 0:
                piece, held = piece[:cut], piece[cut:]
        yield piece
    yield held + decoder.decode(b"", final=True)


def _head(pieces: Iterator[str]) -> tuple[str, bool]:
    head = ""
    for piece in pieces:
        head += piece
        if len(head) > LONGEST_LINE or (
            len(head) >= _HEAD_CHARACTERS and len(tidy(head).strip()) >= _HEAD_CHARACTERS
        ):
            return head, False
    return head, True
