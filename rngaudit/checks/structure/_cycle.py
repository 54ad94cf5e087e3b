"""Cycle detection on the stream, in constant memory."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.checks._base import ENDLESS, BlockCheck, Clarity, Outcome, parameter
from rngaudit.checks.symbols._views import View
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._phrases import counted
from rngaudit.core._stream import Words, word_dtype
from rngaudit.results import _figures

_MATCHED_BITS = 256
_FIRST_MOVING_ANCHOR = 16
_GROWTH = 4
_DENSE = 2**18
_TILE = 4096


@kernel
def _holds_any(values: Words, wanted: Words) -> bool:
    for start in range(0, len(values), _TILE):
        tile, found = values[start : start + _TILE], False
        for value in wanted:
            for index in range(len(tile)):
                found |= tile[index] == value
        if found:
            return True
    return False


def _first_match(values: Words, pattern: Words) -> int | None:
    starts = np.flatnonzero(values[: max(len(values) - len(pattern) + 1, 0)] == pattern[0])
    for index in range(1, len(pattern)):
        if not len(starts):
            break
        starts = starts[values[starts + index] == pattern[index]]
    return int(starts[0]) if len(starts) else None


class _Past:
    """All of the first words, then every second, every fourth and so on: as many each octave."""

    def __init__(self, dtype: Any) -> None:
        self._dtype = dtype
        self._octaves: list[Words] = []

    def _pieces(self, start: int, stop: int) -> Iterator[tuple[Words, int, int]]:
        """The kept words between two places, with the place of the first and their spacing."""
        for octave in range(
            (start // _DENSE).bit_length(), ((stop - 1) // _DENSE).bit_length() + 1
        ):
            if octave == len(self._octaves):
                self._octaves.append(np.empty(_DENSE, self._dtype))
            first = -(-max(start, (_DENSE << octave) // 2 if octave else 0) >> octave)
            last = min(-(-stop >> octave), _DENSE)
            yield self._octaves[octave][first:last], first << octave, 1 << octave

    def keep(self, values: Words, begin: int) -> None:
        for kept, first, spacing in self._pieces(begin, begin + len(values)):
            kept[:] = values[first - begin :: spacing][: len(kept)]

    def first_difference(self, values: Words, begin: int) -> int | None:
        """The first kept place at which ``values`` differ from the words from ``begin`` on."""
        for kept, first, spacing in self._pieces(begin, begin + len(values)):
            differ = kept != values[first - begin :: spacing][: len(kept)]
            if differ.any():
                return first + spacing * int(differ.argmax())
        return None

    def opening(self, start: int, stop: int) -> Words | None:
        return self._octaves[0][start:stop] if stop <= _DENSE else None


@dataclass(kw_only=True)
class Cycle(BlockCheck):
    """Whether the stream starts to repeat itself.

    It watches for its opening words to come again and, as in Brent's method, for the words at
    position a = 16, 64, 256, ... to come again before 4 a, which finds a cycle after a run-in.
    A match is a cycle only if the words go on matching to the end.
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
        self._past = _Past(word_dtype(origin.modulus))
        self._broken: int | None = None  # where the original and its repetition were seen to part

    def absorb(self, block: Block) -> None:
        if not len(block):
            return
        # The seam between two blocks is searched apart, to spare a copy of the whole block.
        overlap = self._span - 1
        seam = np.concatenate((self._tail, block.values[:overlap]))
        self._search(seam, self.seen - len(self._tail))
        self._search(block.values, self.seen)
        self._tail = (block.values if len(block) > overlap else seam)[-overlap:].copy()
        self._past.keep(block.values, self.seen)
        if self._found and self._broken is None:
            again, anchor = self._found
            skip = max(again - self.seen, 0)
            begin = self.seen + skip - (again - anchor)
            self._broken = self._past.first_difference(block.values[skip:], begin)

    def _search(self, values: Words, begin: int) -> None:
        if self._found:
            return
        while (index := self._next_anchor - begin) + self._span <= len(values):
            self._anchors[self._next_anchor] = values[index : index + self._span].copy()
            self._next_anchor = self._next_anchor * _GROWTH or _FIRST_MOVING_ANCHOR
        live = {a: words for a, words in self._anchors.items() if not a or _GROWTH * a >= begin}
        firsts = np.array([pattern[0] for pattern in live.values()], values.dtype)
        if not _holds_any(values, firsts):
            return
        matches = []
        for anchor, pattern in live.items():
            first = max(anchor + 1 - begin, 0)
            last = _GROWTH * anchor - begin if anchor else len(values)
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
        # Two anchors are live at a time.
        log_p = math.log(2 * self.n) - self._span * math.log(self.origin.modulus)
        view = View(self.origin)
        is_brief = anchor and _GROWTH * (self.seen - again) < period
        if self._broken is not None or is_brief:
            stretches = (view.stretch(start, start + self._span) for start in (anchor, again))
            summary = "The {}s at {} come again at {}".format(view.noun, *stretches)
            ending = ", but the input does not go on repeating." if self._broken else "."
            return [Outcome(summary=summary + ending, statistic=period, log_p=log_p)]
        summary = f"The stream repeats after {counted(period, view.noun)}"
        if period == 1:
            name = view.name(pattern[0]) if pattern[0] or view.noun != "word" else 0
            summary += f" (it is {name} every time)"
        elif self.origin.symbols.packed_bits:
            summary += (
                f" (every {counted(self._in_symbols(anchor, period), self.origin.symbols.noun)})"
            )
        place = self.origin.symbols.place(view.own(anchor))
        summary += f", from {place} at the latest." if anchor else "."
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
            log_p=log_p,
            # A source that goes dead later on is better told by where its last run begins.
            clarity=Clarity.SYMPTOM if period == 1 and anchor else Clarity.PERIOD,
            details={"period": period, "run_in_at_most": anchor},
            figures=[figure],
        )
        return [outcome]

    def _in_symbols(self, anchor: int, period: int) -> int:
        """Bits or bytes may repeat sooner than the words that they are packed into."""
        per_word = self.origin.symbols_per_word
        words = self._past.opening(anchor, anchor + period)
        if words is None:
            return period * per_word
        bits = np.unpackbits(Block(words, self.origin).bit_stream).reshape(period * per_word, -1)
        lengths = (period << power for power in range(per_word.bit_length()))
        return next(size for size in lengths if np.array_equal(bits, np.roll(bits, size, axis=0)))
