"""NaN, infinity and values that the target cannot give."""

from collections.abc import Callable

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.checks.samples._pictures import marked_along
from rngaudit.checks.samples._plain_piles import integer_limit
from rngaudit.core._phrases import values_counted
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._target import Mask


class ImpossibleValues(SampleCheck):
    name = "impossible-values"
    meaning = "One such value can turn a whole simulation into NaN, or index outside an array."

    def of_draws(
        self, raw: Values, impossible: Mask, describe: Callable[[Values], str] | None = None
    ) -> Outcome:
        """An exact argument: a sound sampler gives none."""
        places = np.flatnonzero(impossible)
        if not len(places):
            summary = "Every value is finite and possible under the target."
            return Outcome(summary=summary, statistic=0, log_p=0.0)
        wrong = raw[places]
        nans = infinities = 0
        if wrong.dtype.kind == "f":
            largest = np.abs(wrong).reshape(len(wrong), -1).max(axis=1)  # of each vector
            nans, infinities = int(np.isnan(largest).sum()), int(np.isinf(largest).sum())
        kinds = {
            "NaN": nans,
            "infinite": infinities,
            "impossible under the target": len(places) - nans - infinities,
        }
        listed = " and ".join(
            f"{values_counted(count)} {'is' if count == 1 else 'are'} {kind}"
            for kind, count in kinds.items()
            if count
        )
        value = wrong[:1].tolist()[0]
        limit = integer_limit(value)
        shown = describe(wrong[0]) if describe else f"{value!r:.60}{f' ({limit})' if limit else ''}"
        first = f"{shown}, at index {places[0]:,}"
        return Outcome(
            summary=f"Of {len(raw):,} drawn, {listed}: the first is {first}.",
            statistic=len(places),
            log_p=-np.inf,
            clarity=Clarity.ROOT_CAUSE,
            details={"nan": nans, "infinite": infinities, "first_index": places[0]},
            figures=[marked_along("Impossible values along the sample", impossible)],
        )
