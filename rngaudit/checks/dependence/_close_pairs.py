"""The closest pairs among points in several dimensions, by distance and by matching bits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import FieldCheck, GroupedCheck
from rngaudit.checks.dependence._neighbours import LOG_IMPOSSIBLE, Crowded, close_distances
from rngaudit.checks.laws._anderson_darling import anderson_darling_outcome
from rngaudit.checks.laws._poisson import poisson_outcome
from rngaudit.checks.laws._second_level import second_level
from rngaudit.checks.laws._tails import two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._phrases import lowered, tuples
from rngaudit.core._stream import Floats

FEWEST_POINTS = 1024
_NOISE_KEY = 0x7061697273


@dataclass(kw_only=True)
class PointCheck(GroupedCheck, FieldCheck):
    """Holds ``n`` points of ``t`` fields, each field at the top of 32 bits."""

    group = "dependence"

    n: int = parameter(1_000_000, FEWEST_POINTS, 2**23)
    s: int = parameter(32, 16, 32)
    t: int

    @property
    def group_words(self) -> int:
        return self.t

    @property
    def memory(self) -> int:
        return self.n * (4 * self.t + 44)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._coordinates = np.empty(0, np.uint32)
        self._filled = 0

    def absorb_groups(self, block: Block) -> None:
        if not self._filled:
            self._coordinates = np.empty(self.wanted, np.uint32)
        words, shift = block.field(self.drop, self.width)
        out = self._coordinates[self._filled : self._filled + len(block)]
        np.right_shift(words, shift, out=out, casting="unsafe")
        out <<= 32 - self.width
        self._filled += len(block)

    @property
    def points(self) -> NDArray[np.uint32]:
        return self._coordinates[: self._filled].reshape(-1, self.t)

    def subject(self, count: int) -> str:
        return f"{count:,} {tuples(self.t)} of {self.place}"


def _waits(times: Floats) -> Floats:
    """Uniforms from the times of a Poisson process."""
    return -np.expm1(-np.diff(times, prepend=0))


def _respaced(ordered: Floats) -> Floats:
    """Durbin's transform of sorted uniforms into others, which magnifies clustering."""
    spacings = np.sort(np.diff(ordered, prepend=0, append=1))
    return np.cumsum(np.diff(spacings, prepend=0) * np.arange(len(spacings), 0, -1))[:-1]


def _evenness(shown: Floats, judged: Floats, subject: str) -> Outcome:
    if not (len(shown) and len(judged)):
        return Outcome(summary=f"{subject} cannot be examined, as there are none.", log_p=0.0)
    customary, exact = (
        anderson_darling_outcome(np.sort(values), subject, tabled=True)
        for values in (shown, judged)
    )
    return replace(customary, log_p=exact.log_p, flaw=exact.flaw)


@dataclass(kw_only=True)
class ClosePairs(PointCheck):
    """The distances between the ``m`` closest pairs of ``n`` points in ``t`` dimensions."""

    # A distance becomes a time: the number of pairs that are expected to be that close. The times
    # of random points form a Poisson process, but for their grid: it makes equal times, and times
    # of 0. So the verdict rests on "spread" times, each moved at random within its grid step.

    name = "close-pairs"
    meaning = "Points huddle or keep their distance, which biases nearest-neighbour work."
    parts = ("NP", "mNP")

    t: int = parameter(3, 2, 16)
    m: int = parameter(30, 2, 100)
    spacings: bool = True  # whether replications add the part mNP2S

    def __post_init__(self) -> None:
        super().__post_init__()
        self._fewest = max(FEWEST_POINTS, 4 * self.m**2)
        if self.n < self._fewest:
            raise ValueError("n must be at least 4 * m**2")
        if self.n**2 > 2 ** (self.s * self.t - 8):
            raise ValueError("so many points would often coincide: raise s or t")

    def _times(self) -> tuple[Floats, Floats]:
        """At least the first ``m`` times and all up to time ``m``: as measured, and spread."""
        n = len(self.points)
        pairs, step = n * (n - 1) / 2, 2 ** (32 - self.width)
        for horizon in (self.m + 4 * math.sqrt(self.m) + 4, 3 * self.m + 300):
            radius = math.ceil(2**31 * (horizon / pairs) ** (1 / self.t) / step) * step
            distances = close_distances(self.points, radius)
            if len(distances) >= self.m:
                break
        else:  # random points never come to this, so the missing ones need not be found
            distances = np.append(distances, np.full(self.m - len(distances), radius))
        inner, times, outer = (
            pairs * (np.maximum(2.0 * distances + edge, 0) / 2**32) ** self.t
            for edge in (-step, 0, step)
        )
        noise = np.random.default_rng([_NOISE_KEY, *self.points[0].tolist()]).random(len(times))
        return times, np.sort(inner + (outer - inner) * noise)

    def report(self) -> list[Outcome]:
        self.require_groups(self._fewest)
        subject = self.subject(len(self.points))
        try:
            times, spread = self._times()
        except Crowded as crowded:
            summary = f"Of {subject}, {crowded}, which random points never are."
            return [Outcome(summary=summary, log_p=LOG_IMPOSSIBLE)] * len(self.parts)
        first = max(float(spread[0]), 1e-100)
        nearest = Outcome(
            summary=f"Among {subject}, {times[0]:.3g} pairs are expected to be "
            "as close as the closest one is.",
            statistic=times[0],
            log_p=two_sided(math.log(-math.expm1(-first)), -first),
            log_p_shown=-float(times[0]),
        )
        closest = f"The steps in distance between the {self.m} closest pairs of {subject}"
        steps = _evenness(_waits(times[: self.m]), _waits(spread[: self.m]), closest)
        steps.details = {"times": times.tolist(), "spread_times": spread.tolist()}
        return [nearest, steps]

    @property
    def combined_parts(self) -> tuple[str, ...]:
        return (*self.parts, "mNP1", "mNP2", "NJumps", *["mNP2S"] * self.spacings)

    def combine(self, reports: Sequence[list[Outcome]]) -> list[Outcome]:
        steps = [report[1] for report in reports]
        for index, outcome in enumerate(steps, 1):
            if not outcome.details:
                summary = f"In replication {index}, {lowered(outcome.summary)}"
                return [replace(outcome, summary=summary)] * len(self.combined_parts)
        both = [[np.array(item.details[key]) for item in steps] for key in steps[0].details]
        firsts = [np.concatenate([_waits(times[:1]) for times in runs]) for runs in both]
        waits = [np.concatenate([_waits(times[: self.m]) for times in runs]) for runs in both]
        pooled = [np.sort(np.concatenate(runs)) / self.m for runs in both]
        early, spread = (times[times <= 1] for times in pooled)
        samples = f"{len(reports):,} samples of {self.subject(self.n)}"
        seen = f"In {samples}, {len(early):,} pairs are very close"
        count = poisson_outcome(len(early), len(reports) * self.m, seen)
        count.log_p = poisson_outcome(len(spread), len(reports) * self.m, seen).log_p
        outcomes = [
            _evenness(firsts[0], firsts[1], f"The smallest distances in {samples}"),
            second_level(steps),
            _evenness(waits[0], waits[1], f"The steps between the small distances in {samples}"),
            _evenness(early, spread, f"The small distances in {samples}"),
            count,
            _evenness(_respaced(early), _respaced(spread), f"The gaps in distance in {samples}"),
        ]
        return outcomes[: len(self.combined_parts)]
