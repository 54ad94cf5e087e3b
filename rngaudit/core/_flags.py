"""The places of the few flags that are set among many, for kernels that sieve words."""

from typing import Any

import numpy as np

from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._stream import Bytes

FLAGS = 4096  # at a time, so that they and their words stay in the nearest cache


@kernel
def flagged_places(flags: Bytes, count: int, places: Any) -> int:
    """Lists where the first ``count`` of FLAGS bytes are 1 and not 0. Returns how many are."""
    flags[count:] = 0
    eights, packed = flags.view(np.uint64), places[FLAGS + 4 :].view(np.uint8)
    for index in range(len(eights)):
        packed[index] = eights[index] * np.uint64(0x0102040810204080) >> np.uint64(56)
    masks, found, one = packed.view(np.uint64), np.uint64(0), np.uint64(1)
    for index in range(len(eights) // 8):
        mask, place = masks[index], found
        found += popcount(mask)
        while True:  # two at a time, wanted or not, as a branch on each would be mispredicted
            for _ in range(2):
                places[place] = 64 * index + np.int64(popcount(~mask & mask - one))
                mask, place = mask & mask - one, place + one
            if not mask:
                break
    return np.int64(found)  # type: ignore[return-value]


@kernel
def flags_and_places() -> tuple[Bytes, Any]:
    """The arrays for ``flagged_places``, which works in the end of the second."""
    return np.empty(FLAGS, np.uint8), np.empty(FLAGS + 4 + FLAGS // 16, np.uint16)
