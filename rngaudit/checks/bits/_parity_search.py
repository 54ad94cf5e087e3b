"""Finding a few columns of bits whose xor is biased, and saying which bits they are."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks.laws._tails import log_binomial_two_sided
from rngaudit.core._kernel import kernel, popcount
from rngaudit.results import _figures
from rngaudit.results._result import Figure

Columns = NDArray[
    np.uint64
]  # a row for each bit that may take part, with its cases packed along it
Place = tuple[int, int]  # a word, counted from x[n], and a bit of it
SHORTLIST = 128
_LARGEST_IMAGE = 64


@dataclass(frozen=True)
class Parity:
    """The xor of some columns, on cases that played no part in choosing them."""

    members: tuple[int, ...]
    ones: int
    cases: int

    @functools.cached_property
    def log_p(self) -> float:
        return log_binomial_two_sided(self.ones, self.cases, 0.5)

    @property
    def share(self) -> str:
        return f"is 1 in {self.ones / self.cases:.1%} of {self.cases:,} fresh cases"


def parity_text(places: Iterable[Place]) -> str:
    members = (f"bit {bit} of x[n+{word}]" for word, bit in sorted(places))
    return " xor ".join(members).replace("+0]", "]")


def zeros_and_ones(subject: str, ones: int, cases: int) -> Figure:
    title, axes = f"How often {subject} is 0 and 1", ("value", "count")
    return _figures.bars(
        title, axes, [0, 1], [cases - ones, ones], cases / 2, spread=cases**0.5 / 2
    )


def parity_figures(places: Sequence[Place], bits: int) -> list[Figure]:
    """The words that take part, with their bits marked. None if they are too many to draw."""
    words = sorted({word for word, _ in places})
    if len(words) > _LARGEST_IMAGE:
        return []
    image = np.zeros((len(words), bits), np.uint8)
    for word, bit in places:
        image[words.index(word), bits - 1 - bit] = 1
    rows = [f"x[n+{word}]" if word else "x[n]" for word in words]
    title, columns = "The bits that are tied together", range(bits - 1, -1, -1)
    return [_figures.bit_image(title, ("bit", "word"), image, columns=columns, rows=rows)]


@kernel
def _best_completions(columns: Columns, heads: Any, tails: Any, excesses: Any) -> None:
    """For each head, the later column that makes its xor least even."""
    limbs = columns.shape[1]
    joined = np.empty((4, limbs), np.uint64)  # four heads share each load of a column
    a, b, c, d = joined[0], joined[1], joined[2], joined[3]
    for first in range(0, len(heads), 4):
        some = heads[first : first + 4]
        joined.fill(0)
        lowest = len(columns)
        for head in range(len(some)):
            lowest, row = min(lowest, some[head, -1]), joined[head]
            for member in range(heads.shape[1]):
                column = columns[some[head, member]]
                for limb in range(limbs):
                    row[limb] ^= column[limb]
        for tail in range(lowest + 1, len(columns)):
            # Two counts share a sum, as adding up a vector's lanes costs as much as many limbs.
            low = high = np.uint64(0)
            for limb in range(limbs):
                bits = columns[tail, limb]
                low += popcount(a[limb] ^ bits) + (popcount(b[limb] ^ bits) << np.uint64(32))
                high += popcount(c[limb] ^ bits) + (popcount(d[limb] ^ bits) << np.uint64(32))
            for head in range(len(some)):
                ones = np.uint32((high if head > 1 else low) >> np.uint64(head % 2 * 32))
                excess = abs(np.int64(ones) - 32 * limbs)
                if excess > excesses[first + head] and tail > some[head, -1]:
                    tails[first + head], excesses[first + head] = tail, excess


@functools.lru_cache(maxsize=32)
def _heads(columns: int, anchors: int, size: int) -> NDArray[np.int64]:
    """Rising choices of all the members but the last, of which the first is below ``anchors``."""
    heads = np.arange(min(anchors, columns - 1))[:, None]
    for _ in range(size - 2):
        which, following = np.nonzero(heads[:, -1:] < np.arange(columns - 1))
        heads = np.column_stack((heads[which], following))
    return heads


@kernel
def _shortlist(excesses: Any, limbs: int) -> Any:
    """The places of the SHORTLIST largest, of which the earlier ones win a tie."""
    tally = np.zeros(32 * limbs + 1, np.int64)
    for excess in excesses:
        tally[excess] += 1
    chosen = np.empty(min(SHORTLIST, len(excesses)), np.int64)
    least, ties, filled = len(tally) - 1, len(chosen), 0
    while tally[least] < ties:
        least, ties = least - 1, ties - tally[least]
    for place in range(len(excesses)):
        if excesses[place] > least or (excesses[place] == least and ties):
            ties -= excesses[place] == least
            chosen[filled], filled = place, filled + 1
    return chosen


@kernel
def _search(columns: Columns, limbs: int, heads: Any) -> tuple[int, int, int]:
    """The head and the tail of the best parity, and its ones after the first ``limbs``."""
    screened, joined = np.empty((len(columns), limbs), np.uint64), np.empty_like(columns[0, limbs:])
    for column in range(len(columns)):
        for limb in range(limbs):
            screened[column, limb] = columns[column, limb]
    tails, excesses = np.empty(len(heads), np.int64), np.full(len(heads), -1, np.int64)
    _best_completions(screened, heads, tails, excesses)
    best, largest = (0, 0, 0), -1
    for head in _shortlist(excesses, limbs):
        joined.fill(0)
        for member in heads[head]:
            fresh = columns[member, limbs:]
            for limb in range(len(joined)):
                joined[limb] ^= fresh[limb]
        fresh, ones = columns[tails[head], limbs:], 0
        for limb in range(len(joined)):
            ones += np.int64(popcount(joined[limb] ^ fresh[limb]))  # type: ignore[assignment]
        if abs(ones - 32 * len(joined)) > largest:
            best, largest = (head, tails[head], ones), abs(ones - 32 * len(joined))
    return best


def least_even(columns: Columns, limbs: int, anchors: int, size: int) -> Parity:
    """Tries every ``size`` columns on their first ``limbs``, and a SHORTLIST on the others."""
    heads = _heads(len(columns), anchors, size)
    head, tail, ones = _search(columns, limbs, heads)  # one call, so that it runs beside Python
    return Parity((*heads[head].tolist(), tail), ones, 64 * (columns.shape[1] - limbs))
