"""The sampler against a reference. Given the pooled values, who drew which is pure chance."""

import math

import numpy as np
from scipy import special

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.checks.samples._digits import by_residue, residue_names
from rngaudit.checks.samples._plain_piles import lead_with, suspects
from rngaudit.core._phrases import expecting, values_counted
from rngaudit.core._stream import Floats
from rngaudit.distributions._reference_law import ReferenceLaw
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample

_TAIL_DEPTHS = 40
_EVEN_CUTS = 64
_CLIP = 4.0
_TRAITS = (
    ("too high", "too low"),
    ("spread too wide", "spread too narrow"),
    ("skewed to the right", "skewed to the left"),
    ("too heavy in the tails", "too light in the tails"),
)


def log_share_p(ours: Values, both: Values, size: int, total: int) -> Floats:
    """A two-sided bound on the hypergeometric chance that ``ours`` of ``both`` values are ours.

    The ratio of successive terms falls, so a geometric series from the first bounds the tail.
    """
    ours, both = np.asarray(ours, float), np.asarray(both, float)
    too_few = ours * total < both * size
    k, n = np.where(too_few, both - ours, ours), np.where(too_few, total - size, size)

    def log_ways(whole: Floats | float, part: Floats) -> Floats:
        return -np.log1p(whole) - special.betaln(part + 1, whole - part + 1)

    first = log_ways(n, k) + log_ways(total - n, both - k) - log_ways(total, both)
    ratio = (n - k) * (both - k) / ((k + 1) * (total - n - both + k + 1))
    return np.minimum(0.0, math.log(2) + first - np.log1p(-np.minimum(ratio, 1 - 1e-12)))


def _law(sample: Sample) -> ReferenceLaw:
    assert isinstance(sample.law, ReferenceLaw)
    return sample.law


def _pooled(sample: Sample) -> Values:
    return np.sort(np.concatenate([sample.ordered, _law(sample).ordered]), kind="stable")


def _between(sample: Sample, cuts: Values) -> tuple[Values, Values]:
    """How many of our values, and of both samples', are at most each cut."""
    ours = sample.ordered.searchsorted(cuts, "right")
    return ours, ours + _law(sample).ordered.searchsorted(cuts, "right")


def _worst_count(
    sample: Sample, ours: Values, both: Values, shares: Floats | float
) -> tuple[int, float, float]:
    """Which count is least likely, its p-value after the search, and what the reference expects."""
    theirs = len(_law(sample).draws)
    log_ps = log_share_p(ours, both, sample.size, sample.size + theirs) - np.log(shares)
    worst = int(log_ps.argmin())
    return worst, among(log_ps[worst], 1), (both[worst] - ours[worst]) * sample.size / theirs


def log_bernstein(excess: float, variance: float, reach: float) -> float:
    if variance <= 0:
        return 0.0
    return math.log(2) - excess**2 / (2 * variance + 2 * reach * abs(excess) / 3)


class _TwoSample(SampleCheck):
    meaning = "The sampler and its reference cannot stand in for each other."


class TwoSampleCuts(_TwoSample):
    name = "two-sample-cuts"

    def examine(self, sample: Sample) -> Outcome:
        """Counts on each side of cuts at fixed ranks of the pool, out to the far tails."""
        pooled = _pooled(sample)
        total = len(pooled)
        far = np.geomspace(8, total / _EVEN_CUTS + 8, _TAIL_DEPTHS).astype(int)
        even = np.arange(1, _EVEN_CUTS) * total // _EVEN_CUTS
        cuts = np.unique(pooled[np.concatenate([far, even, total - 1 - far])])
        ours, both = _between(sample, cuts)
        under = sample.ordered.searchsorted(cuts)  # a cut on an atom is tried on both sides of it
        both = np.append(both, pooled.searchsorted(cuts))
        ours = np.append(ours, under)
        upper = 2 * both > total
        ours, both = np.where(upper, sample.size - ours, ours), np.where(upper, total - both, both)
        worst, log_p, expected = _worst_count(sample, ours, both, 1 / len(ours))
        strict = (worst >= len(cuts)) != bool(upper[worst])
        where = f"{'' if strict else 'at or '}{'beyond' if upper[worst] else 'below'}"
        seen = f"{values_counted(int(ours[worst]))} {where}"
        cut = sample.law.show(cuts[worst % len(cuts)])
        sentence = f"{seen} {cut}, {expecting(expected)} from the reference"
        return Outcome(
            summary=f"The least likely count is {sentence}.",
            flaw=f"The distribution differs from the reference's: {sentence}.",
            statistic=float(ours[worst]),
            log_p=log_p,
            clarity=Clarity.LOCATED,
        )


