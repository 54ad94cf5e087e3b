"""Knuth's poker and coupon-collector tests: how fast distinct values turn up."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, TooLittleData, parameter
from rngaudit.checks._fields import MOST_TRIALS, FieldCheck, SplitCheck
from rngaudit.checks.laws._count_tables import counts_outcome, fewest_trials
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._stream import Floats, Words

_LONGEST_COLLECTION = 61  # TestU01 gives a collection up after this many draws
_FEWEST_COLLECTIONS = 200


def distinct_value_chances(values: int, draws: int) -> Floats:
    """Row i holds the law of the number of distinct values among i draws."""
    table = np.zeros((draws + 1, values + 1))
    table[0, 0] = 1
    already_seen = np.arange(values + 1) / values
    for draw in range(draws):
        table[draw + 1] = table[draw] * already_seen
        table[draw + 1, 1:] += (table[draw] * (1 - already_seen))[:-1]
    return table


@kernel
def _count_hands(hands: Words, shift: Any, mask: Any, counts: NDArray[np.int64]) -> None:
    for hand in range(hands.shape[0]):
        held = np.uint64(0)
        for card in range(hands.shape[1]):
            held |= np.uint64(1) << (hands[hand, card] >> shift & mask)
        counts[popcount(held)] += 1


@kernel
def _collect(words: Words, shift: Any, mask: Any, state: Any, counts: NDArray[np.int64]) -> int:
    """``state`` is the set held, its draws and the collections to go. Returns the words used."""
    everything = (np.uint64(2) << mask) - np.uint64(1)
    held, draws, to_go = np.uint64(state[0]), state[1], state[2]
    used = len(words)
    for index in range(len(words)):
        held |= np.uint64(1) << (words[index] >> shift & mask)
        draws += 1
        if held == everything or draws == _LONGEST_COLLECTION:
            counts[draws + (held != everything)] += 1
            held, draws = np.uint64(0), 0
            to_go -= 1
            if to_go == 0:
                used = index + 1
                break
    state[0], state[1], state[2] = held, draws, to_go
    return used


@dataclass(kw_only=True)
class Poker(SplitCheck[NDArray[np.int64]], FieldCheck):
    """The number of distinct values in hands of ``k`` fields."""

    name = "poker"
    group = "dependence"
    meaning = "Short stretches hold too many or too few duplicates, which distorts resampling."

    n: int = parameter(400_000, 100, MOST_TRIALS)
    s: int = parameter(6, 1, 6)
    k: int = parameter(64, 2, 128)

    @property
    def group_words(self) -> int:
        return self.k

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros(2**self.s + 1, np.int64)

    def digest(self, block: Block) -> NDArray[np.int64]:
        words, shift, mask = self.field(block)
        counts = np.zeros_like(self._counts)
        _count_hands(words.reshape(-1, self.k), shift, mask, counts)
        return counts

    def merge(self, digest: NDArray[np.int64]) -> None:
        self._counts += digest

    def report(self) -> list[Outcome]:
        chances = distinct_value_chances(2**self.s, self.k)[-1]
        self.require_groups(fewest_trials(chances))
        subject = f"Hands of {self.k} values from {self.place}"
        return [counts_outcome(self._counts, chances, subject, "distinct values in a hand")]


@dataclass(kw_only=True)
class CouponCollector(FieldCheck):
    """How long it takes to see every value of a field."""

    name = "coupon-collector"
    group = "dependence"
    meaning = "Covering all outcomes takes too long or too short, which distorts random searches."

    n: int = parameter(500_000, _FEWEST_COLLECTIONS, MOST_TRIALS)
    s: int = parameter(4, 1, 4)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._state = np.array([0, 0, self.n], np.int64)
        self._counts = np.zeros(_LONGEST_COLLECTION + 2, np.int64)
        self._complete_by = distinct_value_chances(2**self.s, _LONGEST_COLLECTION)[:, -1]

    @property
    def wanted(self) -> int:
        return self.n * _LONGEST_COLLECTION

    @property
    def typical(self) -> int:
        return int(self.n * np.sum(1 - self._complete_by[:-1]))

    @property
    def done(self) -> bool:
        return bool(self._state[2] == 0)

    def feed(self, block: Block) -> int:
        used = _collect(*self.field(block), self._state, self._counts)
        self.seen += used
        return used

    def report(self) -> list[Outcome]:
        if self._counts.sum() < _FEWEST_COLLECTIONS:
            raise TooLittleData(_FEWEST_COLLECTIONS * _LONGEST_COLLECTION, self.seen)
        chances = np.diff(self._complete_by, prepend=0, append=1)
        subject = f"The waits for all {2**self.s} values of {self.place}"
        return [counts_outcome(self._counts, chances, subject, "draws", open_end=True)]
