"""Flaws that are seen directly in the data, and can explain why other checks reject."""

import functools
import math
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
    """The same for a table of counts, less nearly all that its cells could gain by chance."""
    by_chance = np.interp(expected, *_gain_by_chance())
    total = float(np.broadcast_to(by_chance, np.shape(counts)).sum())
    return float(special.kl_div(counts, expected).sum()) - total - 3 * math.sqrt(total)


@functools.cache
def _gain_by_chance() -> tuple[Any, Any]:
    """Expected counts, and the mean gain of a Poisson cell at each. It tends to 1/2."""
    means, counts = np.geomspace(1e-7, 100, 200)[:, None], np.arange(200)
    chances = np.exp(counts * np.log(means) - means - special.gammaln(counts + 1))
    return means[:, 0], (chances * special.kl_div(counts, means)).sum(axis=1)
