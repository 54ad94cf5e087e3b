"""The rank of binary matrices."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS, SplitCheck
from rngaudit.checks.bits._elimination import matrix_ranks
from rngaudit.checks.bits._strings import StringCheck
from rngaudit.checks.laws._count_tables import counts_outcome, fewest_trials
from rngaudit.checks.structure._linear_complexity import confirmed_degree, recurrence_status
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Floats, Words

_LOG_WORTH_EXPLAINING = math.log(1e-3)
_REACH = 32  # a recurrence shows in the ranks until its degree passes the columns by about this

_Digest = tuple[NDArray[np.int64], Words]  # the ranks, and the first fields


@functools.cache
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


@dataclass(kw_only=True)
class MatrixRank(SplitCheck[_Digest], StringCheck):
    """The rank over GF(2) of square matrices filled with fields."""

    name = "matrix-rank"
    group = "bits"
    meaning = "Nearby bits are linearly dependent, which breaks work with random binary matrices."

    n: int = parameter(20_000, 50, MOST_TRIALS)
    s: int = parameter(10, 1, 64)
    size: int = parameter(60, 2, 5000)

    @property
    def group_words(self) -> int:
        return self.size * self.words_for(self.size)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros(self.size + 1, np.int64)
        self._first_fields: Words = np.empty(0, np.uint64)
        self._kept = 4 * (self.size + _REACH) + 256  # enough to confirm any degree within reach

    def digest(self, block: Block) -> _Digest:
        count, stride = len(block) // self.group_words, self.words_for(self.size) * self.s
        words, shift, mask = self.field(block)
        ranks = matrix_ranks(self.packed(block), count, self.size, stride)
        return ranks, words[: self._kept] >> shift & mask

    def merge(self, digest: _Digest) -> None:
        ranks, fields = digest
        self._counts += np.bincount(ranks, minlength=self.size + 1)
        if missing := self._kept - len(self._first_fields):
            self._first_fields = np.append(self._first_fields, fields[:missing])

    def report(self) -> list[Outcome]:
        chances = rank_chances(self.size)
        self.require_groups(fewest_trials(chances))
        subject = f"The ranks of {self.size} by {self.size} matrices from {self.place}"
        outcome = counts_outcome(self._counts, chances, subject, "rank")
        highest = int(np.flatnonzero(self._counts)[-1])
        if highest < self.size - 2:
            outcome.flaw = f"{subject} never pass {highest}: the bits are linearly dependent."
        if (outcome.log_p or 0) < _LOG_WORTH_EXPLAINING:
            self._blame_recurrence(outcome, subject, highest)
        return [outcome]

    def _blame_recurrence(self, outcome: Outcome, subject: str, highest: int) -> None:
        """Where linear bits fill enough columns to account for the ranks, their degree decides."""
        # Every second word is taken apart, as 64-bit outputs may arrive in halves.
        halves = self._degrees(self._first_fields[::2]) + self._degrees(self._first_fields[1::2])
        linear_columns = self.size * len(halves) // (2 * self.s)
        if not halves or min(halves) >= linear_columns + _REACH:
            return
        their_rank = highest - (self.size - linear_columns)
        if recurrence_status(min(*halves, their_rank)) == "structure":
            whole = self._degrees(self._first_fields)
            degree, where = min(whole or halves), "" if whole else " in every second word"
            which = "they" if len(halves) == 2 * self.s else "some"
            cause = f"{which} obey a recurrence over GF(2) of degree {degree:,}{where}"
            outcome.flaw = f"{subject} show that the bits are linearly dependent: {cause}."
            outcome.on_reject, outcome.details["degree"] = "structure", degree

    def _degrees(self, fields: Words) -> list[int]:
        """The degrees of those bits that are linear."""
        found = (confirmed_degree(fields >> bit & 1) for bit in range(self.s))
        return [degree for degree in found if degree is not None]
