"""Stretches inside the support where no value falls."""

import math

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.core._phrases import expecting
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample

_MOST_CANDIDATES = 16


def _candidates(sample: Sample) -> Values:
    """The values after which the widest gaps begin, going by the mean density between knots."""
    knots = sample.knots
    x = sample.distinct.astype(float)
    widths = np.diff(x)
    share = np.maximum.reduceat(widths, knots.places[:-1]) / np.diff(x[knots.places])
    chances = np.nan_to_num(share, nan=1.0) * (knots.below[1:] - knots.through[:-1])
    stretches = np.argsort(-chances, kind="stable")[:_MOST_CANDIDATES]
    starts, stops = knots.places[stretches], knots.places[stretches + 1]
    return np.array([a + widths[a:b].argmax() for a, b in zip(starts, stops, strict=True)])


class Gaps(SampleCheck):
    name = "gaps"
    meaning = "Some outcomes that should occur never do."

    def examine(self, sample: Sample) -> Outcome:
        if len(sample.distinct) < 2:
            return Outcome(summary="All values are equal, so none has a neighbour.", log_p=0.0)
        places = _candidates(sample)
        below, through = sample.law.loose_cells(sample.distinct[np.append(places, places + 1)])
        chances = below[len(places) :] - through[: len(places)]
        # The knots bound the chance too, which guards against a CDF that is erratic far out.
        stretch = np.searchsorted(sample.knots.places, places, "right")
        chances = np.fmin(chances, sample.knots.below[stretch] - sample.knots.through[stretch - 1])
        worst = int(chances.argmax())
        chance = max(float(chances[worst]), 0.0)
        low, high = sample.distinct[places[worst] : places[worst] + 2]
        ends = [sample.law.show(low), sample.law.show(high)]
        if ends[0] == ends[1]:
            ends = [repr(low.item()), repr(high.item())]
        sentence = (
            f"no value lies between {ends[0]} and {ends[1]}, {expecting(chance * sample.size)}"
        )
        beyond_grid = min(max(chance - 2 * (sample.grain + sample.law.error), 0.0), 1 - 1e-16)
        return Outcome(
            summary=f"At the widest gap, {sentence}.",
            flaw=f"Some values never come up: {sentence}.",
            statistic=chance * sample.size,
            log_p=among(sample.size * math.log1p(-beyond_grid), sample.size),
            clarity=Clarity.LOCATED,
            details={"count": 0, "expected": chance * sample.size},
        )
