"""Tausworthe's generator: a recurrence on bits, cut into words."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rngaudit.generators._base import BaseGenerator
from rngaudit.generators._mrg import MRG

if TYPE_CHECKING:
    from rngaudit.core._stream import Stream
    from rngaudit.theory._types import Cycle

_SHORT_LAG, _LONG_LAG = 63, 127
BITS = MRG(a=[int(lag in (_SHORT_LAG, _LONG_LAG)) for lag in range(1, _LONG_LAG + 1)], m=2)


class Tausworthe(BaseGenerator):
    """Each word is the next 32 outputs of ``BITS``, the first of them highest."""

    def __init__(self) -> None:
        recurrence = f"b[n] = b[n-{_SHORT_LAG}] + b[n-{_LONG_LAG}] mod 2"
        super().__init__("tausworthe", f"Tausworthe's {recurrence}, 32 bits to a word", 2**32)

    def cycle(self, seed: int = 1) -> Cycle:
        return BITS.cycle(seed)  # the period of the bits is odd, so the words have it too

    def _open(self, seed: int) -> Stream:
        from rngaudit.generators._array_streams import TauswortheStream

        return TauswortheStream(self.name, _SHORT_LAG, BITS.initial_state(seed))
