"""A base for checks that search a bounded sample of a stream, however long the stream grows."""

import math
from abc import abstractmethod
from collections import deque
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rngaudit.checks._base import ENDLESS, BlockCheck, Outcome, parameter
from rngaudit.checks.symbols._views import has_bits
from rngaudit.core._block import Block
from rngaudit.core._phrases import lowered
from rngaudit.core._stream import Words

LOG_BEYOND_DOUBT = math.log(1e-12)
_GROWS_FROM = 2**25


def narrowest(bits: int) -> np.dtype[np.unsignedinteger]:
    """The smallest type that holds words of this width."""
    return np.dtype(f"<u{1 << (max(bits, 8) - 1).bit_length() - 3}")


class Windows:
    """Up to ``count`` windows of ``width`` words, spread evenly over all that was added.

    Their spacing is a power of two, so a generator's counters have the same low bits in each.
    When there would be too many, every second window is dropped. ``count`` must be even.
    """

    def __init__(self, count: int, width: int, bits: int) -> None:
        self.spacing = 1 << (width - 1).bit_length()
        self._rows = np.empty((count, width), narrowest(bits))
        self._seen = 0

    @property
    def rows(self) -> Words:
        return self._rows[: (self._seen - self._rows.shape[1]) // self.spacing + 1]

    def add(self, words: Words) -> None:
        count, width = self._rows.shape
        begin, self._seen = self._seen, self._seen + len(words)
        while self._seen > count * self.spacing:
            kept = self._rows[: -(-begin // self.spacing) : 2]
            self._rows[: len(kept)] = kept
            self.spacing *= 2
        row, filled = divmod(begin, self.spacing)
        if 0 < filled < width:
            rest = words[: width - filled]
            self._rows[row, filled : filled + len(rest)] = rest
        row, words = row + (filled > 0), words[-begin % self.spacing :]
        whole = len(words) // self.spacing
        spaced = words[: whole * self.spacing].reshape(whole, self.spacing)
        self._rows[row : row + whole] = spaced[:, :width]
        if len(last := words[whole * self.spacing :][:width]):
            self._rows[row + whole, : len(last)] = last


class Latest:
    """The last ``count`` words that were added."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._blocks: deque[Block] = deque()
        self._held = 0

    @property
    def block(self) -> Block:
        first, *others = self._blocks
        return Block.join([first[max(self._held - self._count, 0) :], *others])

    def add(self, block: Block) -> None:
        self._blocks.append(block)
        self._held += len(block)
        while self._held - len(self._blocks[0]) >= self._count:
            self._held -= len(self._blocks.popleft())


class SeldomAsked(BlockCheck):
    """Its report costs so much that an open-ended battery does not ask at every doubling."""


@dataclass(kw_only=True)
class SearchCheck(SeldomAsked):
    """Keeps a sample of up to ``n`` words, and searches it when asked to report."""

    names_bits: ClassVar[bool] = True

    n: int = parameter(2**25, 64, ENDLESS)

    @property
    def wanted(self) -> int:
        return self.n

    @property
    @abstractmethod
    def needed(self) -> int:
        """The fewest words that it can search."""

    @abstractmethod
    def search(self) -> Outcome: ...

    def report(self) -> list[Outcome]:
        self.require(self.needed)
        outcome = self.search()
        if self.names_bits and not has_bits(self.origin):
            scaled = f"With the values scaled to words of {self.origin.bits} bits"
            outcome.flaw = f"{scaled}, {lowered(outcome.flaw or outcome.summary)}"
        return [outcome]

    def grown(self, size: int, largest: int) -> int:
        """A size that doubles as a long stream grows 16-fold, so even its cube keeps behind."""
        growth = max(self.seen / _GROWS_FROM, 1) ** 0.25
        return max(size, min(round(size * growth), largest))
