"""Whether the heavy and light ones among earlier bytes, words or blocks predict the next weight.

A weight is summed under the pattern of heavy and light before it. Each Walsh coefficient of those
sums adds up fair signs, flipped by what came earlier, so its null law is exactly binomial.
"""

import math
from collections.abc import Iterator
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
_MOST_SAMPLED_LEVELS = 15  # a stretch must hold many blocks, or their lags would be untrue
_TILE = 4096
_LONGEST_PIECE = 2**20  # words whose weights 32 bits can sum

Sums = NDArray[Any]
_Piece = tuple[Block, Sums, int]  # with the sums of all but its first words, and the history after


@kernel
def _sum_under_history(excesses: Sums, history: int, sums: Sums) -> int:
    past, patterns = np.uint64(history), np.uint64(len(sums) - 1)
    for index in range(len(excesses)):
        excess = np.int64(excesses[index])
        sums[past & patterns] += excess
        past = past + past + (np.uint64(excess) >> np.uint64(63))
    return np.int64(past & patterns)  # type: ignore[return-value]


@kernel
def _sum_weights(words: Words, mask: Any, history: int, sums: Sums) -> int:
    bits, excesses = np.int8(popcount(mask)), np.empty(_TILE, np.int8)
    for start in range(0, len(words), _TILE):
        tile = words[start : start + _TILE]
        for index in range(len(tile)):
            excesses[index] = 2 * np.int8(popcount(words.dtype.type(tile[index] & mask))) - bits
        history = _sum_under_history(excesses[: len(tile)], history, sums)
    return history


@kernel
def _block_excesses(words: Words, mask: Any) -> Sums:
    """Of ones over zeros, in each block of eight words."""
    excesses = np.empty(len(words) // _SHORTEST_BLOCK, np.int32)
    bits, ones = _SHORTEST_BLOCK * np.int64(popcount(mask)), np.empty(_TILE, np.uint8)
    eights, even = ones.view(np.uint64), np.uint64(0x00FF00FF00FF00FF)
    for start in range(0, len(words), _TILE):
        tile, out = words[start : start + _TILE], excesses[start // _SHORTEST_BLOCK :]
        for index in range(len(tile)):
            ones[index] = popcount(words.dtype.type(tile[index] & mask))
        for index in range(len(tile) // _SHORTEST_BLOCK):
            pairs = (eights[index] & even) + (eights[index] >> np.uint64(8) & even)
            out[index] = 2 * np.int64(pairs * np.uint64(0x0001000100010001) >> np.uint64(48)) - bits
    return excesses


@kernel
def _sum_block_weights(excesses: Sums, sums: Sums, levels: Sums, squares: Any) -> None:
    """A row of ``levels`` is a count, a history, and the excess that awaits a partner."""
    narrow = np.empty(sums.shape[1], np.int32)  # adding to these is nearly twice as fast
    for level in range(len(levels)):
        if not len(excesses):
            return
        odd, total = levels[level, 0] & 1, 0
        levels[level, 0] += len(excesses)
        narrow.fill(0)
        levels[level, 1] = _sum_under_history(excesses, levels[level, 1], narrow)
        for pattern in range(len(narrow)):
            sums[level, pattern] += narrow[pattern]
        for index in range(len(excesses)):
            total += np.int64(excesses[index]) * np.int64(excesses[index])  # type: ignore[assignment]
        squares[level] += total
        doubled = np.empty((odd + len(excesses)) // 2, np.int32)
        if odd:
            doubled[0] = levels[level, 2] + excesses[0]
        later, out = excesses[odd:], doubled[odd:]
        for pair in range(len(out)):
            out[pair] = later[2 * pair] + later[2 * pair + 1]
        levels[level, 2], excesses = excesses[-1], doubled


def _in_pieces(blocks: Iterator[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from (block[at : at + _LONGEST_PIECE] for at in range(0, len(block), _LONGEST_PIECE))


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
        for piece in _in_pieces(self.sampled(block)):
            # Narrow sums fit the nearest cache.
            (words, mask), sums = self._masked(piece), np.zeros(len(self._sums), np.int32)
            history = _sum_weights(words[: self.depth], mask, 0, np.zeros_like(sums))
            history = _sum_weights(words[self.depth :], mask, history, sums)
            pieces.append((piece, sums, history))
        return pieces

    def merge(self, digest: list[_Piece]) -> None:
        for piece, sums, history in digest:
            words, mask = self._masked(piece[: self.depth])
            after_first = _sum_weights(words[: self.depth], mask, self._history, sums)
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
class BlockWeights(GroupedCheck, FieldCheck, SamplingCheck):
    """The spread and the dependence of the numbers of ones in blocks of 8, 16, 32, ... words."""

    name = "block-weights"
    group = "bits"
    meaning = "Sums over long stretches are tied together, so the error bars of averages are false."

    n: int = parameter(2**22, _FEWEST, MOST_TRIALS)
    s: int = parameter(64, 1, 64)
    levels: int = parameter(20, 1, 22)  # a block of more would overflow

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.one_in > 1 and self.levels > _MOST_SAMPLED_LEVELS:
            raise ValueError(f"with one_in, levels must be at most {_MOST_SAMPLED_LEVELS}")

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
        for piece in _in_pieces(self.sampled(block, _SHORTEST_BLOCK)):
            words, shift, mask = self.field(piece)
            excesses = _block_excesses(words, words.dtype.type(mask << shift))
            _sum_block_weights(excesses, self._sums, self._levels, self._squares)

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
