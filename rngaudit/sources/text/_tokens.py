"""A chunk of text as an array of numbers or digits, with the line that each came from."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.sources._reader import Numbers, integer_array

MISSING = "\N{EMPTY SET}"  # stands for an empty cell
INNER_SPACE = "\N{OPEN BOX}"  # a space inside a cell must not make two values of it
MISSING_VALUE = "a value is missing. Fill it in, or remove the row."
REPEATED_LINES = (
    "'*' stands for lines that repeat, and no offsets say how many. Make the dump again with od -v."
)
LONGEST_VALUE = 1100  # the exact decimal form of any double fits

_SPACES = b" \t\n"
_NOT_A_DIGIT = 255
_FORTRAN_EXPONENT = re.compile(rb"(?<=[\d.])[dD](?=[-+]?\d)")


@dataclass(frozen=True)
class Chunk:
    """Values with white space between them, from line ``line`` on."""

    text: bytes
    line: int
    place: str  # "FILE, line", which a message follows with the number

    def line_ends(self, *, digits: bool) -> Numbers:
        """For each line break, how many values or digits come before it."""
        codes = np.frombuffer(self.text, np.uint8)
        starts = codes > 32
        if not digits:
            starts[1:] &= codes[:-1] <= 32
        return np.searchsorted(np.flatnonzero(starts), np.flatnonzero(codes == 10))

    def error(self, index: int, problem: str, *, digits: bool = False) -> InputError:
        line = self.line + int(np.searchsorted(self.line_ends(digits=digits), index, "right"))
        return InputError(f"{self.place} {line:,}: {problem}")


def numbers_in(chunk: Chunk, base: int) -> Numbers:
    """Integers if all the values are integers, and otherwise floats."""
    tokens = chunk.text.split()
    if base == 10 and any(mark in chunk.text for mark in (b".", b"e", b"E")):
        try:
            return np.fromiter(map(float, tokens), np.float64, len(tokens))
        except ValueError:
            return _one_by_one(tokens, chunk, base)
    parse: Callable[[bytes], int] = int if base == 10 else functools.partial(int, base=base)
    try:
        return integer_array(list(map(parse, tokens)))
    except (ValueError, OverflowError):
        return _one_by_one(tokens, chunk, base)


def digits_in(chunk: Chunk, base: int) -> Numbers:
    digits = np.frombuffer(chunk.text.translate(_digit_table(base), _SPACES), np.uint8)
    if len(digits) and digits.max() == _NOT_A_DIGIT:
        index = int(digits.argmax())
        stray = chunk.text.translate(None, _SPACES)[index : index + 4].decode(errors="replace")[0]
        expected = {2: "0 or 1", 10: "a digit", 16: "a hexadecimal digit"}[base]
        problem = f"{stray!r} is not {expected}. Correct or remove it."
        raise chunk.error(index, REPEATED_LINES if stray == "*" else problem, digits=True)
    return digits


@functools.cache
def _digit_table(base: int) -> bytes:
    digits = "0123456789abcdef"[:base]
    return bytes(digits.find(chr(code).lower()) % 256 for code in range(256))


def _one_by_one(tokens: list[bytes], chunk: Chunk, base: int) -> Numbers:
    values: list[Any] = []
    for index, token in enumerate(tokens):
        try:
            values.append(_value(token, base))
        except (ValueError, OverflowError) as error:
            raise chunk.error(index, _problem(token, base, error)) from None
    if any(isinstance(value, float) for value in values):
        return np.array(values, np.float64)
    try:
        return integer_array(values)
    except OverflowError:
        index = values.index(min(values))
        problem = f"{values[index]} is negative, and other values need all 64 bits."
        raise chunk.error(index, problem) from None


def _value(token: bytes, base: int) -> int | float:
    if len(token) > LONGEST_VALUE:
        raise OverflowError
    try:
        value = int(token, base)
    except ValueError:
        if base != 10:
            raise
        return float("nan" if token == b"NA" else _FORTRAN_EXPONENT.sub(b"e", token))
    if not -(2**63) <= value < 2**64:
        raise OverflowError
    return value


def _problem(token: bytes, base: int, error: Exception) -> str:
    text = token[:200].decode(errors="replace").replace(INNER_SPACE, " ")
    shown = repr(text[:40]) + "..." * (len(text) > 40)
    if text == MISSING:
        return MISSING_VALUE
    if text == "*":
        return REPEATED_LINES
    if isinstance(error, OverflowError):
        return f"{shown} does not fit 64 bits. Separate the values, or write wide ones in hex."
    kind = {2: "binary ", 8: "base-8 ", 10: "", 16: "hexadecimal "}[base]
    return f"{shown} is not a {kind}number. Correct or remove it."
