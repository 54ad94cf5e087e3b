"""The stream cut into 16-bit units, and how evenly their values come up."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from rngaudit.checks._base import ENDLESS, Outcome, parameter
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE
from rngaudit.checks._fields import GroupedCheck, SplitCheck
from rngaudit.checks._sampling import SamplingCheck
from rngaudit.checks.laws._count_tables import fit_outcome
from rngaudit.checks.laws._tails import FEWEST_EXPECTED, multinomial
from rngaudit.checks.symbols._byte_counts import count_units, unit_bytes
from rngaudit.core._block import Block, Origin
from rngaudit.results import _figures
from rngaudit.results._result import Figure

UNIT_VALUES = 2**16
FEWEST_UNITS = 1024

Units = NDArray[np.uint16]


@dataclass(kw_only=True)
class UnitCheck(GroupedCheck, SamplingCheck):
    """Reads ``n`` words of any width as 16-bit units, the low one of a wide word first."""

    n: int = parameter(2**25, 16 * FEWEST_UNITS, ENDLESS)

    @property
    def group_words(self) -> int:
        return 16 // math.gcd(16, self.origin.bits)

    @property
    def wanted(self) -> int:
        return self.n - self.n % self.group_words

    def require_units(self) -> None:
        per_group = self.group_words * self.origin.bits // 16
        self.require(-(-FEWEST_UNITS // per_group) * self.group_words)

    def units(self, block: Block) -> Units:
        return unit_bytes(block).view("<u2")


def _spread_figure(counts: NDArray[Any]) -> Figure:
    mean = float(counts.mean())
    edges = np.unique(np.floor(mean + math.sqrt(mean) * np.linspace(-4, 4, 33)).clip(0))
    observed, _ = np.histogram(counts, edges + 0.5)
    expected = len(counts) * np.diff(special.pdtr(edges, mean))
    axes = ("times that a value came up", "values")
    return _figures.histogram("How often values came up", axes, edges + 0.5, observed, expected)


@dataclass(kw_only=True)
class UnitCounts(UnitCheck, SplitCheck[list[NDArray[np.int32]]]):
    """Whether the 65,536 values of 16-bit units come up too unevenly, or too evenly."""

    name = "unit-counts"
    group = "bits"
    meaning = (
        "Counts vary more or less than chance allows. Too little means a state so small that a "
        "run uses up a fair part of it, and makes error bars false."
    )

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros(UNIT_VALUES, np.int64)

    def digest(self, block: Block) -> list[NDArray[np.int32]]:
        return [piece.shared(count_units) for piece in self.sampled(block, self.group_words)]

    def merge(self, digest: list[NDArray[np.int32]]) -> None:
        for counts in digest:
            self._counts += counts.ravel()

    def report(self) -> list[Outcome]:
        self.require_units()
        bits = min(16, int(math.log2(self._counts.sum() / FEWEST_EXPECTED)))
        counts = self._counts.reshape(2**bits, -1).sum(axis=1)
        fit = multinomial(counts, counts.mean())
        subject = "16-bit units" if bits == 16 else f"{bits} bits of each 16-bit unit"
        outcome = fit_outcome(fit, f"Counts of the values of {subject}")
        if fit.too_good:
            outcome.flaw = (
                f"The values of {subject} come up too evenly, as from a small state: their "
                f"counts vary by {fit.statistic / fit.dof:.1%} of what chance gives."
            )
        if fit.log_p < LOG_WORTH_A_FIGURE:
            outcome.figures.append(_spread_figure(counts))
        return [outcome]
