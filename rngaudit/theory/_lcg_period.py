"""The exact period of any LCG from any seed.

The step x[n+1] - x[n] is multiplied by a each time, so x[n] - x[0] is the first step times
1 + a + ... + a**(n-1). The period is the first n at which that sum vanishes modulo the
*cycle's modulus*: what is left of m without the primes of a and the factors of the first step.
"""

import math
from collections import Counter

from rngaudit.theory._factoring import factorise, is_prime, least_period, multiply_out
from rngaudit.theory._types import Condition, Cycle, NoTheory
from rngaudit.theory._wording import count_text


def lcg_cycle(a: int, c: int, m: int, seed: int) -> Cycle:
    return Cycle(
        period=_period(a, cycle_modulus(a, c, m, seed)),
        run_in=run_in(a, c, m, seed),
        conditions=_hull_dobell(a, c, m) if c else _multiplicative_conditions(a, m, seed),
        seed_warning=seed_warning(a, c, m, seed),
    )


def cycle_modulus(a: int, c: int, m: int, seed: int) -> int:
    """The states of the cycle differ by multiples of m over this number."""
    return _without_primes_of(a, m // math.gcd((a - 1) * seed + c, m))


def run_in(a: int, c: int, m: int, seed: int) -> int:
    fading = m // _without_primes_of(a, m)  # modulo this, the steps die out
    step = (a - 1) * seed + c
    return next(n for n in range(m.bit_length() + 1) if step * pow(a, n, fading) % fading == 0)


def seed_warning(a: int, c: int, m: int, seed: int) -> str:
    """Why ``seed`` has a shorter period than the best seeds, or "" if it has not."""
    own = cycle_modulus(a, c, m, seed)
    best = _without_primes_of(a, m // math.gcd(a - 1, c, m))
    if own == best:
        return ""
    if own == 1 and (a * seed + c) % m == seed:
        return f"Seed {seed} is degenerate: it maps to itself, so every output is {seed}."
    if c:
        cause = "its first step shares a factor with m"
    elif m & (m - 1) == 0:
        cause = "it is even"
    else:
        cause = f"it shares the factor {math.gcd(seed, m)} with m"
    try:
        period, longest = _period(a, own), _period(a, best)
    except NoTheory:
        return f"Seed {seed} may be degenerate: {cause}, which can shorten the period."
    if period == longest:
        return ""
    return (
        f"Seed {seed} is degenerate: {cause}, which cuts the period from {count_text(longest)} "
        f"to {count_text(period)}."
    )


def _without_primes_of(other: int, number: int) -> int:
    return number // math.gcd(pow(other, number.bit_length(), number), number)


def _period(a: int, modulus: int) -> int:
    twos = modulus & -modulus
    rest = _without_primes_of(a - 1, modulus // twos)
    counted_through = modulus // twos // rest  # odd primes of a - 1 give their whole power
    order = least_period(_carmichael(rest), lambda n: pow(a, n, rest) == 1)
    return math.lcm(_period_modulo_twos(a, twos), counted_through, order)


def _period_modulo_twos(a: int, twos: int) -> int:
    """For even n, 1 + a + ... + a**(n-1) has as many factors 2 as n (a + 1) / 2."""
    return 1 if twos == 1 else max(2, 2 * twos // math.gcd(a + 1, twos))


def _carmichael(modulus: int) -> Counter[int]:
    """The factors of the largest multiplicative order modulo ``modulus``."""
    factors: Counter[int] = Counter()
    for prime, exponent in factorise(modulus).items() if modulus > 1 else ():
        lost = 2 if prime == 2 and exponent > 2 else 1
        factors |= factorise(prime - 1) + Counter({prime: exponent - lost})
    return factors


def _hull_dobell(a: int, c: int, m: int) -> tuple[Condition, ...]:
    return (
        Condition("c and m have no common factor", math.gcd(c, m) == 1),
        Condition("every prime factor of m divides a - 1", _without_primes_of(a - 1, m) == 1),
        Condition("4 divides a - 1 if it divides m", m % 4 != 0 or a % 4 == 1),
    )


def _multiplicative_conditions(a: int, m: int, seed: int) -> tuple[Condition, ...]:
    if m >= 16 and m & (m - 1) == 0:
        return (
            Condition("a mod 8 is 3 or 5", a % 8 in (3, 5)),
            Condition("the seed is odd", seed % 2 == 1),
        )
    if is_prime(m):
        multiplier_text, seed_text = "a is a primitive root of the prime m", "the seed is not 0"
    else:
        multiplier_text = "a has the largest order possible modulo m"
        seed_text = "the seed and m have no common factor"
    seed_condition = Condition(seed_text, math.gcd(seed, m) == 1)
    try:
        return Condition(multiplier_text, _has_largest_order(a, m)), seed_condition
    except NoTheory:  # a degenerate seed can have a known period although m is too hard
        return (seed_condition,)


def _has_largest_order(a: int, m: int) -> bool:
    if math.gcd(a, m) > 1:
        return False
    largest = _carmichael(m)
    return least_period(largest, lambda n: pow(a, n, m) == 1) == multiply_out(largest)
