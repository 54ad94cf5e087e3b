"""A target for vectors is seen through each coordinate, each pair, and a few sums."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from rngaudit.checks._base import Outcome
from rngaudit.core._stream import Floats
from rngaudit.distributions._cdf_target import CurveTarget
from rngaudit.distributions._rounding import Rounding, Stated, Values
from rngaudit.distributions._scipy_families import frozen_curve
from rngaudit.distributions._target import Mask, Target, show_number
from rngaudit.validation._check_sample import Options
from rngaudit.validation.vectors._layout import Layout

MOST_COORDINATES = 2000  # a thousand complex ones


@dataclass(frozen=True)
class View:
    name: str
    values: Values
    target: Target
    stated: Stated = field(default_factory=Stated)
    starts: Values | None = None  # of the calls, unless each row gave one value


@dataclass
class Vectors:
    """Draws as rows, with all that a target needs to know of them."""

    rows: Values
    layout: Layout
    options: Options
    starts: Values | None = None
    notes: list[str] = field(default_factory=list)

    @cached_property
    def rounding(self) -> Rounding:
        return Rounding.of(self.rows, self.options.stated)

    @cached_property
    def chosen(self) -> Values:
        """The columns that are checked one by one, and in pairs."""
        width = self.layout.width
        return np.unique(np.linspace(0, width - 1, min(width, MOST_COORDINATES)).round()).astype(
            int
        )

    @property
    def chosen_rows(self) -> Values:
        return self.rows if len(self.chosen) == self.layout.width else self.rows[:, self.chosen]

    def pair(self, first: int, second: int) -> str:
        """By their places among the chosen columns."""
        return self.layout.pair(int(self.chosen[first]), int(self.chosen[second]))

    def steps(self, share: float) -> Floats:
        """The step of the output's grid in each column, at this quantile of the sizes."""
        part = self.rows if share == 1 else self.rows[:1000]
        sizes = np.nan_to_num(np.abs(part), posinf=0.0)
        typical = sizes.max(axis=0) if share == 1 else np.quantile(sizes, share, axis=0)
        return self.rounding.steps(typical.astype(float))[1]

    def dithered(self, columns: Any = slice(None)) -> Floats:
        """At random places in their rounding cells, as sums of rounded values form a lattice."""
        values = self.rows[:, columns].astype(float)
        if self.rounding.finest and np.abs(values[:1000]).max() < 1e6 * values[:1000].std(0).min():
            return values
        noise = self.options.noise.random(values.shape) - 0.5
        return values + self.rounding.steps(values)[1] * noise


class VectorTarget(ABC):
    name: str
    dimension: int

    def meet(self, vectors: Vectors) -> None:
        """The first sight of the draws. Raises InputError unless their shape fits."""
        if vectors.layout.width != self.dimension:
            raise vectors.layout.wrong_shape(f"{self.dimension} numbers")

    def impossible(self, vectors: Vectors) -> Mask:
        return np.count_nonzero(np.isfinite(vectors.rows), axis=1) < self.dimension

    def fault(self, row: Values, layout: Layout) -> str:
        """Why a row is impossible."""
        column = int(np.isfinite(row).argmin())
        return f"one whose {layout.name(column).removeprefix('the ')} is {show_number(row[column])}"

    @abstractmethod
    def coordinate(self, column: int, layout: Layout) -> Target | None:
        """None where it is a constant that ``impossible`` looks after."""

    @abstractmethod
    def pairs(self, vectors: Vectors) -> Outcome | None:
        """Of every two coordinates."""

    def sums(self, vectors: Vectors) -> Iterator[View]:
        """Fixed functions of all the coordinates."""
        return iter(())

    def joint_outcome(self, vectors: Vectors) -> Outcome | None:
        """A check of the mean and the covariance, where there is one."""
        return None


def scipy_target(family: str, *args: Any, **keywords: Any) -> Target:
    from scipy import stats

    return CurveTarget(frozen_curve(getattr(stats, family), args, keywords))
