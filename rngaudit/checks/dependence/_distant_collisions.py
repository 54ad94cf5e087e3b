"""Collisions among all the words of a stream of any length, in bounded memory."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.checks._base import ENDLESS, Outcome, Skip, parameter
from rngaudit.checks._fields import SplitCheck
from rngaudit.checks._search import SeldomAsked
from rngaudit.checks.dependence._sorting import count_duplicates
from rngaudit.checks.laws._tails import log_poisson_at_least, log_poisson_at_most, two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._phrases import amount
from rngaudit.core._stream import Words, word_dtype

_FEWEST_POINTS = 256
_CHUNK = 1024
_SCRAMBLE = 0x9E3779B97F4A7C15  # odd, so it permutes the cells; the kept ones lie all over


@kernel
def _sieve(
    words: Words, members: tuple[int, ...], bits: Any, scale: Any, last: Any, out: Any
) -> int:
    """Keeps the points whose scrambled cell, in the top of 64 bits, is at most ``last``."""
    size, kept = len(members), 0
    cells, chosen = np.empty(_CHUNK, np.uint64), np.zeros(_CHUNK, np.uint8)
    eights = chosen.view(np.uint64)
    for begin in range(0, len(words), _CHUNK * size):
        chunk = words[begin : begin + _CHUNK * size]
        points = len(chunk) // size
        for point in range(points):
            cell = np.uint64(chunk[size * point])
            for member in range(1, size):
                cell = cell << bits | np.uint64(chunk[size * point + member])
            cells[point] = cell * scale
            chosen[point] = cell * scale <= last
        for eight in range((points + 7) // 8):
            if eights[eight]:
                for point in range(8 * eight, min(8 * eight + 8, points)):
                    out[kept] = cells[point]
                    kept += chosen[point]
    return kept


def _expected_collisions(points: int, cells: int) -> float:
    if points * 10**4 < cells:  # the closed form would cancel
        return points * (points - 1) / (2 * cells) * (1 - (points - 2) / (3 * cells))
    return points + cells * math.expm1(points * math.log1p(-1 / cells))


@dataclass(kw_only=True)
class DistantCollisions(SplitCheck[tuple[Words, int]], SeldomAsked):
    """How often ``s`` bits have been seen before, anywhere in the stream.

    A point is the last ``s`` bits of as many words as that takes. It keeps only the points in a
    share of the cells, which halves whenever the stream doubles, so about ``kept`` at most.
    """

    name = "distant-collisions"
    group = "dependence"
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
        self._cells = np.empty(2 * self.kept, np.uint64)
        self._held = self._points = self._halvings = 0

    @property
    def _last_cell(self) -> np.uint64:
        return np.uint64(2 ** (64 - self._halvings) - 1)

    def digest(self, block: Block) -> tuple[Words, int]:
        # It may see fewer halvings than are due by the time of its merge, which sieves again.
        points, members = len(block) // self.group_words, (0,) * self.group_words
        out, scale = (
            np.empty(points + 1, np.uint64),
            np.uint64(_SCRAMBLE << 64 - self.s & 2**64 - 1),
        )
        bits = np.uint64(self.origin.bits)
        return out[: _sieve(block.words, members, bits, scale, self._last_cell, out)], points

    def merge(self, digest: tuple[Words, int]) -> None:
        cells, points = digest
        self._points += points
        while self._points > self.kept << self._halvings:
            self._halvings += 1
            held = self._cells[: self._held]
            staying = held[held <= self._last_cell]
            self._held = len(staying)
            self._cells[: self._held] = staying
        cells = cells[cells <= self._last_cell][: len(self._cells) - self._held]
        self._cells[self._held : self._held + len(cells)] = cells
        self._held += len(cells)

    def report(self) -> list[Outcome]:
        self.require_groups(_FEWEST_POINTS)
        cells = self._cells[: self._held] >> np.uint64(64 - self.s)
        count = count_duplicates(cells.astype(word_dtype(2**self.s), copy=False))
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
