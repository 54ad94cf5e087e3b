"""What a check of rows is, and what it is fed."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Check, Outcome

Items = NDArray[Any]


@dataclass(frozen=True)
class Rows:
    """Each row of ``items`` holds distinct numbers below ``n``."""

    items: Items
    n: int
    show: Callable[[int], str] = str  # an item as the user gave it
    first: int = 0  # the number of the first position, and of the first row

    @property
    def count(self) -> int:
        return len(self.items)

    @property
    def width(self) -> int:
        return self.items.shape[1]

    @cached_property
    def ordered(self) -> Items:
        return np.sort(self.items, axis=1)

    @cached_property
    def places(self) -> Items:
        """Of whole orders: the position of each item."""
        places = np.empty_like(self.items)
        np.put_along_axis(places, self.items, np.arange(self.n, dtype=places.dtype), axis=1)
        return places

    @cached_property
    def cycles(self) -> Items:
        return count_cycles(self.items)

    def shown(self, row: Items) -> str:
        return " ".join(map(self.show, row[:12].tolist())) + " ..." * (len(row) > 12)


def count_cycles(orders: Items) -> Items:
    """By doubling: after each round a position knows the least of twice as many successors."""
    n = orders.shape[1]
    counts = []
    for part in np.array_split(orders, orders.size // 2**16 + 1):  # stays in the cache
        own = np.arange(part.size)
        least, leap = own, (part + n * np.arange(len(part))[:, None]).ravel()
        for _ in range((n - 1).bit_length()):
            least, leap = np.minimum(least, least[leap]), leap[leap]
        counts.append(np.count_nonzero((least == own).reshape(-1, n), axis=1))
    return np.concatenate(counts)


class RowsCheck(Check):
    """The null hypothesis is that rows are independent, and all possible ones equally likely."""

    group = "sampler"

    @abstractmethod
    def examine(self, rows: Rows) -> Outcome | None:
        """None where the check does not apply."""
