"""A compiled stream for linear recurrences with a modulus above 2**64.

Each of the next ``_STRIDE`` states is a fixed linear function of the present one, so x/m is the
fractional part of a sum of the state's 64-bit limbs times fixed fractions. The kernel adds those
up in fixed point and never divides; Python's integers advance the state once a stride.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from rngaudit.core._kernel import kernel, multiply_high
from rngaudit.core._stream import Stream, Words
from rngaudit.generators._leap import Form, evaluate, linear_forms

_STRIDE = 1024


class WideStream(Stream):
    """floor(2**64 x/m), where x[n] = (a[0] x[n-1] + ... + a[k-1] x[n-k] + c) mod m."""

    def __init__(self, name: str, a: Sequence[int], c: int, m: int, state: Sequence[int]) -> None:
        super().__init__(name, 2**64)
        self.notes.append("The modulus exceeds 2^64, so each word is the top 64 bits of x/m.")
        self._m = m
        self._limbs = _limbs_below(m)
        self._state = list(state)
        forms = linear_forms(a, c, m, _STRIDE)
        self._leap = forms[-len(a) :]
        self._fractions = _fractions(forms, m)
        self._unread = np.empty(0, np.uint64)

    def read(self, count: int) -> Words:
        held = len(self._unread)
        strides = max(0, -((held - count) // _STRIDE))
        values = np.empty(held + strides * _STRIDE, np.uint64)
        values[:held] = self._unread
        states = np.ones((strides, self._fractions.shape[2]), np.uint64)  # the last 1 multiplies c
        limbs = _to_limbs((value for _ in range(strides) for value in self._advance()), self._limbs)
        states[:, :-1] = limbs.reshape(states[:, :-1].shape)
        _fill(values[held:], states, self._fractions)
        self._unread = values[count:].copy()
        return values[:count]

    def _advance(self) -> list[int]:
        """Move on by one stride, and return the state from before."""
        state = self._state
        self._state = evaluate(self._leap, state, self._m)
        return state


def _limbs_below(bound: int) -> int:
    return -(-(bound - 1).bit_length() // 64)


def _to_limbs(numbers: Iterable[int], limbs: int) -> Words:
    return np.frombuffer(
        b"".join(number.to_bytes(8 * limbs, "little") for number in numbers), "<u8"
    )


def _fractions(forms: list[Form], m: int) -> Words:
    """Coefficient over m, indexed by output, limb of the fraction and limb of the state."""
    shifts = range(0, 64 * _limbs_below(m), 64)
    terms = (len(forms[0]) - 1) * len(shifts) + 1
    # 2**64 x/m is at least 1/m below the next integer. Rounding up must add less than that.
    limbs = len(shifts) if m & (m - 1) == 0 else _limbs_below(terms * m << 128)
    numerators = (
        numerator
        for *slopes, constant in forms
        for numerator in [*((slope << shift) % m for slope in slopes for shift in shifts), constant]
    )
    table = _to_limbs((-((-numerator << 64 * limbs) // m) for numerator in numerators), limbs)
    return table.reshape(_STRIDE, terms, limbs).transpose(0, 2, 1).astype(np.uint64, order="C")


@kernel
def _fill(values: Words, states: Words, fractions: Words) -> None:
    for stride in range(len(states)):
        for step in range(_STRIDE):
            low = high = overflow = np.uint64(0)
            for limb in range(fractions.shape[1]):
                low, high, overflow = high, overflow, np.uint64(0)
                for term in range(fractions.shape[2]):
                    left, right = states[stride, term], fractions[step, limb, term]
                    low += left * right
                    carried = multiply_high(left, right) + np.uint64(low < left * right)
                    high += carried
                    overflow += np.uint64(high < carried)
            values[stride * _STRIDE + step] = low
