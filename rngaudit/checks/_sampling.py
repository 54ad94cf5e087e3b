"""Lets a costly check keep up with a long stream by reading only a share of it."""

from collections.abc import Iterator
from dataclasses import dataclass

from rngaudit.checks._base import ENDLESS, BlockCheck, parameter
from rngaudit.core._block import Block

_STRETCH = 2**22


@dataclass(kw_only=True)
class SamplingCheck(BlockCheck):
    """Past the first ``whole`` words it reads one stretch of 2**22 in every ``one_in``."""

    one_in: int = parameter(1, 1, 1024)
    whole: int = parameter(2**25, 1, ENDLESS)

    def sampled(self, block: Block, group: int = 1) -> Iterator[Block]:
        """The parts to read of a whole number of groups. A group counts where it starts."""
        if self.one_in == 1:
            yield block
            return
        start = block.offset - self.first_word
        for stretch in range(start // _STRETCH, (start + len(block)) // _STRETCH + 1):
            if stretch * _STRETCH < self.whole or stretch % self.one_in == 0:
                edges = (max(edge * _STRETCH - start, 0) for edge in (stretch, stretch + 1))
                begin, end = (edge + -edge % group for edge in edges)
                if begin < min(end, len(block)):
                    yield block[begin:end]
