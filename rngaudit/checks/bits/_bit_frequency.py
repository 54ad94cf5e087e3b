"""The frequency of ones in each bit."""

import math
from dataclasses import dataclass
from typing import Any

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
_LANES = 16
_ROWS = 16
_MOST_TILES = 255  # as many carries as a byte can count


@kernel
def _add_three(a: Any, b: Any, c: Any) -> tuple[Any, Any]:
    """The sum and the carry, in each bit."""
    return a ^ b ^ c, a & b | c & (a | b)


@kernel
def _add_four(ones: Any, twos: Any, a: Any, b: Any, c: Any, d: Any) -> tuple[Any, Any, Any]:
    """The new ones and twos, and the carry out of them."""
    ones, first = _add_three(ones, a, b)
    ones, second = _add_three(ones, c, d)
    twos, carry = _add_three(twos, first, second)
    return ones, twos, carry


@kernel
def _add_rows(ones: Any, twos: Any, x: Words, at: int) -> tuple[Any, Any, Any]:
    return _add_four(ones, twos, x[at], x[at + _LANES], x[at + 2 * _LANES], x[at + 3 * _LANES])


@kernel
def _count_ones(tiles: Words, counts: NDArray[np.int64]) -> None:
    # Harley and Seal's method: a binary counter for each bit, whose carries alone are tallied.
    digits, sixteens = np.zeros((4, _LANES), np.uint64), np.empty((8, _LANES), np.uint64)
    one = np.uint64(1)
    for first in range(0, len(tiles), _MOST_TILES):
        sixteens.fill(0)
        for tile in range(first, min(first + _MOST_TILES, len(tiles))):
            x = tiles[tile]
            for lane in range(_LANES):
                ones, twos, a = _add_rows(digits[0, lane], digits[1, lane], x, lane)
                ones, twos, b = _add_rows(ones, twos, x, lane + 4 * _LANES)
                ones, twos, c = _add_rows(ones, twos, x, lane + 8 * _LANES)
                ones, twos, d = _add_rows(ones, twos, x, lane + 12 * _LANES)
                fours, eights, carry = _add_four(digits[2, lane], digits[3, lane], a, b, c, d)
                digits[0, lane], digits[1, lane] = ones, twos
                digits[2, lane], digits[3, lane] = fours, eights
                for bit in range(8):
                    sixteens[bit, lane] += carry >> np.uint64(bit) & np.uint64(0x0101010101010101)
        tallies = sixteens.view(np.uint8)
        for bit in range(64):
            for lane in range(_LANES):
                counts[bit] += 16 * np.int64(tallies[bit % 8, 8 * lane + bit // 8])
    for bit in range(64):
        for digit in range(4):
            for lane in range(_LANES):
                counts[bit] += np.int64(digits[digit, lane] >> np.uint64(bit) & one) << digit


def count_ones(words: Words) -> NDArray[np.int64]:
    """How often each bit of the words' type is set, lowest bit first."""
    tile = _ROWS * _LANES * 8 // words.itemsize
    whole = len(words) - len(words) % tile
    stretches = [words[:whole]]
    if whole < len(words):
        stretches.append(np.zeros(tile, words.dtype))
        stretches[-1][: len(words) - whole] = words[whole:]
    ones = np.zeros(64, np.int64)
    for stretch in stretches:
        _count_ones(stretch.view(np.uint64).reshape(-1, _ROWS * _LANES), ones)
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
