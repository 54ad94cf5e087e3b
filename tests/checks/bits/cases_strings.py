import numpy as np
from checks.defects import N, skewed, sticky
from harness import Case, sound


def echoing():
    """Each word has its top half again as its bottom half."""
    words = sound(N)
    return words & np.uint32(0xFFFF_0000) | words >> 16


CASES = {
    "appearance-spacings": Case(sticky, {"s": 8, "length": 4, "q": 160}, replicates=200),
    "bit-autocorrelation": Case(sticky, {"s": 10, "d": 10}, replicates=200),
    "bit-runs": Case(skewed, {"s": 5}, replicates=200),
    "fourier": Case(sticky, {"k": 10}, replicates=200),
    "hamming-correlation": Case(sticky, {"s": 10, "length": 15}, replicates=200),
    "hamming-weight": Case(lambda: sticky(0.6), {"s": 10, "length": 95}, replicates=200),
    "lempel-ziv": Case(skewed, {"k": 14, "s": 1}, replicates=200),
    "longest-head-run": Case(skewed, {"s": 4, "length": 1024}, replicates=100),
    "string-periods": Case(echoing, {"s": 20}, replicates=200),
}
