"""Compiled streams for linear recurrences with a modulus of at most 2**64."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rngaudit._kernel import kernel, multiply_high
from rngaudit._stream import Stream, Words, word_dtype

_LANES = 512


class LcgStream(Stream):
    """Each value comes from the one ``_LANES`` before it, so the loop runs on vector units."""

    def __init__(self, name: str, a: int, c: int, m: int, state: int) -> None:
        super().__init__(name, m)
        word = word_dtype(m)
        ahead, leap_a, leap_c = [], 1, 0
        for _ in range(_LANES):
            leap_a, leap_c = a * leap_a % m, (a * leap_c + c) % m
            ahead.append((leap_a * state + leap_c) % m)
        self._ahead = np.array(ahead, word)
        self._fill: Any
        if m & (m - 1) == 0:
            self._fill, constants = _fill_power_of_two, [leap_a, leap_c, m - 1]
        else:
            self._fill = _fill_32 if word is np.uint32 else _fill_64
            constants = [leap_a, (leap_a << 8 * self.word_bytes) // m, leap_c, m]
        self._constants = [word(constant) for constant in constants]

    def read(self, count: int) -> Words:
        values = np.empty(_LANES + count, self._ahead.dtype)
        values[:_LANES] = self._ahead
        self._fill(values, *self._constants)
        self._ahead = values[count:].copy()
        return values[:count]


class MrgStream(Stream):
    def __init__(self, name: str, a: Sequence[int], m: int, state: Sequence[int]) -> None:
        super().__init__(name, m)
        # Longest lag first: only the last term then waits for the previous output.
        terms = [(lag, value, (value << 64) // m) for lag, value in enumerate(a, 1) if value][::-1]
        self._terms = np.array(terms, np.uint64)
        self._state = np.array(state, np.uint64)

    def read(self, count: int) -> Words:
        order = len(self._state)
        values = np.empty(order + count, np.uint64)
        values[:order] = self._state
        _fill_mrg(values, self._terms, np.uint64(self.modulus % 2**64))
        self._state = values[count:].copy()
        return values[order:].astype(word_dtype(self.modulus), copy=False)


# The kernels multiply by Shoup's method, in words of w bits. With ratio = floor(a 2**w / m), the
# high word of ratio * x is the quotient of a * x by m, or one less. Subtracting one m more than
# that leaves a word above the low word of ratio * x exactly when it was one m too many. This
# needs no spare bit, so it holds for every m up to 2**w.


@kernel
def _fill_power_of_two(values: Words, a: Any, c: Any, mask: Any) -> None:
    for index in range(len(values) - _LANES):
        values[index + _LANES] = (a * values[index] + c) & mask


@kernel
def _fill_32(values: Words, a: Any, ratio: Any, c: Any, m: Any) -> None:
    room = np.uint32(m - c)
    for index in range(len(values) - _LANES):
        x = values[index]
        scaled = np.uint64(ratio) * np.uint64(x)
        rest = np.uint32(a * x - np.uint32(scaled >> np.uint64(32)) * m - m)
        rest = np.uint32(rest + m) if rest > np.uint32(scaled) else rest
        values[index + _LANES] = np.uint32(rest - room) if rest >= room else np.uint32(rest + c)


@kernel
def _fill_64(values: Words, a: Any, ratio: Any, c: Any, m: Any) -> None:
    for index in range(len(values) - _LANES):
        values[index + _LANES] = _multiply_add(values[index], a, ratio, c, m)


@kernel
def _fill_mrg(values: Words, terms: Words, m: Any) -> None:
    for index in range(np.int64(terms[0, 0]), len(values)):
        total = np.uint64(0)
        for term in range(len(terms)):
            x = values[np.uint64(index) - terms[term, 0]]
            total = _multiply_add(x, terms[term, 1], terms[term, 2], total, m)
        values[index] = total


@kernel
def _multiply_add(x: Any, a: Any, ratio: Any, c: Any, m: Any) -> Any:
    rest = a * x - multiply_high(ratio, x) * m - m
    rest = rest + m if rest > ratio * x else rest
    return rest - (m - c) if rest >= m - c else rest + c
