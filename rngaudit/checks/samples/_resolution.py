"""Coarse resolution: more ties than the output's rounding explains."""

import math

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import log_binomial_at_least
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.distributions._continuous_law import ContinuousLaw
from rngaudit.distributions._reference_law import ReferenceLaw
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample

_SINGLE_BITS = 24
_CDF_ERROR = 1e-15
_LOG_SAFETY = 50  # the reference understates the chance of the marked values once in e**50


def effective_bits(sample: Sample) -> float:
    """Two draws are equal once in 2**bits. With no ties, the most that the sample could show."""
    pairs = sample.size * (sample.size - 1) / 2
    return abs(math.log2(max(sample.tie_rate, 1 / pairs)))


def _chance_of(sample: Sample, marked: Values) -> float:
    """At most this much of the law falls on the marked values."""
    law = sample.law
    if isinstance(law, ReferenceLaw):
        below, through = law.counts(marked)
        seen = float(np.sum(through - below))
        return (math.sqrt(seen + _LOG_SAFETY / 2) + math.sqrt(_LOG_SAFETY / 2)) ** 2 / len(
            law.draws
        )
    if isinstance(law, ContinuousLaw) and law.widened:
        # Only the output's own dtype excuses ties, and text has none.
        singles_suffice = sample.bits <= _SINGLE_BITS
        if law.rounding.printed is None or not singles_suffice:
            law = law.as_float64(keep_limits=singles_suffice)
    below, through = law.loose_cells(marked)
    return float(np.nansum(np.maximum(through - below, 0) + _CDF_ERROR))


def _fills_its_range(sample: Sample) -> bool:
    """Integers that skip none in their bulk are not coarse, however few of them come up."""
    if not sample.law.exact_integers:
        return False
    low, high = sample.place_of_rank(np.array([sample.size // 10, sample.size * 9 // 10]))
    return bool(int(sample.distinct[high]) - int(sample.distinct[low]) == high - low > 0)


class Resolution(SampleCheck):
    name = "resolution"
    meaning = "Ties appear that should not, and fine structure is lost."

    def examine(self, sample: Sample) -> Outcome:
        """Mark the values of a few draws. How many of the other draws hit them is binomial."""
        bits = effective_bits(sample)
        details = {"effective_bits": bits, "distinct": len(sample.distinct)}
        if not sample.has_ties:
            summary = (
                f"No two values are equal, which shows about {bits:.0f} effective bits or more."
            )
            return Outcome(summary=summary, statistic=bits, log_p=0.0, details=details)
        marks = min(sample.size // 2, 2 ** max(sample.bits - 10, 10))
        marked = np.unique(sample.values[np.arange(marks) * sample.size // marks])
        trials = sample.size - marks
        hits = int(sample.counts[sample.distinct.searchsorted(marked)].sum()) - marks
        allowed = len(marked) * sample.grain
        if hits > trials * allowed:  # otherwise the CDF cannot change the answer
            allowed += _chance_of(sample, marked)
        distinct = f"{len(sample.distinct):,} distinct among {sample.size:,}"
        # One large atom makes many ties too, and another check names it.
        widespread = (
            hits > 1.5 * trials * allowed and np.median(np.repeat(*[sample.counts] * 2)) > 1
        )
        flaw = (
            f"Values are too coarse, or come from a small pool: {bits:.1f} effective bits "
            f"({distinct}), where {sample.bits} bits or all that the target allows are required."
        )
        if isinstance(sample.law, ContinuousLaw) and sample.law.widened:
            flaw = f"{flaw[:-1]}; all are float32 numbers, held as float64."
        if _fills_its_range(sample):
            flaw, widespread = f"Values keep to only part of the target's range: {distinct}.", False
        return Outcome(
            summary=f"Values have {bits:.1f} effective bits: {distinct}.",
            flaw=flaw,
            statistic=bits,
            log_p=log_binomial_at_least(hits, trials, allowed) if hits > trials * allowed else 0.0,
            clarity=Clarity.PERIOD if widespread else Clarity.SYMPTOM,
            details=details,
        )
