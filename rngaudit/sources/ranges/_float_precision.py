"""How finely floats were stored and printed."""

import math

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.sources._options import Bounds
from rngaudit.sources._reader import Numbers
from rngaudit.sources.ranges._grids import (
    Grid,
)
from rngaudit.sources.ranges._plausibility import is_cyclic


def finest_grid(precision: int, bounds: Bounds) -> float:
    """A finer grid than this would be that of the floats themselves, and not the source's."""
    low, high = bounds
    span = high - low
    if math.frexp(span)[0] == 0.5 and low in (0, -span / 2, -span):  # stretching rounds nothing
        return 2.0**precision
    return 2.0 ** (precision - 3) * span / max(abs(low), abs(high))


def is_underused(sample: Numbers, grid: Grid) -> bool:
    """A coarse grid that was rounded to short floats lies on theirs too, and repeats on it."""
    points = grid.scale * -math.expm1(-len(sample) / grid.scale)
    return grid.scale >= 2**9 and len(np.unique(sample)) < 0.9 * points and not is_cyclic(sample)


def mantissa_bits(values: Floats, float_bytes: int) -> int:
    """The bits in the mantissa of the narrowest type that the values can have come from."""
    if float_bytes == 2:
        return 11
    with np.errstate(over="ignore"):
        narrow = values.astype(np.float32)
    # Printing at length still cuts the last digits off the smallest ones.
    return 24 if np.abs(narrow - values).max() <= 2.0**-50 * np.abs(values).max() else 53


def exact_bits(uniforms: Floats, precision: int) -> int | None:
    """k, if the values are multiples of 2**-k and bit k is not a mere effect of rounding."""
    scaled = uniforms * 2.0**53
    numerators = scaled.astype(np.int64)
    used = int(np.bitwise_or.reduce(numerators))
    if not used or not np.array_equal(numerators, scaled):
        return None
    lowest = used & -used
    bits = 54 - lowest.bit_length()
    odd = np.count_nonzero(numerators & lowest) / len(uniforms)
    is_rounding = bits >= precision - 3 and odd < 0.5 - 3 / math.sqrt(len(uniforms))
    return None if is_rounding or bits == 0 else bits


def all_odd(uniforms: Floats, bits: int) -> bool:
    return bits > 1 and bool(((uniforms * 2.0**bits).astype(np.int64) & 1).all())


def printed_decimals(distinct: Floats, shown: Floats) -> int:
    """The decimals of the largest values, which are the fewest when digits are significant ones."""
    sizes = np.abs(distinct)
    decade = 10.0 ** math.ceil(math.log10(max(float(sizes.max()), 1e-300)) - 1)
    largest = shown[sizes >= min(decade, sizes.max())]
    return int(np.quantile(largest, 0.8, method="higher"))
