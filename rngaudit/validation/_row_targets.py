"""Targets whose draws are rows without repeats."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rngaudit.core._errors import InputError
from rngaudit.engine._judge import Judged
from rngaudit.engine._judge_rows import judge_rows

_WIDEST_ROW = 100_000
_MOST_ITEMS = 2**62


class RowTarget:
    """Each draw is ``width`` of the numbers from 0 to ``n`` - 1."""

    def __init__(self, name: str, n: int, width: int) -> None:
        self.name, self.n, self.width = name, n, width

    def __repr__(self) -> str:
        return self.name

    def draw(self, rng: np.random.Generator, size: int) -> NDArray[np.int64]:
        if self.width == self.n:
            return rng.permuted(np.tile(np.arange(self.n), (size, 1)), axis=1)
        return np.array([rng.choice(self.n, self.width, replace=False) for _ in range(size)])

    def judge(self, rows: ArrayLike, alpha: float) -> list[Judged]:
        table = np.asarray(rows)
        table = table[:, None] if table.ndim == 1 and self.width == 1 else table
        if table.shape[1:] != (self.width,) or table.dtype.kind not in "iuf":
            raise InputError(
                f"Each draw is {table.dtype} of shape {table.shape[1:]}, where {self.name} gives "
                f"{self.width} whole numbers. Return one row of indices for each draw."
            )
        return judge_rows(table, self.n, alpha)


class Permutations(RowTarget):
    def __init__(self, n: int) -> None:
        n = _whole("n", n, 2, _WIDEST_ROW)
        super().__init__(f"permutations({n})", n, n)


class Subsets(RowTarget):
    def __init__(self, n: int, k: int) -> None:
        n = _whole("n", n, 2, _MOST_ITEMS)
        if isinstance(k, Integral) and k == n:
            raise InputError(f"There is one subset of {n} of {n} items. Use permutations({n}).")
        k = _whole("k", k, 1, min(n - 1, _WIDEST_ROW))
        super().__init__(f"subsets({n}, {k})", n, k)


def _whole(name: str, value: object, low: int, high: int) -> int:
    if not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} is {value!r:.40}. Give a whole number from {low} to {high:,}.")
    return int(value)
