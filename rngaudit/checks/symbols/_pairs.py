"""Which byte or symbol follows which."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._causes import LOG_WORTH_A_FIGURE, Cause, Direct, share_gain, table_gain
from rngaudit.checks.laws._equal_chances import equal_chances
from rngaudit.checks.laws._tails import among, log_binomial_at_least, log_binomial_at_most
from rngaudit.checks.symbols._byte_counts import count_pairs
from rngaudit.checks.symbols._tallies import Tally, TallyCheck
from rngaudit.checks.symbols._views import View, fair_share, percent, small_view
from rngaudit.core._block import Block, Origin
from rngaudit.core._phrases import amount, counted
from rngaudit.core._stream import Words
from rngaudit.results import _figures
from rngaudit.results._result import Figure

_MOST_ROWS = 64


def _log_uneven(counts: NDArray[np.int64]) -> float:
    """By the largest count, the smallest, and Pearson's statistic."""
    total, chance = int(counts.sum()), 1 / len(counts)
    most = log_binomial_at_least(counts.max(), total, chance)
    least = log_binomial_at_most(counts.min(), total, chance)
    log_extreme = among(min(most, least), 2 * len(counts))
    fit = equal_chances(counts)
    return among(min(log_extreme, fit.log_upper), 2) if fit else log_extreme


class _Table(Tally):
    """Pairs from even and from odd places are counted apart: those of one kind are independent."""

    def __init__(self, view: View) -> None:
        super().__init__(view)
        self._counts = np.zeros((2, 256, 256), np.int64)  # by place, second and first
        self._last = 0

    def read(self, block: Block) -> None:
        if len(block):
            elements = self.view.read(block)
            self._add(elements, self.view.pairs(block))
            self.count += len(elements)

    def add(self, elements: Words) -> None:
        self._add(elements, count_pairs(elements))

    def _add(self, elements: Words, even_pairs: NDArray[np.int32]) -> None:
        if self.count:
            self._counts[(self.count - 1) % 2, elements[0], self._last] += 1
        self._counts[self.count % 2] += even_pairs
        self._counts[1 - self.count % 2] += count_pairs(elements[1:])
        self._last = int(elements[-1])

    def outcomes(self) -> list[Direct]:
        size = self.view.size
        halves = self._counts[:, :size, :size].transpose(0, 2, 1)
        table = halves.sum(axis=0)
        log_p = among(min(_log_uneven(half.ravel()) for half in halves), 2)
        found = [self._of_pairs(table, log_p)]
        if size > 2 and not self.view.origin.symbols.labels:
            found.insert(0, self._of_steps(table))
        for outcome in found:
            if (outcome.log_p or 0) < LOG_WORTH_A_FIGURE:
                outcome.figures.append(self._map(table))
        return found

    def _of_steps(self, table: NDArray[np.int64]) -> Direct:
        """The steps from each to the next, around the range, are independent too."""
        view, pairs, chance = self.view, self.count - 1, 1 / self.view.size
        values = np.arange(view.size)
        steps = table[values[:, None], (values[:, None] + values) % view.size].sum(axis=0)
        step = int(share_gain(steps, pairs, chance).argmax())
        way = f"{step} above" if 2 * step <= view.size else f"{view.size - step} below"
        how = f"are {way} the one before, counting round the range"
        return Direct(
            summary=view.say(
                f"Of {self.count:,} {view.noun}s, {percent(steps[step] / pairs, chance)} "
                f"{how if step else 'repeat the one before'}, where {fair_share(chance)} is fair."
            ),
            statistic=steps[step] / pairs,
            log_p=_log_uneven(steps),
            cause=Cause.NEIGHBOURS,
            gain=table_gain(steps, pairs * chance),
            details={"step": step},
        )

    def _of_pairs(self, table: NDArray[np.int64], log_p: float) -> Direct:
        view = self.view
        starts, ends = table.sum(axis=1), table.sum(axis=0)
        expected = np.outer(starts, ends / starts.sum())  # so that uneven values gain nothing
        gains = share_gain(table, self.count, np.maximum(expected, 1e-9) / self.count)
        first, second = divmod(int(gains.argmax()), view.size)
        count = int(table[first, second])
        how = f"followed by {view.name(second)}"
        how = f"{how} on {counted(count, 'occasion')}" if count else f"never {how}"
        seen = (
            f"{view.name(first)} is {how}, "
            f"where their frequencies would give {amount(expected[first, second])}."
        )
        return Direct(
            summary=view.say(f"In the least even pair of neighbouring {view.noun}s, {seen}"),
            flaw=view.say(f"Pairs of neighbouring {view.noun}s are uneven: {seen}"),
            statistic=count,
            log_p=log_p,
            cause=Cause.NEIGHBOURS,
            gain=max(table_gain(table, expected), gains.max() - 2 * math.log(view.size)),
            details={"pair": [view.name(first), view.name(second)]},
        )

    def _map(self, table: NDArray[np.int64]) -> Figure:
        view = self.view
        width = next(w for w in range(-(-view.size // _MOST_ROWS), 257) if view.size % w == 0)
        width = width if width <= 4 else 1  # a prime number of values is drawn as it is
        side = view.size // width
        pooled = table.reshape(side, width, side, width).sum(axis=(1, 3))
        names = [view.name(start) for start in range(0, view.size, width)]
        title, axes = f"Which {view.noun} follows which", (f"next {view.noun}", view.noun)
        return _figures.heat_map(
            title, axes, pooled, pooled.mean(), "times", columns=names, rows=names
        )


@dataclass(kw_only=True)
class SymbolPairs(TallyCheck):
    """Whether every pair of neighbouring bytes or symbols, and every step, is equally common."""

    name = "symbol-pairs"
    group = "dependence"
    meaning = "Some values prefer or avoid certain successors, so each hints at the next."
    fewest = 64

    def tallies(self, origin: Origin) -> list[Tally]:
        return [_Table(small_view(origin))]
