"""What a check of a sample is."""

import numpy as np

from rngaudit.checks._base import Check, Outcome
from rngaudit.core._stream import Floats
from rngaudit.distributions._sample import Sample


class SampleCheck(Check):
    group = "sampler"

    def examine(self, sample: Sample) -> Outcome | None:
        """None where the check does not apply."""
        return None


def dot(left: Floats, right: Floats) -> float:
    return float(np.einsum("i,i", left, right))  # a BLAS sum would depend on the thread count
