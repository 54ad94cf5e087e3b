"""Coarse resolution: more ties than the output's rounding explains."""

import math

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among, log_binomial_at_least
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.core._stream import Floats
from rngaudit.distributions._continuous_law import ContinuousLaw
from rngaudit.distributions._float_formats import BFLOAT16, FLOAT16
from rngaudit.distributions._reference_law import ReferenceLaw
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample

_SINGLE_BITS = 24
_LOOSE_STEPS = 6
_MOST_FINE_MARKS = 2**15
_FINE = (
    0.55  # rounding may add this share of the grain to the chance of a value that counts as fine
)
_FEWEST_TO_TELL_A_FORMAT = 16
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
    if isinstance(law, ContinuousLaw) and law.rounding.widened:
        # Only the output's own dtype excuses ties, and text has none.
        singles_suffice = sample.bits <= _SINGLE_BITS
        if law.rounding.printed is None or not singles_suffice:
            law = law.as_float64(keep_limits=singles_suffice)
    below, through = law.loose_cells(marked)
    return float(np.nansum(np.maximum(through - below, 0) + law.error))


def _blur(law: ContinuousLaw, x: Floats, density: Floats) -> Floats:
    """What rounding may add to a value's chance: in the output, or before ``loc`` was added."""
    own = _LOOSE_STEPS * np.maximum(*law.rounding.steps(x))
    return density * np.maximum(own, law.rounding.format.spacing(x - law.curve.loc))


def _fine_ties(sample: Sample) -> tuple[float, float] | None:
    """The same count among values whose rounding is finer than the grid: ln p, and their bits.

    Elsewhere the output's own rounding makes as many ties as one missing bit does.
    """
    law, knots = sample.law, sample.knots
    if not isinstance(law, ContinuousLaw) or law.rounding.finest or len(knots.places) < 3:
        return None
    x = sample.distinct[knots.places].astype(float)
    slopes = np.diff(knots.through) / np.diff(x)
    blurs = np.maximum(_blur(law, x[:-1], slopes), _blur(law, x[1:], slopes))
    fine = np.repeat(blurs <= _FINE * sample.grain, np.diff(sample.bounds[knots.places]))
    fine[: sample.counts[0]] = False  # it may stand for a whole end of the support
    indices = np.sort(sample.order[: len(fine)][fine])
    if len(indices) < 2:
        return None
    cut = min(sample.size // 2, int(indices[min(len(indices) - 1, _MOST_FINE_MARKS)]))
    marked = np.unique(sample.values[indices[indices < cut]])
    hits = int(np.isin(sample.values[indices[indices >= cut]], marked).sum())
    trials = sample.size - cut
    allowed = len(marked) * sample.grain
    if hits <= trials * allowed:
        return None
    below, through = law.loose_cells(marked)
    density = slopes[x[1:].searchsorted(marked)]
    allowed += float(np.fmax(through - below, _blur(law, marked, density)).sum())
    return log_binomial_at_least(hits, trials, allowed), math.log2(trials * len(marked) / hits)


def _format_hint(sample: Sample) -> str:
    law = sample.law
    if not isinstance(law, ContinuousLaw) or len(sample.distinct) < _FEWEST_TO_TELL_A_FORMAT:
        return ""
    for narrow in (BFLOAT16, FLOAT16):
        if narrow.digits < law.rounding.format.digits and narrow.holds(sample.distinct[1:-1]).all():
            return (
                f"; all are {narrow.name} numbers, so give dtype={narrow.name!r} if that is meant"
            )
    return "; all are float32 numbers, held as float64" if law.rounding.widened else ""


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
        details = {
            "effective_bits": bits,
            "required_bits": sample.bits,
            "distinct": len(sample.distinct),
        }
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
        log_p = log_binomial_at_least(hits, trials, allowed) if hits > trials * allowed else 0.0
        required = f"where {sample.bits} bits or all that the target allows are required"
        flaw = (
            f"Values are too coarse, or come from a small pool: {bits:.1f} effective bits "
            f"({distinct}), {required}{_format_hint(sample) if log_p else ''}."
        )
        if _fills_its_range(sample):
            flaw, widespread = f"Values keep to only part of the target's range: {distinct}.", False
        if (fine := _fine_ties(sample)) and fine[0] < log_p and not widespread:
            log_p, details["effective_bits"] = fine
            flaw = (
                f"Values are too coarse: where their dtype could show more, they have "
                f"{fine[1]:.1f} effective bits, and {sample.bits} are required."
            )
        return Outcome(
            summary=f"Values have {bits:.1f} effective bits: {distinct}.",
            flaw=flaw,
            statistic=bits,
            log_p=among(log_p, 2),
            clarity=Clarity.PERIOD if widespread else Clarity.SYMPTOM,
            details=details,
        )
