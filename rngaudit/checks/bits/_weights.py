"""How many words of a group visit an interval."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS, FieldCheck, GroupedCheck
from rngaudit.checks.laws._count_tables import counts_outcome, fewest_trials
from rngaudit.checks.laws._tails import binomial_pmf
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words


@kernel
def _count_visits(groups: Words, mask: Any, counts: NDArray[np.int64]) -> None:
    for group in range(groups.shape[0]):
        visits = np.uint32(0)
        for member in range(groups.shape[1]):
            visits = np.uint32(visits + ((groups[group, member] & mask) == 0))
        counts[visits] += 1


@dataclass(kw_only=True)
class WeightDistribution(GroupedCheck, FieldCheck):
    """How many of each ``k`` values fall in the interval [0, 2**-s)."""

    name = "weight-distribution"
    group = "dependence"
    meaning = "Counts of events vary too much or too little, so simulated variances are wrong."

    n: int = parameter(200_000, 100, MOST_TRIALS)
    s: int = parameter(3, 1, 12)
    k: int = parameter(256, 2, 2**16)

    @property
    def group_words(self) -> int:
        return self.k

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros(self.k + 1, np.int64)

    def absorb_groups(self, block: Block) -> None:
        words, shift, mask = self.field(block)
        _count_visits(words.reshape(-1, self.k), words.dtype.type(mask << shift), self._counts)

    def report(self) -> list[Outcome]:
        chances = binomial_pmf(self.k, 2.0**-self.s)
        self.require_groups(fewest_trials(chances))
        subject = f"Counts of zeros in {self.place} of {self.k} words"
        return [counts_outcome(self._counts, chances, subject, "zeros in a group")]
