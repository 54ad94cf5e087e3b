"""L'Ecuyer's MRG32k3a: the difference of two MRGs of order 3."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from rngaudit.generators._base import BaseGenerator, whole_number
from rngaudit.generators._mrg import MRG
from rngaudit.theory._mrg_period import mrg_cycle
from rngaudit.theory._types import Condition, Cycle, Spectrum

if TYPE_CHECKING:
    from rngaudit.core._stream import Stream

_FIRST = MRG(a=[0, 1403580, -810728], m=2**32 - 209)
_SECOND = MRG(a=[527612, 0, -1370589], m=2**32 - 22853)


class Mrg32k3a(BaseGenerator):
    """All six starting values are the seed, so 12345 gives the published stream."""

    order = 3

    def __init__(self) -> None:
        super().__init__("mrg32k3a", "L'Ecuyer's combination of two MRGs of order 3", _FIRST.m)

    def cycle(self, seed: int = 1) -> Cycle:
        state = _state(whole_number("seed", seed))
        cycles = [mrg_cycle(part.a, part.m, state) for part in (_FIRST, _SECOND)]
        conditions = tuple(
            Condition(f"component {index}: {text}", holds)
            for index, cycle in enumerate(cycles, 1)
            for text, holds in cycle.conditions
        )
        period = math.lcm(*(cycle.period for cycle in cycles))
        return Cycle(period=period, run_in=0, conditions=conditions)

    def spectral(self, dimension: int, *, seed: int | None = None) -> Spectrum:
        """The figures of the equivalent MRG, whose x/m is within 6e-6 of each output."""
        return equivalent_mrg().spectral(dimension)

    def _open(self, seed: int) -> Stream:
        from rngaudit.generators._array_streams import DifferenceStream
        from rngaudit.generators._modular import MrgStream

        state = _state(seed)
        first, second = (MrgStream(self.name, part.a, part.m, state) for part in (_FIRST, _SECOND))
        stream = DifferenceStream(first, second)
        if state[0] != seed:
            stream.notes.append(
                f"The seed must be from 1 to {_SECOND.m - 1}, so it was wrapped to {state[0]}."
            )
        return stream


def equivalent_mrg() -> MRG:
    """The MRG that is each component modulo that component's modulus."""
    inverse = pow(_FIRST.m, -1, _SECOND.m)
    pairs = zip(_FIRST.a, _SECOND.a, strict=True)
    multipliers = [first + _FIRST.m * inverse * (second - first) for first, second in pairs]
    return MRG(a=multipliers, m=_FIRST.m * _SECOND.m)


def _state(seed: int) -> list[int]:
    return [(seed - 1) % (_SECOND.m - 1) + 1] * 3
