"""The estimate of pi from bytes that users of ``ent`` know."""

import math
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import Clarity, Skip
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE, Cause, Direct
from rngaudit.checks.laws._tails import log_binomial_two_sided
from rngaudit.checks.symbols._tallies import Tally, TallyCheck, Tiles
from rngaudit.checks.symbols._views import BytesView, View, has_bytes, percent
from rngaudit.core._block import Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Bytes, Words
from rngaudit.results import _figures

_RADIUS = 2**24 - 1
# The points of the grid in the quarter circle, those on its axes included; right to 1e-10.
CHANCE = (math.pi / 4 * _RADIUS**2 + _RADIUS) / 2**48


@kernel
def _count_inside(data: Bytes) -> int:
    inside = 0
    for point in range(len(data) // 6):
        at = 6 * point
        x = np.int64(data[at]) << 16 | np.int64(data[at + 1]) << 8 | np.int64(data[at + 2])
        y = np.int64(data[at + 3]) << 16 | np.int64(data[at + 4]) << 8 | np.int64(data[at + 5])
        inside += 1 if x * x + y * y <= _RADIUS * _RADIUS else 0
    return inside


class _Points(Tally):
    def __init__(self, view: View) -> None:
        super().__init__(view)
        self._tiles, self._inside = Tiles(6), 0

    def add(self, elements: Words) -> None:
        self._inside += sum(_count_inside(points) for points in self._tiles.cut(elements))

    def outcomes(self) -> list[Direct]:
        points = self.count // 6
        share = self._inside / points
        outcome = Direct(
            summary=self.view.say(
                f"Of {points:,} points made from six {self.view.noun}s each, "
                f"{percent(share, CHANCE)} lie in the quarter circle, where "
                f"{percent(CHANCE, share)} is fair, so they put pi at {4 * share:.6f}."
            ),
            statistic=4 * share,
            log_p=log_binomial_two_sided(self._inside, points, CHANCE),
            cause=Cause.NEIGHBOURS,
            clarity=Clarity.SYMPTOM,
        )
        if (outcome.log_p or 0) < LOG_WORTH_A_FIGURE:
            names, counts = ["inside", "outside"], [self._inside, points - self._inside]
            fair = [points * CHANCE, points * (1 - CHANCE)]
            title, spread = "Points and the quarter circle", math.sqrt(fair[0] * (1 - CHANCE))
            outcome.figures = [
                _figures.bars(title, ("", "points"), names, counts, fair, spread=spread)
            ]
        return [outcome]


@dataclass(kw_only=True)
class BytePi(TallyCheck):
    """Whether points made from six bytes each give the right estimate of pi."""

    name = "byte-pi"
    group = "dependence"
    meaning = "A simple Monte Carlo estimate from these bytes is further off than chance allows."
    fewest = 96

    def tallies(self, origin: Origin) -> list[Tally]:
        if not has_bytes(origin):
            raise Skip("Needs whole bytes.")
        return [_Points(BytesView(origin))]
