"""The multiple-recursive generator."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING

from rngaudit.core._errors import InputError
from rngaudit.generators._base import (
    LARGEST_WORD_MODULUS,
    BaseGenerator,
    checked_modulus,
    whole_number,
)
from rngaudit.theory._mrg_period import mrg_cycle
from rngaudit.theory._spectral import mrg_spectrum
from rngaudit.theory._wording import parameter_text

if TYPE_CHECKING:
    from rngaudit.core._stream import Stream
    from rngaudit.theory._types import Cycle, Spectrum

LARGEST_ORDER = 50_000
MOST_TERMS = 256  # multipliers that are not 0: each costs a multiplication for every output
LARGEST_WIDE_STATE_BITS = 2048
_LONGEST_NAMED_ORDER = 16


class MRG(BaseGenerator):
    """x[n] = (a[0] x[n-1] + a[1] x[n-2] + ... + a[k-1] x[n-k]) mod m.

    Multipliers may be negative. The seed is hashed into the k starting values, which
    ``initial_state`` shows. Above m = 2**64 the output is the top 64 bits of x/m.
    """

    def __init__(self, *, a: Iterable[int], m: int, name: str = "", description: str = "") -> None:
        self.m = checked_modulus(m)
        self.a = _checked_multipliers(a, self.m)
        self.order = len(self.a)
        modulus = parameter_text(self.m)
        signed = [value - self.m if 2 * value > self.m else value for value in self.a]
        if self.order <= _LONGEST_NAMED_ORDER:
            terms = f"a=[{','.join(map(str, signed))}]"
        else:
            terms = ",".join(f"a{lag}={value}" for lag, value in enumerate(signed, 1) if value)
        recurrence = f"MRG of order {self.order} with {terms}, m={modulus}"
        super().__init__(
            name or f"mrg:{terms},m={modulus.replace('^', '**')}",
            f"{description}: {recurrence}" if description else recurrence,
            min(self.m, LARGEST_WORD_MODULUS),
        )

    def __repr__(self) -> str:
        return f"MRG(a={list(self.a)}, m={parameter_text(self.m).replace('^', '**')})"

    def initial_state(self, seed: int = 1) -> list[int]:
        """The k values before the first output, oldest first."""
        width = self.m.bit_length() // 8 + 9  # the spare bytes make the residues even
        digest = hashlib.shake_128(b"%x" % whole_number("seed", seed)).digest(width * self.order)
        state = [
            int.from_bytes(digest[start : start + width], "little") % self.m
            for start in range(0, len(digest), width)
        ]
        if math.gcd(self.m, *state) > 1:  # every output would share that factor
            state[-1] = 1
        return state

    def cycle(self, seed: int = 1) -> Cycle:
        return mrg_cycle(self.a, self.m, self.initial_state(seed))

    def spectral(self, dimension: int, *, seed: int | None = None) -> Spectrum:
        return mrg_spectrum(self.a, self.m, whole_number("dimension", dimension))

    def _open(self, seed: int) -> Stream:
        from rngaudit.generators._modular import MrgStream
        from rngaudit.generators._wide import WideStream

        if self.m > LARGEST_WORD_MODULUS:
            return WideStream(self.name, self.a, 0, self.m, self.initial_state(seed))
        return MrgStream(self.name, self.a, self.m, self.initial_state(seed))


def _checked_multipliers(a: Iterable[int], m: int) -> tuple[int, ...]:
    if isinstance(a, str | bytes) or not isinstance(a, Iterable):
        raise InputError("a must be a list of integers, one for each lag, such as [0, 5, -3].")
    given = islice(a, LARGEST_ORDER + 1)
    multipliers = tuple(whole_number("Each of a", value, signed=True) % m for value in given)
    if not 1 <= len(multipliers) <= LARGEST_ORDER:
        raise InputError(f"a must hold from 1 to {LARGEST_ORDER:,} multipliers.")
    if multipliers[-1] == 0:
        raise InputError("The last multiplier in a is 0 modulo m. Leave it out.")
    if sum(map(bool, multipliers)) > MOST_TERMS:
        raise InputError(f"At most {MOST_TERMS} multipliers in a may differ from 0.")
    if m > LARGEST_WORD_MODULUS and len(multipliers) * math.log2(m) > LARGEST_WIDE_STATE_BITS:
        raise InputError(
            f"With m above 2**64, the order times the bits of m may be at most "
            f"{LARGEST_WIDE_STATE_BITS}."
        )
    return multipliers
