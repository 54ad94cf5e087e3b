"""A run of equal bits, bytes or values that is too long for chance, as in a dropout."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.checks._causes import Direct
from rngaudit.checks.symbols._faults import Faults, Rows
from rngaudit.checks.symbols._tallies import LocalCheck, Tally
from rngaudit.checks.symbols._views import BitsView, View, has_bytes, local_views
from rngaudit.core._block import Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words

_TILE = 512
_SHORTEST_BITS = 16  # of chance, in a run that is recorded
_SHORTEST_BIT_RUN = 31  # any such run holds three whole bytes
# For each byte, the zeros at its start and at its end.
_LEADING = np.array([8 - byte.bit_length() for byte in range(256)], np.uint64)
_TRAILING = np.array([(byte & -byte or 256).bit_length() - 1 for byte in range(256)], np.uint64)


@kernel
def _find_runs(elements: Words, begin: int, shortest: int, run: Rows, rows: Rows) -> int:
    """Rows are start, length, value, and the values before and after. ``run`` is the open one."""
    start: Any = np.int64(run[0])
    value, before = run[2], run[3]
    found = 0
    for first in range(0, len(elements), _TILE):
        end = min(first + _TILE, len(elements))
        if first and end - first == _TILE and begin + first - start < 3:
            triple, base = False, np.uint64(first - 2)
            for offset in range(_TILE):
                at = base + np.uint64(offset)
                middle = elements[at + np.uint64(1)]
                triple |= (elements[at] == middle) & (elements[at + np.uint64(2)] == middle)
            if not triple:
                last = end - 1 - (elements[end - 1] == elements[end - 2])
                start, value = begin + last, np.uint64(elements[last])
                before = np.uint64(elements[last - 1])
                continue
        for index in range(first, end):
            element, place = np.uint64(elements[index]), begin + index
            if element != value:
                if place - start >= shortest:
                    rows[found, 0], rows[found, 1] = start, place - start
                    rows[found, 2], rows[found, 3], rows[found, 4] = value, before, element
                    found += 1
                start, value, before = place, element, value
    run[0], run[2], run[3] = start, value, before
    return found


class _Runs(Tally):
    def __init__(self, view: View) -> None:
        super().__init__(view)
        self._shortest = max(3, 1 + math.ceil(_SHORTEST_BITS / math.log2(view.size)))
        self._open = np.zeros(5, np.uint64)
        self._runs = Faults(view, view.size, 1)
        self._bits = BitsView(view.origin)
        in_bytes = view.size == 256 and has_bytes(view.origin)
        self._bit_runs = Faults(self._bits, 2, 1) if in_bytes else None

    def add(self, elements: Words) -> None:
        if not self.count:
            self._open[2:4] = elements[0], ~elements[0]
        rows = np.empty((len(elements) // self._shortest + 2, 5), np.uint64)
        rows = rows[: _find_runs(elements, self.count, self._shortest, self._open, rows)]
        self._runs.add(rows)
        if self._bit_runs:
            self._bit_runs.add(_in_bits(rows))

    def outcomes(self) -> list[Direct]:
        view, bits = self.view, self._bits
        last = self._open.copy()[None]
        last[0, 1], last[0, 4] = self.count - int(last[0, 0]), ~last[0, 2]
        last = last[last[:, 1] >= self._shortest]

        def of_elements(start: int, length: int, value: int, *_: int) -> str:
            seen = f"{length:,} {view.noun}s in a row are {view.name(value)}"
            return f"At {view.stretch(start, start + length)}, {seen}"

        def of_bits(start: int, length: int, bit: int) -> str:
            seen = f"{length:,} {bits.noun}s in a row are {bits.plural(bit)}"
            return f"At {bits.stretch(start, start + length)}, {seen}"

        found = [self._runs.outcome(last, self.count, self.count, "runs", of_elements)]
        if self._bit_runs:
            count = 8 * self.count
            found.append(self._bit_runs.outcome(_in_bits(last), count, count, "runs", of_bits))
        return found[::-1] if view.origin.symbols.packed_bits == 1 else found


def _in_bits(rows: Rows) -> Rows:
    """Runs of 0x00 and 0xff as runs of bits, which reach into the bytes on either side."""
    start, length, value, before, after = rows[(rows[:, 2] == 0) | (rows[:, 2] == 255)].T
    left, right = _TRAILING[(before ^ value) & 255], _LEADING[(after ^ value) & 255]
    runs = np.stack((8 * start - left, 8 * length + left + right, value & 1), axis=1)
    return runs[runs[:, 1] >= _SHORTEST_BIT_RUN]


@dataclass(kw_only=True)
class LongRuns(LocalCheck):
    """The longest run of equal bits, bytes or values, and where it is."""

    name = "long-runs"
    group = "dependence"
    meaning = "The source stalled or dropped out for a while, and that stretch is not random."

    def tallies(self, origin: Origin) -> list[Tally]:
        return [_Runs(view) for view in local_views(origin)]
