"""A block that is sent twice."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._causes import Direct
from rngaudit.checks.symbols._faults import Faults, Rows
from rngaudit.checks.symbols._tallies import LocalCheck, Tally
from rngaudit.checks.symbols._views import BitsView, BytesView, View
from rngaudit.core._block import Origin
from rngaudit.core._flags import FLAGS, flagged_places, flags_and_places
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words

_RING_BYTES = 2**24
_SLOT_BITS = 18
_KEY_BITS = 48
# Up to each place, one element in so many is a landmark.
_SPACINGS = ((2**20, 8), (2**23, 32), (2**25, 128), (2**63, 256))


@kernel
def _choose_landmarks(elements: Words, below: np.uint8, out: NDArray[np.int32]) -> int:
    found = 0
    flags, places = flags_and_places()
    for start in range(0, len(elements), FLAGS):
        tile = elements[start : start + FLAGS]
        for index in range(len(tile)):
            flags[index] = np.uint8(np.uint8(tile[index]) * 157 + 91) < below
        count, chosen = flagged_places(flags, len(tile), places), out[found:]
        for index in range(count):
            chosen[index] = start + places[index]
        found += count
    return found


@kernel
def _find_copies(
    ring: Words,
    begin: int,
    end: int,
    landmarks: NDArray[np.int32],
    key_size: int,
    table: NDArray[np.int64],
    state: NDArray[np.int64],
    rows: Rows,
) -> int:
    """Rows are the start of a copy, its length, and the distance back to its original.

    Each landmark is filed under the elements that lead up to it. ``state`` has the start and
    distance of a copy that is still open, and the end of the last.
    """
    start, distance, last_end = state[0], state[1], state[2]
    wrap, reach = len(ring) - 1, len(ring) // 4
    cursor, found, passed = begin, 0, 0
    while True:
        while distance and cursor < end:
            if ring[cursor & wrap] == ring[(cursor - distance) & wrap]:
                cursor += 1
            else:
                rows[found, 0], rows[found, 1], rows[found, 2] = start, cursor - start, distance
                found, distance, last_end = found + 1, 0, cursor
        if distance or passed == len(landmarks):
            break
        place = begin + landmarks[passed]
        passed += 1
        if place < max(last_end, key_size):
            continue
        key, varies = np.uint64(0), key_size == 1
        for step in range(key_size):
            element = ring[(place - step) & wrap]
            key = (key + np.uint64(element)) * np.uint64(0xD6E8FEB86659FD93)
            varies |= element != ring[place & wrap]
        slot, tag = key >> np.uint64(64 - _SLOT_BITS), np.int64(key >> np.uint64(32)) & 0xFFF
        filed, table[slot] = table[slot], place << 12 | tag
        back = place - (filed >> 12)
        if filed & 0xFFF == tag and back <= 2 * reach and varies:  # a run is no copy
            cursor = start = place + 1
            floor = max(last_end, back, place - reach)
            while start > floor and ring[(start - 1) & wrap] == ring[(start - 1 - back) & wrap]:
                start -= 1
            distance = back if cursor - start >= key_size else 0
    state[0], state[1], state[2] = start, distance, last_end
    return found


class _Matches(Tally):
    """Landmarks are chosen by content, so they fall alike in a copy and in its original."""

    def __init__(self, view: View) -> None:
        super().__init__(view)
        self._bits = view.size.bit_length() - 1
        self._ring: Words | None = None
        self._recent = np.zeros(7 // self._bits, np.uint8)  # these and the next make a byte
        self._table = np.zeros(2**_SLOT_BITS, np.int64)
        self._state = np.zeros(3, np.int64)
        self._faults = Faults(view, view.size, 0)

    def add(self, elements: Words) -> None:
        if self._ring is None:
            self._ring = np.zeros(_RING_BYTES // elements.itemsize, elements.dtype)
        ring, begin = self._ring, self.count
        piece = min(len(ring) // 4, _SPACINGS[0][0])  # never crosses the ring's end or a spacing
        while len(elements):
            now, elements = np.split(elements, [piece - begin % piece])
            ring[begin % len(ring) :][: len(now)] = now
            landmarks, end = self._landmarks(now, begin), begin + len(now)
            rows = np.empty((len(landmarks) + 1, 3), np.uint64)
            key_size = -(-_KEY_BITS // self._bits)
            found = _find_copies(
                ring, begin, end, landmarks, key_size, self._table, self._state, rows
            )
            self._faults.add(rows[:found])
            begin = end

    def _landmarks(self, elements: Words, begin: int) -> NDArray[np.int32]:
        if lead := len(self._recent):
            joined = np.concatenate((self._recent, elements))
            self._recent = joined[-lead:]
            for back in range(1, lead + 1):
                elements = elements + joined[lead - back : -back] * np.uint8(1 << back * self._bits)
        spacing = next(spacing for end, spacing in _SPACINGS if begin < end)
        out = np.empty(len(elements), np.int32)
        return out[: _choose_landmarks(elements, np.uint8(256 // spacing), out)]

    def outcomes(self) -> list[Direct]:
        view, n = self.view, self.count
        start, distance, _ = self._state.tolist()
        unfinished = np.array([[start, n - start, distance]], np.uint64)[: int(distance > 0)]

        def describe(start: int, length: int, distance: int) -> str:
            original = start - distance
            if length > distance + 8 // self._bits + 1:
                return (
                    f"The same {distance:,} {view.noun}s come again and again at "
                    f"{view.stretch(original, start + length)}"
                )
            return (
                f"A block of {self._size(length)} comes twice, at "
                f"{view.stretch(original, original + length)} and at "
                f"{view.stretch(start, start + length)}"
            )

        return [self._faults.outcome(unfinished, n, n * n / 2, "copies", describe)]

    def _size(self, length: int) -> str:
        view = self.view
        size = f"{length:,} {view.noun}s"
        words = length // view.per_word
        in_words = view.noun == "byte" and view.per_word > 1 and words > 1
        return f"{size} ({words:,} words of {view.origin.bits} bits)" if in_words else size


@dataclass(kw_only=True)
class Copies(LocalCheck):
    """The longest block that occurs twice, and where."""

    name = "copies"
    group = "dependence"
    meaning = "Part of the input was sent again, as by a stale buffer, and is not fresh randomness."

    def tallies(self, origin: Origin) -> list[Tally]:
        # A block may begin at any of the source's own symbols.
        packed = origin.symbols.packed_bits
        finer: list[type[View]] = [BitsView if packed == 1 else BytesView] if packed else []
        return [_Matches(view(origin)) for view in [*finer, View]]
