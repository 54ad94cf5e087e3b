"""Turning tuples of fields into the numbers of their cells, and counting visits to cells."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words


@kernel
def number_tuples(words: Words, shift: Any, mask: Any, width: Any, t: int, out: Words) -> None:
    """``out[i]`` gets the fields of the i-th group of ``t`` words, side by side."""
    if t == 1:  # this loop is vectorised
        for point in range(len(out)):
            out[point] = words[point] >> shift & mask
        return
    place = np.uint64(0)
    for point in range(len(out)):
        number = np.uint64(0)
        for _ in range(t):
            number = number << width | words[place] >> shift & mask
            place += np.uint64(1)
        out[point] = number


@kernel
def _slide(
    words: Words, shift: Any, mask: Any, width: Any, kept: Any, last: Any, out: Words
) -> None:
    for index in range(len(words)):
        last = last << width | words[index] >> shift & mask
        out[index] = last & kept


class SlidingTuples:
    """Numbers the tuple of ``t`` fields that ends at each word of a circular sequence."""

    def __init__(self, width: int, t: int) -> None:
        self._width, self._t = width, t
        self._kept = 2 ** (width * t) - 1
        self._last = 0
        self._opening: list[int] = []

    def number(self, words: Words, shift: Any, mask: Any, out: Words) -> int:
        """Fill ``out``. Returns how many at its front are incomplete: see ``wrapped``."""
        width, kept, last = map(np.uint64, (self._width, self._kept, self._last))
        _slide(words, shift, mask, width, kept, last, out)
        incomplete = out[: self._t - 1 - len(self._opening)].tolist()
        self._opening += incomplete
        self._last = int(out[-1]) if len(out) else self._last
        return len(incomplete)

    def wrapped(self) -> NDArray[np.uint64]:
        """The first t - 1 tuples, completed by the last fields so far."""
        numbers = [
            (self._last << self._width * known | number) & self._kept
            for known, number in enumerate(self._opening, 1)
        ]
        return np.array(numbers, np.uint64)


@kernel
def _visit(numbers: Words, low_bytes: Any, carries: Any) -> None:
    for index in range(len(numbers)):
        cell = numbers[index]
        low_bytes[cell] += np.uint8(1)
        if low_bytes[cell] == 0:
            carries[cell] += 256


class CellCounts:
    """Counts by their low bytes, so that millions of cells stay in the processor's cache."""

    def __init__(self, cells: int) -> None:
        self.low_bytes = np.zeros(cells, np.uint8)
        self.carries = np.zeros(cells, np.int64)

    def add(self, numbers: Words) -> None:
        _visit(numbers, self.low_bytes, self.carries)

    def totals(self) -> NDArray[np.int64]:
        return self.carries + self.low_bytes
