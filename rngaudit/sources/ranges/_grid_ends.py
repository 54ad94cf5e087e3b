"""Whether the two ends of a grid of floats occur, going by their counts and by custom."""

import numpy as np

from rngaudit.core._stream import Floats

_VISITS = 25  # an end of the grid that is expected so often and never seen does not occur
_DECISIVE_VISITS = 300  # and so many tell a double share from a single one
_MERSENNE_MODULUS = 2**31 - 1


def grid_ends(numerators: Floats, divisor: int) -> tuple[int, int]:
    """The least numerator and how many there are: 0 and the divisor may or may not occur.

    The counts at the ends decide where the sample is large enough, and custom does elsewhere.
    """
    zeros, ones = np.count_nonzero(numerators == 0), np.count_nonzero(numerators == divisor)
    expected = len(numerators) / divisor
    plain = expected >= _VISITS
    if not zeros and not ones and divisor > 2 and (plain or _is_round(divisor - 1)):
        return 1, divisor - 1
    if plain and not (zeros and ones):
        return int(not zeros), divisor
    if zeros and ones and zeros + ones > max(1.45 * expected, expected + 3 * expected**0.5 + 5):
        return 0, divisor + 1
    by_custom = _is_round(divisor + 1) and divisor != _MERSENNE_MODULUS
    return 0, divisor + int(by_custom and expected < 4 * _VISITS)


def unsettled_ends(modulus: int, divisor: int, count: int) -> tuple[int, ...]:
    if count >= _DECISIVE_VISITS * divisor:
        return ()
    return (0,) if modulus == divisor else (0, modulus - 1)


def _is_round(number: int) -> bool:
    return number.bit_count() == 1 or str(number).rstrip("0") == "1"
