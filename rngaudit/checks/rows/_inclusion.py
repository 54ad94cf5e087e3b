"""Which items, and which pairs of items, a sample without replacement takes."""

import math

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import FEWEST_EXPECTED, among, log_binomial_at_least
from rngaudit.checks.rows._base import Items, Rows, RowsCheck
from rngaudit.checks.rows._laws import (
    groups,
    hypergeometric_pmf,
    log_table_p,
    statistic_outcome,
    worst_count,
)
from rngaudit.checks.rows._placement import LARGEST_TABLE, pair_counts, pair_figure
from rngaudit.core._phrases import expecting
from rngaudit.results import _figures

_MOST_COUNTED = 2**22
_LARGEST_DRAWN = 128
_COARSE = (4, 16, _LARGEST_DRAWN)
_MOST_PAIRS = 2**27


def _grouped(rows: Rows, size: int) -> tuple[Items, Items, Items]:
    if size == rows.n:
        edges, cells = np.arange(size + 1), rows.items.ravel()
    else:
        edges = groups(rows.n, size)
        cells = edges.searchsorted(rows.items.ravel().astype(np.uint64), "right") - 1
    return np.bincount(cells, minlength=size), np.diff(edges) * (cells.size / rows.n), edges


class ItemInclusion(RowsCheck):
    """How often each item is drawn."""

    name = "item-inclusion"
    meaning = "Some items are more likely to be drawn than others."

    def examine(self, rows: Rows) -> Outcome | None:
        n, k = rows.n, rows.width
        if k == n:
            return None
        sizes = {min(size, n) for size in _COARSE} | ({n} if n <= _MOST_COUNTED else set())
        tables = {size: _grouped(rows, size) for size in sorted(sizes)}
        found = []
        for size, (counts, means, _) in tables.items():
            if 2 * k > n:  # the items that are left out are then the rare ones
                left_out = means * (n - k) / k
                counts, means = np.rint(means + left_out - counts), left_out
            if means.min() >= FEWEST_EXPECTED:
                found.append((*log_table_p(counts, means, size - 1, (n - 1) / max(k, n - k)), size))
        if n in tables:
            single = worst_count(tables[n][0], rows.count, k / n)[1]
        else:
            commonest = np.unique(rows.items, return_counts=True)[1].max()
            single = among(log_binomial_at_least(commonest, rows.count, k / n), n)
        log_p, too_even, size = min([*found, (single, False, n)])
        size = n if single < math.log(1e-6) else size
        seen = _most_uneven(rows, tables.get(size))
        counts, means, edges = tables[min(n, _LARGEST_DRAWN)]
        labels = [rows.show(item) for item in edges[:-1].tolist()]
        axes = ("item" if n <= _LARGEST_DRAWN else "first item of a group", "times drawn")
        return Outcome(
            summary=f"At the most uneven, {seen}.",
            flaw="Items are drawn more evenly than chance allows, as when they take turns."
            if too_even
            else f"Some items are favoured: {seen}.",
            log_p=among(log_p, len(found) + 1),
            # Clustered rows make groups uneven too.
            clarity=Clarity.SYMPTOM if too_even or size < n else Clarity.LOCATED,
            figures=[_figures.bars("How often each item is drawn", axes, labels, counts, means)],
        )


def _most_uneven(rows: Rows, table: tuple[Items, Items, Items] | None) -> str:
    if table is None:
        items, counts = np.unique(rows.items, return_counts=True)
        first = last = int(items[counts.argmax()])
        count, mean = counts.max(), rows.items.size / rows.n
    else:
        counts, means, edges = table
        worst = int(np.argmax((counts - means) ** 2 / means))
        first, last = int(edges[worst]), int(edges[worst + 1]) - 1
        count, mean = counts[worst], means[worst]
    which = f"item {rows.show(first)} is"
    if last > first:
        which = f"items {rows.show(first)} to {rows.show(last)} are"
    return f"{which} drawn {count:,} times, {expecting(mean)}"


class PairInclusion(RowsCheck):
    """How often each two items are drawn together."""

    name = "pair-inclusion"
    meaning = "Each item may be fair alone, but some come together too often or too seldom."

    def examine(self, rows: Rows) -> Outcome | None:
        n, k = rows.n, rows.width
        if not 1 < k < n <= LARGEST_TABLE:
            return None
        items = rows.ordered[: max(_MOST_PAIRS // k**2, 1)]
        if 16 * k < n:
            table = sum(pair_counts(items[:, at, None], items[:, at + 1 :], n) for at in range(k))
        else:
            held = np.zeros((len(items), n), np.float32)  # exact: every sum is below 2**24
            np.put_along_axis(held, items, 1, axis=1)
            parts = np.array_split(held, len(held) // 2**24 + 1)
            table = sum(np.triu(part.T @ part, 1).astype(int) for part in parts)
        table, pairs, chance = np.asarray(table), np.triu_indices(n, 1), k * (k - 1) / (n * (n - 1))
        worst, log_p = worst_count(table[pairs], len(items), chance)
        first, second = int(pairs[0][worst]), int(pairs[1][worst])
        fair = len(items) * chance
        where = f" in the first {len(items):,} rows" * (len(items) < rows.count)
        seen = (
            f"items {rows.show(first)} and {rows.show(second)} are drawn together "
            f"{table[first, second]:,} times{where}, {expecting(fair)}"
        )
        outcome = Outcome(
            summary=f"At the most uneven, {seen}.",
            flaw=f"Pairs are not equally likely: {seen}.",
            log_p=log_p,
        )
        if log_p < math.log(1e-4):
            title, axes = "How often two items are drawn together", ("item", "item")
            outcome.figures = [pair_figure(rows, table + table.T, fair, title, axes, first, second)]
        return outcome


class Spread(RowsCheck):
    """A row's numbers of consecutive items, of low ones and of alternate ones."""

    name = "spread"
    meaning = "Samples are too clustered or too even, as blocks and strata are."

    def examine(self, rows: Rows) -> Outcome | None:
        n, k, items = rows.n, rows.width, rows.ordered
        if not 1 < k < n:
            return None
        alternate = f"items among {', '.join(map(rows.show, range(1, min(n, 6), 2)))} and so on"
        counted = {
            "pairs of consecutive items": (np.diff(items) == 1, k - 1, k),
            f"items below {rows.show(n // 2)}": (items < n // 2, n // 2, k),
            alternate: (items & 1, n // 2, k),
        }
        outcomes = [
            statistic_outcome(
                np.count_nonzero(marks, axis=1),
                hypergeometric_pmf(n, marked, drawn),
                noun,
                lambda index: f"Row {index + rows.first:,}",
            )
            for noun, (marks, marked, drawn) in counted.items()
        ]
        worst = min(filter(None, outcomes), key=lambda outcome: outcome.log_p or 0.0)
        worst.log_p, worst.clarity = among(worst.log_p, len(outcomes)), Clarity.SYMPTOM
        return worst
