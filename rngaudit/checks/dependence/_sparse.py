"""Points thrown into a vast number of cells: collisions and birthday spacings."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import ENDLESS, LARGEST_WINDOW, Clarity, Outcome, Skip, parameter
from rngaudit.checks._fields import FieldCheck
from rngaudit.checks.dependence._sorting import count_duplicates, sort_in_place
from rngaudit.checks.laws._tails import log_poisson_at_least, log_poisson_at_most, two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._phrases import amount, tuples
from rngaudit.core._stream import Words, word_dtype

_FEWEST_POINTS = 256
_CHUNK = 2**15  # points whose temporaries fit the processor's cache


def poisson_outcome(count: int, mean: float, seen: str) -> Outcome:
    """The p-value shown follows TestU01: the right tail, or 1 less the left if that is smaller."""
    log_left, log_right = log_poisson_at_most(count, mean), log_poisson_at_least(count, mean)
    shown = log_right if log_right < log_left else math.log1p(-min(math.exp(log_left), 0.5))
    return Outcome(
        summary=f"{seen}, where {amount(mean)} are expected.",
        statistic=count,
        log_p=two_sided(log_left, log_right),
        log_p_shown=shown,
        details={"count": count, "expected": mean},
    )


@dataclass(kw_only=True)
class _SparseCheck(FieldCheck):
    """``n`` points of ``t`` fields each; with ``every``, a new sample at each multiple of it."""

    n: int = parameter(2**20, _FEWEST_POINTS, 2**25)
    t: int = parameter(2, 1, 32)
    s: int = parameter(30, 1, 64)
    every: int = parameter(0, 0, 2**40)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.t * self.s > 64:
            raise ValueError("t * s must be at most 64")
        if self.n * self.t > LARGEST_WINDOW:
            raise ValueError(f"n * t must be at most {LARGEST_WINDOW:,}")
        if 0 < self.every < self.n * self.t:
            raise ValueError("every must be 0 or at least n * t")
        if self.n > (most := self.most_points(self.s)):
            raise ValueError(f"the null law holds for n up to {most:,} with this s and t: raise s")

    @abstractmethod
    def most_points(self, width: int) -> int:
        """The most points for which the Poisson law holds, with fields of this width."""

    @abstractmethod
    def mean(self, points: int, cells: int) -> float: ...

    @abstractmethod
    def count(self, numbers: Words, bits: int) -> int:
        """The statistic of the points' cell numbers, which it may overwrite."""

    @abstractmethod
    def describe(self, count: int, mean: float, points: str) -> Outcome: ...

    def most_samples(self, points: int, cells: int) -> float:
        return ENDLESS

    def width_for(self, points: int) -> int:
        """The width to use when the input gives fewer points than were asked for."""
        return self.width

    def usable_width(self) -> int:
        return max(1, min(self.s, self.origin.bits - self.drop))

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._points = min(self.n, self.most_points(self.width))
        if self._points < _FEWEST_POINTS:
            raise Skip(f"Words of {origin.bits} bits make too few cells.")
        samples = self.most_samples(self._points, 2 ** (self.width * self.t))
        self._wanted = min(max(int(samples) * self.every, self._points * self.t), ENDLESS)
        self._sample: list[Block] = []
        self._samples = self._total = 0

    @property
    def wanted(self) -> int:
        return self._wanted

    def absorb(self, block: Block) -> None:
        period, size = self.every or ENDLESS, self._points * self.t
        for begin in range(-(self.seen % period), len(block), period):
            if begin + size > 0:
                if begin >= 0:
                    self._settle()
                self._sample.append(block[max(begin, 0) : begin + size])

    def _settle(self) -> None:
        """Count a complete sample. This waits until it must, so that report() does the work."""
        if sum(map(len, self._sample)) == self._points * self.t:
            self._total += self._count_sample(self.width)
            self._samples += 1
            self._sample = []

    def _count_sample(self, width: int) -> int:
        bits = width * self.t
        numbers = np.empty(sum(map(len, self._sample)) // self.t, word_dtype(2**bits))
        filled, rest = 0, self._sample[0][:0]
        for block in self._sample:
            for begin in range(0, len(block), _CHUNK * self.t):
                chunk = block[begin : begin + _CHUNK * self.t]
                chunk = Block.join([rest, chunk]) if len(rest) else chunk
                points = len(chunk) // self.t
                self._number(chunk[: points * self.t], width, numbers[filled : filled + points])
                filled, rest = filled + points, chunk[points * self.t :]
        return self.count(numbers, bits)

    def _number(self, block: Block, width: int, numbers: NDArray[np.unsignedinteger]) -> None:
        words, shift = block.field(self.drop + (self.width - width if self.low else 0), width)
        fields = words >> shift
        if shift + width < self.origin.bits:
            fields &= 2**width - 1
        numbers[:] = fields[:: self.t]
        for axis in range(1, self.t):
            numbers <<= width
            np.bitwise_or(numbers, fields[axis :: self.t], out=numbers, casting="unsafe")

    def report(self) -> list[Outcome]:
        self.require(_FEWEST_POINTS * self.t)
        self._settle()
        if self._samples:
            samples, points, width, count = self._samples, self._points, self.width, self._total
        else:
            samples, points = 1, self.seen // self.t
            width = self.width_for(points)
            count = self._count_sample(width)
        mean = samples * self.mean(points, 2 ** (width * self.t))
        side = "low" if self.low else "high" if self.drop == 0 else "middle"
        what = f"{tuples(self.t)} of {width} {side} bits"
        what = "whole words" if self.t == 1 and width == self.origin.bits else what
        return [self.describe(count, mean, f"{samples * points:,} {what}")]


@dataclass(kw_only=True)
class Collisions(_SparseCheck):
    """How often a word, or a tuple of fields, has been seen before."""

    name = "collisions"
    group = "dependence"
    meaning = "Duplicates are too rare or too common, which shows in any very large sample."

    def most_points(self, width: int) -> int:
        return 2 ** (width * self.t) // 16

    def mean(self, points: int, cells: int) -> float:
        # The series of n - k + k (1 - 1/k)**n, which in closed form cancels to nothing.
        total, term = 0.0, -float(points)
        for order in range(2, 14):
            term *= -(points - order + 1) / (order * cells)
            total += term
        return total

    def count(self, numbers: Words, bits: int) -> int:
        return count_duplicates(numbers)

    def describe(self, count: int, mean: float, points: str) -> Outcome:
        outcome = poisson_outcome(count, mean, f"Among {points}, {count:,} repeat an earlier one")
        if count > mean:
            cause = "some values are favoured, or others never occur"
        elif count:
            cause = "values avoid each other, as in a generator with a small state"
        else:
            cause = "the outputs are a permutation, such as a hashed counter or a whole state"
        outcome.flaw = f"{outcome.summary[:-1]}: {cause}."
        outcome.clarity = Clarity.LOCATED if self.t == 1 else Clarity.SYMPTOM
        return outcome


@dataclass(kw_only=True)
class BirthdaySpacings(_SparseCheck):
    """How often the gaps between sorted points are equal, as on a lattice."""

    name = "birthday-spacings"
    group = "dependence"
    meaning = "Points sit on a regular grid, which biases fine-grained work in several dimensions."

    def most_points(self, width: int) -> int:
        # Keeps triple matches, which the Poisson law ignores, to a twentieth of a deviation.
        return int((0.54 * 2.0 ** (width * self.t)) ** (3 / 7))

    def width_for(self, points: int) -> int:
        return next(w for w in range(1, self.width + 1) if self.most_points(w) >= points)

    def mean(self, points: int, cells: int) -> float:
        # The first term is the textbook n**3 / 4k, whose error would add up over many samples.
        return sum(
            (-1) ** j * math.comb(points, j) * math.perm(points - 1, j - 1) / (j * cells ** (j - 1))
            for j in range(2, 9)
        )

    def most_samples(self, points: int, cells: int) -> float:
        # What error is left in the mean, a share of about n / k, stays under 0.1 deviations.
        return 0.01 * (cells / points) ** 2 / self.mean(points, cells)

    def count(self, numbers: Words, bits: int) -> int:
        sort_in_place(numbers, bits)
        around = (int(numbers[0]) - int(numbers[-1])) % 2**bits or 2**bits - 1
        for begin in range(0, len(numbers) - 1, _CHUNK):
            chunk = numbers[begin : begin + _CHUNK + 1]
            chunk[:-1] = chunk[1:] - chunk[:-1]
        numbers[-1] = around
        return count_duplicates(numbers)

    def describe(self, count: int, mean: float, points: str) -> Outcome:
        seen = f"Of the spacings between {points}, {count:,} repeat an earlier one"
        outcome = poisson_outcome(count, mean, seen)
        if count > mean:
            outcome.flaw = f"{outcome.summary[:-1]}: the points lie on a regular grid."
        return outcome
