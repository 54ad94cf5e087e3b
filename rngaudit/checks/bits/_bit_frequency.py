"""The frequency of ones in each bit."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import ENDLESS, BlockCheck, Clarity, Outcome, parameter
from rngaudit.checks._causes import Cause, Direct, share_gain, simplest
from rngaudit.checks.laws._tails import log_binomial_two_sided, smallest_of
from rngaudit.checks.symbols._views import BitsView, View, has_bits, percent
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._phrases import lowered
from rngaudit.core._stream import Words
from rngaudit.results import _figures

_PLAIN = 2.5  # five standard deviations of a share, times the root of the number of words
_LANES = 128
_ROWS = 15  # as many ones as four bits can count
_MOST_TILES = 17  # and as many of those sums as a byte can hold


@kernel
def _count_ones(tiles: Words, ones: NDArray[np.int64]) -> None:
    # Each half byte of a sum counts one bit position, so one addition serves sixteen.
    narrow, sums = np.empty((4, _LANES), np.uint64), np.empty((8, _LANES), np.uint64)
    fourth, halves = np.uint64(0x1111111111111111), np.uint64(0x0F0F0F0F0F0F0F0F)
    for first in range(0, len(tiles), _MOST_TILES):
        sums.fill(0)
        for tile in range(first, min(first + _MOST_TILES, len(tiles))):
            narrow.fill(0)
            for row in range(0, _ROWS, 3):
                x, y, z = tiles[tile, row], tiles[tile, row + 1], tiles[tile, row + 2]
                for lane in range(_LANES):
                    a, b, c = x[lane], y[lane], z[lane]
                    for bit in range(4):
                        by = np.uint64(bit)
                        narrow[bit, lane] += (
                            (a >> by & fourth) + (b >> by & fourth) + (c >> by & fourth)
                        )
            for bit in range(4):
                for lane in range(_LANES):
                    sums[bit, lane] += narrow[bit, lane] & halves
                    sums[bit + 4, lane] += narrow[bit, lane] >> np.uint64(4) & halves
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
        # Floats on a binary grid have bits too, which the reader's note explains.
        self._names_bits = has_bits(origin) or (origin.binary and origin.bits > 16)
        self._ones = np.zeros(origin.bits, np.int64)

    def absorb(self, block: Block) -> None:
        self._ones += count_ones(block.words)[: self.origin.bits]

    def report(self) -> list[Outcome]:
        self.require(64)
        n, bits = self.seen, self.origin.bits
        bit = int(np.argmax(np.abs(self._ones / n - 0.5)))
        ones, unit = self._ones, View(self.origin).noun
        log_p = smallest_of(log_binomial_two_sided(int(ones[bit]), n, 0.5), bits)
        if self.origin.symbols.packed_bits:
            in_bytes = ones.reshape(-1, 8).sum(axis=0)
            if simplest([_gain(in_bytes, n * bits // 8), _gain(ones, n)]) == 0:
                ones, n, unit = in_bytes, n * bits // 8, "byte"
        bias = ones / n - 0.5
        bit = int(np.argmax(np.abs(bias)))
        sentence = self._sentence(ones, bit, n, unit)
        title = f"Bias of each bit of a {unit}, with the 99% band of one bit"
        axes, band = ("bit", "share of ones, less 1/2"), 1.288 / math.sqrt(n)
        others = int(np.count_nonzero(np.abs(bias) > _PLAIN / math.sqrt(n))) - 1
        too = f"; the bias is plain in {others + 1} of the {len(ones)} bits"
        is_low = self._names_bits and bit < len(ones) - 8
        is_telling = is_low or (has_bits(self.origin) and (others < 1 or unit == "byte"))
        outcome = Direct(
            summary=f"The least even of {len(ones)} bits: {lowered(sentence)}.",
            flaw=f"{sentence}{too if others > 0 and self._names_bits else ''}.",
            statistic=int(ones[bit]) / n,
            log_p=log_p,
            cause=Cause.DIGIT,
            # The leading bits of a range say only that its values are uneven, and poorly.
            clarity=Clarity.LOCATED if is_telling else Clarity.SYMPTOM,
            gain=_gain(ones, n),
            details={"bit": bit},
            figures=[_figures.stems(title, axes, np.arange(len(ones)), bias, band)],
        )
        return [outcome]

    def _sentence(self, ones: NDArray[np.int64], bit: int, n: int, unit: str) -> str:
        symbols, count, width = self.origin.symbols, int(ones[bit]), len(ones)
        share = percent(count / n, 0.5)
        if symbols.packed_bits == 1:
            every = f"one {symbols.noun} in every {width}, from {symbols.place(width - 1 - bit)} on"
            return f"Of {every}, {share} are {BitsView(self.origin).plural(1)}"
        if not self._names_bits:
            parts = f"2^{width - bit}" if width - bit > 10 else 2 ** (width - bit)
            return f"Of {parts} equal parts of the range, the even-numbered hold {share} of values"
        each = f" of each {unit}" if symbols.packed_bits else ""
        if count in (0, n):
            is_parity = bit == 0 and not symbols.packed_bits and width > 1
            parity = ("even", "odd")[(count // n + int(symbols.value(0))) % 2]
            return f"Bit {bit}{each} is always {count // n}" + f", so all are {parity}" * is_parity
        return f"Bit {bit} is 1 in {share} of {n:,} {unit}s"


def _gain(ones: NDArray[np.int64], n: int) -> float:
    gains = share_gain(ones, n, 0.5)
    return max(float(gains.sum()) - len(ones) / 2, float(gains.max()) - math.log(len(ones)))
