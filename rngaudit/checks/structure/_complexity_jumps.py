"""The jumps of the linear complexity of a string of bits, as it grows."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Clarity, Outcome, WindowCheck, parameter
from rngaudit.checks._fields import FieldCheck
from rngaudit.checks.laws._count_tables import counts_outcome
from rngaudit.checks.laws._normal_scores import score_outcome
from rngaudit.checks.laws._tails import (
    FEWEST_EXPECTED,
    log_binomial_at_least,
    log_binomial_at_most,
    log_chi_square_sf,
    two_sided,
)
from rngaudit.checks.structure._linear_complexity import (
    LinearComplexity,
    complexity_profile,
    is_confirmed,
    profile_figure,
    recurrence_status,
)
from rngaudit.core._block import Block

_FEWEST_BITS = 512


@dataclass(kw_only=True)
class ComplexityJumps(WindowCheck, FieldCheck):
    """How often and how far the linear complexity of ``n`` bits rises as they are read."""

    name = "complexity-jumps"
    group = "structure"
    meaning = LinearComplexity.meaning
    parts = ("jumps", "sizes")

    n: int = parameter(120_000, _FEWEST_BITS + 32, 2**20)
    s: int = parameter(1, 1, 32)

    @property
    def wanted(self) -> int:
        return self.n // self.s

    @property
    def needed(self) -> int:
        return -(-_FEWEST_BITS // self.s)

    def analyse(self, block: Block) -> list[Outcome]:
        words, shift, _ = self.field(block)
        places = shift + np.arange(self.s, dtype=np.uint64)[::-1]
        profile = complexity_profile((words[:, None] >> places & 1).ravel())
        rises = np.diff(profile, prepend=0)
        jumps, bits, degree = rises[rises > 0], len(profile), int(profile[-1])
        mean = bits / 4 + (4 + bits % 2) / 12
        outcomes = [self._number(len(jumps), bits, mean), self._sizes(jumps, mean)]
        if is_confirmed(degree, bits):
            subject = self.place if self.s == 1 else f"the string of {self.place}"
            fault = f"is linear over GF(2) with degree {degree}"
            if not np.any(np.diff(words >> shift & np.uint64(2**self.s - 1))):
                subject, fault = self.place, "never changes" if self.s == 1 else "never change"
            for outcome in outcomes:
                outcome.flaw = f"{subject[0].upper()}{subject[1:]} {fault}."
                outcome.on_reject, outcome.clarity = recurrence_status(degree), Clarity.LOCATED
                outcome.details["degree"] = degree
            outcomes[0].figures.append(profile_figure(subject, profile))
        return outcomes

    def _number(self, jumps: int, bits: int, mean: float) -> Outcome:
        z = (jumps - mean) / math.sqrt(bits / 8 - (2 - bits % 2) / (9 - bits % 2))
        # A geometric wait for each jump, and as long again to recover, make the number binomial
        # but for one jump whose recovery is cut short.
        log_few = log_binomial_at_most(jumps, bits // 2, 0.5)
        log_many = log_binomial_at_least(jumps - 1, bits // 2, 0.5)
        observed = f"The linear complexity of {self.place} jumps {jumps:,} times in {bits:,} bits"
        return score_outcome(z, two_sided(log_few, log_many), observed, f"{mean:,.0f}")

    def _sizes(self, jumps: NDArray[np.int32], mean: float) -> Outcome:
        subject = f"The jumps in the linear complexity of {self.place}"
        if len(jumps) < 4 * FEWEST_EXPECTED:
            return Outcome(summary=f"{subject} are too few to compare their sizes.", log_p=0.0)
        classes = int(math.log2(mean / FEWEST_EXPECTED))
        counts = np.bincount(np.minimum(jumps, classes) - 1, minlength=classes)
        chances = 0.5 ** np.minimum(np.arange(1, classes + 1), classes - 1)
        outcome = counts_outcome(counts, chances, subject, "size less 1", open_end=True)
        # TestU01 keeps every class, however few jumps there were to fill them.
        expected = len(jumps) * chances
        outcome.statistic = float(np.sum((counts - expected) ** 2 / expected))
        outcome.log_p_shown = log_chi_square_sf(outcome.statistic, classes - 1)
        outcome.details["degrees_of_freedom"] = classes - 1
        return outcome
