"""Words as one stream of bits, in the order of the source."""

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Bytes, Words


@kernel
def _pack(words: Words, width: int, packed: NDArray[np.uint64]) -> None:
    held, free, filled = np.uint64(0), 64, 0
    for index in range(len(words)):
        word = np.uint64(words[index])
        free -= width
        if free > 0:
            held |= word << np.uint64(free)
        else:
            packed[filled] = held | word >> np.uint64(-free)
            filled += 1
            held = word << np.uint64(64 + free) if free else np.uint64(0)
            free += 64
    packed[filled] = held


def packed_bits(words: Words, width: int, little_endian: bool) -> Bytes:
    """``width`` bits of each word, eight to a byte and highest first. Zeros fill the last byte."""
    if width in (8, 16, 32, 64):
        order = "<" if little_endian else ">"
        return words.astype(f"{order}u{width // 8}", copy=False).view(np.uint8)
    packed = np.empty(len(words) * width // 64 + 1, np.uint64)
    _pack(words, width, packed)
    return packed.astype(">u8").view(np.uint8)[: -(-len(words) * width // 8)]
