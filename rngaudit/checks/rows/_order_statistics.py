"""Numbers that sum up one shuffle: inversions, parity, fixed points and cycles."""

import math

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import LOG_2, among, log_binomial_two_sided
from rngaudit.checks.rows._base import Items, Rows, RowsCheck
from rngaudit.checks.rows._laws import LONGEST_LAW, fixed_points_pmf, statistic_outcome
from rngaudit.core._stream import Floats
from rngaudit.results import _figures

_MOST_COMPARED = 64


def cycles_pmf(n: int) -> Floats:
    """The i-th item opens a cycle with chance 1/i, whatever the others do."""
    pmf = np.zeros(min(n, LONGEST_LAW) + 1)
    pmf[1] = 1
    for size in range(2, n + 1):
        pmf[1:] += (pmf[:-1] - pmf[1:]) / size
    return pmf


def successions_pmf(n: int) -> Floats:
    """Of items that are directly followed by the next one."""
    deranged = [fixed_points_pmf(size)[0] for size in range(min(n, LONGEST_LAW) + 1)]
    return np.array(
        [
            ((n - k) * deranged[min(n - k, LONGEST_LAW)] + deranged[min(n - k - 1, LONGEST_LAW)])
            / (n * math.gamma(k + 1))
            for k in range(min(n, LONGEST_LAW))
        ]
    )


def count_inversions(orders: Items) -> int:
    columns = np.ascontiguousarray(orders.T)
    return sum(int(np.count_nonzero(columns[at] > columns[at + 1 :])) for at in range(len(columns)))


def _by_row(rows: Rows, values: Items, pmf: Floats, noun: str) -> Outcome | None:
    return statistic_outcome(values, pmf, noun, lambda index: f"Row {index + rows.first:,}")


class Inversions(RowsCheck):
    """The share of pairs that are out of order: any two items, and next ones in each direction.

    Inversions are a sum of independent uniform terms, and so are sub-Gaussian. Descents are a sum
    of independent indicators, for which Bernstein's bound holds.
    """

    name = "inversions"
    meaning = "Part of the first order survives, as after too few riffles or a random comparison."

    def examine(self, rows: Rows) -> Outcome:
        n, count, m = rows.n, rows.count, min(rows.n, _MOST_COMPARED)
        pairs = count * m * (m - 1) // 2
        share = count_inversions(rows.items[:, np.arange(m) * n // m]) / pairs
        spreads = [math.sqrt(count * m * (m - 1) * (2 * m + 5) / 72) / pairs]
        compared = "pairs of items" if m == n else f"pairs of items at {m} evenly spaced positions"
        found = [(-(((share - 0.5) / spreads[0]) ** 2) / 2, share, compared)]
        pairs, variance = count * (n - 1), count * (n + 1) / 12
        for what, orders in (("neighbours", rows.items), ("consecutive items", rows.places)):
            excess = int(np.count_nonzero(orders[:, :-1] > orders[:, 1:])) - pairs / 2
            log_p = -(excess**2) / (2 * variance + 2 * abs(excess) / 3)
            found.append((log_p, 0.5 + excess / pairs, what))
            spreads.append(math.sqrt(variance) / pairs)
        log_p, share, what = min(found)
        seen = f"{share:.2%} of {what} are out of order, where chance gives 50%"
        fault = "keep" if share < 0.5 else "reverse"
        figure = _figures.bars(
            "Share that is out of order",
            ("compared", "share"),
            [entry[2] for entry in found],
            [entry[1] for entry in found],
            0.5,
            spread=spreads,
        )
        return Outcome(
            summary=f"At the most uneven, {seen}.",
            flaw=f"Items tend to {fault} their order: {seen}.",
            statistic=share,
            log_p=among(LOG_2 + log_p, len(found)),
            figures=[figure],
        )


class Parity(RowsCheck):
    """Whether orders take an even number of swaps as often as an odd one."""

    name = "parity"
    meaning = "Half of all orders are favoured or never come up, as after a fixed number of swaps."

    def examine(self, rows: Rows) -> Outcome:
        odd, count = int(np.count_nonzero((rows.n - rows.cycles) & 1)), rows.count
        seen = f"{odd / count:.2%} of {count:,} orders are odd, where half should be"
        if one_sided := odd in (0, count):
            seen = f"all {count:,} orders are {'odd' if odd else 'even'}"
        axes = ("number of swaps from the first order", "rows")
        return Outcome(
            summary=f"By parity, {seen}.",
            flaw=f"The parity is biased: {seen}{', so half never come up' * one_sided}.",
            statistic=odd / count,
            log_p=log_binomial_two_sided(odd, count, 0.5),
            clarity=Clarity.MECHANISM if one_sided else Clarity.SYMPTOM,
            figures=[_figures.bars("Parity", axes, ["even", "odd"], [count - odd, odd], count / 2)],
        )


class FixedPoints(RowsCheck):
    """The number of items that keep their place."""

    name = "fixed-points"
    meaning = "Items stay in place too often or too seldom."

    def examine(self, rows: Rows) -> Outcome | None:
        fixed = np.count_nonzero(rows.items == np.arange(rows.n), axis=1)
        return _by_row(rows, fixed, fixed_points_pmf(rows.n), "items in their first position")


class Successions(RowsCheck):
    """The number of items that are still followed by the next one."""

    name = "successions"
    meaning = "Blocks of the first order survive, as after cuts or overhand shuffles."

    def examine(self, rows: Rows) -> Outcome | None:
        kept = np.count_nonzero(np.diff(rows.items) == 1, axis=1)
        return _by_row(rows, kept, successions_pmf(rows.n), "items followed by their old neighbour")


class Cycles(RowsCheck):
    """The number of cycles."""

    name = "cycles"
    meaning = "Only some orders come up, as when an item is never swapped with itself."

    def examine(self, rows: Rows) -> Outcome | None:
        return _by_row(rows, rows.cycles, cycles_pmf(rows.n), "cycles")
