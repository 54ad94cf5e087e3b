"""Words that come again soon."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import ENDLESS, Outcome, parameter
from rngaudit.checks._causes import Cause, Direct
from rngaudit.checks._sampling import SamplingCheck
from rngaudit.checks.laws._tails import log_binomial_at_least, log_binomial_at_most, smallest_of
from rngaudit.checks.symbols._views import View
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._phrases import amount, counted
from rngaudit.core._stream import Words, word_dtype
from rngaudit.results import _figures

_SLOTS = 4096
_TILE = 4 * _SLOTS


@kernel
def _slot(value: Any) -> Any:
    return np.uint64(value) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(52)


@kernel
def _any_filed(values: Words, recent: Words) -> bool:
    """Files the values, until one is there already."""
    for index in range(len(values)):
        value, slot = values[index], _slot(values[index])
        if recent[slot] == value:
            return True
        recent[slot] = value
    return False


@kernel
def _count_repeats(values: Words, before: Words, counts: NDArray[np.int64]) -> None:
    # A small hash table of recent words finds all lags at once. It may forget a word, so it can
    # miss a repeat, but never invents one.
    recent, places = np.zeros(_SLOTS, values.dtype), np.full(_SLOTS, -3 * _SLOTS, np.int64)
    is_busy = True
    for start in range(0, len(values), _TILE):
        tile = values[start : start + _TILE]
        # Wide words hardly ever repeat, and it is twice as fast to see that without places.
        if not is_busy and not _any_filed(tile, recent):
            continue
        if not (is_busy and start):
            earlier = values[start - _SLOTS : start] if start else before
            places.fill(-3 * _SLOTS)
            for index in range(len(earlier)):
                slot = _slot(earlier[index])
                recent[slot], places[slot] = earlier[index], start - len(earlier) + index
        is_busy = False
        for index in range(len(tile)):
            value, slot = tile[index], _slot(tile[index])
            if recent[slot] == value and start + index - places[slot] < len(counts):
                counts[start + index - places[slot]] += 1
                is_busy = True
            recent[slot], places[slot] = value, start + index


@dataclass(kw_only=True)
class Repeats(SamplingCheck):
    """Words that equal one of the ``lags`` before them."""

    name = "repeats"
    group = "dependence"
    meaning = "Values are reused or withheld, as by a stale buffer, so samples are not independent."

    n: int = parameter(2**25, 64, ENDLESS)
    lags: int = parameter(4096, 1, _SLOTS)

    @property
    def wanted(self) -> int:
        return self.n

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._before: Words = np.empty(0, word_dtype(origin.modulus))
        self._read = 0
        self._counts = np.zeros(min(self.lags, max(origin.modulus // 4, 1)) + 1, np.int64)

    def absorb(self, block: Block) -> None:
        for piece in self.sampled(block):
            _count_repeats(piece.values, self._before, self._counts)
            self._before = np.concatenate((self._before, piece.values[-_SLOTS:]))[-_SLOTS:]
            self._read += len(piece)

    def report(self) -> list[Outcome]:
        self.require(64)
        trials, chance, lags = self._read - 1, 1 / self.origin.modulus, len(self._counts) - 1
        lag = 1 + int(np.argmax(self._counts[1:]))
        most, total, next_door = (
            int(c) for c in (self._counts[lag], self._counts.sum(), self._counts[1])
        )
        mean, noun = trials * chance, View(self.origin).noun

        def seen(count: int, which: str, expected: float) -> str:
            return (
                f"Of {self._read:,} {noun}s, {count:,} equal {which}, "
                f"where chance gives {amount(expected)}."
            )

        at_lag = seen(most, f"the {noun} {counted(lag, 'place')} before", mean)
        in_all = seen(total, f"one of the {lags:,} before, at the least", lags * mean)
        in_a_row = seen(next_door, "the one before", mean)
        log_p, flaw = min(
            (smallest_of(log_binomial_at_least(most, trials, chance), lags), at_lag),
            (log_binomial_at_least(total, trials, lags * chance), in_all),
            (log_binomial_at_most(next_door, trials, chance), in_a_row),
        )
        outcome = Direct(
            summary=f"{in_a_row[:-1]}; of {lags:,} lags, {lag:,} showed the most, {most:,}.",
            flaw=flaw,
            statistic=most,
            log_p=smallest_of(log_p, 3),
            cause=Cause.NEIGHBOURS,
            gain=-log_p,
            details={"lag": lag},
        )
        if log_p < math.log(1e-4):
            shown = np.arange(max(1, lag - 16), min(lags, lag + 16) + 1)
            axes, band = ("lag", "repeats beyond chance"), 2.576 * math.sqrt(mean)
            excess = self._counts[shown] - mean
            outcome.figures.append(_figures.stems("Repeats by lag", axes, shown, excess, band))
        return [outcome]
