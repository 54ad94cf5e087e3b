"""Values that return too soon, and whole runs that return at all.

Both laws are conditional on which values were drawn, so neither needs the target.
"""

import math

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among, log_poisson_at_least
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.checks.samples._pictures import marked_along, pictured
from rngaudit.core._phrases import expecting
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample

_DISTANCES = (1, 4, 32, 512, 8192)
_COMMON = 0.25  # a value that chance alone repeats this often within a distance is left out
_UNITS = 2**24  # of surprise, to a nat; whole units make equal runs sum to equal totals
_SPARE_NATS = 4.0
_SHORT = 12  # a pool or a cache makes short runs recur too
_BASE = 0x9E3779B97F4A7C15
_NO_TIES = "No value appears twice."


def _window_hashes(codes: Values, starts: Values, stops: Values) -> Values:
    """A polynomial hash of each ``codes[start:stop]``, modulo 2**64."""
    powers, inverses = (
        np.cumprod(np.full(len(codes), base, np.uint64)) for base in (_BASE, pow(_BASE, -1, 2**64))
    )
    mixed = (codes.astype(np.uint64) + np.uint64(1)) * np.uint64(_BASE)
    mixed ^= mixed >> np.uint64(29)
    sums = np.append(np.uint64(0), np.cumsum(mixed * powers))
    return (sums[stops] - sums[starts]) * inverses[starts]


def _commonest_offset(sample: Sample, totals: Values, counts: Values) -> int | None:
    """The distance between equal windows that are each too surprising to recur by chance."""
    enough = int((2 * math.log(sample.size) + _SPARE_NATS) * _UNITS)
    starts = np.flatnonzero(counts > 1)
    stops = totals.searchsorted(totals[starts] + enough)
    singles = np.append(0, np.cumsum(counts == 1))
    whole = (stops <= sample.size) & (singles[np.minimum(stops, sample.size)] == singles[starts])
    starts, stops = starts[whole], stops[whole]
    if len(starts) < 2:
        return None
    hashes = _window_hashes(sample.in_drawn_order(np.arange(len(sample.counts))), starts, stops)
    ordered = np.sort(hashes)
    if not (ordered[1:] == ordered[:-1]).any():
        return None
    order = np.argsort(hashes, kind="stable")
    offsets, times = np.unique(np.diff(starts[order])[np.diff(ordered) == 0], return_counts=True)
    return int(offsets[times.argmax()])


def _where(sample: Sample, start: int, stop: int, offset: int) -> str:
    """By chance, a run may begin a little before the call whose seed caused it."""
    calls = [] if sample.calls is None else sample.calls.tolist()
    for number, call in enumerate(calls, 1):
        if start <= call < (start + stop) // 2 and call + offset in calls:
            other = calls.index(call + offset) + 1
            return f"calls {number} and {other} begin with the same {stop - call:,} values"
    return f"indices {start:,} and {start + offset:,} begin the same run of {stop - start:,} values"


class Repeats(SampleCheck):
    name = "repeats"
    meaning = "Stale values are handed out as if they were fresh."

    def examine(self, sample: Sample) -> Outcome:
        """A value's places are a random subset, so the counts of short gaps are sub-Poisson."""
        if not sample.has_ties:
            return Outcome(summary=_NO_TIES, statistic=0, log_p=0.0)
        size = sample.size
        tied = sample.counts > 1
        counts = sample.counts[tied]
        keys = np.repeat(np.arange(len(counts)) * (2 * size), counts)
        gaps = np.diff(np.sort(keys + sample.order[np.repeat(tied, sample.counts)]))
        count_at_gap = np.repeat(counts, counts)[1:]
        found = []
        for distance in (distance for distance in _DISTANCES if 16 * distance <= size):
            most = _COMMON * size / distance
            rare = counts[counts <= most]
            mean = float(
                np.sum((rare - 1) * -np.expm1(distance * np.log1p(-rare / (size - distance))))
            )
            seen = int(np.count_nonzero((gaps <= distance) & (count_at_gap <= most)))
            found.append((log_poisson_at_least(seen, mean), distance, seen, mean))
        log_p, distance, seen, mean = min(found)
        gross = Clarity.PERIOD if distance == 1 else Clarity.MECHANISM  # it explains the ties
        before = "the one before" if distance == 1 else f"one of the {distance:,} before"
        sentence = f"{seen:,} values equal {before}, {expecting(mean)}"
        return Outcome(
            summary=f"At the least likely distance, {sentence}.",
            flaw=f"Values are repeated too soon, as from a cache or a pool: {sentence}.",
            statistic=seen,
            log_p=among(log_p, len(found)),
            clarity=gross if seen > 2 * mean else Clarity.LOCATED,
            details={"distance": distance, "count": seen, "expected": mean},
        )


class RepeatedRuns(SampleCheck):
    name = "repeated-runs"
    meaning = "Runs that should be independent are copies of each other."

    def examine(self, sample: Sample) -> Outcome:
        """A run of chance q recurs with a chance of at most q times the pairs of places."""
        nothing = Outcome(summary="No run of values recurs beyond chance.", statistic=0, log_p=0.0)
        if not sample.has_ties:
            return nothing
        counts = sample.in_drawn_order(sample.counts)
        totals = np.append(0, np.cumsum((np.log(sample.size / counts) * _UNITS).astype(np.int64)))
        if (offset := _commonest_offset(sample, totals, counts)) is None:
            return nothing
        equal = np.concatenate(
            [[False], sample.values[offset:] == sample.values[:-offset], [False]]
        )
        starts, stops = np.flatnonzero(equal[1:] != equal[:-1]).reshape(-1, 2).T
        if not len(starts):
            return nothing
        best = int(np.argmax(totals[stops] - totals[starts]))
        start, length = int(starts[best]), int(stops[best] - starts[best])
        sentence = _where(sample, start, start + length, offset)
        cause = ", as if reseeded" if sentence.startswith("calls") else ""
        outcome = Outcome(
            summary=f"At the longest repeat, {sentence}.",
            flaw=f"The sampler repeats itself{cause}: {sentence}.",
            statistic=length,
            log_p=among((totals[start] - totals[start + length]) / _UNITS, sample.size**2),
            clarity=Clarity.ROOT_CAUSE
            if cause or (length > _SHORT and offset > 1)
            else Clarity.LOCATED,
            details={"index": start, "offset": offset},
        )
        lengths = stops - starts
        copied = np.zeros(sample.size, bool)
        copied[offset:][equal[1:-1]] = np.repeat(2 * lengths > length, lengths)
        title = f"Runs that copy the values {offset:,} before"
        return pictured(outcome, lambda: marked_along(title, copied))
