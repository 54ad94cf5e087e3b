"""The two points whose coordinates all agree in the most leading bits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks.dependence._cell_numbers import number_tuples
from rngaudit.checks.dependence._close_pairs import FEWEST_POINTS, PointCheck
from rngaudit.checks.laws._poisson import log_discrete_shown
from rngaudit.checks.laws._tails import two_sided
from rngaudit.core._sorting import sort_in_place

_SURE_PAIRS = 256  # where so many matches are expected, random points have one
_SIEVE = 2**22 - 1


def _numbers(points: NDArray[np.uint32], skip: int, bits: int) -> NDArray[np.uint64]:
    """The ``bits`` bits of each coordinate that follow the first ``skip``, side by side."""
    numbers = np.empty(len(points), np.uint64)
    shift, mask, width = map(np.uint64, (32 - skip - bits, 2**bits - 1, bits))
    number_tuples(points.ravel(), shift, mask, width, points.shape[1], numbers)
    return numbers


def longest_match(points: NDArray[np.uint32], fewest: int, most: int) -> int:
    """The most leading bits that two points share on every axis; ``fewest - 1`` if below that."""
    cells = _numbers(points, 0, fewest)
    ordered = cells.copy()
    sort_in_place(ordered, fewest * points.shape[1])
    sieve = np.zeros(_SIEVE + 1, bool)
    sieve[ordered[1:][ordered[1:] == ordered[:-1]] & _SIEVE] = True
    shared = sieve[cells & _SIEVE]
    points, cells = points[shared], cells[shared]
    for bits in range(fewest, most + 1):
        _, group, sizes = np.unique(cells, return_inverse=True, return_counts=True)
        shared = sizes[group] > 1
        if not shared.any():
            return bits - 1
        points = points[shared]
        if bits < most:
            cells = (group[shared] << points.shape[1]).view(np.uint64) | _numbers(points, bits, 1)
    return most


@dataclass(kw_only=True)
class BitMatch(PointCheck):
    """The most leading bits in which two of ``n`` points agree on all ``t`` axes."""

    name = "bit-match"
    meaning = "Points nearly coincide or never do, which biases nearest-neighbour work."

    t: int = parameter(2, 2, 8)

    def report(self) -> list[Outcome]:
        self.require_groups(FEWEST_POINTS)
        n = len(self.points)
        sure = min(int(math.log2(math.comb(n, 2) / _SURE_PAIRS) / self.t), self.width)
        bits = longest_match(self.points, sure, self.width)
        return [self._outcome(bits, math.comb(n, 2), self.subject(n))]

    @property
    def combined_parts(self) -> tuple[str, ...]:
        return self.parts

    def combine(self, reports: Sequence[list[Outcome]]) -> list[Outcome]:
        bits = max(int(outcome.statistic or 0) for (outcome,) in reports)
        samples = f"{len(reports):,} samples of {self.subject(self.n)}"
        return [self._outcome(bits, len(reports) * math.comb(self.n, 2), samples)]

    def _outcome(self, bits: int, pairs: int, subject: str) -> Outcome:
        def log_tails(length: int) -> tuple[float, float]:
            """ln of the chances that no pair matches in so many bits, and that one does."""
            matches = pairs / 2 ** (self.t * length)
            return -matches, math.log(-math.expm1(-matches))

        log_at_most = log_tails(bits + 1)[0] if bits < self.width else 0.0
        typical = min(math.log2(pairs) / self.t, self.width)
        how = "at most " if pairs / 2 ** (self.t * (bits + 1)) >= _SURE_PAIRS else ""
        return Outcome(
            summary=f"In {subject}, the best pair agrees in {how}{bits} leading bits on every "
            f"axis, where {int(typical)} are typical.",
            statistic=bits,
            log_p=two_sided(log_at_most, log_tails(bits)[1]),
            # TestU01's right tail leaves out the value seen, which makes it too small.
            log_p_shown=log_discrete_shown(*log_tails(bits + 1)),
        )
