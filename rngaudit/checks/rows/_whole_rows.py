"""Rows as wholes: impossible ones, how often each comes up, and how one follows another."""

import math
from collections.abc import Callable

import numpy as np

from rngaudit.checks._base import Check, Clarity, Outcome
from rngaudit.checks.laws._tails import (
    FEWEST_EXPECTED,
    among,
    log_binomial_two_sided,
    log_poisson_at_least,
    log_poisson_at_most,
    multinomial,
    two_sided,
)
from rngaudit.checks.rows._base import Items, Rows, RowsCheck
from rngaudit.checks.rows._laws import fixed_points_pmf, hypergeometric_pmf, statistic_outcome
from rngaudit.core._phrases import counted, expecting
from rngaudit.results import _figures

_LOG_COUNTLESS = 200.0  # beyond so many possible rows, taking this many only overstates repeats
_MOST_BARS = 720


class ImpossibleRows(Check):
    """Rows that repeat an item, or hold something that is none."""

    name = "impossible-rows"
    group = "sampler"
    meaning = "An item is lost and another dealt twice, or an index is out of range."

    def of_rows(self, rows: Rows, given: Items) -> Outcome:
        """``rows`` has -1 for whatever in ``given`` is no item."""
        strangers = rows.ordered[:, 0] < 0
        twins = np.diff(rows.ordered) == 0
        bad = strangers | twins.any(axis=1)
        if not bad.any():
            return Outcome(summary="No row repeats an item.", statistic=0, log_p=0.0)
        first = int(bad.argmax())
        if strangers[first]:
            stranger = given[first][rows.items[first] < 0][:1].tolist()[0]
            items = f"{rows.show(0)} to {rows.show(rows.n - 1)}"
            fault = f"holds {stranger!r:.40}, where the items are {items}"
        else:
            fault = f"repeats item {rows.show(int(rows.ordered[first, twins[first].argmax()]))}"
        return Outcome(
            summary=f"Row {first + rows.first:,} {fault}. "
            f"{bad.sum():,} of {counted(rows.count, 'row')} cannot occur.",
            statistic=int(bad.sum()),
            log_p=-math.inf,
            clarity=Clarity.ROOT_CAUSE,
        )


def _log_possible(n: int, k: int) -> float:
    """Of orders if k is n, and otherwise of subsets."""
    if k == n:
        return math.lgamma(n + 1)
    fewer = np.arange(min(k, n - k), dtype=float)
    return float(np.sum(np.log((n - fewer) / (fewer + 1))))


class WholeRows(RowsCheck):
    """How often each possible row comes up or, where there are many, how often one repeats."""

    name = "whole-rows"
    meaning = "Only some of the possible rows come up, as from a small seed, or some too often."

    def examine(self, rows: Rows) -> Outcome:
        items = np.ascontiguousarray(rows.items if rows.width == rows.n else rows.ordered)
        keys = items.view(f"V{items.itemsize * rows.width}").ravel()
        _, firsts, counts = np.unique(keys, return_index=True, return_counts=True)
        possible = round(math.exp(min(_log_possible(rows.n, rows.width), _LOG_COUNTLESS)))
        count, top = rows.count, int(counts.argmax())
        commonest = f"the commonest, {rows.shown(items[firsts[top]])}, comes {counts[top]:,} times"
        if possible * FEWEST_EXPECTED > count:
            return _repeats(count, len(counts), possible, commonest)
        missing = possible - len(counts)
        fit = multinomial(np.append(counts, np.zeros(missing)), count / possible)
        seen = f"{commonest}, {expecting(count / possible)}"
        seen += f", and {missing:,} never come" * bool(missing)
        fault = "more evenly than chance allows" if fit.too_good else "unevenly"
        labels = [rows.shown(items[first]) for first in firsts[:_MOST_BARS]]
        title, axes = "How often each row that occurs comes up", ("row", "times")
        return Outcome(
            summary=f"Of the {possible:,} possible rows, {seen}.",
            flaw=f"The {possible:,} possible rows come up {fault}: {seen}.",
            statistic=fit.statistic,
            log_p=fit.log_p,
            figures=[_figures.bars(title, axes, labels, counts[:_MOST_BARS], count / possible)],
        )


def _repeats(count: int, distinct: int, possible: int, commonest: str) -> Outcome:
    """Repeats are a constant plus a sum of independent indicators, with sub-Poisson tails."""
    mean = count * (count - 1) / (2 * possible)
    if count > 1e-6 * possible:
        mean = count + possible * math.expm1(count * math.log1p(-1 / possible))
    repeats = count - distinct
    seen = f"{repeats:,} of {count:,} rows repeat an earlier one, {expecting(mean)}"
    gross = repeats > 10 * mean
    title, axes = "Rows that repeat an earlier one", ("", "rows")
    return Outcome(
        summary=f"Of whole rows, {seen}.",
        flaw=f"Rows come again too often: {seen}; {commonest}."
        if repeats > mean
        else f"Rows come again too seldom: {seen}.",
        statistic=repeats,
        log_p=two_sided(log_poisson_at_most(repeats, mean), log_poisson_at_least(repeats, mean)),
        # A small pool of rows makes every table uneven.
        clarity=Clarity.PERIOD if gross and 2 * repeats > count else Clarity.SYMPTOM,
        figures=[_figures.bars(title, axes, ["repeats"], [repeats], mean)],
    )


class SuccessiveRows(RowsCheck):
    """What each row shares with the one before. Given the past, that has a known law."""

    name = "successive-rows"
    meaning = "A row depends on the one before, as when one deck is reshuffled too little."

    def examine(self, rows: Rows) -> Outcome | None:
        def row_name(index: int) -> str:
            return f"Row {index + 1 + rows.first:,}"

        n, k = rows.n, rows.width
        if k < n:
            both = np.sort(np.hstack([rows.ordered[:-1], rows.ordered[1:]]), axis=1)
            shared, pmf = np.count_nonzero(np.diff(both) == 0, axis=1), hypergeometric_pmf(n, k, k)
            outcome = statistic_outcome(shared, pmf, "items of the row before", row_name)
        else:
            outcome = _following_orders(rows, row_name)
        if outcome and outcome.clarity > Clarity.LOCATED:  # uneven rows explain as much
            outcome.clarity = Clarity.LOCATED
        return outcome


def _following_orders(rows: Rows, row_name: Callable[[int], str]) -> Outcome | None:
    stayed = np.count_nonzero(rows.items[1:] == rows.items[:-1], axis=1)
    noun = "items in the same position as in the row before"
    outcome = statistic_outcome(stayed, fixed_points_pmf(rows.n), noun, row_name)
    changes, steps = int(np.count_nonzero(np.diff(rows.cycles) & 1)), rows.count - 1
    log_p = log_binomial_two_sided(changes, steps, 0.5)
    if outcome is None or log_p < (outcome.log_p or 0.0):
        summary = f"The parity changes from one row to the next in {changes:,} of {steps:,} steps"
        title, axes = "Parity from one row to the next", ("", "steps")
        figure = _figures.bars(
            title, axes, ["same", "other"], [steps - changes, changes], steps / 2
        )
        outcome = Outcome(summary=f"{summary}, where half should.", log_p=log_p, figures=[figure])
    outcome.log_p = among(outcome.log_p, 2)
    return outcome
