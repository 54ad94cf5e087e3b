"""One value of a wide range that comes far too often, as a default or an error code does."""

import math
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import Skip
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE, Cause, Direct, share_gain
from rngaudit.checks.laws._tails import among, log_binomial_at_least
from rngaudit.checks.symbols._tallies import Tally, TallyCheck
from rngaudit.checks.symbols._views import View, percent
from rngaudit.core._block import Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._phrases import counted, expecting
from rngaudit.core._stream import Words
from rngaudit.results import _figures

_OPENING = 2**18


@kernel
def _count_each(elements: Words, watched: Words) -> tuple[int, int, int]:
    first = second = third = np.uint32(0)
    a, b, c = watched[0], watched[1], watched[2]
    for index in range(len(elements)):
        first = np.uint32(first + (elements[index] == a))
        second = np.uint32(second + (elements[index] == b))
        third = np.uint32(third + (elements[index] == c))
    return int(first), int(second), int(third)


class _Watch(Tally):
    """Counts the lowest value, the highest, and the commonest of the opening."""

    def __init__(self, view: View) -> None:
        super().__init__(view)
        self._opening: list[Words] = []
        self._settled: tuple[Words, np.ndarray] | None = None

    def add(self, elements: Words) -> None:
        if self._settled is None:
            self._opening.append(elements)
            if self.count + len(elements) >= _OPENING:
                self._settled, self._opening = self._from_opening(), []
        else:
            watched, counts = self._settled
            counts += _count_each(elements, watched)

    def _from_opening(self) -> tuple[Words, np.ndarray]:
        elements = np.concatenate(self._opening)
        values, counts = np.unique(elements[:_OPENING], return_counts=True)
        watched = np.array([0, self.view.size - 1, values[counts.argmax()]], elements.dtype)
        return watched, np.array(_count_each(elements, watched), np.int64)

    def outcomes(self) -> list[Direct]:
        view, n = self.view, self.count
        watched, counts = self._settled or self._from_opening()
        name, count = view.name(watched[counts.argmax()]), int(counts.max())
        chance = 1 / view.size
        seen = f"The {view.noun} {name} occurs {counted(count, 'time')} in {n:,}"
        due = expecting(n * chance)
        outcome = Direct(
            summary=f"{seen}, the most of those that were watched.",
            flaw=f"{seen} ({percent(count / n, chance)}), {due}.",
            statistic=count,
            log_p=among(log_binomial_at_least(count, n, chance), view.size),
            cause=Cause.ONE_VALUE,
            gain=float(share_gain(count, n, chance)) - math.log(view.size),
            details={"value": name},
        )
        if (outcome.log_p or 0) < LOG_WORTH_A_FIGURE:
            names, observed = [name, "all others together"], [count, n - count]
            title, axes = f"How often {name} occurs", (view.noun, "times")
            outcome.figures = [_figures.bars(title, axes, names, observed, [n * chance, n])]
        return [outcome]


@dataclass(kw_only=True)
class CommonValue(TallyCheck):
    """Whether one value of a wide range, such as 0, comes far too often.

    The p-value is that of the largest count over the whole range, however it was found.
    """

    name = "common-value"
    group = "uniformity"
    meaning = "One value stands in for others, as when a failed read gives 0 and is not noticed."

    def tallies(self, origin: Origin) -> list[Tally]:
        if origin.modulus <= 256:
            raise Skip("Every value of so small a range is counted by symbol-frequency.")
        return [_Watch(View(origin))]
