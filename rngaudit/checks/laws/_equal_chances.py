"""Pearson's statistic for many equally likely cells, with its true tail where they are thin."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from rngaudit.checks.laws._tails import (
    FEWEST_EXPECTED,
    Fit,
    log_chi_square_sf,
    log_poisson_at_least,
    multinomial,
)
from rngaudit.core._stream import Floats

_MANY_CELLS = 64
_THICK = 400.0  # from this mean on, `multinomial` gives up next to nothing for its safety
_FEWEST_PAIRS = 50.0  # of draws that share a cell
_LOG_BODY = math.log(1e-3)
_LOG_CAPPED = math.log(1e-13)  # so crowded a cell is left to the test of the largest count
_LOG_NEGLECTED = -100.0
_NODES = 40


def equal_chances(counts: NDArray[Any]) -> Fit | None:
    """The fit of ``counts`` to equal chances, or None if they are too few for its law."""
    cells, mean = len(counts), float(counts.mean())
    if cells < _MANY_CELLS or mean >= _THICK:
        return multinomial(counts, mean) if mean >= FEWEST_EXPECTED else None
    if cells * mean * mean / 2 < _FEWEST_PAIRS:
        return None
    fit = multinomial(counts, mean)
    stretch = 1 + 1 / (2 * mean)  # gives the chi-square law the statistic's skew
    dof = fit.dof / stretch**2
    log_upper = log_chi_square_sf(dof + (fit.statistic - 1 / mean - fit.dof) / stretch, dof)
    if log_upper < _LOG_BODY:
        log_upper = min(_LOG_BODY, log_crowding(counts))
    return replace(fit, log_upper=log_upper)


def crowding_scores(cells: int, mean: float) -> NDArray[np.intp]:
    """Whole scores for counts of 0, 1, 2, ... whose sum is Pearson's but for scale and a cap."""
    centre = int(mean)
    top = centre + 1
    while math.log(cells) + log_poisson_at_least(top, mean) > _LOG_NEGLECTED:
        top += 1 + top // 16
    counts = np.arange(top + 1)
    scores = np.rint((counts - centre) * (counts - centre - 1) / 2 / max(1, centre // 4))
    capped = (counts > mean) & (math.log(cells) + _log_poisson(counts, mean) < _LOG_CAPPED)
    return np.minimum(scores, scores[capped.argmax()]).astype(np.intp)


def log_crowding(counts: NDArray[Any]) -> float:
    """The chance of so high a sum of ``crowding_scores``, by Fourier inversion.

    The counts are independent Poisson variables given their total. Tilting their law centres it
    on the observed sum and total, so that rounding errors stay small beside the tail.
    """
    cells, total = len(counts), int(counts.sum())
    mean = total / cells
    scores = crowding_scores(cells, mean)
    observed = int(scores[np.minimum(counts, len(scores) - 1)].sum())
    support = np.arange(len(scores))
    excess, logs = support.astype(float) - mean, _log_poisson(support, mean)

    def tilted(tilt: float) -> Floats:
        """ln of the weights at this tilt of the score, and the tilt that keeps the mean count."""
        weights = logs + tilt * scores
        slope = _root(lambda slope: special.softmax(weights + slope * excess) @ excess, -20, 20)
        return weights + slope * excess

    tilt = _root(lambda tilt: special.softmax(tilted(tilt)) @ scores - observed / cells, 0, 20)
    weights = tilted(tilt)
    log_total = float(_log_poisson(total, total))
    log_p = cells * float(np.logaddexp.reduce(weights)) - tilt * observed - log_total
    if log_p > _LOG_NEGLECTED:
        log_p += _log_tilted_tail(special.softmax(weights), scores, excess, cells, observed, tilt)
    return min(0.0, float(np.logaddexp(log_p, _LOG_NEGLECTED)))


def _log_tilted_tail(
    chances: Floats, scores: NDArray[np.intp], excess: Any, cells: int, start: int, tilt: float
) -> float:
    """ln E exp(-tilt (sum - start)), over sums from ``start`` up and the observed total."""
    spread = math.sqrt(cells * (chances @ (scores - chances @ scores) ** 2))
    length = 1 << int(16 * spread + 8 * scores.max()).bit_length()
    period = 2 * math.ceil(7 * math.sqrt(cells * (chances @ excess**2))) + 1
    nodes = min(_NODES, period // 2)
    joint = np.zeros(length, complex)
    for node in range(-nodes, nodes + 1):
        single = np.zeros(length, complex)
        np.add.at(single, scores, chances * np.exp(2j * np.pi * node / period * excess))
        single = np.fft.fft(single)
        matters = np.abs(single) > math.exp(-45 / cells)
        joint[matters] += single[matters] ** cells
    law = np.roll(np.fft.ifft(joint).real, -start)[: length // 2] / period
    return math.log(max(float(law @ np.exp(-tilt * np.arange(len(law)))), 0.0) + 1e-12)


def _log_poisson(counts: Any, mean: float) -> Any:
    return counts * math.log(mean) - mean - special.gammaln(counts + 1)


def _root(rising: Callable[[float], Any], low: float, high: float) -> float:
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (low, middle) if rising(middle) > 0 else (middle, high)
    return (low + high) / 2
