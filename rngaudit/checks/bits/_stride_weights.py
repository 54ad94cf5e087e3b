"""How many bits differ between words a fixed distance apart, which exposes hashed counters."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE
from rngaudit.checks._search import Latest, SearchCheck, Windows
from rngaudit.checks.laws._sign_sums import log_spread_two_sided
from rngaudit.checks.laws._tails import among, log_binomial_two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._stream import Words
from rngaudit.results import _figures

_WINDOWS = 64
_ODD_STRIDES = (3, 5, 6, 7)


@kernel
def _weight_moments(earlier: Words, later: Words) -> tuple[int, int]:
    total = squares = np.uint64(0)
    for index in range(len(later)):
        weight = np.uint32(popcount(earlier[index] ^ later[index]))
        total += weight
        squares += np.uint32(weight * weight)
    return total, squares  # type: ignore[return-value]


@dataclass(frozen=True)
class _Stride:
    """The xors at one stride, which are independent uniform words although their terms overlap."""

    stride: int
    bits: int
    pairs: int
    total: int
    squares: int

    @property
    def spread(self) -> float:
        """The mean square of the ones less the zeros, over its due."""
        due = self.pairs * self.bits
        return (4 * self.squares - 4 * self.bits * self.total + due * self.bits) / due

    def claims(self) -> Iterator[tuple[float, str, "_Stride"]]:
        subject = f"Words {self.stride:,} apart" if self.stride > 1 else "Neighbouring words"
        yield (
            log_binomial_two_sided(self.total, self.pairs * self.bits, 0.5),
            f"{subject} differ in {self.total / self.pairs:.4f} bits on average, "
            f"where chance gives {self.bits / 2:g}",
            self,
        )
        yield (
            log_spread_two_sided(self.spread, self.pairs),
            f"{subject} differ in a number of bits whose mean squared distance from "
            f"{self.bits / 2:g} is {self.spread:.4f} times what chance gives",
            self,
        )


@dataclass(kw_only=True)
class StrideWeights(SearchCheck):
    """The mean and the spread of the number of ones in x[n] xor x[n + 2**k]."""

    name = "stride-weights"
    group = "bits"
    meaning = (
        "Words a fixed distance apart resemble each other, as when a counter is hashed too "
        "weakly. Work laid out in blocks of that size is correlated."
    )

    pairs: int = parameter(2**21, 256, 2**24)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._latest = Latest(self.pairs)
        self._windows = Windows(_WINDOWS, self.pairs // _WINDOWS, origin.bits)

    @property
    def needed(self) -> int:
        return 128

    def absorb(self, block: Block) -> None:
        self._latest.add(block)
        self._windows.add(block.words)

    def _strides(self) -> Iterator[_Stride]:
        def measured(words: Words, shift: int, stride: int) -> _Stride:
            total, squares = _weight_moments(words[:-shift], words[shift:])
            return _Stride(stride, self.origin.bits, len(words) - shift, int(total), int(squares))

        words, rows = self._latest.block.words, self._windows.rows
        near = sorted([*_ODD_STRIDES, *(1 << k for k in range(len(words).bit_length() - 2))])
        for stride in near:
            yield measured(words, stride, stride)
        spaced = rows.ravel().astype(words.dtype, copy=False)
        for apart in (1 << k for k in range(len(rows).bit_length() - 1)):
            if apart * self._windows.spacing > near[-1]:
                yield measured(spaced, apart * rows.shape[1], apart * self._windows.spacing)

    def search(self) -> Outcome:
        strides = list(self._strides())
        claims = [claim for stride in strides for claim in stride.claims()]
        log_p, claim, worst = min(claims, key=lambda claim: claim[0])
        outcome = Outcome(
            summary=f"{claim}; that is the most unusual of {len(strides)} strides.",
            flaw=f"{claim}, over {worst.pairs:,} pairs.",
            statistic=worst.spread,
            log_p=among(log_p, len(claims)),
            details={"stride": worst.stride},
        )
        if among(log_p, len(claims)) < LOG_WORTH_A_FIGURE:
            figure = _figures.bars(
                "How widely the number of differing bits varies",
                ("distance between the words", "mean square, over what chance gives"),
                [each.stride for each in strides],
                [each.spread for each in strides],
                1.0,
                spread=[math.sqrt(2 / each.pairs) for each in strides],
            )
            outcome.figures.append(figure)
        return outcome
