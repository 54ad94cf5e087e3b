"""Compiled streams for linear recurrences with a modulus of at most 2**64."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rngaudit.core._kernel import kernel, multiply_high
from rngaudit.core._stream import Stream, Words, word_dtype
from rngaudit.generators._leap import evaluate, linear_forms

_LANES = 512
_LARGEST_ORDER_TO_LEAP = 16  # a leap has as many terms as the order, however sparse the recurrence


class LcgStream(Stream):
    """Each value comes from the one ``_LANES`` before it, so the loop runs on vector units."""

    def __init__(self, name: str, a: int, c: int, m: int, state: int) -> None:
        super().__init__(name, m)
        word = word_dtype(m)
        forms = linear_forms([a], c, m, _LANES)
        leap_a, leap_c = forms[-1]
        self._ahead = np.array(evaluate(forms, [state], m), word)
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
    """A recurrence of low order is restated with lags of ``_LANES`` or more, for vector units."""

    def __init__(self, name: str, a: Sequence[int], m: int, state: Sequence[int]) -> None:
        super().__init__(name, m)
        self._order = len(a)
        known, multipliers = list(state), list(a)
        if self._order <= _LARGEST_ORDER_TO_LEAP:
            forms = linear_forms(a, 0, m, _LANES)
            known += evaluate(forms[:-1], state, m)
            multipliers = [0] * (_LANES - 1) + forms[-1][-2::-1]
        terms = [(lag, value, (value << 64) // m) for lag, value in enumerate(multipliers, 1)]
        self._terms = np.array([term for term in terms if term[1]] or terms[-1:], np.uint64)
        self._known = np.array(known, np.uint64)  # the state, then values that are not yet read

    def read(self, count: int) -> Words:
        known = len(self._known)
        values = np.zeros(known + count, np.uint64)
        values[:known] = self._known
        _fill_mrg(values, known, self._terms, np.uint64(self.modulus % 2**64))
        self._known = values[count:].copy()
        return values[self._order :][:count].astype(word_dtype(self.modulus), copy=False)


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
def _fill_mrg(values: Words, known: int, terms: Words, m: Any) -> None:
    shortest_lag = np.int64(terms[0, 0])
    for start in range(known, len(values), shortest_lag):
        sums = values[start : start + shortest_lag]
        for term in range(len(terms)):
            earlier = values[start - np.int64(terms[term, 0]) :]
            a, ratio = terms[term, 1], terms[term, 2]
            for index in range(len(sums)):
                sums[index] = _multiply_add(earlier[index], a, ratio, sums[index], m)


@kernel
def _multiply_add(x: Any, a: Any, ratio: Any, c: Any, m: Any) -> Any:
    rest = a * x - multiply_high(ratio, x) * m - m
    rest = rest + m if rest > ratio * x else rest
    return rest - (m - c) if rest >= m - c else rest + c
