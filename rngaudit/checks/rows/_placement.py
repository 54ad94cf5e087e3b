"""Where a shuffle puts each item, and which item it puts next."""

import math

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import FEWEST_EXPECTED, among
from rngaudit.checks.rows._base import Items, Rows, RowsCheck
from rngaudit.checks.rows._laws import groups, log_table_p, worst_count
from rngaudit.core._phrases import expecting
from rngaudit.results import _figures
from rngaudit.results._result import Figure

LARGEST_TABLE = 2048
_LARGEST_DRAWN = 64
_COARSE = (4, 12, _LARGEST_DRAWN)  # a smooth bias shows sooner in groups of items and positions


def pair_counts(firsts: Items, seconds: Items, n: int) -> Items:
    cells = firsts.astype(np.intp) * n + seconds
    return np.bincount(cells.ravel(), minlength=n * n).reshape(n, n)


def _grouped(rows: Rows, size: int) -> tuple[Items, Items, Items]:
    """Counts of item by position in ``size`` groups of each, their means, and the edges."""
    edges = groups(rows.n, size).astype(int)
    widths = np.diff(edges)
    group = np.repeat(np.arange(size), widths)
    counts = pair_counts(group[rows.items], group, size)
    return counts, np.outer(widths, widths) * rows.count / rows.n, edges


def _span(noun: str, first: str, last: str) -> str:
    return f"{noun} {first}" if first == last else f"{noun}s {first} to {last}"


def _figure(rows: Rows, counts: Items, means: Items, edges: Items) -> Figure:
    return _figures.heat_map(
        "How often each item lands in each position",
        ("position", "item"),
        counts / means,
        1.0,
        "times its fair share",
        columns=list(edges[:-1] + rows.first),
        rows=[rows.show(item) for item in edges[:-1].tolist()],
        spread=float(means.min()) ** -0.5,
    )


class ItemByPosition(RowsCheck):
    """How often each item lands in each position."""

    name = "item-by-position"
    meaning = "Some items tend to come early or late, so deals and splits are unfair."

    def examine(self, rows: Rows) -> Outcome:
        n = rows.n
        sizes = {min(size, n) for size in _COARSE} | ({n} if n <= LARGEST_TABLE else set())
        tables = {size: _grouped(rows, size) for size in sorted(sizes)}
        found = [
            (*log_table_p(counts, means, (size - 1) ** 2, (n - 1) / n), size)
            for size, (counts, means, _) in tables.items()
            if means.min() >= FEWEST_EXPECTED
        ]
        single = 0.0
        if n in tables:
            single = worst_count(tables[n][0].ravel(), rows.count, 1 / n)[1]
            found.append((single, False, n))
        log_p, too_even, size = min(found, default=(0.0, False, min(sizes)))
        counts, means, edges = tables[n if single < math.log(1e-6) else size]
        item, place = divmod(int(np.argmax((counts - means) ** 2 / means)), len(counts))
        items = _span("item", rows.show(edges[item]), rows.show(edges[item + 1] - 1))
        places = _span("position", *map(str, edges[place : place + 2] + rows.first - [0, 1]))
        lands = "land" if items.startswith("items") else "lands"
        seen = f"{items} {lands} in {places} {counts[item, place]:,} times"
        seen += f", {expecting(means[item, place])}"
        return Outcome(
            summary=f"At the most uneven, {seen}.",
            flaw="Items fill the positions more evenly than chance allows, as in a list of all "
            "orders or a Latin square."
            if too_even
            else f"The shuffle is biased by position: {seen}.",
            statistic=float(counts[item, place] / means[item, place]),
            log_p=among(log_p, max(len(found), 1)),
            clarity=Clarity.SYMPTOM if too_even else Clarity.LOCATED,
            figures=[_figure(rows, *tables[min(n, _LARGEST_DRAWN)])],
        )


class Neighbours(RowsCheck):
    """How often each item directly follows each other one."""

    name = "neighbours"
    meaning = "Some items stay together or keep apart, so hands and batches are not random."

    def examine(self, rows: Rows) -> Outcome | None:
        n = rows.n
        if not 2 < n <= LARGEST_TABLE:
            return None
        table = pair_counts(rows.items[:, :-1], rows.items[:, 1:], n)
        distinct = np.flatnonzero(~np.eye(n, dtype=bool))
        worst, log_p = worst_count(table.ravel()[distinct], rows.count, 1 / n)
        first, second = divmod(int(distinct[worst]), n)
        seen = (
            f"item {rows.show(second)} directly follows item {rows.show(first)} "
            f"{table[first, second]:,} times, {expecting(rows.count / n)}"
        )
        outcome = Outcome(
            summary=f"At the most uneven, {seen}.",
            flaw=f"Neighbours are not random: {seen}.",
            statistic=table[first, second] * n / rows.count,
            log_p=log_p,
        )
        if log_p < math.log(1e-4):
            title, axes = "How often an item follows another", ("next item", "item")
            outcome.figures = [pair_figure(rows, table, rows.count / n, title, axes, first, second)]
        return outcome


def pair_figure(
    rows: Rows, table: Items, fair: float, title: str, axes: tuple[str, str], *around: int
) -> Figure:
    """The part of a table of item by item that holds the cell ``around``."""
    size = min(rows.n, _LARGEST_DRAWN)
    down, across = (np.arange(size) + min(max(at - size // 2, 0), rows.n - size) for at in around)
    values = np.where(down[:, None] == across, np.nan, table[np.ix_(down, across)])
    labels = [[rows.show(item) for item in items.tolist()] for items in (down, across)]
    return _figures.heat_map(title, axes, values, fair, "rows", rows=labels[0], columns=labels[1])
