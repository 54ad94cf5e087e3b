"""The periods of short strings of bits (Guibas and Odlyzko).

A string has a period where it has a border: a start that is also its end. A set of borders is
kept as a mask, with bit i for the border of length i.
"""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS, FieldCheck
from rngaudit.checks.laws._count_tables import counts_outcome, fewest_trials
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words

_CHUNK = 512
_TABLE_BITS = 16  # strings this short are counted as they are, and classed once at the end


@functools.cache
def _strings_with(length: int) -> dict[int, int]:
    """For each possible set of borders, the number of strings that have at least those."""
    found = {0: 2**length}
    for longest in range(1, length):
        overlap = 2 * longest - length  # of the two copies of the longest border
        for borders, count in _strings_with(longest).items():
            if overlap <= 0 or borders >> overlap & 1:
                found[borders | 1 << longest] = count << max(-overlap, 0)
    return found


@functools.cache
def populations(length: int) -> dict[int, int]:
    """The number of strings with exactly each set of borders, in the order of the masks."""
    exact: dict[int, int] = {}
    for borders, count in sorted(_strings_with(length).items(), reverse=True):
        if rest := count - sum(n for more, n in exact.items() if more & borders == borders):
            exact[borders] = rest
    return dict(reversed(exact.items()))


@kernel
def _find_borders(words: Words, shift: Any, width: int, borders: NDArray[np.uint32]) -> None:
    strings = np.empty((3, _CHUNK), np.uint32)  # each string, its start, and the borders so far
    for begin in range(0, len(words), _CHUNK):
        chunk, found = words[begin : begin + _CHUNK], borders[begin : begin + _CHUNK]
        for index in range(len(chunk)):
            string = chunk[index] >> shift & np.uint64((1 << width) - 1)
            strings[0, index], strings[1, index], strings[2, index] = string, string, 0
        for length in range(width - 1, 0, -1):
            bit = np.uint32(1 << length)
            for index in range(_CHUNK):
                start = np.uint32(strings[1, index] >> np.uint32(1))
                end = np.uint32(strings[0, index] & (bit - np.uint32(1)))
                strings[1, index] = start
                strings[2, index] |= bit if start == end else np.uint32(0)
        for index in range(len(chunk)):
            found[index] = strings[2, index]


@kernel
def _tally(words: Words, shift: Any, mask: Any, counts: NDArray[np.int64]) -> None:
    for index in range(len(words)):
        counts[words[index] >> shift & mask] += 1


def _borders(words: Words, shift: Any, width: int) -> NDArray[np.uint32]:
    borders = np.empty(len(words), np.uint32)
    _find_borders(words, np.uint64(shift), width, borders)
    return borders


@dataclass(kw_only=True)
class StringPeriods(FieldCheck):
    """Which periods each of ``n`` fields has, read as a string of bits."""

    name = "string-periods"
    group = "bits"
    meaning = "The bits of a word echo each other, which biases work that splits words."

    n: int = parameter(1_000_000, 100, MOST_TRIALS)
    s: int = parameter(30, 2, 32)

    @property
    def wanted(self) -> int:
        return self.n

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._classes = np.array(list(populations(self.s)), np.uint32)
        self._counts = np.zeros(len(self._classes), np.int64)
        self._table = np.zeros(2 ** min(self.s, _TABLE_BITS), np.int64)

    def absorb(self, block: Block) -> None:
        words, shift, mask = self.field(block)
        if self.s > _TABLE_BITS:
            # The table takes the masks instead, but for the rare ones with a long border.
            words = _borders(words, shift, self.s)
            shift, mask = np.uint64(0), np.uint64(len(self._table) - 1)
            rare = words[words > int(mask)]
            np.add.at(self._counts, np.searchsorted(self._classes, rare), 1)
            np.subtract.at(self._table, rare & mask, 1)
        _tally(words, shift, mask, self._table)

    def report(self) -> list[Outcome]:
        chances = np.array(list(populations(self.s).values())) / 2**self.s
        self.require(fewest_trials(chances))
        entries = np.flatnonzero(self._table).astype(np.uint32)
        borders = entries if self.s > _TABLE_BITS else _borders(entries, 0, self.s)
        counts = self._counts.copy()
        np.add.at(counts, np.searchsorted(self._classes, borders), self._table[entries])
        subject = f"The periods of the strings in {self.place}"
        return [counts_outcome(counts, chances, subject, "set of periods")]
