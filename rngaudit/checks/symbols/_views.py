"""A stream as the user's values, bytes or bits, with their names and places."""

import math
from typing import Any, SupportsInt

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Skip
from rngaudit.checks.symbols._byte_counts import (
    count_bytes,
    count_elements,
    count_pairs,
    count_units,
    unit_bytes,
)
from rngaudit.core._block import Block, Origin
from rngaudit.core._phrases import lowered
from rngaudit.core._stream import Bytes, Words

_MOST_COUNTED = 2**16
_PARTS = 256


def has_bits(origin: Origin) -> bool:
    """Whether the bits of the words are the user's own, as those of a die or a float are not."""
    symbols = origin.symbols
    if symbols.packed_bits or origin.modulus == 2:
        return True
    first = symbols.value(0)
    is_integer = isinstance(first, int) and not symbols.labels
    return origin.binary and is_integer and origin.bits >= (17 if first else 8)


def require_bits(origin: Origin) -> None:
    if not has_bits(origin):
        raise Skip("The values are not made of bits.")


def has_bytes(origin: Origin) -> bool:
    return has_bits(origin) and origin.bits % 8 == 0


def percent(share: float, fair: float) -> str:
    """A share, with the digits that tell it from ``fair``, from none and from all."""
    if share in (0, 1):
        return f"{share:.0%}"
    step = min(2 * abs(share - fair) or 1, share / 10, (1 - share) / 10)
    return f"{share:.{max(1, math.ceil(-math.log10(100 * step)))}%}"


def fair_share(chance: float) -> str:
    return f"{100 * chance:.3g}%" if 1e-6 <= chance <= 0.99 else percent(chance, 1)


def listed(names: list[str], most: int = 6) -> str:
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


class View:
    """Whole words, as elements that are uniform on ``range(size)`` under the null."""

    per_word = 1
    kinds = "possible values"

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.size = 2**origin.bits if origin.binary else origin.modulus
        self.noun = "word" if has_bits(origin) and origin.bits > 16 else origin.symbols.noun

    def read(self, block: Block) -> Words:
        words = block.words if self.origin.binary else block.values
        return words.astype(np.uint8) if self.size <= 256 else words

    def counts(self, block: Block) -> NDArray[Any]:
        """Of each element, in a block of at least one."""
        return count_elements(self.read(block), self.size)

    def pairs(self, block: Block) -> NDArray[np.int32]:
        """As ``count_pairs``, for a view of at most 256 elements."""
        return count_pairs(self.read(block))

    def of_tail(self, bits: Bytes) -> Words:
        """The elements that the input's last bits make."""
        return bits[:0]

    def name(self, element: SupportsInt) -> str:
        if self.origin.symbols.packed_bits:
            return f"0x{int(element):0{self.origin.bits // 4}x}"
        return self.origin.symbols.show(int(element))

    def span(self, first: SupportsInt, last: SupportsInt) -> str:
        return self.name(first) if first == last else f"{self.name(first)} to {self.name(last)}"

    def say(self, sentence: str) -> str:
        """The sentence, with what the user must know to understand its nouns."""
        symbols = self.origin.symbols
        if symbols.packed_bits == 1 and self.per_word == 1:
            return f"With the {symbols.noun}s in words of {self.origin.bits}, {lowered(sentence)}"
        return sentence

    def own(self, index: int) -> int:
        """The source's symbol in which an element begins."""
        return index * self.origin.symbols_per_word // self.per_word

    def stretch(self, start: int, stop: int) -> str:
        first, after = self.own(start), -self.own(-stop)
        symbols = self.origin.symbols
        return symbols.stretch(first, after) if after - first > 1 else symbols.place(first)


