"""A base for checks that do arithmetic on values as fractions of 1."""

from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import BlockCheck, Skip, parameter
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Words

# Fractions are rounded down, by half a step on average. With this many squared steps to a word,
# that moves the mean of all the words by a sixtieth of its standard error.
_SQUARED_STEPS_PER_WORD = 12_000


@dataclass(kw_only=True)
class FractionCheck(BlockCheck):
    """Reads the first 32 bits of each word, less the first ``r``, as a binary fraction."""

    group = "dependence"

    r: int = parameter(0, 0, 16)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self.width = 32 - self.r
        if self.r >= origin.bits:
            raise Skip(f"Needs words of more than {self.r} bits, and these have {origin.bits}.")
        if self.typical * _SQUARED_STEPS_PER_WORD > 4**self.width:
            raise Skip(f"Fractions of {self.width} bits are too coarse for this n. Lower n or r.")

    @property
    def values(self) -> str:
        return f"values less their first {self.r} bits" if self.r else "values"

    def numerators(self, block: Block) -> tuple[Words, np.uint64, np.uint64]:
        """Words, shift and mask, for a kernel. The denominator is 2**width."""
        words, shift = block.field(self.r, self.width)
        return words, np.uint64(shift), np.uint64(2**self.width - 1)
