"""The order of the values within groups: how often each order occurs, and how often one recurs."""

import itertools
import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.checks._base import Outcome, Skip, parameter
from rngaudit.checks._fields import MOST_TRIALS, SplitCheck
from rngaudit.checks.dependence._cell_numbers import CellCounts
from rngaudit.checks.dependence._duplicates import count_duplicates
from rngaudit.checks.dependence._ordinal import OrdinalCheck
from rngaudit.checks.laws._count_tables import fit_outcome
from rngaudit.checks.laws._poisson import collision_mean, poisson_outcome
from rngaudit.checks.laws._tails import FEWEST_EXPECTED, multinomial
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words
from rngaudit.results import _figures
from rngaudit.results._result import Figure

_LANES = 256  # groups that are worked on side by side, in vector registers
_FEWEST_GROUPS = 256
_MOST_BARS = 120
_MOST_DRIFT = 0.03  # standard deviations by which ties may move a statistic


@kernel
def _number_orders(groups: Words, shift: Any, mask: Any, work: Any, out: Words) -> None:
    """Knuth's Algorithm 3.3.2P: note where the first largest value is, and put the last there."""
    t = groups.shape[1]
    largest, where = work[t], work[t + 1]
    for first in range(0, len(groups), _LANES):
        some, numbers = groups[first : first + _LANES], out[first : first + _LANES]
        for lane in range(len(some)):
            for member in range(t):
                work[member, lane] = some[lane, member] >> shift & mask
        for size in range(t, 1, -1):
            last = work[size - 1]
            for lane in range(len(some)):
                largest[lane], where[lane] = work[0, lane], 0
            for member in range(1, size):
                values, place = work[member], np.uint32(member)
                for lane in range(len(some)):
                    value, so_far, so_far_at = values[lane], largest[lane], where[lane]
                    where[lane] = max(so_far_at, np.uint32(place * (value > so_far)))
                    largest[lane] = max(value, so_far)
            for member in range(size - 1):
                values, place = work[member], np.uint32(member)
                for lane in range(len(some)):
                    chosen = np.uint32(np.uint32(where[lane] != place) - np.uint32(1))
                    values[lane] ^= (values[lane] ^ last[lane]) & chosen
            for lane in range(len(some)):
                numbers[lane] = numbers[lane] * np.uint64(size) + where[lane]


@dataclass(kw_only=True)
class _OrderOfGroups(SplitCheck[Words], OrdinalCheck):
    group = "dependence"
    meaning = "Some orders of neighbouring values are favoured, which distorts ranks and shuffles."

    t: int

    @property
    def group_words(self) -> int:
        return self.t

    @abstractmethod
    def drift(self, unevenness: float) -> float:
        """Standard deviations by which the statistic moves, if the orders' chances vary so much."""

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._orders = math.factorial(self.t)
        # The relative variance of the orders' chances, which comes from breaking ties by place.
        unevenness = self.t**3 / 4 ** (self.width + 1)
        if self.drift(unevenness) > _MOST_DRIFT:
            raise Skip(f"Values of {self.width} bits tie too often for so large an n.")

    def digest(self, block: Block) -> Words:
        return self._numbered(*self.field(block))

    def _numbered(self, words: Words, shift: np.uint64, mask: np.uint64) -> Words:
        numbers = np.zeros(words.size // self.t, np.uint64)
        work = np.empty((self.t + 2, _LANES), np.uint32)
        _number_orders(words.reshape(-1, self.t), shift, mask, work, numbers)
        return numbers


@dataclass(kw_only=True)
class Permutations(_OrderOfGroups):
    """How often each of the t! orders occurs in groups of ``t`` values."""

    name = "permutations"

    n: int = parameter(1_000_000, 20, MOST_TRIALS)
    t: int = parameter(5, 2, 10)

    def drift(self, unevenness: float) -> float:
        return self.n * unevenness / math.sqrt(2 * self._orders - 2)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = CellCounts(self._orders)

    @property
    def memory(self) -> int:
        return 48 * self._orders

    def merge(self, digest: Words) -> None:
        self._counts.add(digest)

    def report(self) -> list[Outcome]:
        self.require_groups(int(FEWEST_EXPECTED) * self._orders)
        counts = self._counts.totals()
        subject = f"The orders within groups of {self.t} values of {self.place}"
        outcome = fit_outcome(multinomial(counts, counts.mean()), subject)
        if self._orders <= _MOST_BARS:
            outcome.figures.append(self._figure(subject, counts))
        return [outcome]

    def _figure(self, title: str, counts: Words) -> Figure:
        orders = list(itertools.permutations(range(1, self.t + 1)))
        numbers = self._numbered(np.array(orders, np.uint32), np.uint64(0), np.uint64(255))
        labels = ["".join(map(str, order)) for order in orders]
        axes = ("ranks within the group", "count")
        return _figures.bars(title, axes, labels, counts[numbers], counts.mean())


@dataclass(kw_only=True)
class PermutationCollisions(_OrderOfGroups):
    """How often a group of ``t`` values is in an order that has been seen before."""

    name = "permutation-collisions"

    n: int = parameter(1_000_000, _FEWEST_GROUPS, 2**25)
    t: int = parameter(12, 7, 18)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.n > (most := math.factorial(self.t) // 16):
            raise ValueError(f"the null law holds for n up to {most:,} with this t: raise t")

    def drift(self, unevenness: float) -> float:
        return unevenness * math.sqrt(collision_mean(self.n, self._orders))

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._numbers = np.empty(0, np.uint64)
        self._groups = 0

    @property
    def memory(self) -> int:
        return 16 * self.n

    def merge(self, digest: Words) -> None:
        if not self._groups:
            self._numbers = np.empty(self.n, np.uint64)
        self._numbers[self._groups : self._groups + len(digest)] = digest
        self._groups += len(digest)

    def report(self) -> list[Outcome]:
        self.require_groups(_FEWEST_GROUPS)
        count = count_duplicates(self._numbers[: self._groups])
        groups = f"{self._groups:,} groups of {self.t} values of {self.place}"
        seen = f"Among {groups}, {count:,} are in the same order as an earlier one"
        return [poisson_outcome(count, collision_mean(self._groups, self._orders), seen)]
