"""Good's serial test, on overlapping tuples."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS, FieldCheck
from rngaudit.checks.dependence._cell_numbers import CellCounts, SlidingTuples
from rngaudit.checks.laws._count_tables import fit_outcome
from rngaudit.checks.laws._tails import FEWEST_EXPECTED, Fit, log_chi_square_cdf, log_chi_square_sf
from rngaudit.core._block import Block, Origin
from rngaudit.core._phrases import tuples

_FEWEST_BITS, _MOST_BITS = 6, 24
_LOG_PEARSON_TRUSTED = math.log(1e-3)


def _fit_of_last_field(table: NDArray[np.int64]) -> Fit:
    """Row i counts the fields that follow the i-th shorter tuple.

    The statistic is Pearson's for the tuples less Pearson's for the shorter ones. Its far tails
    are made safe as those of ``multinomial`` are.
    """
    rows, columns = table.shape
    mean, freedom = float(table.mean()), rows * (columns - 1)
    row_means = table.mean(axis=1, keepdims=True)
    excess = table - row_means
    statistic = float(np.einsum("ij,ij->", excess, excess)) / mean
    log_upper = log_chi_square_sf(statistic, freedom)
    if log_upper < _LOG_PEARSON_TRUSTED:
        deviance = 2 * float(special.kl_div(table, row_means, out=excess).sum())
        inflation = 1 + (1 + 1 / columns) * (1 / mean + 1 / mean**2) / 6
        log_ratio = log_chi_square_sf(deviance / inflation, freedom)
        log_upper = min(_LOG_PEARSON_TRUSTED, max(log_upper, log_ratio))
    log_lower = log_chi_square_cdf(statistic + table.size / mean / 12, freedom)
    return Fit(statistic, freedom, log_upper, log_lower)


@dataclass(kw_only=True)
class OverlappingSerial(FieldCheck):
    """The counts of all ``n`` overlapping tuples of ``t`` fields, in up to 2**24 cells."""

    name = "overlapping-serial"
    group = "dependence"
    meaning = "A value depends on those just before it, which biases work in several dimensions."

    n: int = parameter(2**24, 640, MOST_TRIALS)
    s: int = parameter(6, 1, 12)
    t: int = parameter(3, 2, _MOST_BITS)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not _FEWEST_BITS <= self.s * self.t <= _MOST_BITS:
            raise ValueError(f"t * s must be from {_FEWEST_BITS} to {_MOST_BITS}")
        self._cells = 2 ** (self.s * self.t)
        self._fewest = int(FEWEST_EXPECTED) * self._cells
        if self.n < self._fewest:
            raise ValueError(f"n must be at least {self._fewest:,} with this s and t")

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._tuples = SlidingTuples(self.s, self.t)
        self._counts = CellCounts(self._cells)

    @property
    def wanted(self) -> int:
        return self.n

    @property
    def memory(self) -> int:
        return 25 * self._cells

    def absorb(self, block: Block) -> None:
        numbers = np.empty(len(block), np.uint32)
        incomplete = self._tuples.number(*self.field(block), numbers)
        self._counts.add(numbers[incomplete:])

    def report(self) -> list[Outcome]:
        self.require(self._fewest)
        counts = self._counts.totals()
        np.add.at(counts, self._tuples.wrapped(), 1)
        fit = _fit_of_last_field(counts.reshape(-1, 2**self.s))
        return [fit_outcome(fit, f"Counts of overlapping {tuples(self.t)} of {self.place}")]
