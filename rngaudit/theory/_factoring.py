"""Factoring that gives up instead of hanging, and the orders that it yields."""

import functools
import math
from collections import Counter
from collections.abc import Callable

from rngaudit.theory._types import NoTheory

# Limits on the work, not on the clock, so that every machine gives the same answer.
_SMALL_FACTOR_BITS = 40
_HARDEST_COMPOSITE_BITS = 180


def is_prime(number: int) -> bool:
    from flint import fmpz

    return bool(fmpz(number).is_probable_prime())


def factorise(number: int) -> Counter[int]:
    """Each prime factor with its exponent. Raises NoTheory where that could take minutes."""
    return Counter(dict(_factorise(number)))


@functools.lru_cache(maxsize=256)
def _factorise(number: int) -> tuple[tuple[int, int], ...]:
    from flint import fmpz

    exponents: Counter[int] = Counter()
    for part, power in fmpz(number).factor_smooth(_SMALL_FACTOR_BITS, 0):
        if part.is_probable_prime():
            exponents[int(part)] += int(power)
        elif part.bit_length() <= _HARDEST_COMPOSITE_BITS:
            for prime, exponent in part.factor():
                exponents[int(prime)] += int(power * exponent)
        else:
            raise NoTheory(
                f"The exact period needs the factors of a {part.bit_length()}-bit number that has "
                f"no small ones; the limit for such numbers is {_HARDEST_COMPOSITE_BITS} bits."
            )
    return tuple(exponents.items())


def multiply_out(factors: Counter[int]) -> int:
    return math.prod(prime**exponent for prime, exponent in factors.items())


def least_period(multiple: Counter[int], returns: Callable[[int], bool]) -> int:
    """The fewest steps after which a cycle ``returns``, given the factors of some that do."""
    period = multiply_out(multiple)
    for prime in multiple:
        while period % prime == 0 and returns(period // prime):
            period //= prime
    return period
