"""Bytes or symbols that repeat the one before, or are correlated with it."""

import math
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._causes import LOG_WORTH_A_FIGURE, Cause, Direct, share_gain
from rngaudit.checks.laws._tails import log_binomial_two_sided, log_normal_two_sided
from rngaudit.checks.symbols._tallies import Tally, TallyCheck
from rngaudit.checks.symbols._views import View, fair_share, percent, small_view
from rngaudit.core._block import Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Bytes, Words
from rngaudit.results import _figures

_KURTOSIS = 5.04  # of a sum of n products of centred neighbours, times n; less for few values
_TILE = 2**15  # products of bytes that 32 bits can sum


@kernel
def _sums(data: Bytes) -> tuple[int, int, int, int]:
    """From the second on: those equal to the one before, and the sums of x, x*x and x*before."""
    repeats = linear = squares = products = 0
    for start in range(0, len(data) - 1, _TILE):
        earlier, later = data[start : start + _TILE], data[start + 1 : start + _TILE + 1]
        a = b = c = d = np.int32(0)
        for index in range(len(later)):
            x, before = np.int32(later[index]), np.int32(earlier[index])
            a = np.int32(a + (x == before))
            b = np.int32(b + x)
            c = np.int32(c + x * x)
            d = np.int32(d + x * before)
        repeats, linear = repeats + int(a), linear + int(b)
        squares, products = squares + int(c), products + int(d)
    return repeats, linear, squares, products


def log_neighbour_products(total: float, pairs: int, size: int) -> float:
    """Two-sided, for the sum of the products of neighbours, each less the middle of the range."""
    score = max(abs(total) - 0.5, 0) / ((size**2 - 1) / 12) / math.sqrt(pairs)
    return log_normal_two_sided(score, _KURTOSIS / pairs)


class _Sums(Tally):
    def __init__(self, view: View) -> None:
        super().__init__(view)
        self._sums = np.zeros(4, object)
        self._first = self._last = 0

    def add(self, elements: Words) -> None:
        x = int(elements[0])
        if self.count:
            self._sums += [x == self._last, x, x * x, x * self._last]
        else:
            self._first = x
        self._sums += [int(part) for part in _sums(elements)]
        self._last = int(elements[-1])

    def outcomes(self) -> list[Direct]:
        ordered = self.view.size > 2 and not self.view.origin.symbols.labels
        return [self._repeats(), self._correlation()] if ordered else [self._repeats()]

    def _repeats(self) -> Direct:
        view, repeats, pairs = self.view, int(self._sums[0]), self.count - 1
        chance = 1 / view.size
        outcome = Direct(
            summary=view.say(
                f"Of {self.count:,} {view.noun}s, {repeats:,} ({percent(repeats / pairs, chance)}) "
                f"repeat the {view.noun} before, where {fair_share(chance)} is fair."
            ),
            statistic=repeats / pairs,
            log_p=log_binomial_two_sided(repeats, pairs, chance),
            cause=Cause.NEIGHBOURS,
            gain=float(share_gain(repeats, pairs, chance)),
            details={"repeats": repeats},
        )
        if (outcome.log_p or 0) < LOG_WORTH_A_FIGURE:
            title, axes = f"How often a {view.noun} repeats the one before", ("", "times")
            outcome.figures = [_figures.bars(title, axes, ["repeats"], [repeats], pairs * chance)]
        return outcome

    def _correlation(self) -> Direct:
        view, pairs, top = self.view, self.count - 1, self.view.size - 1
        _, later, later_squares, products = (int(part) for part in self._sums)
        earlier = later + self._first - self._last
        earlier_squares = later_squares + self._first**2 - self._last**2
        centred = (4 * products - 2 * top * (earlier + later) + pairs * top**2) / 4
        scatter = (pairs * earlier_squares - earlier**2) * (pairs * later_squares - later**2)
        correlation = (pairs * products - earlier * later) / math.sqrt(scatter or 1)
        noise = 1 / math.sqrt(pairs)
        outcome = Direct(
            summary=view.say(
                f"Each {view.noun} has correlation {correlation:.2g} with the one before, "
                f"where chance gives about {noise:.1g}."
            ),
            statistic=correlation,
            log_p=log_neighbour_products(centred, pairs, view.size),
            cause=Cause.NEIGHBOURS,
            gain=-pairs / 2 * math.log1p(-min(correlation**2, 1 - 1 / view.size**2)),
            details={"correlation": correlation},
        )
        if (outcome.log_p or 0) < LOG_WORTH_A_FIGURE:
            title, name = f"Correlation of neighbouring {view.noun}s", "with the one before"
            outcome.figures = [
                _figures.bars(title, ("", "correlation"), [name], [correlation], 0, spread=noise)
            ]
        return outcome


@dataclass(kw_only=True)
class SymbolNeighbours(TallyCheck):
    """Whether a byte or symbol repeats the one before at the fair rate, and is uncorrelated."""

    name = "symbol-neighbours"
    group = "dependence"
    meaning = "Each value hints at the next, as when a source is read faster than it changes."
    fewest = 64

    def tallies(self, origin: Origin) -> list[Tally]:
        return [_Sums(small_view(origin))]