class TwoSampleValues(_TwoSample):
    name = "two-sample-values"

    def examine(self, sample: Sample) -> Outcome:
        """Counts of each value that is common in the pool, and of the low digits of integers."""
        law = _law(sample)
        pooled = _pooled(sample)
        common = np.unique(pooled[7:][pooled[7:] == pooled[:-7]])
        ours = sample.ordered.searchsorted(common, "right") - sample.ordered.searchsorted(common)
        below, through = law.counts(common)
        both = ours + through - below
        shares = np.full(len(common), 0.5 / max(len(common), 1))
        names = residue_names() if law.exact_integers and len(sample.distinct) > 16 else []
        if names:
            residues = by_residue(sample.values)
            ours, both = (
                np.append(ours, residues),
                np.append(both, residues + by_residue(law.draws)),
            )
            shares = np.append(shares, np.full(len(names), 0.5 / len(names)))
        if not len(ours):
            return Outcome(summary="No value is common in either sample.", log_p=0.0)
        worst, log_p, expected = _worst_count(sample, ours, both, shares)
        if worst < len(common):
            seen = f"{law.show(common[worst])} appears {ours[worst]:,.0f} times"
        else:
            seen = f"{ours[worst]:,.0f} values {names[worst - len(common)]}"
        sentence = f"{seen}, {expecting(expected)} from the reference"
        outcome = Outcome(
            summary=f"The least likely count is that {sentence}.",
            flaw=f"Some values have the wrong frequency: {sentence}.",
            statistic=float(ours[worst]),
            log_p=log_p,
            clarity=Clarity.LOCATED,
        )
        for pile in sorted(suspects(sample), key=lambda place: -sample.counts[place]):
            value = sample.distinct[pile : pile + 1]
            expected = sample.size * float(np.diff(law.cells(value), axis=0)[0, 0])
            seen = f"{law.show(value[0])} appears {sample.counts[pile]:,} times"
            sentence = f"{seen}, {expecting(expected)} from the reference"
            if plain := lead_with(sample, pile, expected, sentence, outcome):
                return plain
        return outcome


class TwoSampleMoments(_TwoSample):
    name = "two-sample-moments"

    def examine(self, sample: Sample) -> Outcome:
        """Moments of the pool's normal scores. Bernstein's bound holds without replacement too."""
        pooled = _pooled(sample)
        total = len(pooled)
        grid = special.ndtr(np.linspace(-_CLIP, _CLIP, 513))
        cuts = np.unique(np.append(pooled[(grid * total).astype(int)], pooled[-1:]))
        ours, both = (np.diff(counts, prepend=0) for counts in _between(sample, cuts))
        z = special.ndtri((np.cumsum(both) - both / 2) / total).clip(-_CLIP, _CLIP)
        fewer = min(sample.size, total - sample.size)
        found = []
        for trait, term in zip(_TRAITS, (z, z**2, z**3 - 3 * z, z**4 - 6 * z**2), strict=True):
            term = term - np.sum(both * term) / total
            excess, variance = (
                float(np.sum(ours * term)),
                fewer * float(np.sum(both * term**2)) / total,
            )
            found.append((log_bernstein(excess, variance, np.abs(term).max()), trait[excess < 0]))
        log_p, fault = min(found)
        ranks = np.array([0.05, 0.5, 0.95])
        ours_at, theirs_at = (
            ", ".join(
                sample.law.show(value) for value in ordered[(ranks * len(ordered)).astype(int)]
            )
            for ordered in (sample.ordered, _law(sample).ordered)
        )
        sentence = f"the 5%, 50% and 95% points are {ours_at}, and the reference's {theirs_at}"
        return Outcome(
            summary=f"Of the samples, {sentence}.",
            flaw=f"Values are {fault} beside the reference: {sentence}.",
            log_p=among(log_p, len(found)),
            clarity=Clarity.LOCATED,
        )
