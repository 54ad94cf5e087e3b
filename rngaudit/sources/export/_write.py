"""A stream in any format that rngaudit and other tools read."""

import io
from collections.abc import Callable
from typing import BinaryIO

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Stream, Words, word_dtype
from rngaudit.sources._options import BINARY_FORMATS, checked_format
from rngaudit.sources.export._even_bits import as_32_bit_words, is_nearly_binary, kept_modulus

_WORDS_AT_ONCE = 2**18
_NEED_A_COUNT = ("npy", "dieharder")
_WIDTHS = {"f32": 24, "f64": 53}  # the most bits that a value holds


def write_stream(
    stream: Stream,
    file: BinaryIO,
    *,
    format: str | None = None,
    count: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> int:
    """Write ``count`` words, or all that there are, and return how many were written.

    Values are right-aligned. A format too narrow for them gets their top bits. ``progress`` is
    called with the number of words written so far.
    """
    format = output_format(stream, format, count)
    comment = ""
    if format == "dieharder":
        stream, comment = as_32_bit_words(stream)
    modulus = _written_modulus(stream, format)
    _write_all(file, _header(stream, format, count or 0, comment))
    written = 0
    while wanted := _WORDS_AT_ONCE if count is None else min(_WORDS_AT_ONCE, count - written):
        words = stream.read(wanted)
        _write_all(file, _encoded(_narrowed(words, stream.modulus, modulus), modulus, format))
        written += len(words)
        if progress is not None:
            progress(written)
        if len(words) < wanted:
            break
    if format in _NEED_A_COUNT and written != count:
        raise InputError(
            f"{stream.name} ended after {written:,} words, and the {format} header promises "
            f"{count:,}. Ask for no more than there are."
        )
    return written


def output_format(stream: Stream, format: str | None, count: int | None) -> str:
    """The format that will be written. Raises now if the stream cannot be written so."""
    format = _named_format(stream, format)
    if count is not None and count < 0:
        raise InputError(f"The count must not be negative, and is {count}.")
    if count is None and format in _NEED_A_COUNT:
        raise InputError(f"The {format} format starts with the number of words. Give a count.")
    if format == "bits" and not is_nearly_binary(stream.modulus):
        raise InputError(
            f"The bits of {stream.name} are biased, as its modulus {stream.modulus} is far from a "
            "power of two. Choose another format, such as text."
        )
    return format


def read_back_flags(stream: Stream, format: str | None = None) -> list[str]:
    """The options with which ``rngaudit audit`` reads what ``write_stream`` wrote."""
    format = _named_format(stream, format)
    modulus = _written_modulus(stream, format)
    if format == "dieharder":
        modulus = kept_modulus(stream.modulus)
    flags = ["--format", format]
    if format == "bits" or format.startswith("f"):
        return flags
    if modulus.bit_count() > 1:
        return [*flags, "--range", f"0:{modulus - 1}"]
    fills_word = format.startswith("u") and _bits(modulus) == _capacity(format)
    return flags if fills_word else [*flags, "--bits", str(_bits(modulus))]


def _named_format(stream: Stream, format: str | None) -> str:
    if format is None:
        return "u32" if stream.modulus <= 2**32 else "u64"
    return checked_format(format)


def _bits(modulus: int) -> int:
    return (modulus - 1).bit_length()


def _capacity(format: str) -> int:
    format = format.removesuffix("be")
    return int(format[1:]) if format.startswith("u") else _WIDTHS.get(format, 64)


def _written_modulus(stream: Stream, format: str) -> int:
    return min(stream.modulus, 2 ** _capacity(format))


def _narrowed(words: Words, modulus: int, narrow: int) -> Words:
    """floor(words * narrow / modulus): the top bits, also where the modulus is no power of two."""
    if narrow == modulus:
        return words
    if modulus.bit_count() == 1:
        return words >> (_bits(modulus) - _bits(narrow))
    if modulus * narrow <= 2**64:
        return words.astype(np.uint64) * np.uint64(narrow) // np.uint64(modulus)
    return np.minimum(words * (narrow / modulus), narrow - 1).astype(np.uint64)


def _header(stream: Stream, format: str, count: int, comment: str) -> bytes:
    if format == "dieharder":
        name = stream.name.encode("unicode_escape").decode()[:100]
        return f"# generator {name}\n{comment}type: d\ncount: {count}\nnumbit: 32\n".encode()
    header = io.BytesIO()
    if format == "npy":
        descr = np.dtype(word_dtype(stream.modulus)).str
        fields = {"descr": descr, "fortran_order": False, "shape": (count,)}
        np.lib.format.write_array_header_1_0(header, fields)
    return header.getvalue()


def _encoded(words: Words, modulus: int, format: str) -> bytes | memoryview:
    if format in BINARY_FORMATS or format == "npy":
        values = words / float(modulus) if format.startswith("f") else words
        return values.astype(BINARY_FORMATS.get(format, values.dtype), copy=False).view("u1").data
    if format in ("hex", "bits"):
        return _digit_lines(words, _bits(modulus), 4 if format == "hex" else 1)
    line = b"%10d\n" if format == "dieharder" else b"%d\n"
    return line * len(words) % tuple(words.tolist())


def _digit_lines(words: Words, bits: int, digit_bits: int) -> bytes:
    digits = -(-bits // digit_bits)
    alphabet = np.frombuffer(b"0123456789abcdef", np.uint8)
    lines = np.full((len(words), digits + 1), ord("\n"), np.uint8)
    for place in range(digits):
        lines[:, digits - 1 - place] = alphabet[words >> (place * digit_bits) & 2**digit_bits - 1]
    return lines.tobytes()


def _write_all(file: BinaryIO, data: bytes | memoryview) -> None:
    unwritten = memoryview(data)
    while unwritten:  # an unbuffered pipe takes only what it has room for
        unwritten = unwritten[file.write(unwritten) :]
