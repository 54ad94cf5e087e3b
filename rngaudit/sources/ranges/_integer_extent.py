"""How far the first integers reach, and how well they fill that."""

import math

import numpy as np

from rngaudit.sources._reader import Numbers
from rngaudit.sources.ranges._plausibility import has_even_bytes, is_cyclic, is_level

FEWEST_VALUES = 32  # a sound source leaves a bit unset in so many once in 2**32
_COMMON_WIDTHS = (15, 16, 24, 30, 31, 32, 48, 53, 63, 64)


def fills_words(sample: Numbers, width: int) -> bool:
    """Whether to audit whole words: they are all used, or no narrower reading fits."""
    if width_of(sample) >= width:
        return not stops_short(sample, width)
    if len(sample) < FEWEST_VALUES:
        return len(sample) * (width - width_of(sample)) < 16
    return not fills_steadily(sample)


def stops_short(sample: Numbers, width: int) -> bool:
    """Whether the values are plainly not whole words, and yet sound on a range of their own.

    A stuck bit, and an end that is off by one or two, count as flaws of whole words.
    """
    span = span_of(sample)
    if 2**width - span <= 2 or len(sample) * math.log(span / 2**width) > -20:
        return False
    differing = (int(sample.min()) ^ int(sample.max())) % 2**width
    if differing.bit_length() == width - 1 and spans_width(sample, width - 1):
        return False
    if span > 2**12:
        low_bytes = sample.astype("<u8").view(np.uint8).reshape(-1, 8)
        if not has_even_bytes(low_bytes[:, : max((span.bit_length() - 9) // 8, 1)]):
            return False
    elif (
        low_zeros(sample - sample.min())
        or len(np.unique(sample)) < distinct_due(sample) - 3 * span**0.5
    ):
        return False
    return is_level(as_fractions(sample), 0.5 / span) and not is_cyclic(sample)


def span_of(sample: Numbers) -> int:
    return int(sample.max()) - int(sample.min()) + 1


def as_fractions(sample: Numbers) -> Numbers:
    above = sample.astype(np.uint64) - np.uint64(int(sample.min()) % 2**64)
    return (above + 0.5) / float(span_of(sample))


def distinct_due(sample: Numbers) -> float:
    return -span_of(sample) * math.expm1(-len(sample) / span_of(sample))


def is_signed(sample: Numbers) -> bool:
    """A stray negative value among many is a bad value, not a sign bit."""
    return bool(100 * np.count_nonzero(sample < 0) > len(sample))


def width_of(sample: Numbers) -> int:
    low, high = int(sample.min()), int(sample.max())
    return max(1, high.bit_length() if low >= 0 else max(~low, high).bit_length() + 1)


def low_zeros(sample: Numbers) -> int:
    used = int(np.bitwise_or.reduce(sample))
    return (used & -used).bit_length() - 1


def fills_steadily(sample: Numbers) -> bool:
    """Whether the early values already reach as high as the rest, as a counter's do not."""
    early = sample[: max(FEWEST_VALUES, len(sample) // 4)]
    low = min(0, int(sample.min()))
    reach = 2 * (int(early.max()) - low) >= int(sample.max()) - low
    return len(sample) >= FEWEST_VALUES and reach


def spans_width(sample: Numbers, bits: int) -> bool:
    """Whether the extremes lie as near to the ends of that width as uniform values would."""
    share = span_of(sample) / 2**bits
    log_chance = len(sample) * math.log(share)
    if bits in _COMMON_WIDTHS:
        return log_chance > (-25 if bits >= 30 else -14)
    return share == 1 or (len(sample) >= 1000 and log_chance > -10)


def repeats_itself(sample: Numbers) -> bool:
    """Whether so few values differ that they are uniform on no range, as in a short cycle."""
    expected = distinct_due(sample)
    return expected > 100 and len(np.unique(sample)) < expected / 4 and fills_steadily(sample)
