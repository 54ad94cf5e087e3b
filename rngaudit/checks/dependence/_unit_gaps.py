"""The distances between equal 16-bit units.

The first part of the stream suggests which distances are too common or too rare, and a bet on that
is settled on the rest. Given the past, each unit ends any open gap with a chance of 2**-16, so
the winnings of a sound stream have a mean of at most 1, and 1 / winnings is a p-value.
"""

import copy
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE
from rngaudit.checks.bits._units import FEWEST_UNITS, UNIT_VALUES, UnitCheck, Units
from rngaudit.checks.dependence._cell_numbers import CellCounts
from rngaudit.checks.laws._tails import among
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._phrases import amount
from rngaudit.core._stream import Bytes, Floats
from rngaudit.results import _figures

_POOLINGS = (1, 16, 256, 4096)  # the lengths in one class
_NEVER = 2**31  # the last place of a value that has not come up; places wrap at 2**32
_SHOWN_AROUND = 24


@kernel
def _count_gaps(units: Units, begin: Any, places: Any, low: Bytes, carries: Any) -> None:
    longest = np.uint32(len(low) - 1)
    for index in range(len(units)):
        place = np.uint32(begin + index)
        gap = min(np.uint32(place - np.uint32(1) - places[units[index]]), longest)
        places[units[index]] = place
        low[gap] = count = np.uint8(low[gap] + 1)
        if count == 0:
            carries[gap] += 256


@dataclass
class _Gaps:
    counts: CellCounts  # cell i is of length i + 1; the last is of all longer, or firsts
    places: NDArray[np.uint32]
    units: int = 0

    def observed_and_expected(self) -> Floats:
        met, ends = self.places[self.places != _NEVER], self.counts.totals()
        survived = np.minimum(np.uint32((self.units - 1) % 2**32) - met, len(ends) - 1)
        table = np.empty((2, len(ends) - 1))
        table[0] = ends[:-1]
        ends[-1] -= len(met)
        ends[:-1] += np.bincount(survived, minlength=len(ends))[1:]
        np.divide(np.cumsum(ends[::-1])[:0:-1], UNIT_VALUES, out=table[1])
        return table


@dataclass(frozen=True)
class _Bet:
    log_winnings: float
    pooling: int
    index: int  # of the class that stood out
    alone: bool  # on that class, not on all of them


@kernel
def _settle(first: Floats, rest: Floats) -> tuple[int, float, float]:
    """The class that stood out, and the log winnings on it alone and on all of them."""
    (observed, expected), (ends, due) = (first[0], first[1]), (rest[0], rest[1])
    ratios, index, largest, squares, noise = np.empty(len(ends)), 0, 0.0, 0.0, 0.0
    for each in range(len(ratios)):
        seen, mean = observed[each], expected[each]
        ratios[each] = (seen + 0.5) / (mean + 0.5)
        squares += (seen - mean) * (ratios[each] - 1)
        noise += mean / (mean + 0.5)
        if (seen - mean) ** 2 > largest * mean:  # Pearson's term bounds the deviance
            deviance = mean - seen + (seen * np.log(seen / mean) if seen else 0.0)
            if deviance > largest:
                index, largest = each, deviance
    belief, on_all = max(0.0, 1 - noise / max(squares, 1e-9)), 0.0
    for each in range(len(ratios) if belief else 0):
        stake = belief * (ratios[each] - 1)
        on_all += (ends[each] * np.log1p(stake) if ends[each] else 0.0) - due[each] * stake
    return index, ends[index] * np.log(ratios[index]) - due[index] * (ratios[index] - 1), on_all


def _bets(first: Floats, rest: Floats, pooling: int) -> Iterator[_Bet]:
    index, on_one, on_all = _settle(first, rest)
    yield _Bet(on_one, pooling, index, alone=True)
    yield _Bet(on_all, pooling, index, alone=False)


@dataclass(kw_only=True)
class UnitGaps(UnitCheck):
    """How often equal 16-bit units are 1, 2, ... ``longest`` units apart."""

    name = "unit-gaps"
    group = "dependence"
    meaning = (
        "Values return too often or too seldom after certain waits, so they are not independent."
    )

    longest: int = parameter(2**18, 16, 2**20)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._gaps = _Gaps(CellCounts(self.longest + 1), np.full(UNIT_VALUES, _NEVER, np.uint32))
        self._earlier: list[_Gaps] = []  # as they stood at the last two powers of two

    def absorb_groups(self, block: Block) -> None:
        gaps, counts = self._gaps, self._gaps.counts
        for piece in self.sampled(block, self.group_words):
            units = self.units(piece)
            while len(units):
                milestone = max(FEWEST_UNITS // 2, 1 << gaps.units.bit_length())
                taken, units = np.split(units, [milestone - gaps.units])
                _count_gaps(taken, gaps.units, gaps.places, counts.low_bytes, counts.carries)
                gaps.units += len(taken)
                if gaps.units == milestone:
                    self._earlier = [*self._earlier[-1:], copy.deepcopy(gaps)]

    def report(self) -> list[Outcome]:
        self.require_units()
        first = self._earlier[0].observed_and_expected()
        rest = self._gaps.observed_and_expected() - first

        def pooled(table: Floats, pooling: int) -> Floats:
            starts = np.arange(0, self.longest, pooling)
            return np.add.reduceat(table, starts, axis=1) if pooling > 1 else table

        bets = [bet for k in _POOLINGS for bet in _bets(pooled(first, k), pooled(rest, k), k)]
        best = max(bets, key=lambda bet: bet.log_winnings)
        log_p = among(-best.log_winnings, len(bets))
        # One class is the plainer account, if it holds most of the evidence.
        best = next((bet for bet in bets[::2] if bet.log_winnings > best.log_winnings / 2), best)
        ends, due = pooled(rest, best.pooling)
        shortest = best.index * best.pooling + 1
        longest = min(shortest + best.pooling - 1, self.longest)
        span = f"{shortest:,}" + (f" to {longest:,}" if longest > shortest else "")
        seen = (
            f"{ends[best.index]:,.0f} fresh gaps between equal 16-bit units are {span} units "
            f"long, where chance gives {amount(due[best.index])}."
        )
        widely = "The gaps between equal 16-bit units favour some lengths, and fresh ones agree."
        outcome = Outcome(
            summary=f"At the length that first stood out, {seen}",
            flaw=f"In all, {seen}" if best.alone else widely,
            statistic=best.log_winnings,
            log_p=log_p,
            details={"lengths": [shortest, longest]},
        )
        if log_p < LOG_WORTH_A_FIGURE:
            near = np.arange(len(ends))[max(best.index - _SHOWN_AROUND, 0) :][: 2 * _SHOWN_AROUND]
            title, axes = "Gaps between equal 16-bit units", ("length of the gap", "count")
            lengths = (near * best.pooling + 1).tolist()
            outcome.figures.append(_figures.bars(title, axes, lengths, ends[near], due[near]))
        return [outcome]
