"""One bit of each byte or word that stays as it is for a while."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Skip
from rngaudit.checks._causes import Direct
from rngaudit.checks.symbols._faults import Faults, Rows
from rngaudit.checks.symbols._tallies import LocalCheck, Tally, Tiles
from rngaudit.checks.symbols._views import View, has_bits, local_views
from rngaudit.core._block import Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words

_TILE = 16
_SHORTEST = 2 * _TILE - 1  # any such stretch holds a whole tile


@kernel
def _find_stuck(
    elements: Words, begin: int, earlier: Words, masks: Words, starts: NDArray[np.int64], rows: Rows
) -> int:
    """Rows are start, length, bit and its state. ``earlier`` is the tile before the elements.

    ``masks`` has the real bits, and those that were all 0 and all 1 in the last tile.
    """
    narrow = elements.dtype.type
    real, zeros, ones = masks[0], masks[1], masks[2]
    found = 0
    for tile in range(len(elements) // _TILE):
        first = tile * _TILE
        some, every = narrow(0), real
        for index in range(_TILE):
            element = elements[np.uint64(first + index)]
            some, every = narrow(some | element), narrow(every & element)
        none = narrow(some ^ real)
        if none == zeros and every == ones:
            continue
        for state in range(2):
            was = np.uint64(ones if state else zeros)
            changed = was ^ np.uint64(every if state else none)
            for bit in range(64):
                if not changed >> np.uint64(bit) & np.uint64(1):
                    continue
                mask = np.uint64(1) << np.uint64(bit)
                stuck, at = mask * np.uint64(state), first
                if was & mask:
                    while np.uint64(elements[at]) & mask == stuck:
                        at += 1
                    if begin + at - starts[state, bit] >= _SHORTEST:
                        rows[found, 0] = starts[state, bit]
                        rows[found, 1] = begin + at - starts[state, bit]
                        rows[found, 2], rows[found, 3] = bit, state
                        found += 1
                else:
                    source, end = (elements, first) if first else (earlier, _TILE)
                    back = 0
                    while (
                        begin + first > back and np.uint64(source[end - 1 - back]) & mask == stuck
                    ):
                        back += 1
                    starts[state, bit] = begin + first - back
        zeros, ones = none, every
    masks[1], masks[2] = zeros, ones
    return found


class _Lanes(Tally):
    def __init__(self, view: View) -> None:
        super().__init__(view)
        self._width = view.size.bit_length() - 1
        dtype = np.uint8 if self._width <= 8 else np.uint32 if self._width <= 32 else np.uint64
        self._tiles, self._scanned = Tiles(_TILE), 0
        self._earlier: Words = np.zeros(_TILE, dtype)
        self._masks: Words = np.array([view.size - 1, 0, 0], dtype)
        self._starts = np.zeros((2, 64), np.int64)
        self._faults = Faults(view, 2, 1)

    def add(self, elements: Words) -> None:
        for tiles in self._tiles.cut(elements):
            self._faults.add(self._scan(tiles, self._masks, self._starts))
            self._earlier = tiles[-_TILE:].copy()
            self._scanned += len(tiles)

    def _scan(self, tiles: Words, masks: Words, starts: NDArray[np.int64]) -> Rows:
        rows = np.empty((self._width * (len(tiles) // _SHORTEST + 2), 4), np.uint64)
        return rows[: _find_stuck(tiles, self._scanned, self._earlier, masks, starts, rows)]

    def outcomes(self) -> list[Direct]:
        view, held = self.view, self._tiles.held
        last = (held if len(held) else self._earlier)[-1]
        # Elements in which every bit alternates end whatever is still stuck.
        flips = np.resize(np.array([last ^ self._masks[0], last]), _TILE - len(held))
        ending = np.concatenate((held.astype(flips.dtype), flips))
        unfinished = self._scan(ending, self._masks.copy(), self._starts.copy())

        def describe(start: int, length: int, bit: int, state: int) -> str:
            return (
                f"At {view.stretch(start, start + length)}, bit {bit} stays {state} "
                f"for {length:,} {view.noun}s"
            )

        tries = self._width * self.count
        return [self._faults.outcome(unfinished, self.count, tries, "stuck stretches", describe)]


@dataclass(kw_only=True)
class StuckBits(LocalCheck):
    """The longest stretch in which one bit of each byte or word stays the same, and where it is."""

    name = "stuck-bits"
    group = "bits"
    meaning = "A bit carried nothing for a while, as with a loose wire or a saturated converter."

    def tallies(self, origin: Origin) -> list[Tally]:
        if not has_bits(origin) or origin.bits == 1:
            raise Skip("The values are not made of several bits.")
        return [_Lanes(view) for view in local_views(origin)]
