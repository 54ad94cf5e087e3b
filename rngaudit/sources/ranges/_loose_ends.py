"""The ends of a grid of floats may occur, or not, or half as often. The reading must not decide."""

import hashlib
import math
from typing import Any

import numpy as np

from rngaudit.sources._reader import Numbers

_DEVIATIONS = 3.3  # far less than any check needs to fail
_MOST_WEIGHT = 2.1  # of the cell that joins both ends, under any sound reading
_NOTE = (
    "The lowest and highest values came too often or too seldom for the assumed grid, but as "
    "another sound one would give them. From there on their number counted as no evidence."
)


class LooseEnds:
    """A coding whose ``ends`` are watched.

    Once the count of one strays, they are put in at random as often as they are due, and the
    source's own are replaced by other values. That is exactly uniform under every reading, as the
    values between the ends are. It stops if the ends become commoner than any reading allows.
    """

    def __init__(
        self, coding: Any, ends: tuple[int, ...], opening: Numbers, notes: list[str]
    ) -> None:
        self.coding, self.modulus = coding, coding.modulus
        self._ends, self._notes = ends, notes
        # Streams that shared the noise would have their ends in the same places.
        digest = hashlib.sha256(opening.astype("<u8").tobytes()).digest()
        self._noise_key = int.from_bytes(digest, "big")
        self._counts = np.zeros(len(ends), np.int64)
        self._position = 0
        self._strayed = self._too_common = math.inf  # the positions at which that first happened

    def words(self, values: Numbers) -> Numbers:
        words = self.coding.words(values)
        start, self._position = self._position, self._position + len(words)
        if self._too_common == math.inf:
            self._watch(words, start)
        begin, end = (int(np.clip(at - start, 0, len(words))) for at in self._span)
        if begin < end:
            words[begin:end] = self._evened(words[begin:end], start + begin)
            if _NOTE not in self._notes:
                self._notes.append(_NOTE)
        return words

    @property
    def _span(self) -> tuple[float, float]:
        return self._strayed, self._too_common

    def _watch(self, words: Numbers, start: int) -> None:
        for index, end in enumerate(self._ends):
            places = start + np.flatnonzero(words == end)
            counts = self._counts[index] + np.arange(len(places) + 1)
            self._counts[index] = counts[-1]
            due = (places + 1) / self.modulus
            excess = places[counts[1:] > due + _DEVIATIONS * np.sqrt(due) + 2]
            most = _MOST_WEIGHT * due
            flood = places[counts[1:] > most + 7 * np.sqrt(most) + 12]
            # Each count is too low from the place where this many are due, unless it grows first.
            overdue = np.ceil(self.modulus * (_DEVIATIONS / 2 + np.sqrt(counts + 3.0)) ** 2)
            late = overdue[overdue < np.append(places, start + len(words))]
            self._strayed = min([self._strayed, *excess[:1], *late[:1]])
            self._too_common = min([self._too_common, *flood[:1]])

    def _evened(self, words: Numbers, position: int) -> Numbers:
        noise = np.random.Generator(np.random.PCG64(self._noise_key).advance(2 * position))
        draws = noise.random((len(words), 2))
        cells = (draws[:, 0] * self.modulus).astype(words.dtype)
        inner = 1 + (draws[:, 1] * (self.modulus - len(self._ends))).astype(words.dtype)
        kept = np.where(np.isin(words, self._ends), inner, words)
        return np.where(np.isin(cells, self._ends), cells, kept)


def ends_are_doubtful(words: Numbers, ends: tuple[int, ...], modulus: int) -> bool:
    """False where the first values already hold more ends than any sound reading gives."""
    most = _MOST_WEIGHT * len(words) / modulus
    flooded = any(np.count_nonzero(words == end) > most + 6 * most**0.5 + 10 for end in ends)
    return modulus > len(ends) + 1 and not flooded
