"""The spectral test: the most widely spaced planes that hold all tuples of a recurrence."""

import math
from collections.abc import Sequence
from fractions import Fraction

from rngaudit.core._errors import InputError
from rngaudit.theory._harm import lattice_is_coarse
from rngaudit.theory._lcg_period import cycle_modulus, run_in
from rngaudit.theory._planes import describe_planes
from rngaudit.theory._shortest import Vector, shortest_vector
from rngaudit.theory._types import Spectrum

LARGEST_DIMENSION = 24

# 1 / (centre density)**2 of the densest lattices known in dimensions 1 to 24. They are proven
# best up to 8, where they give Hermite's constants.
_SPARSITY = (
    *(4, 12, 32, 64, 128, 192, 256, 256, 512, 768, 972, 729),
    *(972, 768, 512, 256, 256, 192, 128, 64, 32, 12, 4, 1),
)


def lcg_spectrum(a: int, c: int, m: int, dimension: int, seed: int | None) -> Spectrum:
    """The lattice that tables list or, given a seed, the lattice of its cycle."""
    multiplicative_binary = c == 0 and a % 2 == 1 and m >= 8 and m & (m - 1) == 0
    alternates = multiplicative_binary and a % 4 == 3
    if seed is None:
        state = 1
        modulus = m // (2 if alternates else 4) if multiplicative_binary else m
    else:
        state = _states(a, c, m, seed, run_in(a, c, m, seed) + 1)[-1]
        modulus = cycle_modulus(a, c, m, seed)
    normal = measured = _shortest_relation([a], modulus, dimension)
    if alternates and modulus > 1:
        # Odd and even terms lie on two shifted copies of a lattice with half the points. Tables
        # measure that one, but its planes need not hold both copies.
        modulus //= 2
        measured = _shortest_relation([a], modulus, dimension)
    total = sum(map(int.__mul__, normal, _states(a, c, m, state, dimension)))
    return _spectrum(normal, Fraction(total, m), measured, modulus, order=1)


def mrg_spectrum(a: Sequence[int], m: int, dimension: int) -> Spectrum:
    """The lattice of the tuples from all states."""
    normal = _shortest_relation(a, m, dimension)
    return _spectrum(normal, Fraction(0), normal, m, order=len(a))


def check_dimension(dimension: int) -> None:
    if not 2 <= dimension <= LARGEST_DIMENSION:
        raise InputError(f"The dimension must be from 2 to {LARGEST_DIMENSION}.")


def _states(a: int, c: int, m: int, first: int, count: int) -> list[int]:
    states = [first]
    while len(states) < count:
        states.append((a * states[-1] + c) % m)
    return states


def _shortest_relation(a: Sequence[int], m: int, dimension: int) -> Vector:
    """The shortest h with h . (x[n], x[n+1], ...) = 0 modulo m, whatever the state."""
    check_dimension(dimension)
    rows = [[0] * dimension for _ in range(dimension)]
    for index, row in enumerate(rows):
        if index < len(a):
            row[index] = m
        else:
            row[index - len(a) : index + 1] = [*(-value for value in reversed(a)), 1]
    return shortest_vector(rows)


def _spectrum(normal: Vector, offset: Fraction, measured: Vector, m: int, order: int) -> Spectrum:
    planes = describe_planes(normal, offset)
    dimension = len(normal)
    nu_squared = sum(value**2 for value in measured)
    log_points = min(order, dimension) * math.log(m)
    log_best = math.log(4) + (2 * log_points - math.log(_SPARSITY[dimension - 1])) / dimension
    return Spectrum(
        dimension=dimension,
        nu_squared=nu_squared,
        merit=math.exp((math.log(nu_squared) - log_best) / 2),
        # Up to the order every tuple occurs, and the planes are only the grid of the outputs.
        coarse=dimension > order and lattice_is_coarse(nu_squared, dimension),
        coefficients=tuple(planes["coefficients"]),
        offset=planes["offset"],
        equation=planes["equation"],
        planes=planes["planes"],
        spacing=planes["spacing"],
    )
