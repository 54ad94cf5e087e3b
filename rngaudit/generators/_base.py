"""What every generator offers."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from rngaudit.core._errors import InputError
from rngaudit.theory._types import Cycle, NoTheory, Spectrum
from rngaudit.theory._wording import count_text

if TYPE_CHECKING:  # numpy loads with the first stream, so the catalogue is cheap to list
    import numpy

    from rngaudit.core._stream import Floats, Stream, Words

LARGEST_WORD_MODULUS = 2**64
LARGEST_MODULUS_BITS = 1024


class BaseGenerator(ABC):
    """A recipe for streams. It holds no state: each call starts afresh from its seed."""

    order = 1  # how many earlier outputs the recurrence uses; only longer tuples can lie on planes

    def __init__(self, name: str, description: str, modulus: int) -> None:
        self.name = name
        self.description = description
        self.modulus = modulus  # of the outputs, at most 2**64

    def __repr__(self) -> str:
        return f"generator({self.name!r})"

    def stream(self, seed: int = 1) -> Stream:
        """An endless stream whose ``read(count)`` gives the next outputs."""
        seed = whole_number("seed", seed)
        stream = self._open(seed)
        stream.description, stream.seed, stream.generator = self.description, seed, self
        return stream

    def integers(self, count: int, *, seed: int = 1) -> Words:
        """The first ``count`` outputs, each in ``range(modulus)``."""
        return self.stream(seed).read(whole_number("count", count))

    def uniforms(self, count: int, *, seed: int = 1, centred: bool = False) -> Floats:
        """The first outputs as x/m in [0, 1) or, if ``centred``, as (x + 1/2)/m in (0, 1)."""
        return to_uniforms(self.integers(count, seed=seed), self.modulus, centred=centred)

    def period(self, seed: int = 1) -> int:
        """The exact length of the cycle that ``seed`` leads to, computed or as published."""
        cycle = self.cycle(seed)
        if cycle.at_least:
            raise NoTheory(
                f"The period of {self.name} depends on the seed, and only a lower bound is known: "
                f"{count_text(cycle.period)}."
            )
        return cycle.period

    def cycle(self, seed: int = 1) -> Cycle:
        """The period, the run-in before the cycle, and which full-period conditions hold."""
        raise NoTheory(
            f"The exact period is computed for linear recurrences only, not {self.name}."
        )

    def spectral(self, dimension: int, *, seed: int | None = None) -> Spectrum:
        """The exact spectral test: the most widely spaced planes that hold all tuples.

        Without a seed this is the figure that tables list. With one it describes the cycle of
        that seed, which is coarser if the cycle keeps to one residue class.
        """
        raise NoTheory(f"The spectral test applies to LCGs and MRGs only, not {self.name}.")

    def bit_generator(self, seed: int = 1) -> numpy.random.BitGenerator | None:
        """numpy's own object, for its ``spawn`` and ``jumped``; None if numpy has none."""
        return None

    @abstractmethod
    def _open(self, seed: int) -> Stream: ...


def to_uniforms(values: Words, modulus: int, *, centred: bool) -> Floats:
    uniforms = values + (0.5 if centred else 0.0)
    uniforms /= float(modulus)
    return uniforms.clip(max=1 - 2.0**-53, out=uniforms)  # wide words can round up to 1


def whole_number(name: str, value: Any, *, signed: bool = False) -> int:
    """``value`` as a Python int, which cannot overflow as numpy's do."""
    try:
        number = operator.index(value)
    except TypeError:
        given = f"{type(value).__name__} {value!r:.40}"
        raise InputError(f"{name} must be an integer, not {given}.") from None
    if number < 0 and not signed:
        raise InputError(f"{name} must not be negative.")
    return number


def checked_modulus(m: Any) -> int:
    modulus = whole_number("m", m, signed=True)
    if not 2 <= modulus <= 2**LARGEST_MODULUS_BITS:
        raise InputError(f"The modulus m must be from 2 to 2**{LARGEST_MODULUS_BITS}.")
    return modulus
