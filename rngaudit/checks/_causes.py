"""Flaws that are seen directly in the data, and can explain why other checks reject."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from scipy import special

from rngaudit.checks._base import Clarity, Outcome

_NEARLY_ALL = 0.8
LOG_WORTH_A_FIGURE = -9.0


class Cause(IntEnum):
    """From the simplest on."""

    LOCAL = 0  # one stretch, or some, in an input that is sound elsewhere
    ONES = 1
    DIGIT = 2  # certain bits or digits of each value
    CHANGES = 3  # between neighbouring bits
    ONE_VALUE = 4
    VALUES = 5
    NEIGHBOURS = 6
    RECURRENCE = 7  # and the check has ruled out that uneven values only mimic it


@dataclass(kw_only=True)
class Direct(Outcome):
    """An outcome whose flaw is true of the data whatever else is wrong with them."""

    cause: Cause
    # ln of how much likelier the flaw makes the data, less the cost of its free parameters.
    # It puts flaws on one scale, to choose between explanations. No verdict rests on it.
    gain: float = 0.0
    clarity: Clarity = Clarity.LOCATED


def simplest(gains: Sequence[float]) -> int:
    """Of explanations from the simplest on, the first that does nearly as well as the best."""
    best = max(gains)
    return next(index for index, gain in enumerate(gains) if gain >= min(best, _NEARLY_ALL * best))


def share_gain(count: Any, trials: Any, chance: Any) -> Any:
    """The gain from taking the observed share in place of ``chance``, for numbers or arrays."""
    mean = np.multiply(trials, chance)
    return special.kl_div(count, mean) + special.kl_div(trials - count, trials - mean)


def table_gain(counts: Any, expected: Any) -> float:
    """The same for a table of counts, less what its cells would gain by chance."""
    thin = np.minimum(expected, 1 / np.e)  # a cell gains about 1/2, unless it is mostly empty
    by_chance = np.broadcast_to(np.minimum(special.entr(thin) + thin / 2, 0.5), np.shape(counts))
    return float((special.kl_div(counts, expected) - by_chance).sum())
