"""Integer relations modulo m by lattice reduction, and the slab that they keep sums in."""

import math

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]


def short_vectors(
    points: Integers, modulus: int, weight: int = 1, delta: float = 0.99
) -> list[list[int]]:
    """Short h that nearly annihilate the differences between rows, which cancel any constant.

    ``weight`` is about what truncation adds to each sum, for each unit of h. ``delta`` is
    Lovász's constant: a lower one is faster, and finds vectors that are a little longer.
    """
    from flint import fmpz_mat

    steps = np.diff(points, axis=0).T % modulus
    size, count = steps.shape
    wraps = modulus * np.eye(count, size + count, size, dtype=np.int64)
    basis = np.vstack([np.hstack([weight * np.eye(size, dtype=np.int64), steps]), wraps])
    reduced = fmpz_mat(basis.tolist()).lll(delta=delta).tolist()
    return [[int(entry) // weight for entry in row[:size]] for row in reduced]


def signed(values: Integers | int, modulus: int) -> Integers:
    return (np.asarray(values) + modulus // 2) % modulus - modulus // 2


def slab_chance(reach: int, modulus: int, *coefficients: int) -> float:
    """That a sum with these coefficients of uniform values lies within ``reach`` of a point."""
    step = math.gcd(*coefficients, modulus)
    return -(-(2 * reach + 1) // step) * step / modulus
