"""Entropy per symbol from the counts alone, and so on the assumption of independence."""

import math
from typing import Any

from numpy.typing import NDArray
from scipy import special

_Z_99 = 2.576


def entropy_details(counts: NDArray[Any], symbol: str) -> dict[str, Any]:
    """Shannon's entropy of the observed shares, and the most-common-value estimate of
    min-entropy (NIST SP 800-90B, 6.3.1), which takes the largest share at its 99% upper bound.
    """
    total = int(counts.sum())
    largest = int(counts.max()) / total
    bound = min(1.0, largest + _Z_99 * math.sqrt(largest * (1 - largest) / (total - 1)))
    entropy = {
        "symbol": symbol,
        "shannon": float(special.entr(counts / total).sum()) / math.log(2),
        "min_entropy": math.log2(1 / bound),
        "most": math.log2(len(counts)),
    }
    return {"entropy": entropy}
