"""Knuth's gap test."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.checks._base import ENDLESS, Outcome, Skip, TooLittleData, parameter
from rngaudit.checks._fields import MOST_TRIALS, FieldCheck
from rngaudit.checks.laws._count_tables import counts_outcome
from rngaudit.checks.laws._tails import FEWEST_EXPECTED
from rngaudit.core._block import Block, Origin
from rngaudit.core._flags import FLAGS, flagged_places, flags_and_places
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words


@kernel
def _count_gaps(words: Words, keep: Any, patience: int, state: Any, counts: Any) -> int:
    """``state`` is the length of the open gap and the gaps to go. Returns the words used."""
    begin, to_go, used = -state[0], state[1], len(words)
    longest = np.uint64(len(counts) - 1)
    flags, places = flags_and_places()
    for first in range(0, len(words), FLAGS):
        some = words[first : first + FLAGS]
        for index in range(len(some)):
            flags[index] = words.dtype.type(some[index] & keep) == 0
        for visit in range(flagged_places(flags, len(some), places)):
            place = first + np.int64(places[visit])
            if not to_go or place - begin >= patience:
                break
            counts[min(np.uint64(place - begin), longest)] += 1
            begin, to_go = place + 1, to_go - 1
        if not to_go or first + len(some) - begin >= patience:
            used = begin + patience if to_go else begin
            break
    state[0], state[1] = used - begin, to_go
    return used


@dataclass(kw_only=True)
class Gap(FieldCheck):
    """The waits between visits to the interval [0, 2**-s)."""

    name = "gap"
    group = "dependence"
    meaning = "Rare events cluster or keep apart, which distorts waiting times."

    n: int = parameter(200_000, 200, MOST_TRIALS)
    s: int = parameter(8, 1, 12)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._chance = 2.0**-self.s
        self._fewest_gaps = max(200, 20 * 2**self.s)
        if self.n < self._fewest_gaps:
            raise Skip(f"Needs n of at least {self._fewest_gaps:,} with s = {self.s}.")
        self._counts = np.zeros(self._classes(self.n) + 1, np.int64)
        self._gaps = self._waiting = 0
        # A wait this long ends the check. TestU01 gives up at n, which is too soon for small n.
        self._patience = max(min(self.n, 2**22), 200 * 2**self.s)

    def _classes(self, gaps: int) -> int:
        """The lengths that have a class each; all longer gaps share the next."""
        decay = math.log1p(-self._chance)
        tail = math.log(FEWEST_EXPECTED / gaps) / decay
        return int(min(tail, 1 + math.log(FEWEST_EXPECTED / (gaps * self._chance)) / decay))

    @property
    def wanted(self) -> int:
        return min(self.n * self._patience, 64 * self.typical, ENDLESS)

    @property
    def typical(self) -> int:
        return min(self.n * 2**self.s, ENDLESS)

    @property
    def done(self) -> bool:
        return super().done or self._gaps == self.n or self._waiting >= self._patience

    def feed(self, block: Block) -> int:
        words, shift, mask = self.field(block[: self.wanted - self.seen])
        state = np.array([self._waiting, self.n - self._gaps])
        keep = words.dtype.type(mask << shift)
        used = _count_gaps(words, keep, self._patience, state, self._counts)
        self._waiting, self._gaps = int(state[0]), self.n - int(state[1])
        self.seen += used
        return used

    def report(self) -> list[Outcome]:
        if self._waiting >= self._patience:
            log_p = math.log(self.n) + self._patience * math.log1p(-self._chance)
            summary = (
                f"For {self._patience:,} words in a row the value of {self.place} is never 0, "
                f"where it should be once in {2**self.s:,}."
            )
            return [Outcome(summary=summary, statistic=self._patience, log_p=log_p)]
        if self._gaps < self._fewest_gaps:
            expected = int(1.25 * self._fewest_gaps) * 2**self.s
            raise TooLittleData(max(expected, 2 * self.seen), self.seen)
        classes = self._classes(self._gaps)
        counts = np.append(self._counts[:classes], self._counts[classes:].sum())
        chances = np.exp(math.log1p(-self._chance) * np.arange(classes + 1, dtype=float))
        chances[:-1] *= self._chance
        subject = f"The waits between zeros in {self.place}"
        return [counts_outcome(counts, chances, subject, "length of the wait", open_end=True)]
