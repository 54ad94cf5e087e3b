"""A reader's symbols, once its coding says which number each word stands for."""

import functools
import math
from dataclasses import replace
from typing import Any

from rngaudit.core._symbols import Symbols
from rngaudit.sources._reader import Reader
from rngaudit.sources.ranges._integers import IntegerCoding


def coded_symbols(reader: Reader, coding: Any) -> Symbols:
    given: Symbols = getattr(reader, "symbols", Symbols())
    is_integer = isinstance(coding, IntegerCoding)
    keeps_bits = is_integer and (coding.twos_complement or not coding.low) and not coding.shift
    width = reader.width or 8 * (reader.word_bytes or 0)
    if not keeps_bits or coding.modulus != 2**width:  # the words are not the source's bytes
        given = replace(given, little_endian=False)
        if given.packed_bits or given.noun == "byte":
            given = replace(given, noun="value", packed_bits=0, per_line=0)
    elif given.packed_bits:
        return given
    elif width == 8 and given.noun == "value":
        given = replace(given, noun="byte")
    return replace(given, value=functools.partial(_integer if is_integer else _float, coding))


def _integer(coding: IntegerCoding, word: int) -> int:
    if coding.twos_complement:
        return word - coding.modulus if word > coding.high else word
    return coding.low + (word << coding.shift)


def _float(coding: Any, word: int) -> float:
    """The number with the fewest decimals in the word's cell, nearest to its middle."""
    cell = 2**coding.dropped_bits / coding.scale
    start = coding.origin + word * cell - coding.shift / coding.scale
    enough = math.ceil(-math.log10(cell)) + 1
    for decimals in range(min(enough, 0), enough):
        for near in (start + cell / 2, start):
            if start <= round(near, decimals) < start + cell * 0.999:
                return float(round(near, decimals)) + 0.0  # never -0.0
    return float(round(start + cell / 2, enough))
