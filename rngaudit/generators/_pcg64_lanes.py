"""numpy's PCG64, stepped in many lanes at once, which is several times faster over long runs."""

from typing import Any

import numpy as np

from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Stream, Words

_LANES = 256
_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645
_WORTH_A_KERNEL = 2**24  # words read, after which loading the kernel pays


@kernel
def _fill(high: Words, low: Words, leap: Any, rows: Words) -> None:
    """Give each lane's output, and move its state on by a row. Halves of words vectorise."""
    times_high, times_low, plus_high, plus_low = leap
    half, mask = np.uint64(32), np.uint64(2**32 - 1)
    upper, lower = times_low >> half, times_low & mask
    for index in range(len(rows)):
        row = rows[index]
        for lane in range(len(row)):
            top, bottom = high[lane], low[lane]
            folded, turn = top ^ bottom, top >> np.uint64(58)
            row[lane] = folded >> turn | folded << (-turn & np.uint64(63))
            middle = (bottom >> half) * lower + ((bottom & mask) * lower >> half)
            crossed = (bottom & mask) * upper + (middle & mask)
            carried = (bottom >> half) * upper + (middle >> half) + (crossed >> half)
            following = bottom * times_low + plus_low
            carried += plus_high + np.uint64(following < plus_low)
            high[lane], low[lane] = top * times_low + bottom * times_high + carried, following


def _halves(numbers: list[int]) -> Words:
    return np.array([[n >> 64 for n in numbers], [n % 2**64 for n in numbers]], np.uint64)


class Pcg64Stream(Stream):
    def __init__(self, name: str, source: np.random.BitGenerator) -> None:
        super().__init__(name, 2**64)
        self._source = source
        self._read = 0
        self._lanes: Words | None = None
        self._spare = np.empty(0, np.uint64)

    def _open_lanes(self) -> Words:
        state, increment = (self._source.state["state"][key] for key in ("state", "inc"))
        times, plus, states = 1, 0, []
        for _ in range(_LANES):
            times, plus = times * _MULTIPLIER % 2**128, (plus * _MULTIPLIER + increment) % 2**128
            states.append((state * times + plus) % 2**128)
        self._leap = tuple(_halves([times, plus]).T.ravel())
        return _halves(states)

    def read(self, count: int) -> Words:
        if self._read < _WORTH_A_KERNEL:
            self._read += count
            return self._source.random_raw(count)
        if self._lanes is None:
            self._lanes = self._open_lanes()
        spare = len(self._spare)
        rows = max(-(-(count - spare) // _LANES), 0)
        words = np.empty(spare + rows * _LANES, np.uint64)
        words[:spare] = self._spare
        _fill(self._lanes[0], self._lanes[1], self._leap, words[spare:].reshape(rows, _LANES))
        self._spare = words[count:].copy()
        return words[:count]
