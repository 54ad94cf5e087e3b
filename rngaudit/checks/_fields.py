"""Bases for checks that read a field of bits from each word, alone or in groups."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from rngaudit.checks._base import BlockCheck, Skip, parameter
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Words

MOST_TRIALS = 2**50  # as good as endless

Digest = TypeVar("Digest")


def bit_span(highest: int, lowest: int) -> str:
    return f"bit {lowest}" if highest == lowest else f"bits {highest} to {lowest}"


def whole_groups(partial: list[Block], block: Block, size: int) -> Iterator[Block]:
    """Stretches of whole groups. ``partial`` carries a group from one block to the next."""
    if missing := -sum(map(len, partial)) % size:
        partial.append(block[:missing])
        if len(block) < missing:
            return
        yield Block.join(partial)
        block = block[missing:]
    whole = len(block) - len(block) % size
    if whole:
        yield block[:whole]
    partial[:] = [block[whole:]] if whole < len(block) else []


@dataclass(kw_only=True)
class FieldCheck(BlockCheck):
    """Reads the ``s`` bits that follow the first ``r``, or with ``low`` the last ``s``."""

    s: int
    r: int = parameter(0, 0, 63)
    low: bool = False

    def __post_init__(self) -> None:
        if self.r + self.s > 64:
            raise ValueError("r + s must be at most 64")
        if self.low and self.r:
            raise ValueError("give r or low, not both")

    def start(self, origin: Origin) -> None:
        super().start(origin)
        if self.low and origin.bits <= self.s:
            raise Skip(
                f"Words of {origin.bits} bits have no low bits apart from the first {self.s}."
            )
        self.drop = origin.bits - self.s if self.low else self.r
        self.width = self.usable_width()
        end = self.drop + self.width
        if self.drop >= origin.bits or end > max(origin.bits, 32):
            raise Skip(f"Needs words of {end} bits, and these have {origin.bits}.")

    def usable_width(self) -> int:
        """The width of the field. What the word lacks of it is filled with sound noise."""
        return self.s

    @property
    def place(self) -> str:
        highest = self.origin.bits - 1 - self.drop
        return bit_span(highest, max(highest + 1 - self.width, 0))

    def field(self, block: Block) -> tuple[Words, np.uint64, np.uint64]:
        """Words, shift and mask, for a kernel."""
        words, shift = block.field(self.drop, self.width)
        return words, np.uint64(shift), np.uint64(2**self.width - 1)

    def field_in_place(self, block: Block) -> Words:
        """Each word with the bits outside the field cleared."""
        words, shift = block.field(self.drop, self.width)
        return words & ((2**self.width - 1) << shift)


@dataclass(kw_only=True)
class GroupedCheck(BlockCheck):
    """Takes words in groups of a fixed size, wherever the blocks happen to end."""

    n: int

    @property
    @abstractmethod
    def group_words(self) -> int: ...

    @abstractmethod
    def absorb_groups(self, block: Block) -> None:
        """Take a whole number of groups."""

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._partial: list[Block] = []

    @property
    def wanted(self) -> int:
        return self.n * self.group_words

    def require_groups(self, count: int) -> None:
        if count > self.n:
            raise Skip(f"Needs n of at least {count:,} with these parameters.")
        self.require(count * self.group_words)

    def absorb(self, block: Block) -> None:
        for groups in whole_groups(self._partial, block, self.group_words):
            self.absorb_groups(groups)


@dataclass(kw_only=True)
class SplitCheck(GroupedCheck, Generic[Digest]):
    """A grouped check whose blocks can be worked on by several threads at once."""

    @abstractmethod
    def digest(self, block: Block) -> Digest:
        """The heavy work on a whole number of groups. It must change nothing in the check."""

    @abstractmethod
    def merge(self, digest: Digest) -> None:
        """Take one digest. They come one at a time, in the order of the stream."""

    def absorb_groups(self, block: Block) -> None:
        self.merge(self.digest(block))
