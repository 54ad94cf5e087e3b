"""Parity, last digits and single bits of integers."""

from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among, log_binomial_at_least, log_binomial_at_most
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.checks.samples._frequencies import window
from rngaudit.checks.samples._pictures import pictured
from rngaudit.core._phrases import expecting
from rngaudit.core._stream import Floats
from rngaudit.distributions._integer_law import IntegerLaw
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample
from rngaudit.distributions._scipy_families import UniformIntegers
from rngaudit.distributions._table_law import TableLaw
from rngaudit.results import _figures
from rngaudit.results._result import Figure

MODULI = (2, 3, 4, 5, 7, 8, 10, 16, 100, 256)
_COMMON_MULTIPLE = 134_400
_CDF_NOISE = 1e-15
_FLOAT_MADE = 2**46  # beyond this, sound samplers that compute in floats lose their last digits


@dataclass(frozen=True)
class _Tally:
    """Counts of classes of integers, each with the least and the most that its chance can be."""

    names: list[str]
    counts: Floats
    least: Floats
    most: Floats


def residue_names() -> list[str]:
    names = [f"leave remainder {rest} on division by {m}" for m in MODULI for rest in range(m)]
    return ["are even", "are odd", *names[2:]]


def by_residue(values: Values, weights: Values | None = None) -> Floats:
    """The total weight of each remainder by each of MODULI, in the order of ``residue_names``."""
    rests = (values % _COMMON_MULTIPLE).astype(np.intp)
    if len(rests) > _COMMON_MULTIPLE:
        rests, weights = np.arange(_COMMON_MULTIPLE), np.bincount(rests, weights, _COMMON_MULTIPLE)
    return np.concatenate([np.bincount(rests % m, weights, m) for m in MODULI]).astype(float)


def _by_bit(values: Values, bits: int) -> Floats:
    octets = values.astype("<u8").view(np.uint8).reshape(-1, 8)
    pattern = np.arange(256)[:, None] >> np.arange(8) & 1
    counts = [np.bincount(octets[:, at], minlength=256) @ pattern for at in range(-(-bits // 8))]
    return np.concatenate(counts)[:bits].astype(float)


def _exact_tally(sample: Sample, values: Values, counts: Values, chances: Floats) -> _Tally:
    """For a narrow target. Values outside the window are in no class."""
    expected = by_residue(values, chances)
    slack = sample.grain * np.sqrt(len(values))
    return _Tally(residue_names(), by_residue(values, counts), expected - slack, expected + slack)


def _smooth_tally(sample: Sample, peak: float) -> _Tally:
    """For a wide target with at most two peaks: no class is far from its even share."""
    bits = int(np.clip(-np.log2(peak) - 7, 1, 64))
    even = np.append([1 / m for m in MODULI for _ in range(m)], np.full(bits, 0.5))
    slack = 4 * peak * np.append(np.ones(sum(MODULI)), 2.0 ** np.arange(bits))
    names = residue_names() + [f"have bit {bit} set" for bit in range(bits)]
    counts = np.append(by_residue(sample.values), _by_bit(sample.values, bits))
    return _Tally(names, counts, even - slack, even + slack)


def _has_holes(chances: Floats) -> bool:
    return bool(chances.min() == 0 and chances.max() > _CDF_NOISE)


def _tally(sample: Sample) -> _Tally | None:
    law = sample.law
    if isinstance(law, TableLaw) and law.integers is not None:
        counts = np.bincount(sample.values, minlength=len(law.integers))
        return _exact_tally(sample, law.integers, counts, law.chances)
    if not (isinstance(law, IntegerLaw) and law.exact_integers) or law.shift:
        return None
    if isinstance(law.curve, UniformIntegers) and law.ends[1] - law.ends[0] > 2**14:
        return _smooth_tally(sample, 1 / (law.ends[1] - law.ends[0] + 1))
    if max(-int(sample.ordered[0]), int(sample.ordered[-1])) > _FLOAT_MADE:
        return None
    values, counts, chances = window(sample)
    smooth = np.abs(np.diff(chances)).sum() <= 4 * chances.max() + 1e-11
    # A window that holds one or two points of a sparse lattice varies little, too.
    if chances.sum() > 0.5 or not smooth or _has_holes(chances):
        return _exact_tally(sample, values, counts, chances)
    peak = max(float((sample.knots.through - sample.knots.below).max()), chances.max(), 1e-15)
    return _smooth_tally(sample, peak)


def _bars(tally: _Tally, worst: int, size: int) -> Figure:
    """The remainders by the modulus that is furthest off, or else the bits."""
    starts = np.cumsum([0, *MODULI, len(tally.counts)])
    group = int(starts.searchsorted(worst, "right")) - 1
    part = slice(starts[group], starts[group + 1])
    counts, fair = tally.counts[part], size * (tally.least[part] + tally.most[part]) / 2
    axis = f"remainder on division by {MODULI[group]}" if group < len(MODULI) else "bit that is set"
    return _figures.bars("Low digits", (axis, "count"), range(len(counts)), counts, fair)


class LowDigits(SampleCheck):
    name = "low-digits"
    meaning = "Parity, hashing and remainders of values are biased."

    def examine(self, sample: Sample) -> Outcome | None:
        if (tally := _tally(sample)) is None:
            return None
        too_many = log_binomial_at_least(tally.counts, sample.size, tally.most)
        too_few = log_binomial_at_most(tally.counts, sample.size, np.maximum(tally.least, 0))
        log_ps = np.minimum(too_many, too_few)
        worst = int(log_ps.argmin())
        expected = sample.size * (tally.least[worst] + tally.most[worst]) / 2
        sentence = f"{tally.counts[worst]:,.0f} values {tally.names[worst]}, {expecting(expected)}"
        wide = sample.tie_rate < 1e-3  # with few values, a wrong frequency is the plainer account
        outcome = Outcome(
            summary=f"Of parity and low digits, the least likely count is that {sentence}.",
            flaw=f"The low digits are biased: {sentence}.",
            statistic=float(tally.counts[worst]),
            log_p=among(log_ps[worst], 2 * len(log_ps)),
            clarity=Clarity.LOCATED if wide else Clarity.SYMPTOM,
        )
        return pictured(outcome, lambda: _bars(tally, worst, sample.size))
