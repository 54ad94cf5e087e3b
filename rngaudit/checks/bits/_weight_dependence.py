"""Whether the heavy and light ones among earlier bytes, words or blocks predict the next weight.

A weight is summed under the pattern of heavy and light before it. Each Walsh coefficient of those
sums adds up fair signs, flipped by what came earlier, so its null law is exactly binomial.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, Skip, parameter
from rngaudit.checks._fields import MOST_TRIALS, FieldCheck, GroupedCheck, SplitCheck
from rngaudit.checks._sampling import SamplingCheck
from rngaudit.checks.bits._walsh import strongest_coefficient, walsh_transform
from rngaudit.checks.laws._sign_sums import log_spread_two_sided
from rngaudit.checks.laws._tails import among
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._stream import Words
from rngaudit.results import _figures

_FEWEST = 64
_SHORTEST_BLOCK = 8
_BLOCK_DEPTH = 8

Sums = NDArray[np.int64]
_Piece = tuple[Block, Sums, int]  # with the sums of all but its first words, and the history after


@kernel
def _sum_weights(words: Words, mask: Any, history: int, sums: Sums) -> int:
    bits, patterns = np.int64(popcount(mask)), np.uint64(len(sums) - 1)
    past = np.uint64(history)
    for index in range(len(words)):
        excess = 2 * np.int64(popcount(words[index] & mask)) - bits
        sums[past & patterns] += excess
        past = past + past + (np.uint64(excess) >> np.uint64(63))
    return np.int64(past & patterns)  # type: ignore[return-value]


@kernel
def _sum_block_weights(words: Words, mask: Any, sums: Sums, levels: Sums, squares: Any) -> None:
    """A row of ``levels`` is a count, a history, and the excess that awaits a partner."""
    count, bits = len(words) // _SHORTEST_BLOCK, _SHORTEST_BLOCK * np.int64(popcount(mask))
    excesses = np.empty(count, np.int64)
    for block in range(count):
        ones = np.uint32(0)
        for member in range(_SHORTEST_BLOCK):
            ones = np.uint32(ones + popcount(words[_SHORTEST_BLOCK * block + member] & mask))
        excesses[block] = 2 * np.int64(ones) - bits
    for level in range(len(levels)):
        odd, past, waiting = levels[level, 0] & 1, np.uint8(levels[level, 1]), levels[level, 2]
        table, total = sums[level], 0.0
        for block in range(count):
            table[past] += excesses[block]
            past = np.uint8(past + past + (excesses[block] < 0))
            total += np.float64(excesses[block]) ** 2
        squares[level] += total
        levels[level, 0] += count
        levels[level, 1] = past
        if count:
            levels[level, 2] = excesses[count - 1]
            if odd:
                excesses[0] += waiting
            later = excesses[odd:count]
            for pair in range(len(later) // 2):
                later[pair] = later[2 * pair] + later[2 * pair + 1]
            count = odd + len(later) // 2


def _lags(index: int) -> list[int]:
    return [lag + 1 for lag in range(index.bit_length()) if index >> lag & 1]


@dataclass(kw_only=True)
class HammingDependence(SplitCheck[list[_Piece]], FieldCheck, SamplingCheck):
    """Whether the heavy and light words among the last ``depth`` predict a word's weight.

    With ``bytewise``, each byte of a word stands as a word, the lowest first.
    """

    name = "hamming-dependence"
    group = "bits"
    meaning = "Words with many ones follow a pattern, which biases work that uses single bits."

    n: int = parameter(2**25, _FEWEST, MOST_TRIALS)
    s: int = parameter(64, 1, 64)
    depth: int = parameter(12, 1, 20)
    bytewise: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.bytewise and self.s < 64:
            raise ValueError("bytewise reads whole words, so it takes no s")

    @property
    def group_words(self) -> int:
        return 1

    def usable_width(self) -> int:
        return max(1, min(self.s, self.origin.bits - self.drop))

    def start(self, origin: Origin) -> None:
        super().start(origin)
        if self.bytewise and (origin.bits % 8 or origin.bits == 8):
            raise Skip(f"Needs words of several whole bytes, and these have {origin.bits} bits.")
        self._history = self._signs = 0
        self._sums = np.zeros(2**self.depth, np.int64)

    def _masked(self, block: Block) -> tuple[Words, Any]:
        words, shift, mask = self.field(block)
        if self.bytewise:
            single = words.view(np.uint8).reshape(len(words), -1)[:, : self.origin.bits // 8]
            return single.ravel(), np.uint8(255)
        return words, words.dtype.type(mask << shift)

    def digest(self, block: Block) -> list[_Piece]:
        pieces = []
        for piece in self.sampled(block):
            (words, mask), sums = self._masked(piece), np.zeros_like(self._sums)
            history = _sum_weights(words[: self.depth], mask, 0, np.zeros_like(sums))
            history = _sum_weights(words[self.depth :], mask, history, sums)
            pieces.append((piece, sums, history))
        return pieces

    def merge(self, digest: list[_Piece]) -> None:
        for piece, sums, history in digest:
            words, mask = self._masked(piece[: self.depth])
            after_first = _sum_weights(words[: self.depth], mask, self._history, self._sums)
            self._history = after_first if len(words) < self.depth else history
            self._sums += sums
            self._signs += len(piece) * self.width

    def report(self) -> list[Outcome]:
        self.require(_FEWEST)
        coefficients = walsh_transform(self._sums)
        index, log_p = strongest_coefficient(coefficients, self._signs)
        scores = coefficients / math.sqrt(self._signs)
        noun, name = ("byte", "byte ") if self.bytewise else ("word", "x")
        earlier = " and ".join(f"{name}[n-{lag}]" for lag in _lags(index))
        part = f"{self.place} of " if self.width < self.origin.bits else ""
        single = np.arange(self.depth)
        figure = _figures.stems(
            f"Dependence of a {noun}'s weight on one earlier {noun}",
            ("lag", "standard deviations"),
            single + 1,
            scores[1 << single],
            2.576,
        )
        strength = f"{abs(scores[index]):.1f} standard deviations"
        outcome = Outcome(
            summary=f"The strongest of {len(scores) - 1:,} links between weights is {strength}.",
            flaw=f"The number of ones in {part}{name}[n] depends on that in {earlier}, "
            f"by {strength}.",
            statistic=float(scores[index]),
            log_p=log_p,
            details={"lags": _lags(index)},
            figures=[figure],
        )
        return [outcome]


@dataclass(kw_only=True)
class BlockWeights(GroupedCheck, FieldCheck):
    """The spread and the dependence of the numbers of ones in blocks of 8, 16, 32, ... words."""

    name = "block-weights"
    group = "bits"
    meaning = "Sums over long stretches are tied together, so the error bars of averages are false."

    n: int = parameter(2**22, _FEWEST, MOST_TRIALS)
    s: int = parameter(64, 1, 64)
    levels: int = parameter(20, 1, 24)

    @property
    def group_words(self) -> int:
        return _SHORTEST_BLOCK

    def usable_width(self) -> int:
        return max(1, min(self.s, self.origin.bits - self.drop))

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._sums = np.zeros((self.levels, 2**_BLOCK_DEPTH), np.int64)
        self._levels = np.zeros((self.levels, 3), np.int64)
        self._squares = np.zeros(self.levels)

    def absorb_groups(self, block: Block) -> None:
        words, shift, mask = self.field(block)
        in_place = words.dtype.type(mask << shift)
        _sum_block_weights(words, in_place, self._sums, self._levels, self._squares)

    def report(self) -> list[Outcome]:
        self.require_groups(_FEWEST)
        part = f"{self.place} of " if self.width < self.origin.bits else ""
        claims, spreads = [], {}
        for level, count in enumerate(self._levels[self._levels[:, 0] >= _FEWEST, 0].tolist()):
            length = _SHORTEST_BLOCK << level
            subject, signs = (
                f"The number of ones in {part}{length:,} words",
                count * length * self.width,
            )
            coefficients = walsh_transform(self._sums[level])
            index, log_p = strongest_coefficient(coefficients, signs)
            lags, score = (
                " and ".join(map(str, _lags(index))),
                abs(coefficients[index]) / signs**0.5,
            )
            link = f"follows the blocks {lags} back, by {score:.1f} standard deviations"
            claims.append((log_p, f"{subject} {link}", length))
            spread = self._squares[level] / signs
            spreads[length] = (spread, math.sqrt(2 / count))
            width = f"strays from half by {spread:.4f} times the mean square that chance gives"
            claims.append((log_spread_two_sided(spread, count), f"{subject} {width}", length))
        log_p, claim, length = min(claims)
        observed, errors = zip(*spreads.values(), strict=True)
        axes = ("words in a block", "mean square, over what chance gives")
        title = "How widely the number of ones in a block varies"
        outcome = Outcome(
            summary=f"{claim}; that is the most unusual of {len(spreads)} lengths.",
            flaw=f"{claim}.",
            statistic=spreads[length][0],
            log_p=among(log_p, len(claims)),
            details={"block_words": length},
            figures=[_figures.bars(title, axes, list(spreads), observed, 1.0, spread=errors)],
        )
        return [outcome]
