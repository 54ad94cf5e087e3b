"""The rank of binary matrices."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS, FieldCheck, GroupedCheck
from rngaudit.checks.laws._count_tables import counts_outcome, fewest_trials
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Floats, Words


def rank_chances(size: int) -> Floats:
    """The law of the rank of a random square matrix, built up a row at a time."""
    chances = np.zeros(size + 1)
    chances[0] = 1
    dependent = 2.0 ** (np.arange(size + 1) - size)
    for _ in range(size):
        rising = chances * (1 - dependent)
        chances *= dependent
        chances[1:] += rising[:-1]
    return chances


@kernel
def _count_ranks(
    matrices: Words, shift: Any, mask: Any, width: int, limbs: Any, counts: NDArray[np.int64]
) -> None:
    # limbs[j, i] is part j of row i, so that a row operation runs down contiguous memory.
    parts, size = limbs.shape[0] - 1, limbs.shape[1]
    chosen = limbs[parts]
    per_limb = 64 // width
    for matrix in range(matrices.shape[0]):
        for part in range(parts):
            first = part * per_limb
            for row in range(size):
                packed = np.uint64(0)
                for column in range(first, min(first + per_limb, matrices.shape[2])):
                    field = matrices[matrix, row, column] >> shift & mask
                    packed = packed << np.uint64(width) | field
                limbs[part, row] = packed
        rank = 0
        for row in range(size - 1, -1, -1):
            lead = 0
            while lead < parts and limbs[lead, row] == 0:
                lead += 1
            if lead == parts:
                continue
            rank += 1
            pivot = limbs[lead, row] & (~limbs[lead, row] + np.uint64(1))
            for other in range(row):
                chosen[other] = ~np.uint64(0) if limbs[lead, other] & pivot else np.uint64(0)
            for part in range(lead, parts):
                limb = limbs[part, row]
                for other in range(row):
                    limbs[part, other] ^= limb & chosen[other]
        counts[rank] += 1


@dataclass(kw_only=True)
class MatrixRank(GroupedCheck, FieldCheck):
    """The rank over GF(2) of square matrices filled with fields."""

    name = "matrix-rank"
    group = "bits"
    meaning = "Nearby bits are linearly dependent, which breaks work with random binary matrices."

    n: int = parameter(20_000, 50, MOST_TRIALS)
    s: int = parameter(10, 1, 64)
    size: int = parameter(60, 2, 2048)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.size % self.s:
            raise ValueError("size must be a multiple of s")

    @property
    def group_words(self) -> int:
        return self.size * self.size // self.s

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros(self.size + 1, np.int64)

    def absorb_groups(self, block: Block) -> None:
        words, shift, mask = self.field(block)
        columns = self.size // self.s
        limbs = np.empty((-(-columns // (64 // self.s)) + 1, self.size), np.uint64)
        matrices = words.reshape(-1, self.size, columns)
        _count_ranks(matrices, shift, mask, self.s, limbs, self._counts)

    def report(self) -> list[Outcome]:
        chances = rank_chances(self.size)
        self.require_groups(fewest_trials(chances))
        subject = f"The ranks of {self.size} by {self.size} matrices from {self.place}"
        outcome = counts_outcome(self._counts, chances, subject, "rank")
        highest = int(np.flatnonzero(self._counts)[-1])
        if highest < self.size - 2:
            outcome.flaw = f"{subject} never pass {highest}: the bits are linearly dependent."
        return [outcome]
