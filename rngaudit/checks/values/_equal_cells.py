"""Chi-square checks of values, pairs and longer tuples in equal cells."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import LARGEST_WINDOW, Outcome, WindowCheck, parameter
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE, Cause, Direct, table_gain
from rngaudit.checks.laws._count_tables import fit_outcome
from rngaudit.checks.laws._tails import FEWEST_EXPECTED, multinomial
from rngaudit.core._block import Block
from rngaudit.core._phrases import tuples
from rngaudit.results import _figures
from rngaudit.results._result import Figure

_MOST_ROWS = 128


def _cell_counts(block: Block, dimension: int, bins: int) -> NDArray[Any]:
    """Counts of tuples that do not overlap, with fewer bins if the data cannot fill them."""
    points = len(block) // dimension
    bins = min(bins, int((points / FEWEST_EXPECTED) ** (1 / dimension) + 1e-9))
    uniforms = block.uniforms[: points * dimension]
    cells = (uniforms[::dimension] * bins).astype(np.intp)
    for axis in range(1, dimension):
        cells *= bins
        cells += (uniforms[axis::dimension] * bins).astype(np.intp)
    return np.bincount(cells, minlength=bins**dimension)


@dataclass(kw_only=True)
class ChiSquare(WindowCheck):
    """How evenly values fill equal bins."""

    name = "chi-square"
    group = "uniformity"
    meaning = "Some ranges of values come up too often, or more evenly than chance allows."

    n: int = parameter(10_000, 50, LARGEST_WINDOW)
    bins: int = parameter(100, 2, 2**22)

    @property
    def wanted(self) -> int:
        return self.n

    @property
    def needed(self) -> int:
        return 50

    def analyse(self, block: Block) -> list[Outcome]:
        counts = _cell_counts(block, 1, self.bins)
        bins = len(counts)
        found = fit_outcome(multinomial(counts, counts.mean()), f"Counts in {bins:,} equal bins")
        outcome = Direct(**vars(found), cause=Cause.VALUES, gain=table_gain(counts, counts.mean()))
        edges = np.append(np.arange(0, bins, -(-bins // 50)), bins)
        density = np.add.reduceat(counts, edges[:-1]) / np.diff(edges) / counts.mean()
        flat = np.ones(len(density))
        outcome.figures.append(
            _figures.histogram("Histogram", ("u", "density"), edges / bins, density, flat)
        )
        return [outcome]


@dataclass(kw_only=True)
class Serial(WindowCheck):
    """How evenly pairs, triples or longer tuples fill a grid."""

    name = "serial"
    group = "dependence"
    meaning = "Neighbouring values depend on each other, which biases whatever uses them together."

    n: int = parameter(10_000, 80, LARGEST_WINDOW)
    dimension: int = parameter(2, 2, 16)
    bins: int = parameter(10, 2, 2**11)

    def __post_init__(self) -> None:
        if self.n < self.needed:
            raise ValueError(f"n must be at least {self.needed} in {self.dimension} dimensions")

    @property
    def wanted(self) -> int:
        return self.n

    @property
    def needed(self) -> int:
        return int(FEWEST_EXPECTED) * self.dimension * 2**self.dimension

    def analyse(self, block: Block) -> list[Outcome]:
        counts = _cell_counts(block, self.dimension, self.bins)
        subject = f"Counts of {tuples(self.dimension)} in {len(counts):,} cells"
        outcome = fit_outcome(multinomial(counts, counts.mean()), subject)
        bins = round(len(counts) ** (1 / self.dimension))
        if (outcome.log_p or 0) < LOG_WORTH_A_FIGURE and bins <= _MOST_ROWS:
            outcome.figures.append(
                _least_even_slice(counts.reshape(bins, bins, -1), self.dimension)
            )
        return [outcome]


def _least_even_slice(cells: NDArray[Any], dimension: int) -> Figure:
    """The first two values of the tuples whose later values share one cell."""
    bins, fair = len(cells), float(cells.mean())
    later = int(((cells - fair) ** 2).sum(axis=(0, 1)).argmax())
    edges = [f"{edge / bins:.3g}" for edge in range(bins + 1)]
    title = "Pairs of successive values"
    if dimension == 3:
        title += f" that are followed by one from {edges[later]} to {edges[later + 1]}"
    elif dimension > 3:
        title += f", in the least even slice of the {tuples(dimension)}"
    axes = ("second value, as a share of the range", "first value")
    table, names = cells[:, :, later], edges[:-1]
    return _figures.heat_map(title, axes, table, fair, "tuples", columns=names, rows=names)
