"""Targets for ``validate`` that no scipy distribution stands for."""

import math
from collections.abc import Callable
from typing import Any

from rngaudit.distributions._density_target import Density
from rngaudit.distributions._table_law import Table, weighted_table
from rngaudit.validation._arrays import to_numpy
from rngaudit.validation._drawing import name_of
from rngaudit.validation._row_targets import Permutations, Subsets

__all__ = ["density", "permutations", "subsets", "weights"]


def density(
    f: Callable[[Any], Any],
    support: tuple[float, float] = (-math.inf, math.inf),
    *,
    log: bool = False,
) -> Density:
    """The law of one real number whose density is proportional to ``f``, or to ``exp(f)``.

    ``f`` takes an array, or one number at a time. Validation raises InputError if it cannot
    integrate it to about 1e-7. A narrow mode far from 0 is found more surely with ``log=True``.
    """
    return Density(f, support, bool(log), name_of(f))


def weights(w: Any) -> Table:
    """The outcomes 0, 1, ..., or the keys of a mapping, with chances proportional to ``w``."""
    return weighted_table(w if hasattr(w, "keys") else to_numpy(w))


def permutations(n: int) -> Permutations:
    """Each draw is a row that holds 0 to n - 1, and every order is equally likely."""
    return Permutations(n)


def subsets(n: int, k: int) -> Subsets:
    """Each draw is a row of k of the numbers 0 to n - 1 in any order, all sets equally likely."""
    return Subsets(n, k)
