"""The frequency of ones in each bit."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import ENDLESS, BlockCheck, Clarity, Outcome, parameter
from rngaudit.checks.laws._tails import log_binomial_two_sided, smallest_of
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words
from rngaudit.results import _figures

_LANES = 64
_ROWS = 255  # as many ones as a byte can count


@kernel
def _count_ones(tiles: Words, ones: NDArray[np.int64]) -> None:
    # Each byte of sums[bit, lane] counts one bit position, so one addition serves eight.
    sums = np.empty((8, _LANES), np.uint64)
    for tile in range(tiles.shape[0]):
        sums.fill(0)
        for row in range(_ROWS):
            for lane in range(_LANES):
                word = tiles[tile, row, lane]
                for bit in range(8):
                    sums[bit, lane] += word >> np.uint64(bit) & np.uint64(0x0101010101010101)
        for bit in range(8):
            for byte in range(8):
                total = np.uint64(0)
                for lane in range(_LANES):
                    total += sums[bit, lane] >> np.uint64(8 * byte) & np.uint64(255)
                ones[8 * byte + bit] += np.int64(total)


def count_ones(words: Words) -> NDArray[np.int64]:
    """How often each bit of the words' type is set, lowest bit first."""
    tile = _ROWS * _LANES * 8 // words.itemsize
    whole = len(words) - len(words) % tile
    last = np.zeros(tile, words.dtype)
    last[: len(words) - whole] = words[whole:]
    ones = np.zeros(64, np.int64)
    for stretch in (words[:whole], last):
        _count_ones(stretch.view(np.uint64).reshape(-1, _ROWS, _LANES), ones)
    return ones.reshape(-1, 8 * words.itemsize).sum(axis=0)


@dataclass(kw_only=True)
class BitFrequency(BlockCheck):
    """Whether each bit is 1 in half of the words."""

    name = "bit-frequency"
    group = "bits"
    meaning = "A biased bit skews whatever depends on it: coin flips, remainders or the mean."

    n: int = parameter(2**25, 64, ENDLESS)

    @property
    def wanted(self) -> int:
        return self.n

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._ones = np.zeros(origin.bits, np.int64)

    def absorb(self, block: Block) -> None:
        self._ones += count_ones(block.words)[: self.origin.bits]

    def report(self) -> list[Outcome]:
        self.require(64)
        n, bits = self.seen, self.origin.bits
        bias = self._ones / n - 0.5
        bit = int(np.argmax(np.abs(bias)))
        ones = int(self._ones[bit])
        digits = max(1, math.ceil(-math.log10(100 * abs(bias[bit]) or 1) - 0.3))
        share = f"is 1 in {100 * ones / n:.{digits}f}% of {n:,} words"
        state = f"is always {ones // n}" if ones in (0, n) else share
        title = "Bias of each bit, with the 99% band of one bit"
        axes = ("bit", "share of ones, less 1/2")
        outcome = Outcome(
            summary=f"The least even of {bits} bits, bit {bit}, {share}.",
            flaw=f"Bit {bit} {state}.",
            statistic=ones / n,
            log_p=smallest_of(log_binomial_two_sided(ones, n, 0.5), bits),
            clarity=Clarity.LOCATED,
            details={"bit": bit},
            figures=[_figures.stems(title, axes, np.arange(bits), bias, 1.288 / math.sqrt(n))],
        )
        return [outcome]
