"""The ways in which an LCG's whole states can show in a stream's values."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

Values = list[int]

_NEAR_POWER_OF_TWO = 512  # moduli are mostly primes just below a power of two
_WIDTHS_SEARCHED = 4
_VALUES_IN_LATTICE = 12


@dataclass(frozen=True)
class Reading:
    text: str  # how the states show, or "" if the values are the states
    states: Callable[[Values], Values]
    log_chance: float  # bounds the chance that random values give a state named beforehand
    words: int = 1  # the values that make one state
    fractions: bool = False


def readings(values: Values, modulus: int) -> Iterator[Reading]:
    """The readings worth trying on ``values``, cheapest first."""
    log_one = -math.log(modulus)
    yield Reading("", list, log_one)
    if modulus == 2**32:
        yield Reading("as two 32-bit words, low half first", _join_low_first, 2 * log_one, 2)
        yield Reading("as two 32-bit words, high half first", _join_high_first, 2 * log_one, 2)
    for denominator in _denominators(values, modulus):
        yield _as_fraction(denominator, modulus)


def _join_low_first(values: Values) -> Values:
    return [high << 32 | low for low, high in zip(values[::2], values[1::2], strict=False)]


def _join_high_first(values: Values) -> Values:
    return [high << 32 | low for high, low in zip(values[::2], values[1::2], strict=False)]


def _as_fraction(denominator: int, modulus: int) -> Reading:
    def states(values: Values) -> Values:
        # Adding a quarter allows for values that were rounded down and for those rounded off.
        return [((4 * value + 1) * denominator + 2 * modulus) // (4 * modulus) for value in values]

    chance = (modulus // denominator + 1) / modulus
    return Reading("as fractions", states, math.log(chance), fractions=True)


def _denominators(values: Values, modulus: int) -> Iterator[int]:
    """Numbers q for which each value / modulus may be a rounded multiple of 1/q."""
    widest, exact = modulus.bit_length() - 2, np.uint64 if modulus <= 2**32 else object
    # The lattice needs some spare bits in each value, so the usual moduli without are listed.
    for width in range(widest, max(widest - _WIDTHS_SEARCHED, 10), -1):
        fitting = 2**width - np.arange(_NEAR_POWER_OF_TWO, dtype=exact)
        for value in values:
            # It must be from 1 below to 1/2 above a multiple of modulus / denominator.
            fitting = fitting[(value + 1) * fitting % modulus <= 3 * fitting // 2]
            if not len(fitting):
                break
        yield from fitting.tolist()
    denominator = _common_denominator(values[-_VALUES_IN_LATTICE:], modulus)
    if 1 < denominator <= modulus // 2:
        yield denominator


def _common_denominator(values: Values, modulus: int) -> int:
    """By LLL, the q that brings every q * value closest to a multiple of the modulus."""
    from flint import fmpz_mat

    size = len(values) + 1
    rows = [[modulus * (row == column) for column in range(size)] for row in range(1, size)]
    return abs(int(fmpz_mat([[1, *values], *rows]).lll()[0, 0]))
