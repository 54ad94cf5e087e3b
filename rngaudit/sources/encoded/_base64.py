"""base64 and base32: one stream over any number of lines, or a token for each sample."""

import string
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.sources._byte_input import ByteInput, Decoded
from rngaudit.sources._reader import Numbers
from rngaudit.sources.text._chosen_cells import value_chunks
from rngaudit.sources.text._text import Text
from rngaudit.sources.text._tokens import MISSING, MISSING_VALUE, Chunk
from rngaudit.sources.text._words import Words

_ALPHABETS = {
    "base64": string.ascii_uppercase + string.ascii_lowercase + string.digits + "-_",
    "base32": string.ascii_uppercase + "234567",
}
# In a table, // would open a comment and = a formula.
_SAFE = str.maketrans("+/=", "-_.")
_SPACE, _PADDING, _STRAY = 253, 254, 255
_LONGEST_TOKEN = 4096


@dataclass(frozen=True)
class _Coding:
    name: str
    bits: int  # in a character
    table: Numbers
    length: int | None  # of a token or a line, where nearly all have the same
    ends_at_spaces: bool


def base64_bytes(text: Text, words: Words) -> ByteInput:
    coding = _coding(words)
    pieces = (piece.translate(_SAFE) for piece in text.pieces())
    is_long = max(map(len, words.tokens)) > _LONGEST_TOKEN
    chunks = value_chunks(pieces, words.layout, text.place, anywhere=is_long)
    text.notes.extend(words.layout.notes)
    return Decoded(text.input, _decoded(chunks, coding), f"Read as text: {words.kind}.")


def _coding(words: Words) -> _Coding:
    alphabet = _ALPHABETS[words.kind]
    bits = len(alphabet).bit_length() - 1
    table = np.full(256, _STRAY, np.uint8)
    table[list(alphabet.encode())] = range(len(alphabet))
    table[list(b" \t\n")], table[ord(".")] = _SPACE, _PADDING
    tokens = [token.translate(_SAFE).rstrip(".") for token in words.tokens]
    tokens = [token for token in tokens if 0 < len(token) <= _LONGEST_TOKEN]
    # A token without padding still ends in zero bits, which a line of a longer stream does not.
    spare = [(len(token) * bits % 8, alphabet.find(token[-1])) for token in tokens]
    filled = [last % 2**count == 0 and count < bits for count, last in spare if count]
    ends = len(filled) > 8 and sum(filled) > 0.95 * len(filled)
    usual = Counter(map(len, tokens)).most_common(1)
    length = next((size for size, count in usual if count > max(8, 0.9 * len(tokens))), None)
    return _Coding(words.kind, bits, table, length, ends)


def _decoded(chunks: Iterator[Chunk], coding: _Coding) -> Iterator[bytes]:
    held = np.empty(0, np.uint8)  # the bits of a byte that is not yet whole
    for chunk in _without_messages(chunks, coding):
        codes = coding.table[np.frombuffer(chunk.text, np.uint8)]
        if (codes == _STRAY).any():
            raise _stray(chunk, len(chunk.text[: int(codes.argmax()) + 1].split()) - 1, coding)
        is_digit = codes < _SPACE
        is_end = ~is_digit if coding.ends_at_spaces else codes == _PADDING
        digits = np.unpackbits(codes[is_digit]).reshape(-1, 8)[:, -coding.bits :]
        bits = np.concatenate([held, digits.ravel()])
        if is_end.any():
            bits = _without_fill(bits, len(held) + coding.bits * np.cumsum(is_digit)[is_end])
        bits, held = np.split(bits, [len(bits) // 8 * 8])
        yield np.packbits(bits).tobytes()


def _without_fill(bits: Numbers, ends: Numbers) -> Numbers:
    """Without the bits that only fill the last character before each end."""
    spare = np.diff(ends, prepend=0) % 8
    kept = np.ones(len(bits), bool)
    for back in range(1, 8):
        kept[ends[spare >= back] - back] = False
    return bits[kept]


def _without_messages(chunks: Iterator[Chunk], coding: _Coding) -> Iterator[Chunk]:
    """A message among the lines may be all letters, and would put later bytes out of step."""
    if coding.length is None or coding.ends_at_spaces:
        yield from chunks
        return
    unless_last = None
    for chunk in chunks:
        tokens = chunk.text.split()
        if unless_last and tokens:
            raise unless_last
        for index, token in enumerate(tokens if set(map(len, tokens)) != {coding.length} else []):
            if len(token) != coding.length and len(token) * coding.bits % 8 and token[-1:] != b".":
                unless_last = _stray(chunk, index, coding)
                if index + 1 < len(tokens):
                    raise unless_last
        yield chunk


def _stray(chunk: Chunk, index: int, coding: _Coding) -> InputError:
    token = chunk.text.split()[index][:40].decode(errors="replace")
    problem = f"{token!r} is not {coding.name}, like the text around it. Correct or remove it."
    return chunk.error(index, MISSING_VALUE if token == MISSING else problem)
