"""Piles of one value that say more than any statistic: exact zeros, and saturation."""

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.distributions._continuous_law import ContinuousLaw
from rngaudit.distributions._sample import Sample
from rngaudit.distributions._table_law import TableLaw

_LIMITS = {
    **{2 ** (bits - 1) - 1: f"2^{bits - 1}-1, the largest int{bits}" for bits in (16, 32, 64)},
    **{-(2 ** (bits - 1)): f"-2^{bits - 1}, the smallest int{bits}" for bits in (16, 32, 64)},
    **{2**bits - 1: f"2^{bits}-1, the largest uint{bits}" for bits in (16, 32, 64)},
}
_EXPLAINED = 0.25  # of the largest gap between the two CDFs


def integer_limit(value: object) -> str | None:
    """The name of an end of an integer type, which a float may hold rounded."""
    if isinstance(value, float):
        return next((name for limit, name in _LIMITS.items() if float(limit) == value), None)
    return _LIMITS.get(value) if isinstance(value, int) else None


def suspects(sample: Sample) -> list[int]:
    """The places in ``distinct`` where a plain pile could be."""
    last = len(sample.distinct) - 1
    return sorted({0, min(int(sample.distinct.searchsorted(0)), last), last})


def _fault(sample: Sample, place: int) -> str | None:
    law, value = sample.law, sample.distinct[place]
    if isinstance(law, TableLaw) or not law.show(value)[-1].isdigit():  # labels
        return None
    if place in (0, len(sample.distinct) - 1) and (limit := integer_limit(value.item())):
        return f"Values saturate at {limit}"
    if isinstance(law, ContinuousLaw) and law.is_end(value):
        exactness = "within rounding of" if float(value) in law.blurred else "exactly"
        return f"Too many values are {exactness} {law.show(value).removesuffix('.0')}"
    return "Too many values are exactly 0" if law.number(np.array([value]))[0] == 0 else None


def _has_other_cause(sample: Sample, place: int) -> bool:
    """All values are as coarse, or the pile comes from the edges of calls."""
    count = sample.counts[place]
    beside = np.delete(sample.counts[max(place - 1, 0) : place + 2], min(place, 1))
    if not sample.law.exact_integers and 3 * beside.max(initial=0) > count:
        return True
    edges = np.empty(0, int) if sample.calls is None else np.append(sample.calls, sample.calls - 1)
    return bool(2 * np.count_nonzero(sample.values[edges] == sample.distinct[place]) > count)


def lead_with(
    sample: Sample, place: int, expected: float, sentence: str, outcome: Outcome
) -> Outcome | None:
    """The outcome in the words of this pile, if it is gross and explains much of the misfit."""
    count, knots = int(sample.counts[place]), sample.knots
    gap = np.abs(sample.bounds[knots.places + 1] - sample.size * knots.through).max()
    unexplained = _EXPLAINED * (gap - 2 * sample.size**0.5)
    excess = count - expected
    gross = excess > max(6 * expected**0.5 + 5, unexplained)
    gross &= excess > min(expected, (sample.size - expected) / 2)
    if not gross or _has_other_cause(sample, place) or (fault := _fault(sample, place)) is None:
        return None
    outcome.flaw, outcome.clarity = f"{fault}: {sentence}.", Clarity.ROOT_CAUSE
    outcome.details |= {"count": count, "expected": expected}
    return outcome
