"""The exact shortest vector of a lattice of low dimension."""

import math
from collections.abc import Sequence
from fractions import Fraction

Vector = list[int]

# Floats only prune the search, with far more slack than their error; integers pick the winner.
_SLACK = 1 + 1e-9
_OUT_OF_REACH = Fraction(2**100)


def shortest_vector(rows: Sequence[Vector]) -> Vector:
    """A shortest integer combination of independent ``rows`` that is not 0."""
    from flint import fmpz_mat

    basis = [[int(entry) for entry in row] for row in fmpz_mat(rows).lll().tolist()]
    return _Search(basis).run()


def _dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(map(int.__mul__, left, right))


def _orthogonalise(basis: list[Vector]) -> tuple[list[list[Fraction]], list[Fraction]]:
    """Gram-Schmidt: each row's projections on the earlier axes, and its own squared height."""
    projections: list[list[Fraction]] = []
    heights: list[Fraction] = []
    for index, row in enumerate(basis):
        own: list[Fraction] = []
        projections.append(own)
        for axis in range(index + 1):
            shared = sum(own[k] * projections[axis][k] * heights[k] for k in range(axis))
            remainder = Fraction(_dot(row, basis[axis])) - shared
            if axis < index:
                own.append(remainder / heights[axis])
            else:
                heights.append(remainder)
    return projections, heights


class _Search:
    """Fincke and Pohst's enumeration of every vector no longer than the best so far."""

    def __init__(self, basis: list[Vector]) -> None:
        projections, heights = _orthogonalise(basis)
        self._columns = list(zip(*basis, strict=True))
        self._best = basis[0]
        self._unit = _dot(basis[0], basis[0])
        self._bound = _SLACK
        self._projections = [[float(value) for value in row] for row in projections]
        self._heights = [float(min(height / self._unit, _OUT_OF_REACH)) for height in heights]
        self._weights = [0] * len(basis)

    def run(self) -> Vector:
        self._descend(len(self._weights) - 1, 0.0)
        return self._best

    def _descend(self, level: int, length: float) -> None:
        weights, height = self._weights, self._heights[level]
        later = range(level + 1, len(weights))
        centre = -sum(weights[row] * self._projections[row][level] for row in later)
        reach = math.sqrt(max(self._bound - length, 0) / height)
        lowest = math.ceil(centre - reach) if length else 0  # of v and -v, one is enough
        for weights[level] in range(lowest, math.floor(centre + reach) + 1):
            if level:
                self._descend(level - 1, length + height * (weights[level] - centre) ** 2)
            else:
                self._consider([_dot(weights, column) for column in self._columns])

    def _consider(self, vector: Vector) -> None:
        if 0 < _dot(vector, vector) < _dot(self._best, self._best):
            self._best = vector
            self._bound = _dot(vector, vector) / self._unit * _SLACK
