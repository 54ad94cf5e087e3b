"""Points thrown into a vast number of cells: collisions and birthday spacings."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import ENDLESS, Clarity, Outcome, Skip, Work, parameter
from rngaudit.checks._fields import FieldCheck, whole_groups
from rngaudit.checks.dependence._cell_numbers import SlidingTuples, number_tuples
from rngaudit.checks.dependence._duplicates import NarrowWords, count_duplicates, is_worth_packing
from rngaudit.checks.laws._poisson import RareEvents, collision_mean
from rngaudit.core._block import Block, Origin
from rngaudit.core._phrases import tuples
from rngaudit.core._sorting import replace_by_spacings
from rngaudit.core._stream import Words, word_dtype

_FEWEST_POINTS = 256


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
        if 0 < self.every < self.n * self.point_words:
            raise ValueError("every must be 0 or at least n * t")
        if self.n > (most := self.most_points(self.s)):
            raise ValueError(f"the null law holds for n up to {most:,} with this s and t: raise s")

    @property
    def point_words(self) -> int:
        return self.t

    @abstractmethod
    def most_points(self, width: int) -> int:
        """The most points for which the Poisson law holds, with fields of this width."""

    @abstractmethod
    def law(self, samples: int, points: int, cells: int) -> RareEvents: ...

    @abstractmethod
    def count(self, width: int) -> int:
        """The statistic of the points so far, with fields of this width.

        It may overwrite the numbers of a complete sample.
        """

    @abstractmethod
    def describe(self, count: int, law: RareEvents, points: str) -> Outcome: ...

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
        self._sample_words = self._points * self.point_words
        self._wanted = min(max(int(samples) * self.every, self._sample_words), ENDLESS)
        self._samples = self._total = 0
        self._begin_sample()

    def _begin_sample(self) -> None:
        self._numbers: Words = np.empty(0, word_dtype(2 ** (self.width * self.t)))
        self._filled = 0
        self._partial: list[Block] = []

    @property
    def wanted(self) -> int:
        return self._wanted

    @property
    def memory(self) -> int:
        return 2 * self._points * self._numbers.itemsize

    def absorb(self, block: Block) -> None:
        period, size = self.every or ENDLESS, self._sample_words
        for begin in range(-(self.seen % period), len(block), period):
            if begin + size > 0:
                if begin >= 0:
                    self._settle()
                    self._make_room()
                self._add(block[max(begin, 0) : begin + size])

    def _make_room(self) -> None:
        self._numbers = np.empty(self._points, self._numbers.dtype)

    def _add(self, block: Block) -> None:
        for points in whole_groups(self._partial, block, self.point_words):
            count = len(points) // self.point_words
            self._keep(points, count)
            self._filled += count

    def _keep(self, block: Block, count: int) -> None:
        self._number(block, self._numbers[self._filled :][:count])

    def _number(self, block: Block, out: Words) -> None:
        number_tuples(*self.field(block), np.uint64(self.width), self.t, out)

    def _settle(self) -> None:
        """Count a complete sample. This waits until it must, so that report() does the work."""
        if self._filled == self._points:
            self._total += self.count(self.width)
            self._samples += 1
            self._begin_sample()

    def report(self) -> list[Outcome]:
        self.require(_FEWEST_POINTS * self.point_words)
        self._settle()
        if self._samples:
            samples, points, width, count = self._samples, self._points, self.width, self._total
        else:
            samples, points, width = 1, self._filled, self.width_for(self._filled)
            count = self.count(width)
        law = self.law(samples, points, 2 ** (width * self.t))
        side = "low" if self.low else "high" if self.drop == 0 else "middle"
        what = f"{tuples(self.t)} of {width} {side} bits"
        what = "whole words" if self.t == 1 and width == self.origin.bits else what
        what = what if self.point_words == self.t else f"overlapping {what}"
        return [self.describe(count, law, f"{samples * points:,} {what}")]


@dataclass(kw_only=True)
class Collisions(_SparseCheck):
    """How often a word, or a tuple of fields, has been seen before."""

    name = "collisions"
    group = "dependence"
    work = Work.KERNELS
    meaning = "Duplicates are too rare or too common, which shows in any very large sample."

    overlapping: bool = False  # a tuple starts at every word, and the last ones wrap around

    @property
    def point_words(self) -> int:
        return 1 if self.overlapping else self.t

    def most_points(self, width: int) -> int:
        return 2 ** (width * self.t) // 16

    def law(self, samples: int, points: int, cells: int) -> RareEvents:
        mean = samples * collision_mean(points, cells)
        if self.point_words == self.t:
            return RareEvents(mean, mean)
        unwrapped = points - self.t + 1  # TestU01's mean pairs each of these with itself too
        textbook = samples * collision_mean(unwrapped, cells) * unwrapped / (unwrapped - 1)
        # When two tuples are equal, the next two are as well if one more field is.
        return RareEvents(mean, textbook, clumping=2.0**-self.width)

    def _begin_sample(self) -> None:
        super()._begin_sample()
        self._sliding = SlidingTuples(self.width, self.t)
        self._packed: NarrowWords | None = None

    def _make_room(self) -> None:
        if is_worth_packing(self._numbers.dtype, self._points) and not self.overlapping:
            self._packed = NarrowWords(self._points)
        else:
            super()._make_room()

    def _keep(self, block: Block, count: int) -> None:
        if self.overlapping:
            self._sliding.number(*self.field(block), self._numbers[self._filled :][:count])
        elif self._packed:
            numbers = np.empty(count, np.uint32)
            self._number(block, numbers)
            self._packed.add(numbers)
        else:
            super()._keep(block, count)

    def count(self, width: int) -> int:
        if self._packed:
            return self._packed.duplicates()
        numbers = self._numbers[: self._filled]
        if self.overlapping:
            numbers = numbers if self._filled == self._points else numbers.copy()
            numbers[: self.t - 1] = self._sliding.wrapped()
        return count_duplicates(numbers)

    def describe(self, count: int, law: RareEvents, points: str) -> Outcome:
        outcome = law.outcome(count, f"Among {points}, {count:,} repeat an earlier one")
        if count > law.expected:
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
    work = Work.KERNELS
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

    def law(self, samples: int, points: int, cells: int) -> RareEvents:
        mean = samples * self.mean(points, cells)
        return RareEvents(mean, mean if self.every else points**3 / (4 * cells))

    def most_samples(self, points: int, cells: int) -> float:
        # What error is left in the mean, a share of about n / k, stays under 0.1 deviations.
        return 0.01 * (cells / points) ** 2 / self.mean(points, cells)

    def _narrowed(self, width: int) -> Words:
        """A copy of the numbers so far, as if the fields had had this width."""
        numbers = self._numbers[: self._filled]
        narrowed = np.zeros_like(numbers)
        for axis in range(self.t):
            shift = axis * self.width + (0 if self.low else self.width - width)
            narrowed |= (numbers >> shift & 2**width - 1) << axis * width
        return narrowed

    def count(self, width: int) -> int:
        numbers = self._numbers if self._filled == self._points else self._narrowed(width)
        replace_by_spacings(numbers, width * self.t)
        return count_duplicates(numbers)

    def describe(self, count: int, law: RareEvents, points: str) -> Outcome:
        seen = f"Of the spacings between {points}, {count:,} repeat an earlier one"
        outcome = law.outcome(count, seen)
        if count > law.expected:
            outcome.flaw = f"{outcome.summary[:-1]}: the points lie on a regular grid."
        return outcome
