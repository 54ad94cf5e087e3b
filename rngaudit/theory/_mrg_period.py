"""The exact period of an MRG with a prime modulus."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from rngaudit.theory._factoring import factorise, is_prime, least_period
from rngaudit.theory._types import Condition, Cycle, NoTheory

_LARGEST_STATE_BITS = 1024


def mrg_cycle(a: Sequence[int], m: int, state: Sequence[int]) -> Cycle:
    """The period is the order of z modulo the minimal polynomial of the sequence."""
    from flint import fmpz_mod_poly_ctx

    if not is_prime(m):
        raise NoTheory("The exact period of an MRG is computed for a prime modulus only.")
    if len(a) * math.log2(m) > _LARGEST_STATE_BITS:
        raise NoTheory(
            f"The exact period of an MRG is computed for up to {_LARGEST_STATE_BITS} bits of state."
        )
    values = list(state)
    for _ in a:
        values.append(sum(map(int.__mul__, a, reversed(values))) % m)
    ring = fmpz_mod_poly_ctx(m)
    minimal = ring.minpoly(values)
    period = 1
    if minimal.degree() > 0:
        multiple = _multiple_of_order(minimal, m)
        period = least_period(multiple, lambda n: ring.gen().pow_mod(n, minimal).is_one())
    primitive = Condition("the characteristic polynomial is primitive", period == m ** len(a) - 1)
    return Cycle(period=period, run_in=0, conditions=(primitive,))


def _multiple_of_order(polynomial: Any, m: int) -> Counter[int]:
    multiple: Counter[int] = Counter()
    for factor, repeats in polynomial.factor()[1]:
        multiple |= _factor_power_less_one(m, factor.degree())
        multiple |= Counter({m: (int(repeats) - 1).bit_length()})  # m**that >= repeats
    return multiple


def _factor_power_less_one(m: int, degree: int) -> Counter[int]:
    """The factors of m**degree - 1, from its cyclotomic parts, which are much smaller."""
    from flint import fmpz_poly

    divisors = (divisor for divisor in range(1, degree + 1) if degree % divisor == 0)
    parts = (int(fmpz_poly.cyclotomic(divisor)(m)) for divisor in divisors)
    return sum(map(factorise, parts), Counter())
