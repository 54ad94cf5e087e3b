"""The generators that numpy implements."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from rngaudit.generators._base import BaseGenerator, whole_number
from rngaudit.theory._types import Cycle

if TYPE_CHECKING:
    import numpy

    from rngaudit.core._stream import Stream


def published(
    period: int, source: str = "numpy's documentation", *, at_least: bool = False
) -> Cycle:
    return Cycle(period=period, run_in=0, conditions=(), published_in=source, at_least=at_least)


class NumpyGenerator(BaseGenerator):
    """The raw words of ``numpy.random.<kind>(seed)``."""

    def __init__(self, kind: str, description: str, cycle: Cycle, modulus: int = 2**64) -> None:
        super().__init__(kind.lower(), description, modulus)
        self._kind = kind
        self._cycle = cycle

    def cycle(self, seed: int = 1) -> Cycle:
        whole_number("seed", seed)
        return self._cycle

    def bit_generator(self, seed: int = 1) -> numpy.random.BitGenerator:
        import numpy

        return getattr(numpy.random, self._kind)(whole_number("seed", seed))

    def _open(self, seed: int) -> Stream:
        from rngaudit.generators._array_streams import RawStream
        from rngaudit.generators._pcg64_lanes import Pcg64Stream

        if self._kind == "PCG64":
            return Pcg64Stream(self.name, self.bit_generator(seed))
        return RawStream(self.name, self.modulus, self.bit_generator(seed))


class MersenneTwister(NumpyGenerator):
    """Seeded as the reference code, C++ and ``numpy.random.RandomState`` do it."""

    def __init__(self) -> None:
        cycle = published(2**19937 - 1, "Python's random module")
        description = "The Mersenne Twister, with the reference seeding"
        super().__init__("MT19937", description, cycle, 2**32)

    def bit_generator(self, seed: int = 1) -> numpy.random.BitGenerator:
        import numpy

        twister = super().bit_generator(seed)
        state: Any = numpy.random.RandomState(int(seed) % 2**32).get_state(legacy=False)
        twister.state = state
        return twister

    def _open(self, seed: int) -> Stream:
        stream = super()._open(seed)
        if seed >= 2**32:
            stream.notes.append(f"The seed was reduced modulo 2^32, to {seed % 2**32}.")
        return stream
