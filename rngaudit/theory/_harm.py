"""The rule for when an exact flaw is bad enough to harm a simulation. See docs/generators.md."""

SMALLEST_SAFE_SIZE = 2**40
SMALLEST_SAFE_SIZE_TEXT = "2^40"
POOR_MERIT = 0.1  # below it the multiplier is to blame, more than the size of the modulus


def period_is_short(period: int) -> bool:
    return period < SMALLEST_SAFE_SIZE


def lattice_is_coarse(nu_squared: int, dimension: int) -> bool:
    """Whether nu**dimension, the number of cubes as wide as the gap between planes, is too few."""
    return nu_squared**dimension < SMALLEST_SAFE_SIZE**2
