"""The two patterns that squeezing k random bits into m equally likely values can leave."""

import math
from collections.abc import Iterator

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among, log_binomial_at_least
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.checks.samples._pictures import pictured
from rngaudit.core._phrases import expecting
from rngaudit.distributions._integer_law import IntegerLaw
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample
from rngaudit.distributions._scipy_families import UniformIntegers
from rngaudit.distributions._table_law import TableLaw
from rngaudit.distributions._target import Law, Mask
from rngaudit.results import _figures

_LARGEST_SCALED = 2**31  # keeps a product of two values within 64 bits
_LEEWAY = 0.2  # how far the excess may be from what the pattern predicts


def _patterns(sample: Sample, offsets: Values, span: int) -> Iterator[tuple[int, Mask, str]]:
    """For each width whose bias could show: the 2**k mod m values that get one word more."""
    narrowest = (span - 1).bit_length()
    for width in range(narrowest, narrowest + math.isqrt(sample.size).bit_length()):
        if spare := 2**width % span:
            yield width, offsets < spare, f"the lowest {spare:,} values"
            if span <= _LARGEST_SCALED:
                scaled = (span - offsets) * spare % span < spare
                yield width, scaled, f"{spare:,} evenly spaced values"


def even_range(law: Law) -> tuple[int, int] | None:
    """The lowest value and the number of values, if all are equally likely."""
    if isinstance(law, TableLaw) and np.ptp(law.chances) <= 1e-9 * law.chances.max():
        return 0, len(law.chances)
    if isinstance(law, IntegerLaw) and isinstance(law.curve, UniformIntegers):
        span = law.ends[1] - law.ends[0] + 1
        return (law.ends[0], span) if law.exact_integers and span < 2**64 else None
    return None


class ModuloBias(SampleCheck):
    name = "modulo-bias"
    meaning = "Shuffles and random picks favour some items over others."

    def examine(self, sample: Sample) -> Outcome | None:
        if (even := even_range(sample.law)) is None:
            return None
        low, span = even
        offsets = sample.distinct.astype(np.uint64) - np.uint64(low % 2**64)
        found = []
        for width, favoured, which in _patterns(sample, offsets, span):
            seen, spare = int(sample.counts[favoured].sum()), 2**width % span
            log_p = float(log_binomial_at_least(seen, sample.size, spare / span))
            predicted = sample.size * spare * (2**width // span + 1) / 2**width
            found.append((log_p, abs(seen - predicted), width, seen, spare, which))
        if not found:
            return None
        log_p, misfit, width, seen, spare, which = min(found)
        expected = sample.size * spare / span
        fits = misfit < _LEEWAY * (seen - expected) + 2 * expected**0.5
        sentence = f"{which} of {span:,} come up {seen:,} times, {expecting(expected)}"
        cause = f", as when {width} random bits are reduced to this range" if fits else ""
        outcome = Outcome(
            summary=f"At the strongest sign of modulo bias, {sentence}.",
            flaw=f"Some values are favoured{cause}: {sentence}.",
            statistic=seen,
            log_p=among(log_p, len(found)),
            clarity=Clarity.MECHANISM if fits else Clarity.SYMPTOM,
            details={"bits": width},
        )
        counts = [seen, sample.size - seen], [expected, sample.size - expected]
        labels, axes = [which, "the rest"], ("values", "count")
        return pictured(outcome, lambda: _figures.bars("Favoured values", axes, labels, *counts))
