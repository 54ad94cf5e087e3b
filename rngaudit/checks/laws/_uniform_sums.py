"""The law of a sum of independent uniforms (Irwin and Hall), free of cancellation."""

import functools
import math
from fractions import Fraction

import numpy as np

from rngaudit.core._stream import Floats


def sum_at_most(terms: int, total: Fraction) -> Fraction:
    signed = (
        (-1) ** knot * math.comb(terms, knot) * (total - knot) ** terms
        for knot in range(math.floor(total) + 1)
    )
    return sum(signed, Fraction()) / math.factorial(terms)


@functools.cache
def sum_polynomials(terms: int) -> Floats:
    """Row i is the distribution function at i + x as a polynomial in x, highest power first."""

    def coefficient(piece: int, power: int) -> float:
        signed = (
            (-1) ** knot * math.comb(terms, knot) * (piece - knot) ** (terms - power)
            for knot in range(piece + 1)
        )
        return math.comb(terms, power) * sum(signed) / math.factorial(terms)

    powers = range(terms, -1, -1)
    return np.array([[coefficient(piece, power) for power in powers] for piece in range(terms)])
