"""dieharder's text format: a header of three fields, then one integer a line."""

import functools
import re
from collections.abc import Iterator

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.sources._options import Options
from rngaudit.sources._reader import SAMPLE, Derived, Numbers, Reader
from rngaudit.sources.text._chosen_cells import value_chunks
from rngaudit.sources.text._layout import sniff_layout
from rngaudit.sources.text._lines import tidy
from rngaudit.sources.text._readers import TextReader
from rngaudit.sources.text._text import Text
from rngaudit.sources.text._tokens import numbers_in

# dieharder takes every line for 32 random bits, so narrower values are written end to end.
PACKING_COMMENT = "# {}-bit values, packed end to end with the first bit highest"

_PACKING = re.compile(PACKING_COMMENT.format(r"([12]\d|3[01]|[1-9])"))
_FIELD = re.compile(r"^[ \t]*(type|count|numbit)[ \t]*:[ \t]*(\w{1,20})[ \t]*$", re.MULTILINE)
_BASES = {"d": 10, "i": 10, "u": 10, "e": 10, "f": 10, "g": 10, "x": 16, "o": 8, "b": 2}


def dieharder_reader(text: Text, options: Options) -> Reader | None:
    head = tidy(text.opening)
    header = dict(_FIELD.findall(head[:8192]))
    if not {"type", "numbit"} <= header.keys():
        if options.format == "dieharder":
            raise InputError(
                f"{text.name} lacks dieharder's header: the lines type: d, count: N and numbit: B. "
                "Leave out --format to read plain numbers."
            )
        return None
    base = {"hex": 16, "bits": 2}.get(options.format or "", _base(header, text.name))
    layout = sniff_layout(head, text, options.column, is_hex=base == 16)
    chunks = value_chunks(text.pieces(), layout, text.place)
    reader = TextReader(text, chunks, functools.partial(numbers_in, base=base))
    count = header.get("count", "")
    reader.width, reader.promised = int(header["numbit"]), int(count) if count.isdecimal() else None
    reader.notes.append("Read dieharder's text format.")
    if packing := _PACKING.search(text.head, 0, 8192):
        values = Derived(reader, _unpacked(reader, int(packing[1])))
        values.width = int(packing[1])
        values.notes.append(f"Unpacked {values.width}-bit values from the words, as the file says.")
        return values
    return reader


def _base(header: dict[str, str], name: str) -> int:
    base = _BASES.get(header["type"].lower())
    if base is None or header["numbit"] not in map(str, range(1, 65)):
        raise InputError(
            f"{name} has dieharder's header with type: {header['type']} and numbit: "
            f"{header['numbit']}. Use type: d, and from 1 to 64 bits."
        )
    return base


def _unpacked(reader: Reader, width: int) -> Iterator[Numbers]:
    while len(words := reader.read(SAMPLE // 32 * width)):
        for index in np.flatnonzero((words < 0) | (words >= 2**32) | (words != words // 1))[:1]:
            place = reader.where(reader.position - len(words) + int(index))
            raise InputError(f"{place}: {words[index]} is no 32-bit word. Correct or remove it.")
        bits = np.unpackbits(words.astype(">u4").view(np.uint8))
        values = np.zeros((len(bits) // width, 32), np.uint8)
        values[:, -width:] = bits[: len(values) * width].reshape(-1, width)
        yield np.packbits(values).view(">u4").astype(np.uint32)
