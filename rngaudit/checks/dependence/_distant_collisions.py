"""Collisions among all the words of a stream of any length, in bounded memory."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.checks._base import ENDLESS, Outcome, Skip, Work, parameter
from rngaudit.checks._fields import SplitCheck
from rngaudit.checks._search import SeldomAsked
from rngaudit.checks.dependence._duplicates import count_duplicates
from rngaudit.checks.laws._tails import log_poisson_at_least, log_poisson_at_most, two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._flags import FLAGS, flagged_places, flags_and_places
from rngaudit.core._kernel import kernel
from rngaudit.core._phrases import amount
from rngaudit.core._stream import Words, word_dtype

_FEWEST_POINTS = 256
_SCRAMBLE = 0x9E3779B97F4A7C15  # odd, so it permutes the cells; the kept ones lie all over

_Digest = tuple[Block, Words, Any]  # with the cells that were kept, and the last that could be


@kernel
def _cell(words: Words, point: Any, members: tuple[int, ...], bits: Any, scale: Any) -> Any:
    size, narrow = len(members), type(scale)
    cell = narrow(words[size * point])
    for member in range(1, size):
        cell = narrow(cell << bits | words[size * point + member])
    return narrow(cell * scale)


@kernel
def _sieve(
    words: Words, members: tuple[int, ...], bits: Any, scale: Any, last: Any, out: Any
) -> int:
    """Keeps the points whose scrambled cell, in the top of ``out``'s type, is at most ``last``."""
    size, kept = len(members), 0
    flags, places = flags_and_places()
    for begin in range(0, len(words), FLAGS * size):
        chunk = words[begin : begin + FLAGS * size]
        points = len(chunk) // size
        for point in range(points):
            flags[point] = _cell(chunk, point, members, bits, scale) <= last
        chosen = out[kept:]
        for index in range(flagged_places(flags, points, places)):
            chosen[index] = _cell(chunk, np.int64(places[index]), members, bits, scale)
            kept += 1
    return kept


@kernel
def _thin(cells: Words, last: Any) -> int:
    """Moves the cells that are at most ``last`` to the front."""
    kept = np.uint64(0)
    for index in range(len(cells)):
        cell = cells[kept] = cells[index]
        kept += np.uint64(cell <= last)
    return kept  # type: ignore[return-value]


def _expected_collisions(points: int, cells: int) -> float:
    if points * 10**4 < cells:  # the closed form would cancel
        return points * (points - 1) / (2 * cells) * (1 - (points - 2) / (3 * cells))
    return points + cells * math.expm1(points * math.log1p(-1 / cells))


@dataclass(kw_only=True)
class DistantCollisions(SplitCheck[_Digest], SeldomAsked):
    """How often ``s`` bits have been seen before, anywhere in the stream.

    A point is the last ``s`` bits of as many words as that takes. It keeps only the points in a
    share of the cells, which halves whenever the stream doubles, so about ``kept`` at most.
    """

    name = "distant-collisions"
    group = "dependence"
    work = Work.KERNELS
    meaning = "Duplicates are too rare or too common, which shows in any very large sample."

    n: int = parameter(2**30, _FEWEST_POINTS, ENDLESS)
    s: int = parameter(32, 16, 64)
    kept: int = parameter(2**22, _FEWEST_POINTS, 2**25)

    @property
    def group_words(self) -> int:
        return -(-self.s // self.origin.bits)

    @property
    def wanted(self) -> int:
        return min(min(self.n, 2**self.s) * self.group_words, ENDLESS)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        if origin.bits < 8:
            raise Skip(f"Needs words of 8 bits, and these have {origin.bits}.")
        self._cells: Words = np.empty(2 * self.kept, word_dtype(2**self.s))
        self._cell_bits = 8 * self._cells.itemsize
        self._held = self._points = self._halvings = 0

    @property
    def _last_cell(self) -> Any:
        return self._cells.dtype.type(2 ** (self._cell_bits - self._halvings) - 1)

    def digest(self, block: Block) -> _Digest:
        # It may see fewer halvings than are due by the time of its merge, which sieves again.
        out = np.empty(len(block) // self.group_words, self._cells.dtype)
        scale = out.dtype.type((_SCRAMBLE << self._cell_bits - self.s) % 2**self._cell_bits)
        members, bits = (0,) * self.group_words, np.uint64(self.origin.bits)
        last = self._last_cell
        return block, out[: _sieve(block.words, members, bits, scale, last, out)], last

    def merge(self, digest: _Digest) -> None:
        block, cells, last = digest
        if self._points == self.kept << self._halvings:
            self._halvings += 1
            self._held = _thin(self._cells[: self._held], self._last_cell)
        # What a flawed stream loses to a full store must not depend on where the blocks end.
        until_halving = ((self.kept << self._halvings) - self._points) * self.group_words
        if len(block) > until_halving:
            self.absorb_groups(block[:until_halving])
            self.absorb_groups(block[until_halving:])
            return
        count = len(cells) if last == self._last_cell else _thin(cells, self._last_cell)
        count = min(count, len(self._cells) - self._held)
        self._cells[self._held : self._held + count] = cells[:count]
        self._held += count
        self._points += len(block) // self.group_words

    def report(self) -> list[Outcome]:
        self.require_groups(_FEWEST_POINTS)
        count = count_duplicates(self._cells[: self._held] >> self._cell_bits - self.s)
        mean = _expected_collisions(self._held, 2 ** (self.s - self._halvings))
        # The count is a sum of independent 0s and 1s, so Poisson's tails are the heavier.
        log_p = two_sided(log_poisson_at_most(count, mean), log_poisson_at_least(count, mean))
        source = "words" if self.group_words == 1 else f"groups of {self.group_words} words"
        if self.s < self.group_words * self.origin.bits:
            source += f", cut to their last {self.s} bits"
        sample = f"{self._held:,} sampled by value from " if self._halvings else ""
        seen = (
            f"Among {sample}{self._points:,} {source}, {count:,} repeat an earlier one, "
            f"where {amount(mean)} are expected"
        )
        if count > mean:
            cause = "the stream has begun to repeat, or some values are favoured"
        else:
            cause = "values avoid each other, as in a generator with a small state"
        details = {"count": count, "expected": mean}
        return [
            Outcome(
                summary=f"{seen}.",
                flaw=f"{seen}: {cause}.",
                statistic=count,
                log_p=log_p,
                details=details,
            )
        ]
