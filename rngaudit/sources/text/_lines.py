"""Text in chunks of whole lines, and without its comments and typography."""

import re
import unicodedata
from collections.abc import Iterator

from rngaudit.core._errors import InputError

LONGEST_LINE = 2**20  # where a line must be held whole: in a table, or as a comment

_COMMENT = re.compile(r"(?:#(?![A-Z]+[/!?]|N/A)|^[ \t]*(?://|%|```)).*", re.MULTILINE)
_R_POSITION = re.compile(r"^ *\[\d+,?\](?= +[-\d])", re.MULTILINE)
_C_LENGTH = re.compile(r"^unsigned int \w+_len = \d+;", re.MULTILINE)  # as xxd -i ends
_BRACKETS = "[]{}\f\v\x1a"
_NUMPY_SCALAR = re.compile(r"\bnp\.\w+\(|^ *(?:array|c)\(", re.MULTILINE)
# A spreadsheet may write -1.5 as (1.5). That is kept, to be refused.
_PARENTHESIS = re.compile(r"(\((?:[\d.]+|\d+,[\d.]+)\))|[()]")
_LOOKALIKES = {
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "\N{ZERO WIDTH NO-BREAK SPACE}": "",
    "\N{ZERO WIDTH SPACE}": "",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
}


def whole_lines(
    pieces: Iterator[str], place: str, breaks: str | None = ""
) -> Iterator[tuple[int, str]]:
    """Chunks of whole lines, each with the number of its first.

    A long line is cut after one of the characters in ``breaks``, or anywhere if that is None.
    """
    line, held = 1, ""
    for piece in pieces:
        held += piece
        cut = held.rfind("\n") + 1
        if not cut and not _COMMENT.search(held):
            cut = len(held) if breaks is None else max(map(held.rfind, breaks + "\n")) + 1
        if cut:
            yield line, held[:cut]
            line += held.count("\n")
            held = held[cut:]
        if len(held) > LONGEST_LINE:
            raise InputError(
                f"{place} {line:,} is longer than the {LONGEST_LINE:,} characters that a row, "
                "a comment or one value may have. Put line breaks between the values."
            )
    yield line, held.rstrip("\0")


def tidy(text: str) -> str:
    """Without comments, brackets and typography. Every line keeps its number."""
    if any(mark in text for mark in "#/%`"):
        text = _COMMENT.sub(_keep_header, text)
    if "_len = " in text:
        text = _C_LENGTH.sub("", text)
    if "[" in text:
        text = _R_POSITION.sub("", text)
    if "(" in text or ")" in text:
        text = _PARENTHESIS.sub(lambda match: match[1] or " ", _NUMPY_SCALAR.sub(" ", text))
    for mark in _BRACKETS:
        text = text.replace(mark, " ")
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
        for mark, meaning in _LOOKALIKES.items():
            text = text.replace(mark, meaning)
    return text


def _keep_header(comment: re.Match[str]) -> str:
    """A # inside a cell, as in the header "draw #,value", starts no comment."""
    start = comment.start()
    line = comment.string[comment.string.rfind("\n", 0, start) + 1 : start]
    in_cell = line.strip() and not line[-1].isspace()
    return comment[0] if in_cell or re.match(r"#[,;\t\"]", comment[0]) else ""
