"""The options that say how to read a source, checked before anything is read."""

import math
import numbers
from dataclasses import dataclass, field
from typing import Any

from rngaudit.core._arithmetic import parse_number
from rngaudit.core._errors import InputError, unknown_name

BINARY_FORMATS = {
    "u8": "u1",
    "u16": "<u2",
    "u32": "<u4",
    "u64": "<u8",
    "f32": "<f4",
    "f64": "<f8",
    "u16be": ">u2",
    "u32be": ">u4",
    "u64be": ">u8",
    "f32be": ">f4",
    "f64be": ">f8",
}
TEXT_FORMATS = ("text", "hex", "bits", "dieharder")
FORMATS = (*BINARY_FORMATS, "npy", *TEXT_FORMATS)
READ_ONLY_FORMATS = ("digits", "base64")
_ALIASES = {"csv": "text", "tsv": "text", "txt": "text", "u8be": "u8"}

Bounds = tuple[int | float, int | float]


@dataclass(frozen=True)
class Options:
    format: str | None = None
    bits: int | None = None
    range: Bounds | None = None
    column: str | None = None
    whole: bool = field(default=False, compare=False)  # unused bits are a flaw, not padding


def checked_options(
    format: str | None = None,
    bits: Any = None,
    range: Any = None,
    column: Any = None,
    whole: bool = False,
) -> Options:
    if bits is not None and not (isinstance(bits, numbers.Integral) and 1 <= int(bits) <= 64):
        raise InputError(f"--bits must be a whole number from 1 to 64, not {bits!r}.")
    if bits is not None and range is not None:
        raise InputError("--bits and --range both say which values can occur. Give one of them.")
    return Options(
        format=None if format is None else checked_format(format, (*FORMATS, *READ_ONLY_FORMATS)),
        bits=None if bits is None else int(bits),
        range=None if range is None else _checked_bounds(range),
        column=None if column is None else str(column),
        whole=whole,
    )


def checked_format(format: str, known: tuple[str, ...] = FORMATS) -> str:
    name = str(format).strip().lower().removesuffix("le")
    name = _ALIASES.get(name, name)
    if name not in known:
        raise unknown_name("format", str(format), known)
    return name


def _checked_bounds(given: Any) -> Bounds:
    ends = given
    if isinstance(given, range) and given.step == 1:
        ends = (given.start, given.stop - 1)
    elif isinstance(given, str) and given.count(":") == 1:
        ends = [parse_number(end) for end in given.split(":")]
    is_pair = isinstance(ends, tuple | list) and len(ends) == 2
    if not (is_pair and all(isinstance(end, numbers.Real) for end in ends)):
        raise InputError(f"--range takes LO:HI, such as 1:6 for a die, not {given!r:.60}.")
    if not -(2**128) <= ends[0] < ends[1] <= 2**128:
        raise InputError(f"--range needs LO below HI, both within 2**128, not {given!r:.60}.")
    if ends[1] - ends[0] < 2**-128:
        raise InputError(f"--range {given!r:.60} is too narrow. Scale the values up.")
    low, high = (int(end) if end == math.floor(end) else float(end) for end in ends)
    return low, high
