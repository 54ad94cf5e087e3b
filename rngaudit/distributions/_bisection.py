"""Bisection over the doubles in their order: exact in 64 steps, whatever the scale."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._stream import Floats

_LARGEST = float(np.finfo(np.float64).max)


def _mirror_negatives(bits: NDArray[np.int64]) -> NDArray[np.int64]:
    """Turns a double's bits into its rank among the doubles, and back."""
    return np.where(bits < 0, bits ^ (2**63 - 1), bits)


def first_where(holds: Callable[[Floats], Any], bracket: tuple[Any, Any], count: int) -> Floats:
    """For ``count`` rising conditions, the least x in the bracket where each holds, or its end."""
    low, high = (
        _mirror_negatives(np.clip(np.full(count, end, float), -_LARGEST, _LARGEST).view(np.int64))
        for end in bracket
    )
    while (low < high).any():
        middle = (low >> 1) + (high >> 1) + (low & high & 1)
        with np.errstate(all="ignore"):
            reached = holds(_mirror_negatives(middle).view(np.float64))
        high = np.where(reached, middle, high)
        low = np.where(reached, low, np.minimum(middle + 1, high))
    return _mirror_negatives(high).view(np.float64)
