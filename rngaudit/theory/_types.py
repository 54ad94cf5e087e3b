"""What the theory of a recurrence gives, or raises."""

from dataclasses import dataclass
from typing import NamedTuple

from rngaudit.core._errors import InputError


class NoTheory(InputError):
    """The exact answer is not known for this generator, or would take too long to find."""


class Condition(NamedTuple):
    """One requirement for the longest period that the form of a recurrence allows."""

    text: str
    holds: bool


@dataclass(frozen=True, kw_only=True)
class Cycle:
    """Where a seed leads."""

    period: int
    run_in: int  # the states before the cycle, the seed included
    conditions: tuple[Condition, ...]
    seed_warning: str = ""  # set when another seed has a longer period
    published_in: str = ""  # where the period is taken from; empty if it was computed
    at_least: bool = False  # only a lower bound is known


@dataclass(frozen=True, kw_only=True)
class Spectrum:
    """The spectral test in one dimension.

    With u = x/m, ``coefficients . (u[n], u[n+1], ...) - offset`` is always an integer.
    """

    dimension: int
    nu_squared: int  # the squared length of the shortest dual vector
    merit: float  # nu over that of the best lattice with as many points: 1 is ideal
    coarse: bool  # whether it breaks the harm rule
    coefficients: tuple[int, ...]
    offset: float
    equation: str
    planes: int  # how many cut the unit cube
    spacing: float
