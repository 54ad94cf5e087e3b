"""The cumulative sums test (SP 800-22, section 2.13)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngaudit.checks.laws._tails import LOG_2, log_binomial_at_least
from rngaudit.checks.nist._base import Measures, SequenceCheck
from rngaudit.checks.nist._rows import Rows
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._stream import Floats

_NARROWEST = 0.15  # in units of sqrt(n); a walk stays nearer with a chance below 1e-23
_REFLECTIONS = 32  # the last lies 9 deviations out, even for the narrowest walk


@kernel
def _farthest(row: Rows, bits: int) -> tuple[int, int]:
    """How far the walk gets from its start, and from its end."""
    level = highest = lowest = np.int64(0)
    for word in range((bits + 63) // 64):
        steps, ups = min(64, bits - 64 * word), np.int64(popcount(row[word]))
        if level + ups <= highest and level - (steps - ups) >= lowest:
            level += 2 * ups - steps
            continue
        for step in range(steps):
            level += 2 * np.int64(row[word] >> np.uint64(63 - step) & np.uint64(1)) - 1
            highest, lowest = max(highest, level), min(lowest, level)
    return int(max(highest, -lowest)), int(max(highest - level, level - lowest))


@dataclass(kw_only=True)
class CumulativeSums(SequenceCheck):
    """NIST's test of how far the running lead of ones or zeros gets, from either end."""

    name = "nist-cumulative-sums"
    title = "CumulativeSums"
    group = "uniformity"
    meaning = "A random walk made of the bits drifts, or is held back."
    flaws = ("Ones or zeros get too far ahead", "Ones and zeros keep too close to be random")
    parts = ("forward", "reverse")

    def measure(self, rows: Rows) -> Measures:
        return np.array([_farthest(row, self.sequence_bits) for row in rows])

    def pool(self, measures: Measures) -> None:
        return None

    def pvalues(self, measures: Measures) -> Floats:
        reach = np.maximum(measures / math.sqrt(self.sequence_bits), _NARROWEST)
        tails = special.ndtr(-reach[..., None] * np.arange(1, 2 * _REFLECTIONS, 2))
        return 4 * (tails[..., ::2] - tails[..., 1::2]).sum(axis=-1)

    def log_tails(self, measures: Measures, count: int) -> list[Floats]:
        n = self.sequence_bits
        # By reflection, a walk reaches z as often as it ends at z or more, plus beyond z.
        at, beyond = (n + measures + 1) // 2, (n + measures) // 2 + 1
        log_beyond = np.where(
            beyond > n, -np.inf, log_binomial_at_least(beyond.clip(max=n), n, 0.5)
        )
        far = LOG_2 + np.logaddexp(log_binomial_at_least(at, n, 0.5), log_beyond)
        # The two leading terms of the series for a walk between walls, which bound its sum.
        angle = np.pi / (2 * (measures + 1))
        near = n * np.log(np.cos(angle)) + np.log(2 / ((measures + 1) * np.sin(angle)))
        return [np.minimum(0.0, far), np.minimum(0.0, near)]

    def describe(self, measure: Measures, count: int, part: int) -> str:
        usual = math.sqrt(math.pi / 2 * self.sequence_bits)
        return (
            f"the largest lead counted from the {('start', 'end')[part]} is {measure[part]:,} "
            f"bits, where about {usual:,.0f} was expected"
        )
