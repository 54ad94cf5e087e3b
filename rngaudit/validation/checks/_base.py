"""What a sampler check is, and the laws and phrases that several share."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rngaudit._phrases import amount
from rngaudit._stream import Floats
from rngaudit.checks._base import Outcome
from rngaudit.validation._sample import Sample

_UNDERFLOW = 1e-290
_LOG_RADEMACHER_FACTOR = math.log(3.18)


@dataclass(frozen=True)
class SamplerCheck:
    name: str
    meaning: str  # what a rejection means for a simulation
    run: Callable[[Sample], Outcome | None]  # None where it does not apply


def log_at_least(count: ArrayLike, trials: ArrayLike, chance: ArrayLike) -> Floats:
    """ln P(Binomial >= count) for arrays. Chernoff's bound takes over where that underflows."""
    k, n = np.asarray(count, float), np.asarray(trials, float)
    p = np.clip(chance, 1e-300, 1.0)
    exact = np.where(k > 0, special.betainc(np.maximum(k, 1), n - k + 1, p), 1.0)
    bound = -(special.rel_entr(k, n * p) + special.rel_entr(n - k, n * (1 - p)))
    return np.where(exact > _UNDERFLOW, np.log(np.maximum(exact, _UNDERFLOW)), bound)


def log_at_most(count: ArrayLike, trials: ArrayLike, chance: ArrayLike) -> Floats:
    return log_at_least(np.subtract(trials, count), trials, np.subtract(1, chance))


def log_signed_sum(score: float) -> float:
    """Two-sided, for a sum of terms with fair, independent signs over the root of their squares.

    Whatever the sizes of the terms, its tail is within a factor 3.18 of the normal one (Bentkus
    and Dzindzalieva).
    """
    return min(0.0, math.log(2) + _LOG_RADEMACHER_FACTOR + float(special.log_ndtr(-abs(score))))


def among(log_p: Any, tries: float) -> float:
    """Bonferroni's bound for the smallest of several p-values."""
    return min(0.0, max(float(log_p), -1e300) + math.log(tries))


def dot(left: Floats, right: Floats) -> float:
    return float(np.einsum("i,i", left, right))  # a BLAS sum would depend on the thread count


def expecting(mean: float) -> str:
    if 10 <= mean < 100:
        mean = round(mean)
    return "where none was expected" if mean < 1e-6 else f"where {amount(mean)} were expected"


def values_counted(count: int) -> str:
    return {0: "no value", 1: "1 value"}.get(count, f"{count:,} values")
