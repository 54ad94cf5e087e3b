"""Marsaglia's version of Savir's test: each draw sets the range of the next."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, Skip, parameter
from rngaudit.checks._fields import MOST_TRIALS, SplitCheck
from rngaudit.checks.dependence._fractions import FractionCheck
from rngaudit.checks.laws._count_tables import counts_outcome, fewest_trials
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Floats, Words

_NEGLIGIBLE = 1e-15


@functools.lru_cache(maxsize=4)
def _chances(m: int, t: int) -> Floats:
    """The law of the last draw, less 1. The last class holds all the negligible ones too."""
    falling, ranges = np.full(m, 1 / m), np.arange(m, 0, -1.0)
    for _ in range(t - 1):
        falling = np.cumsum(falling / ranges)
    chances = falling[::-1]
    classes = np.count_nonzero(chances > _NEGLIGIBLE)
    return np.append(chances[: classes - 1], chances[classes - 1 :].sum())


@kernel
def _draw(chains: Words, shift: Any, width: Any, m: int, counts: NDArray[np.int64]) -> None:
    mask, last = (np.uint64(1) << width) - np.uint64(1), np.uint64(len(counts))
    for chain in range(len(chains)):
        drawn = np.uint64(m)
        for step in range(chains.shape[1]):
            drawn = ((chains[chain, step] >> shift & mask) * drawn >> width) + np.uint64(1)
        counts[min(drawn, last) - np.uint64(1)] += 1


@dataclass(kw_only=True)
class Savir(SplitCheck[NDArray[np.int64]], FractionCheck):
    """The last of ``t`` draws: the first from 1 to ``m``, each other from 1 to the one before."""

    name = "savir"
    meaning = "Nested choices stray from their law, which biases recursive random structures."

    n: int = parameter(100_000, 100, MOST_TRIALS)
    m: int = parameter(2**20, 2, 2**22)
    t: int = parameter(30, 1, 64)

    @property
    def group_words(self) -> int:
        return self.t

    def start(self, origin: Origin) -> None:
        super().start(origin)
        # A draw is uneven by its range over 2**width, and each step takes the squared range to a
        # third. The unevenness that is left in the last draw must not show in n of them.
        if 100 * self.n * self.m**2 > 4**self.width * 3 ** (self.t - 1):
            raise Skip(f"Fractions of {self.width} bits are too coarse for this m. Lower m or r.")
        chances = _chances(self.m, self.t)
        if fewest_trials(chances) > self.n:
            raise Skip("Too few of the last draws would pass 1. Raise n or m, or lower t.")
        self._counts = np.zeros(len(chances), np.int64)

    def digest(self, block: Block) -> NDArray[np.int64]:
        words, shift, _ = self.numerators(block)
        counts = np.zeros_like(self._counts)
        _draw(words.reshape(-1, self.t), shift, np.uint64(self.width), self.m, counts)
        return counts

    def merge(self, digest: NDArray[np.int64]) -> None:
        self._counts += digest

    def report(self) -> list[Outcome]:
        chances = _chances(self.m, self.t)
        self.require_groups(fewest_trials(chances))
        subject = f"The last of {self.t} nested draws with {self.values}"
        return [counts_outcome(self._counts, chances, subject, "last draw less 1")]