class BitsView(View):
    def __init__(self, origin: Origin) -> None:
        super().__init__(origin)
        self.size, self.per_word = 2, origin.bits
        self._are_symbols = 1 in (origin.symbols.packed_bits, origin.bits)
        self.noun = origin.symbols.noun if self._are_symbols else "bit"

    def read(self, block: Block) -> Words:
        return np.unpackbits(block.bit_stream, count=len(block) * self.per_word)

    def of_tail(self, bits: Bytes) -> Words:
        return bits

    def name(self, element: SupportsInt) -> str:
        return self.origin.symbols.show(int(element)) if self._are_symbols else str(element)

    def plural(self, bit: int) -> str:
        return {"0": "zeros", "1": "ones"}.get(self.name(bit), self.name(bit))


class BytesView(View):
    def __init__(self, origin: Origin) -> None:
        super().__init__(origin)
        self.size, self.per_word = 256, origin.bits // 8
        self._of_bits = origin.symbols.packed_bits == 1
        self.noun = "group" if self._of_bits else "byte"
        self.kinds = "patterns" if self._of_bits else "byte values"

    def read(self, block: Block) -> Words:
        return block.bit_stream

    def counts(self, block: Block) -> NDArray[Any]:
        return count_bytes(unit_bytes(block), block.shared(count_units))

    def pairs(self, block: Block) -> NDArray[np.int32]:
        in_order = self.origin.symbols.little_endian
        return block.shared(count_units) if in_order else super().pairs(block)

    def of_tail(self, bits: Bytes) -> Words:
        return np.packbits(bits[: len(bits) // 8 * 8])

    def name(self, element: SupportsInt) -> str:
        if not self._of_bits:
            return f"0x{int(element):02x}"
        names = [self.origin.symbols.show(int(bit)) for bit in f"{int(element):08b}"]
        return ("" if len("".join(names)) == 8 else " ").join(names)

    def say(self, sentence: str) -> str:
        symbols = self.origin.symbols
        if symbols.noun == "byte":
            return sentence
        how = "in groups of 8" if self._of_bits else "cut into bytes"
        return f"With the {symbols.noun}s {how}, {lowered(sentence)}"


class PartsView(View):
    """Which of 256 equal parts of a wide range each value is in."""

    kinds = "equal parts of the range"

    def __init__(self, origin: Origin) -> None:
        super().__init__(origin)
        self.size = _PARTS

    def read(self, block: Block) -> Words:
        words, shift = block.field(0, 8)
        return np.right_shift(words, shift, out=np.empty(len(words), np.uint8), casting="unsafe")

    def name(self, element: SupportsInt) -> str:
        return self.span(element, element)

    def span(self, first: SupportsInt, last: SupportsInt) -> str:
        modulus, symbols = self.origin.modulus, self.origin.symbols
        low, high = int(first) * modulus // _PARTS, (int(last) + 1) * modulus // _PARTS - 1
        ends = symbols.value(low), symbols.value(high)
        if isinstance(ends[0], int):
            return f"{ends[0]:,} to {ends[1]:,}"
        part = abs(ends[1] - ends[0]) / (int(last) - int(first) + 1)
        decimals = max(0, 1 - math.floor(math.log10(part or 1)))
        return " to ".join(f"{round(end, decimals) + 0:.{decimals}f}" for end in ends)


def counted_views(origin: Origin) -> list[View]:
    """The views that have few enough elements to count each, the user's own first."""
    as_bytes: list[View] = [BytesView(origin)] if has_bytes(origin) and origin.bits > 8 else []
    if origin.symbols.packed_bits:
        return [BytesView(origin)]
    if origin.modulus <= _MOST_COUNTED:
        return [View(origin), *as_bytes]
    return (
        as_bytes if as_bytes and origin.symbols.noun == "word" else [PartsView(origin), *as_bytes]
    )


def small_view(origin: Origin) -> View:
    """The view that has at most 256 elements, and keeps all of the data."""
    if origin.modulus <= 256:
        return View(origin)
    if has_bytes(origin):
        return BytesView(origin)
    raise Skip("Needs whole bytes, or at most 256 possible values.")


def local_views(origin: Origin) -> list[View]:
    """The views in which a fault may last for a while, the user's own first."""
    if not has_bytes(origin) or origin.bits == 8:
        return [View(origin)]
    views = [View(origin), BytesView(origin)]
    return views[::-1] if origin.symbols.packed_bits else views
