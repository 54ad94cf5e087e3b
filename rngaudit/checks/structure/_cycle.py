"""Cycle detection on the stream, in constant memory."""

import math
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import ENDLESS, BlockCheck, Clarity, Outcome, parameter
from rngaudit.core._block import Block, Origin
from rngaudit.core._phrases import counted
from rngaudit.core._stream import Words, word_dtype
from rngaudit.results import _figures

_MATCHED_BITS = 256
_FIRST_MOVING_ANCHOR = 16
_GROWTH = 4


def _first_match(values: Words, pattern: Words) -> int | None:
    starts = np.flatnonzero(values[: max(len(values) - len(pattern) + 1, 0)] == pattern[0])
    for index in range(1, len(pattern)):
        if not len(starts):
            break
        starts = starts[values[starts + index] == pattern[index]]
    return int(starts[0]) if len(starts) else None


@dataclass(kw_only=True)
class Cycle(BlockCheck):
    """Whether the stream starts to repeat itself.

    It watches for its opening words to come again and, as in Brent's method, for the words at
    position a = 16, 64, 256, ... to come again before 4 a, which finds a cycle after a run-in.
    """

    name = "cycle"
    group = "structure"
    meaning = "Beyond one period a simulation only replays itself, and its error bars are false."

    n: int = parameter(2**25, 512, ENDLESS)

    @property
    def wanted(self) -> int:
        return self.n

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._span = max(16, math.ceil(_MATCHED_BITS / math.log2(origin.modulus)))
        self._tail: Words = np.empty(0, word_dtype(origin.modulus))
        self._anchors: dict[int, Words] = {}
        self._next_anchor = 0
        self._found: tuple[int, int] | None = None  # where the words come again, and from where

    def absorb(self, block: Block) -> None:
        # The seam between two blocks is searched apart, to spare a copy of the whole block.
        overlap = self._span - 1
        seam = np.concatenate((self._tail, block.values[:overlap]))
        self._search(seam, self.seen - len(self._tail))
        self._search(block.values, self.seen)
        self._tail = (block.values if len(block) > overlap else seam)[-overlap:].copy()

    def _search(self, values: Words, begin: int) -> None:
        if self._found:
            return
        while (index := self._next_anchor - begin) + self._span <= len(values):
            self._anchors[self._next_anchor] = values[index : index + self._span].copy()
            self._next_anchor = self._next_anchor * _GROWTH or _FIRST_MOVING_ANCHOR
        matches = []
        for anchor, pattern in self._anchors.items():
            first = max(anchor + 1 - begin, 0)
            last = _GROWTH * anchor - begin if anchor else len(values)
            if last >= first:
                match = _first_match(values[first : last + self._span], pattern)
                if match is not None:
                    matches.append((begin + first + match, anchor))
        self._found = min(matches, default=None)

    def report(self) -> list[Outcome]:
        self.require(2 * self._span)
        if self._found is None:
            return [Outcome(summary=f"No cycle shows within {self.seen:,} words.", log_p=0.0)]
        again, anchor = self._found
        period, pattern = again - anchor, self._anchors[anchor]
        summary = f"The stream repeats after {counted(period, 'word')}"
        summary += f" (it is {pattern[0]} every time)" if period == 1 else ""
        summary += f", from word {anchor:,} at the latest." if anchor else "."
        uniforms = pattern / float(self.origin.modulus)
        figure = _figures.curves(
            "The words that come again",
            ("offset", "u"),
            np.arange(self._span),
            {f"from word {anchor:,}, and again from word {again:,}": uniforms},
        )
        outcome = Outcome(
            summary=summary,
            statistic=period,
            # Two anchors are live at a time.
            log_p=math.log(2 * self.n) - self._span * math.log(self.origin.modulus),
            clarity=Clarity.PERIOD,
            details={"period": period, "run_in_at_most": anchor},
            figures=[figure],
        )
        return [outcome]
