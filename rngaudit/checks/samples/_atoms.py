"""Single values that come up too often or, for a discrete target, too seldom."""

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among, log_binomial_at_least, log_binomial_at_most
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.checks.samples._plain_piles import lead_with, suspects
from rngaudit.core._phrases import expecting
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample

_MOST_CANDIDATES = 256
_LOOSE_OVERLAP = 7  # a loose cell overlaps this many cells


def _candidates(sample: Sample) -> Values:
    """The values whose counts stand out most from their neighbours'."""
    counts = sample.counts
    if len(counts) <= _MOST_CANDIDATES:
        return np.arange(len(counts))
    around = np.convolve(np.pad(counts, 2, "reflect"), [0.25, 0.25, 0, 0.25, 0.25], "valid")
    surprise = np.where(counts > 1, np.abs(counts - around) / np.sqrt(around), 0)
    cut = np.partition(surprise, -_MOST_CANDIDATES)[-_MOST_CANDIDATES]
    above = np.flatnonzero(surprise > cut)
    return np.union1d(above, [*suspects(sample), int(surprise.argmax()), int(counts.argmax())])


def _grain(sample: Sample) -> float:
    """What the grid of uniforms may add to one value's chance: less, if ties are rare."""
    others = np.delete(sample.counts, sample.counts.argmax())
    tie_rate = float(np.sum(others * (others - 1.0))) / sample.size**2
    if sample.law.exact_integers:
        return sample.grain
    return float(np.clip(4 * tie_rate, min(sample.grain, 2.0**-23), sample.grain))


def _account(sample: Sample, place: int) -> tuple[float, str]:
    """A value's expected count, and a sentence on it."""
    value, count = sample.distinct[place : place + 1], int(sample.counts[place])
    below, through = sample.law.cells(value)
    expected = float(np.nan_to_num(sample.size * (through[0] - below[0]), nan=count).clip(0))
    return expected, f"{sample.law.show(value[0])} appears {count:,} times, {expecting(expected)}"


def _fault(sample: Sample, place: int, expected: float) -> str:
    count = int(sample.counts[place])
    if count <= expected:
        return "One value is too rare"
    around = sample.counts[max(place - 4, 0) : place + 5]
    if sample.law.exact_integers or count < 2 * expected or np.sum(2 * around > count) < 5:
        return "One value is too common"
    bits = np.log2(sample.size / count)
    return f"Values are too coarse, with about {bits:.0f} bits where {sample.bits} are required"


class Atoms(SampleCheck):
    name = "atoms"
    meaning = "A special case in the sampler returns one value too often."

    def examine(self, sample: Sample) -> Outcome:
        if not sample.has_ties:
            return Outcome(summary="No value appears twice.", statistic=1, log_p=0.0)
        law, size = sample.law, sample.size
        places = _candidates(sample)
        counts, grain = sample.counts[places], _grain(sample)
        below, through = law.loose_cells(sample.distinct[places])
        chances = np.nan_to_num(np.maximum(through - below, 0), nan=1.0)
        grain += law.error
        log_ps = log_binomial_at_least(counts, size, chances + grain)
        if law.exact_integers:
            log_ps = np.minimum(
                log_ps, log_binomial_at_most(counts, size, np.maximum(chances - grain, 0))
            )
        log_ps -= np.log(
            chances + grain
        )  # each value gets a share of the level equal to its chance
        worst = int(log_ps.argmin())
        shown = int(counts.argmin()) if law.exact_integers and len(places) == 2 else worst
        place, count = int(places[shown]), int(counts[shown])
        expected, sentence = _account(sample, place)
        # A pile on the outermost value is what clipping leaves, and the tails say that better.
        clipped = place in (0, len(sample.counts) - 1) and not law.is_end(sample.distinct[place])
        outcome = Outcome(
            summary=f"Of single values, the least likely count is that {sentence}.",
            flaw=f"{_fault(sample, place, expected)}: {sentence}.",
            statistic=count,
            log_p=among(log_ps[worst], 2 if law.exact_integers else _LOOSE_OVERLAP),
            clarity=Clarity.SYMPTOM if clipped else Clarity.LOCATED,
            details={"count": count, "expected": expected},
        )
        for pile in sorted(suspects(sample), key=lambda place: log_ps[places.searchsorted(place)]):
            if plain := lead_with(sample, pile, *_account(sample, pile), outcome):
                return plain
        return outcome
