"""Text of numerals: decimal, octal, hex or binary, each a number or a run of digits."""

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from rngaudit.core._errors import InputError
from rngaudit.core._symbols import Symbols
from rngaudit.sources._options import BINARY_FORMATS, Options
from rngaudit.sources._reader import PackedDigits, Reader
from rngaudit.sources.text._chosen_cells import opening_cells, value_chunks
from rngaudit.sources.text._digit_strings import are_digit_strings, are_octal, drop_integer_part
from rngaudit.sources.text._layout import Layout, sniff_layout
from rngaudit.sources.text._lines import tidy
from rngaudit.sources.text._readers import TextReader
from rngaudit.sources.text._text import Text
from rngaudit.sources.text._tokens import Chunk, digits_in, numbers_in

_GIVEN_BASES = {"hex": 16, "bits": 2, "digits": 10, "text": 10}
_KINDS = {2: "0/1 characters", 8: "octal numbers", 10: "decimal numbers", 16: "hexadecimal"}
_PREFIXES = {2: re.compile(rb"\b0b"), 16: re.compile(rb"\b0[xX]")}


@dataclass(frozen=True)
class Numerals:
    layout: Layout
    base: int
    digits: bool  # the digits form one stream, and the spaces between them mean nothing
    opening: bytes

    def without_prefixes(self, cells: bytes) -> bytes:
        marks = {2: b"b", 16: b"xX"}.get(self.base, b"")
        return _PREFIXES[self.base].sub(b"", cells) if any(m in cells for m in marks) else cells

    def digit_chunks(self, text: Text) -> Iterator[Chunk]:
        for chunk in value_chunks(text.pieces(), self.layout, text.place, anywhere=self.digits):
            yield replace(chunk, text=self.without_prefixes(chunk.text))


def find_numerals(text: Text, options: Options, samples: bool) -> Numerals:
    format = None if options.format in BINARY_FORMATS else options.format
    is_expansion = format in (None, "digits") and drop_integer_part(text)
    base = _GIVEN_BASES.get(format or "")
    is_hex = None if base is None else base == 16
    layout = sniff_layout(tidy(text.opening), text, options.column, is_hex=is_hex)
    opening = opening_cells(text.opening, layout, text.place)
    tokens = opening.split()
    base = base or _evident_base(tokens, layout, not samples)
    if base != 10:
        return Numerals(layout, base, _is_run_of_digits(tokens, base, text.name), opening)
    if format is None and not is_expansion and are_octal(tokens):
        return Numerals(layout, 8, False, opening)
    may_show = format is None and are_digit_strings(tokens, options, samples)
    return Numerals(layout, 10, format == "digits" or is_expansion or may_show, opening)


def numeral_reader(text: Text, numerals: Numerals, options: Options, samples: bool) -> Reader:
    base, layout, digits = numerals.base, numerals.layout, numerals.digits
    parse = functools.partial(digits_in if digits else numbers_in, base=base)
    chunks = (
        numerals.digit_chunks(text) if digits else value_chunks(text.pieces(), layout, text.place)
    )
    reader = TextReader(text, chunks, parse, digits=digits)
    opening = numerals.without_prefixes(numerals.opening)
    reader.describe(opening, layout.first_line, Symbols("digit" if digits else "value"))
    if options.format is None:
        is_string = digits and base == 10
        kind = "decimal digits, each a value" if is_string else _KINDS[base]
        advice = " --format text reads decimal numbers." * (is_string or base == 8)
        reader.notes.append(f"Read as text: {kind}.{advice}")
    reader.notes.extend(note for note in layout.notes if not (digits and "row by row" in note))
    if digits and base != 10 and options.range is None and not samples:
        reader.notes.append("Packed the digits into 32-bit words, first digit highest.")
        return PackedDigits(reader, 1 if base == 2 else 4)
    if digits and base == 10 and b"9" in opening and (b"0" in opening or b"8" not in opening):
        reader.bounds = (0, 9)  # no die has these faces, so a digit that is missing is a flaw
    lengths = set(map(len, opening.split()))
    if base == 16 and len(lengths) == 1:
        reader.width = 4 if digits else 4 * lengths.pop()
    return reader


def _evident_base(tokens: list[bytes], layout: Layout, may_be_bits: bool) -> int:
    if layout.is_hex:
        return 16
    joined = b"".join(tokens).replace(b"0b", b"")
    strays = len(joined.translate(None, b"01"))
    has_runs = len(joined) > 1.5 * len(tokens)
    return 2 if may_be_bits and has_runs and len(joined) >= 32 + 100 * strays else 10


def _is_run_of_digits(tokens: list[bytes], base: int, name: str) -> bool:
    """Whether the digits form one stream, or each token is a number of its own."""
    if not tokens:
        return False
    prefixed = tokens[0][:2].lower() == (b"0x" if base == 16 else b"0b")
    starts = [token[2 * prefixed :][:1] for token in tokens]
    lengths = {len(token) - 2 * prefixed for token in tokens[:-1] or tokens}
    unpadded = len(lengths) > 1 and all(
        start != b"0" or len(token) <= 1 + 2 * prefixed
        for start, token in zip(starts, tokens, strict=True)
    )
    if max(lengths) <= (16 if base == 16 else 64):
        is_one_digit = lengths == {1} and not prefixed
        return is_one_digit or (base == 2 and not (prefixed or unpadded))
    if unpadded and len(tokens) > 200:
        raise InputError(
            f"The values in {name} are wider than 64 bits and have lost their leading zeros. "
            "Pad them with zeros to one length."
        )
    return True
