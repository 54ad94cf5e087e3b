"""Values at the start or the end of a call that differ from the rest."""

import math

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.checks.samples._two_sample import log_share_p
from rngaudit.core._phrases import expecting
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample

_FEWEST_CALLS = 4


def _worst_crowding(sample: Sample, indices: Values) -> tuple[float, str, dict[str, float]]:
    """Of the values at ``indices``: too many at or below one of them, or at or above it."""
    chosen, calls = np.sort(sample.values[indices]), len(indices)
    ours, everyone = (
        np.append(part.searchsorted(chosen, "right"), len(part) - part.searchsorted(chosen))
        for part in (chosen, sample.ordered)
    )
    expected = everyone * calls / sample.size
    # The bound is two-sided, and each side is tried on its own here.
    log_ps = log_share_p(ours, everyone, calls, sample.size)
    log_ps = np.where((ours > expected) & (log_ps < 0), log_ps - math.log(2), 0.0)
    worst = int(log_ps.argmin())
    where = f"at {'most' if worst < calls else 'least'} {sample.law.show(chosen[worst % calls])}"
    counts = {"count": ours[worst], "expected": expected[worst]}
    if chosen[0] == chosen[-1]:
        always = f"in all {calls:,} calls it is {sample.law.show(chosen[0])}"
        return among(log_ps[worst], 2 * calls), always, counts
    sentence = f"in {ours[worst]:,} of {calls:,} calls it is {where}, {expecting(expected[worst])}"
    return among(log_ps[worst], 2 * calls), sentence, counts


class CallEdges(SampleCheck):
    name = "call-edges"
    meaning = "Whoever draws few values at a time gets another distribution."

    def examine(self, sample: Sample) -> Outcome | None:
        """Given the values, those in any fixed places are a random subset: hypergeometric."""
        if sample.calls is None or len(sample.calls) < _FEWEST_CALLS:
            return None
        starts, stops = sample.calls, np.append(sample.calls[1:], sample.size)
        places = {"first": starts, "second": np.minimum(starts + 1, stops - 1), "last": stops - 1}
        found = {which: _worst_crowding(sample, indices) for which, indices in places.items()}
        which = min(found, key=lambda which: found[which][0])
        log_p, sentence, counts = found[which]
        alone = _worst_crowding(sample, (starts + stops) // 2)[0] > max(log_p / 4, -30)
        return Outcome(
            summary=f"Of the edges of a call, the {which} value is the least ordinary: {sentence}.",
            flaw=f"The {which} value of each call is unlike the rest: {sentence}."
            if alone
            else f"Short calls differ from long ones, even in their {which} value: {sentence}.",
            log_p=among(log_p, len(found)),
            clarity=Clarity.ROOT_CAUSE if alone else Clarity.SYMPTOM,
            details={"place": which, **counts},
        )
