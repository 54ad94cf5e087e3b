"""The tests that sort blocks into classes (SP 800-22, sections 2.4, 2.5, 2.8 and 2.10)."""

import functools
import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from rngaudit.checks._base import Clarity
from rngaudit.checks.bits._elimination import matrix_ranks
from rngaudit.checks.bits._rank import rank_chances
from rngaudit.checks.laws._bounds import log_count_two_sided
from rngaudit.checks.nist._base import Measures, SequenceCheck
from rngaudit.checks.nist._complexities import complexities
from rngaudit.checks.nist._rows import Rows, cut
from rngaudit.checks.structure._linear_complexity import log_complexity_at_most
from rngaudit.core._kernel import kernel, popcount
from rngaudit.core._phrases import expecting
from rngaudit.core._stream import Floats

_TEMPLATE = 9  # ones in a row


@dataclass(frozen=True)
class Classes:
    """Blocks by a whole number: ``lowest`` or less, each one above, and the last or more."""

    block: int
    lowest: int
    exact: Floats
    nist: Floats  # the chances that STS uses
    trait: str  # what a block has, with a place for the number
    beyond: str = " or more"  # follows the number of the last class


@dataclass(kw_only=True)
class ClassCheck(SequenceCheck):
    """NIST's p-value is Pearson's. Ours is that of the class furthest from its binomial law."""

    @property
    @abstractmethod
    def classes(self) -> Classes: ...

    @abstractmethod
    def score(self, blocks: Rows) -> NDArray[Any]:
        """The whole number by which each block is sorted."""

    def measure(self, rows: Rows) -> Measures:
        classes, size = self.classes, len(self.classes.exact)
        scores = self.score(cut(rows, classes.block, self.sequence_bits // classes.block))
        cells = (scores.reshape(len(rows), -1) - classes.lowest).clip(0, size - 1)
        cells += size * np.arange(len(rows))[:, None]
        return np.bincount(cells.ravel(), minlength=size * len(rows)).reshape(-1, size)

    def pvalues(self, measures: Measures) -> Floats:
        expected = measures[0].sum() * self.classes.nist
        return special.chdtrc(len(expected) - 1, ((measures - expected) ** 2 / expected).sum(1))

    def log_tails(self, measures: Measures, count: int) -> list[Floats]:
        by_class = log_count_two_sided(measures, measures[0].sum(), self.classes.exact)
        return [np.minimum(0.0, by_class.min(axis=1) + math.log(measures.shape[1]))]

    def describe(self, measure: Measures, count: int, part: int) -> str:
        classes, blocks = self.classes, measure.sum()
        odd = int(log_count_two_sided(measure, blocks, classes.exact).argmin())
        edges = {0: " or less" if classes.lowest else "", len(measure) - 1: classes.beyond}
        trait = classes.trait.format(f"{classes.lowest + odd}{edges.get(odd, '')}")
        return f"{measure[odd]:,} of {blocks:,} {trait}, {expecting(blocks * classes.exact[odd])}"


@kernel
def _count_stretches(blocks: Rows, shortest: int, counts: NDArray[np.int64]) -> None:
    """counts[i, k] is the number of places in block i where ``shortest`` + k ones begin."""
    for block in range(len(blocks)):
        row, found = blocks[block], counts[block]
        for index in range(len(row) - 1):
            word, following = row[index], row[index + 1]
            begun = word
            for shift in range(1, shortest):
                begun &= word << np.uint64(shift) | following >> np.uint64(64 - shift)
            for extra in range(len(found)):
                if not begun:
                    break
                found[extra] += np.int64(popcount(begun))
                shift = shortest + extra
                begun &= word << np.uint64(shift) | following >> np.uint64(64 - shift)


def _stretches(blocks: Rows, shortest: int, lengths: int) -> NDArray[np.int64]:
    counts = np.zeros((len(blocks), lengths), np.int64)
    _count_stretches(blocks, shortest, counts)
    return counts


def stretch_chances(block: int, length: int, most: int) -> Floats:
    """The exact chances that ``length`` ones begin at 0, 1, ... ``most`` - 1 places of a block."""
    # A Markov chain on the places so far and the ones just seen.
    step = np.zeros((most, length, most, length))
    for places in range(most):
        step[places, :, places, 0] += 0.5
        step[places, np.arange(length - 1), places, np.arange(1, length)] += 0.5
        if places + 1 < most:
            step[places, -1, places + 1, -1] += 0.5
    chain = np.linalg.matrix_power(step.reshape(most * length, -1), block)
    return chain[0].reshape(most, length).sum(axis=1)


def _from_cumulative(at_most: Any) -> Floats:
    return np.diff(at_most, prepend=0, append=1)


# From the fewest bits of a sequence: the block, the lowest class, and STS's chances.
_LONGEST_RUNS = {
    128: (8, 1, (0.21484375, 0.3671875, 0.23046875, 0.1875)),
    6272: (128, 4, (0.1174035788, 0.242955959, 0.249363483, 0.17517706, 0.102701071, 0.112398847)),
    750_000: (10_000, 10, (0.0882, 0.2092, 0.2483, 0.1933, 0.1208, 0.0675, 0.0727)),
}


@dataclass(kw_only=True)
class LongestRun(ClassCheck):
    """NIST's test of the longest run of ones in a block."""

    name = "nist-longest-run"
    title = "LongestRun"
    group = "dependence"
    meaning = "Long streaks come too often or too rarely."
    flaws = ("The longest runs of ones have the wrong lengths",)
    shortest = min(_LONGEST_RUNS)

    @functools.cached_property
    def classes(self) -> Classes:
        block, lowest, nist = _LONGEST_RUNS[
            max(n for n in _LONGEST_RUNS if n <= self.sequence_bits)
        ]
        below = [stretch_chances(block, lowest + k, 1)[0] for k in range(1, len(nist))]
        trait = f"blocks of {block:,} bits have a longest run of {{}}"
        return Classes(block, lowest, _from_cumulative(below), np.array(nist), trait)

    def score(self, blocks: Rows) -> NDArray[Any]:
        longer = _stretches(blocks, self.classes.lowest + 1, len(self.classes.exact) - 1)
        return self.classes.lowest + np.count_nonzero(longer, axis=1)


@dataclass(kw_only=True)
class Rank(ClassCheck):
    """NIST's test of the rank of 32 by 32 binary matrices."""

    name = "nist-rank"
    title = "Rank"
    group = "bits"
    meaning = "Nearby bits are linearly dependent, or avoid being so."
    flaws = ("Matrices filled with the bits have the wrong ranks",)
    shortest = 38 * 32 * 32

    @functools.cached_property
    def classes(self) -> Classes:
        chances = _from_cumulative(rank_chances(32).cumsum()[30:32])
        return Classes(32 * 32, 30, chances, chances, "matrices of 32 by 32 bits have rank {}", "")

    def score(self, blocks: Rows) -> NDArray[Any]:
        return matrix_ranks(np.append(blocks[:, :-1], np.zeros(3, np.uint64)), len(blocks), 32, 32)


@dataclass(kw_only=True)
class OverlappingTemplate(ClassCheck):
    """NIST's test of how often nine ones in a row occur in a block, overlaps included."""

    name = "nist-overlapping-template"
    title = "OverlappingTemplate"
    group = "dependence"
    meaning = "Streaks of ones come too often, too rarely or in clumps."
    flaws = ("Streaks of nine ones do not come as chance would have them",)
    shortest = 72 * 1032  # every class expects five blocks

    @functools.cached_property
    def classes(self) -> Classes:
        exact = stretch_chances(1032, _TEMPLATE, 5).cumsum()
        # STS takes the compound Poisson limit, with 2 occurrences expected in a block.
        limit = [1.0, *(special.hyp1f1(1 - k, 2, -1) / 2**k for k in range(1, 5))]
        nist = np.cumsum(limit) / math.e
        trait = "blocks of 1,032 bits have a count of {}"
        return Classes(1032, 0, _from_cumulative(exact), _from_cumulative(nist), trait)

    def score(self, blocks: Rows) -> NDArray[Any]:
        return _stretches(blocks, _TEMPLATE, 1)


@dataclass(kw_only=True)
class LinearComplexity(ClassCheck):
    """NIST's test of the shortest linear recurrence that gives each block of 500 bits."""

    name = "nist-linear-complexity"
    title = "LinearComplexity"
    group = "structure"
    meaning = "The bits follow shorter or longer linear recurrences than random bits do."
    flaws = ("The shortest linear recurrences that give the bits have the wrong lengths",)
    clarity = Clarity.LOCATED
    shortest = 200 * 500

    @functools.cached_property
    def classes(self) -> Classes:
        below = [math.exp(log_complexity_at_most(degree, 500)) for degree in range(247, 253)]
        # STS has 0.01047 for 1/96, and the publication's results depend on it.
        nist = np.array([0.01047, 0.03125, 0.125, 0.5, 0.25, 0.0625, 0.020833])
        trait = "blocks of 500 bits have a linear complexity of {}"
        return Classes(500, 247, _from_cumulative(below), nist, trait)

    def score(self, blocks: Rows) -> NDArray[Any]:
        return complexities(blocks, 500)
