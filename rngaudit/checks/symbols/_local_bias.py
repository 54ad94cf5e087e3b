"""A stretch of the input that is biased, though the whole may look fair."""

import math
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import ENDLESS, BlockCheck, Outcome, parameter
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE, Cause, Direct, share_gain
from rngaudit.checks.symbols._bit_counts import BitCounter, total
from rngaudit.checks.symbols._tallies import best_of
from rngaudit.checks.symbols._views import BitsView, View, fair_share, has_bits, percent
from rngaudit.checks.symbols._windows import Window, Windows
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Bytes
from rngaudit.results import _figures
from rngaudit.results._result import Figure

_MOST_WATCHED = 20  # faces or digits, each on its own
_COST_OF_ENDS = 8.0
_MOSTLY = 20
_FEWEST_POINTS, _MOST_POINTS = 40, 400


class _Share:
    """The share of a view's elements that have some ``quality``, along the input."""

    def __init__(self, view: View, quality: str, chance: float) -> None:
        self._view, self._quality, self._chance = view, quality, chance
        self._windows, self._total = Windows(view.per_word, chance), 0

    def add(self, counts: Bytes) -> None:
        self._windows.add(counts)
        self._total += total(counts)

    def outcome(self, words: int) -> Direct:
        view, chance = self._view, self._chance
        window, log_p = self._windows.least_likely()
        window = self._in_whole_lines(window)
        start, stop = window.start * view.per_word, window.stop * view.per_word
        inside, outside = stop - start, words * view.per_word - (stop - start)
        elsewhere = (self._total - window.count) / max(outside, 1)
        seen = (
            f"{view.stretch(start, stop)}, {percent(window.count / inside, chance)} of the "
            f"{view.noun}s {self._quality}, where {fair_share(chance)} is fair"
        )
        if outside:
            seen += f" and the rest of the input has {elsewhere:.1%}"
        gain = float(share_gain(window.count, inside, chance))
        gain -= 2 * math.log(words / (window.stop - window.start)) + _COST_OF_ENDS
        # A stretch explains nothing if the rest leans the same way, or there is hardly a rest.
        lean = window.count / inside - chance
        is_local = _MOSTLY * outside > inside and 2 * (elsewhere - chance) * lean < lean**2
        outcome = Direct(
            summary=f"In the least even stretch, {seen}.",
            flaw=f"At {seen}.",
            statistic=window.count / inside,
            log_p=log_p,
            cause=Cause.LOCAL,
            gain=gain if is_local else 0.0,
            details={"start": view.own(start), "stop": view.own(stop)},
        )
        if log_p < LOG_WORTH_A_FIGURE:
            outcome.figures = [self._along(window, outcome.details)]
        return outcome

    def _in_whole_lines(self, window: Window) -> Window:
        """A fault in some lines of text is not said to reach into their neighbours by chance."""
        origin = self._view.origin
        line = origin.symbols.per_line / origin.symbols_per_word
        if not line:
            return window
        first, last = round(window.start / line) * line, round(window.stop / line) * line
        moved = abs(first - window.start) + abs(last - window.stop)
        if 5 * moved > window.stop - window.start:
            return window
        return self._windows.within(math.ceil(first), math.floor(last)) or window

    def _along(self, window: Window, place: dict[str, int]) -> Figure:
        view, symbols = self._view, self._view.origin.symbols
        totals, cell = self._windows.profile()
        quarter = (window.stop - window.start) // cell // 4  # long steps make the fault stand out
        step = max(1, len(totals) // _MOST_POINTS, min(quarter, len(totals) // _FEWEST_POINTS))
        counts, trials = np.diff(totals[::step]), step * cell * view.per_word
        middles = [view.own((2 * index + 1) * trials // 2) for index in range(len(counts))]
        return _figures.along(
            f"The share of {view.noun}s that {self._quality}, along the input",
            (symbols.axis, "%"),
            [symbols.number(middle) for middle in middles],
            100 * counts / trials,
            100 * self._chance,
            spread=100 * math.sqrt(self._chance * (1 - self._chance) / trials),
            stretch=(symbols.number(place["start"]), symbols.number(place["stop"] - 1)),
        )


@dataclass(kw_only=True)
class LocalBias(BlockCheck):
    """The stretch, of any length, in which the input is least fair, and where it is.

    It follows the ones and changes of bits, each face or digit, and the lower half of a range.
    """

    name = "local-bias"
    group = "dependence"
    meaning = "The source drifts or fails for a time, as while it warms up or is disturbed."

    n: int = parameter(2**25, 64, ENDLESS)

    @property
    def wanted(self) -> int:
        return self.n

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counter = BitCounter(origin) if has_bits(origin) else None
        self._of_bits = []
        if self._counter:
            bits = BitsView(origin)
            qualities = (f"are {bits.plural(1)}", "differ from the one before")
            self._of_bits = [_Share(bits, quality, 0.5) for quality in qualities]
        view, modulus = View(origin), origin.modulus
        spans = [(face, face) for face in range(modulus)] if 2 < modulus <= _MOST_WATCHED else []
        is_raw = origin.symbols.packed_bits or origin.symbols.noun == "word"
        if modulus > 3 and not (self._counter and is_raw):
            spans.append((0, modulus // 2 - 1))
        self._of_values = {
            (low, high): _Share(view, f"are {view.span(low, high)}", (high - low + 1) / modulus)
            for low, high in spans
        }

    def absorb(self, block: Block) -> None:
        if self._counter and len(block):
            for share, counts in zip(self._of_bits, self._counter.each(block.words), strict=True):
                share.add(counts)
        for (low, high), share in self._of_values.items():
            share.add((block.values == low if low == high else block.values <= high).view(np.uint8))

    def report(self) -> list[Outcome]:
        self.require(max(4, 64 // self.origin.symbols_per_word))
        shares = [*self._of_values.values(), *self._of_bits]
        return [best_of([share.outcome(self.seen) for share in shares])]
