"""Hexadecimal text as bytes: UUIDs, and plain dumps of files whose words are not big-endian."""

import re
from collections.abc import Iterator

import numpy as np

from rngaudit.sources._byte_input import ByteInput, Decoded
from rngaudit.sources._options import BINARY_FORMATS, Options
from rngaudit.sources.binary._npy import NPY_START
from rngaudit.sources.binary._uuids import UUID_WORD, shows_uuids
from rngaudit.sources.binary._word_format import (
    counts_in_first_byte,
    float_format,
    narrow_word_format,
)
from rngaudit.sources.containers._compressed import compression_of
from rngaudit.sources.containers._zip import is_zip
from rngaudit.sources.text._chosen_cells import value_chunks
from rngaudit.sources.text._encoding import text_encoding
from rngaudit.sources.text._numerals import Numerals
from rngaudit.sources.text._text import Text
from rngaudit.sources.text._tokens import Chunk, digits_in
from rngaudit.sources.text._word_kinds import UUID
from rngaudit.sources.text._words import Words

_UUIDS = re.compile(rf"\s*+(?:{UUID.pattern}(?:\s++|\Z))*+".encode(), re.IGNORECASE)


def uuid_bytes(text: Text, words: Words) -> ByteInput:
    chunks = value_chunks(text.pieces(), words.layout, text.place)
    text.notes.extend(words.layout.notes)
    return Decoded(text.input, map(_uuids_in, chunks), "Read as text: UUIDs.", UUID_WORD)


def hex_bytes(text: Text, numerals: Numerals, options: Options, samples: bool) -> ByteInput | None:
    """None unless the bytes show what they are. Other hex is read with its first digit highest."""
    tokens = numerals.without_prefixes(numerals.opening).split()
    if numerals.base != 16 or not (numerals.digits or set(map(len, tokens)) == {2}):
        return None
    digits = b"".join(tokens)[: 2**15]
    try:
        head = bytes.fromhex(digits[: len(digits) // 2 * 2].decode())
    except ValueError:
        return None
    if options.format not in BINARY_FORMATS and not _shows_content(head, options, samples):
        return None
    text.notes.extend(note for note in numerals.layout.notes if "row by row" not in note)
    pieces = _bytes(numerals.digit_chunks(text), in_pairs=not numerals.digits)
    return Decoded(text.input, pieces, "Read as text: bytes in hexadecimal.")


def _shows_content(head: bytes, options: Options, samples: bool) -> bool:
    if float_format(head) or compression_of(head) or is_zip(head) or head.startswith(NPY_START):
        return True
    if shows_uuids(head) or (head.count(b"\n") > 8 and text_encoding(head) and head.isascii()):
        return True
    narrow = narrow_word_format(head)
    is_little = narrow in ("u16", "u32", "u64") or (not narrow and counts_in_first_byte(head))
    return (is_little or narrow in ("u16be", "u64be")) and not (samples or options.whole)


def _bytes(chunks: Iterator[Chunk], *, in_pairs: bool) -> Iterator[bytes]:
    spare = np.empty(0, np.uint8)
    for chunk in chunks:
        digits = np.concatenate([spare, digits_in(chunk, 16)])
        if in_pairs and len(digits) != 2 * len(tokens := chunk.text.split()):
            index = next(index for index, token in enumerate(tokens) if len(token) != 2)
            stray = tokens[index][:40].decode()
            raise chunk.error(index, f"{stray!r} is not a byte of two digits. Correct it.")
        digits, spare = np.split(digits, [len(digits) // 2 * 2])
        yield (digits[::2] << 4 | digits[1::2]).tobytes()


def _uuids_in(chunk: Chunk) -> bytes:
    valid = _UUIDS.match(chunk.text)
    if (end := valid.end() if valid else 0) < len(chunk.text):
        stray = chunk.text[end:].split()[0][:60].decode(errors="replace")
        index = len(chunk.text[:end].split())
        raise chunk.error(index, f"{stray!r} is not a UUID. Correct or remove it.")
    return bytes.fromhex(chunk.text.lower().replace(b"urn:uuid:", b"").replace(b"-", b"").decode())
