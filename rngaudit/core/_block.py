"""A stretch of a stream, in the forms that checks read: values, words, bit fields, uniforms."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from rngaudit.core._bit_stream import packed_bits
from rngaudit.core._sorting import sort_in_place
from rngaudit.core._stream import NO_BITS, Bytes, Floats, Words
from rngaudit.core._symbols import Symbols

_NOISE_KEY = 0x726E676175646974  # keeps the noise apart from any PCG64 that a user seeds
_BITS_THAT_NEED_NO_NOISE = 30
_SEGMENT = 2**24

Form = TypeVar("Form")


@dataclass(frozen=True)
class Origin:
    """What a check may know of the source."""

    modulus: int
    seed: int | None = None
    generator: Any = None
    symbols: Symbols = field(default=Symbols("word"), compare=False)
    # Filled when the input ends: its length in words, and the bits that were too few for another.
    tails: dict[int, Bytes] = field(default_factory=dict, compare=False)

    def tail_after(self, words: int) -> Bytes:
        """The last bits of an input that ended after ``words``, as 0s and 1s in source order.

        Only a check that wanted more words can be sure that the end was reached.
        """
        return self.tails.get(words, NO_BITS)

    @property
    def symbols_per_word(self) -> int:
        return self.bits // (self.symbols.packed_bits or self.bits)

    @functools.cached_property
    def binary(self) -> bool:
        """Whether the values can stand as words of whole bits.

        A modulus within 2**-22 of a power of two counts, as its few missing values can be added.
        """
        full = 1 << (self.modulus - 1).bit_length()
        return (full - self.modulus) << 22 <= full

    @functools.cached_property
    def bits(self) -> int:
        """The width of ``Block.words``."""
        bits = (self.modulus - 1).bit_length()
        return bits if self.binary else min(bits, 32)


@functools.lru_cache(maxsize=64)
def _missing_words(modulus: int, seed: int | None, segment: int) -> list[tuple[int, int]]:
    """Positions in one segment of the stream, and the words from ``modulus`` up that go there."""
    full = 1 << (modulus - 1).bit_length()
    rng = np.random.default_rng([_NOISE_KEY, segment + 1, abs(seed or 0)])
    count = rng.binomial(_SEGMENT, (full - modulus) / full)
    places = rng.choice(_SEGMENT, count, replace=False).tolist()
    return [
        (segment * _SEGMENT + place, modulus + int(rng.integers(full - modulus)))
        for place in places
    ]


class Block:
    """Consecutive values of a stream, starting at position ``offset``.

    Where a form needs more resolution than the source has, each value is spread over its own
    interval by noise from a sound generator. That makes the form exactly uniform under the null,
    so dice and short decimals need no null laws of their own. The noise depends on the position
    alone, never on how the stream was cut into blocks.
    """

    def __init__(self, values: Words, origin: Origin, offset: int = 0) -> None:
        self.values = values
        self.origin = origin
        self.offset = offset
        # Not functools.cached_property: before Python 3.12 it locks all instances at once.
        self._forms: dict[object, Any] = {}

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, span: slice) -> "Block":
        start, stop, _ = span.indices(len(self))
        if stop - start == len(self):
            return self
        return Block(self.values[start:stop], self.origin, self.offset + start)

    @staticmethod
    def join(blocks: Sequence["Block"]) -> "Block":
        if len(blocks) == 1:
            return blocks[0]
        values = np.concatenate([block.values for block in blocks])
        return Block(values, blocks[0].origin, blocks[0].offset)

    @property
    def words(self) -> Words:
        """Uniform on ``range(2**origin.bits)``."""
        return self.values if self.origin.modulus.bit_count() == 1 else self.shared(Block._words)

    def _words(self) -> Words:
        if self.origin.binary:
            return self._completed()
        return self.shared(Block._padded) >> np.uint32(max(32 - self.origin.bits, 0))

    @property
    def bit_stream(self) -> Bytes:
        """The ``len(self) * origin.bits`` bits of ``words`` in source order, packed highest first.

        For a file of bytes these are its bytes. Zeros fill the last byte.
        """
        return self.shared(Block._bit_stream)

    def _bit_stream(self) -> Bytes:
        return packed_bits(self.words, self.origin.bits, self.origin.symbols.little_endian)

    def _completed(self) -> Words:
        """The values, with those that the modulus lacks put in as often as they are due."""
        words, end = self.values, self.offset + len(self)
        for segment in range(self.offset // _SEGMENT, -(-end // _SEGMENT)):
            for place, word in _missing_words(self.origin.modulus, self.origin.seed, segment):
                if self.offset <= place < end:
                    words = words.copy() if words is self.values else words
                    words[place - self.offset] = word
        return words

    @property
    def uniforms(self) -> Floats:
        """Uniform on the open interval (0, 1)."""
        return self.shared(Block._uniforms)

    def _uniforms(self) -> Floats:
        return self._centred(self.values) if self._fine else self._spread()

    @property
    def sorted_uniforms(self) -> Floats:
        return self.shared(Block._sorted_uniforms)

    def _sorted_uniforms(self) -> Floats:
        if not self._fine:
            return np.sort(self.uniforms)
        values = self.values.copy()
        sort_in_place(values, self.origin.bits)
        return self._centred(values)

    @property
    def _fine(self) -> bool:
        return self.origin.binary and self.origin.bits >= _BITS_THAT_NEED_NO_NOISE

    def _centred(self, values: Words) -> Floats:
        bits = self.origin.bits
        kept = min(bits, 52)  # leaves room in a double for the half
        uniforms = (values >> (bits - kept) if bits > kept else values) + 0.5
        uniforms *= 2.0**-kept
        return uniforms

    def shared(self, make: Callable[["Block"], Form]) -> Form:
        """``make(self)``, kept for the other checks that ask. None of them may change it."""
        if make not in self._forms:
            self._forms[make] = make(self)
        return self._forms[make]

    def field(self, drop: int, width: int) -> tuple[Words, int]:
        """An array and the right shift that brings a field of each word to its low end.

        The field is the ``width`` bits that follow the first ``drop``. It lies within the word's
        real bits, or within 32. The caller masks; no copy is made for a field of real bits.
        """
        if drop + width <= self.origin.bits:
            return self.words, self.origin.bits - drop - width
        return self.shared(Block._padded), 32 - drop - width

    def _padded(self) -> Words:
        return (self._spread() * 2.0**32).astype(np.uint32)

    def _spread(self) -> Floats:
        noise = np.random.PCG64([_NOISE_KEY, abs(self.origin.seed or 0)]).advance(self.offset)
        spread = np.random.Generator(noise).random(len(self))
        spread += self.values
        spread /= float(self.origin.modulus)
        return np.clip(spread, 2.0**-64, 1 - 2.0**-53, out=spread)
