"""NIST's own criteria for one line of p-values (SP 800-22, section 4.2), as STS applies them."""

import functools
import math
from typing import Any

import numpy as np
from scipy import special

from rngaudit.core._stream import Floats

_LEVEL = 0.01  # a sequence passes with a p-value of this or more
_UNIFORMITY_LEVEL = 1e-4
_BINS = 10
_FEWEST_FOR_LIMIT = 50  # sequences from which the chi-square law serves for the chance of a flag


def _passing_range(sequences: int) -> tuple[int, int]:
    """Three deviations about 99%, rounded down. A lone sequence has to pass."""
    spread = 3 * math.sqrt((1 - _LEVEL) * _LEVEL / sequences)
    return max(int((1 - _LEVEL - spread) * sequences), 1), int((1 - _LEVEL + spread) * sequences)


def _even_chance(sequences: int) -> float:
    """The chance that uniform p-values meet STS's test of uniformity."""
    expected = sequences // _BINS  # STS rounds down, which inflates its statistic
    limit = special.chdtri(_BINS - 1, _UNIFORMITY_LEVEL) * expected
    most_squares = limit + expected * (2 * sequences - _BINS * expected)
    if sequences >= _FEWEST_FOR_LIMIT:
        return float(special.chdtr(_BINS - 1, most_squares * _BINS / sequences - sequences))
    ways = np.zeros((sequences + 1, int(most_squares) + 1))  # by the sum of counts, and of squares
    ways[0, 0] = 1
    for _ in range(_BINS):
        before = ways.copy()
        for count in range(1, min(sequences, math.isqrt(int(most_squares))) + 1):
            ways[count:, count**2 :] += before[:-count, : -(count**2)] / math.factorial(count)
    return float(ways[-1].sum()) * (math.factorial(sequences) / _BINS**sequences)


@functools.cache
def _flag_chance(sequences: int) -> float:
    """How often exactly uniform p-values break a criterion, taking the two as independent."""
    fewest, most = _passing_range(sequences)
    below, within = special.bdtr([fewest - 1, min(most, sequences)], sequences, 1 - _LEVEL)
    return 1 - float(within - below) * (_even_chance(sequences) if sequences >= _BINS else 1)


def criteria(pvalues: Floats) -> dict[str, Any]:
    """The line of STS's final report. NaN stands where the test does not apply."""
    # STS reads its p-values back from six decimals in single precision, which settles the edges.
    printed = pvalues[~np.isnan(pvalues)].round(6).astype(np.float32).astype(float)
    sequences, passed = len(printed), int(np.sum(printed >= _LEVEL))
    histogram = np.bincount(np.minimum(printed * _BINS, _BINS - 1).astype(int), minlength=_BINS)
    uniformity, flags = None, []
    if expected := sequences // _BINS:
        uniformity = float(
            special.chdtrc(_BINS - 1, np.sum((histogram - expected) ** 2) / expected)
        )
        if uniformity < _UNIFORMITY_LEVEL:
            flags.append("uniformity")
    if sequences:
        fewest, most = _passing_range(sequences)
        if not fewest <= passed <= most:
            flags.append("proportion")
    return {
        "pvalues": pvalues,
        "histogram": histogram,
        "uniformity": uniformity,
        "applicable": sequences,
        "passed": passed,
        "proportion": passed / sequences if sequences else None,
        "fewest_to_pass": fewest if sequences else None,
        "flags": flags,
        "flag_chance": _flag_chance(sequences) if sequences else 0.0,
    }
