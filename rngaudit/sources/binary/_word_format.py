"""What raw bytes show of the words that they hold."""

import numpy as np

from rngaudit.sources._options import BINARY_FORMATS
from rngaudit.sources._reader import Numbers

_FEWEST_WORDS = 32  # chance then mimics a pattern once in 2**32
_INTEGER_FORMATS = ("u8", "u16", "u32", "u64", "u16be", "u32be", "u64be")


def float_format(head: bytes) -> str | None:
    """Floats have ordinary magnitudes. Read as floats, at most a third of random words do."""
    for format in ("f32", "f64", "f32be", "f64be"):
        dtype = np.dtype(BINARY_FORMATS[format])
        # Bytes that take only a few values may look like floats, but then they do from any offset.
        if _are_ordinary(head, dtype.str) and not all(
            _are_ordinary(head[offset:], dtype.str) for offset in (1, 2, 3)
        ):
            return format
    return None


def narrow_word_format(head: bytes) -> str | None:
    """The format in which every word leaves the same top bits unused, or fills them with a sign."""
    words = np.frombuffer(head, "<u8", len(head) // 8)
    if len(words) < _FEWEST_WORDS or (words == words[0]).all():
        return None
    for format in _INTEGER_FORMATS:
        if _has_spare_bits(words.view(BINARY_FORMATS[format]), 1):
            return format
    for format in _INTEGER_FORMATS:
        signed = words.view(BINARY_FORMATS[format].replace("u", "i"))
        if _has_spare_bits(np.where(signed < 0, ~signed, signed), 2):
            return format
    return None


def counts_in_first_byte(head: bytes) -> bool:
    """Whether the low bit of little-endian 32-bit words alternates or sticks, as an LCG's does."""
    low_bits = np.frombuffer(head, np.uint8, len(head) // 4 * 4).reshape(-1, 4) & 1
    repeats = (low_bits[2:] == low_bits[:-2]).all(axis=0)
    return len(low_bits) > _FEWEST_WORDS and repeats.tolist() == [True, False, False, False]


def _are_ordinary(head: bytes, dtype: str) -> bool:
    with np.errstate(invalid="ignore"):
        sizes = np.abs(np.frombuffer(head, dtype, len(head) // np.dtype(dtype).itemsize))
        ordinary = sizes[(sizes > 1e-12) & (sizes < 1e12)]
    return len(ordinary) >= max(_FEWEST_WORDS, 0.95 * len(sizes)) and bool(np.ptp(ordinary) > 0)


def _has_spare_bits(words: Numbers, fewest: int) -> bool:
    """Whether the words use the same low bits in each place that they take in 8 bytes."""
    masks = np.bitwise_or.reduce(words.reshape(-1, 8 // words.itemsize))
    if masks.min() >= 2**16:
        masks |= 7  # a multiplicative generator leaves low bits unused too
    mask = int(masks[0])
    fits = words.any() and mask.bit_length() <= 8 * words.itemsize - fewest
    return bool(fits and mask & (mask + 1) == 0 and (masks == mask).all())
