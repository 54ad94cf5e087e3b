"""The linear congruential generator."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rngaudit.core._errors import InputError
from rngaudit.generators._base import (
    LARGEST_WORD_MODULUS,
    BaseGenerator,
    checked_modulus,
    whole_number,
)
from rngaudit.theory._lcg_period import lcg_cycle, seed_warning
from rngaudit.theory._spectral import lcg_spectrum
from rngaudit.theory._wording import parameter_text

if TYPE_CHECKING:
    from rngaudit.core._stream import Stream
    from rngaudit.theory._types import Cycle, Spectrum


class LCG(BaseGenerator):
    """x[n+1] = (a x[n] + c) mod m, for any m from 2 to 2**1024.

    The seed is x[0] and the first output is x[1]. ``a``, ``c`` and the seed are reduced modulo
    ``m``. Above 2**64 the output is the top 64 bits of x/m.
    """

    def __init__(
        self, *, a: int, c: int = 0, m: int, name: str = "", description: str = ""
    ) -> None:
        self.m = checked_modulus(m)
        self.a = _residue("a", a, self.m)
        self.c = _residue("c", c, self.m)
        modulus = parameter_text(self.m)
        recurrence = f"LCG with a={self.a}, c={self.c}, m={modulus}"
        super().__init__(
            name or f"lcg:a={self.a},c={self.c},m={modulus.replace('^', '**')}",
            f"{description}: {recurrence}" if description else recurrence,
            min(self.m, LARGEST_WORD_MODULUS),
        )

    def __repr__(self) -> str:
        return f"LCG(a={self.a}, c={self.c}, m={parameter_text(self.m).replace('^', '**')})"

    def cycle(self, seed: int = 1) -> Cycle:
        return lcg_cycle(self.a, self.c, self.m, whole_number("seed", seed) % self.m)

    def spectral(self, dimension: int, *, seed: int | None = None) -> Spectrum:
        state = None if seed is None else whole_number("seed", seed) % self.m
        return lcg_spectrum(self.a, self.c, self.m, whole_number("dimension", dimension), state)

    def _open(self, seed: int) -> Stream:
        from rngaudit.generators._modular import LcgStream
        from rngaudit.generators._wide import WideStream

        state = seed % self.m
        stream: Stream
        if self.m > LARGEST_WORD_MODULUS:
            stream = WideStream(self.name, (self.a,), self.c, self.m, [state])
        else:
            stream = LcgStream(self.name, self.a, self.c, self.m, state)
        if state != seed:
            stream.notes.append(f"The seed was reduced modulo m, to {state}.")
        if warning := seed_warning(self.a, self.c, self.m, state):
            stream.notes.append(warning)
        return stream


def _residue(name: str, value: int, m: int) -> int:
    number = whole_number(name, value, signed=True)
    if number < 0:
        raise InputError(f"{name} must not be negative. Modulo m it equals {number % m}: use that.")
    return number % m
