"""The checks of shuffles and subsets: laws by enumeration, calibration and planted defects."""

import itertools
import math
import re

import numpy as np
import pytest
from scipy import stats
from sympy.combinatorics import Permutation

from rngaudit import InputError
from rngaudit.checks.rows._base import Rows, count_cycles
from rngaudit.checks.rows._inclusion import ItemInclusion, PairInclusion
from rngaudit.checks.rows._laws import fixed_points_pmf, hypergeometric_pmf, log_table_p
from rngaudit.checks.rows._order_statistics import (
    Inversions,
    Parity,
    count_inversions,
    cycles_pmf,
    successions_pmf,
)
from rngaudit.checks.rows._placement import ItemByPosition, Neighbours
from rngaudit.engine._judge_rows import judge_rows
from rngaudit.engine._verdict import conclude
from rngaudit.validation._row_targets import Permutations, Subsets


def shuffles(n, count, seed=1):
    return np.random.default_rng(seed).permuted(np.tile(np.arange(n), (count, 1)), axis=1)


def subsets(n, k, count, seed=1):
    rng = np.random.default_rng(seed)
    if n <= 100:
        return shuffles(n, count, rng)[:, :k]
    return np.array([rng.choice(n, k, replace=False) for _ in range(count)])


@pytest.mark.parametrize("n", [2, 3, 4, 7])
def test_laws_of_orders_by_enumeration(n):
    orders = np.array(list(itertools.permutations(range(n))))
    cycles = [Permutation(order.tolist()).cycles for order in orders]
    assert count_cycles(orders).tolist() == cycles
    assert count_inversions(orders[::3]) == sum(Permutation(o).inversions() for o in orders[::3])
    for values, pmf in [
        (cycles, cycles_pmf(n)),
        ((orders == np.arange(n)).sum(axis=1), fixed_points_pmf(n)),
        ((np.diff(orders) == 1).sum(axis=1), successions_pmf(n)),
    ]:
        assert np.bincount(values, minlength=len(pmf)) / len(orders) == pytest.approx(pmf)


@pytest.mark.parametrize("law", [cycles_pmf, fixed_points_pmf, successions_pmf])
def test_long_laws_sum_to_one(law):
    assert law(1000).sum() == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize(("n", "k"), [(9, 4), (9, 7), (6, 2)])
def test_laws_of_subsets_by_enumeration(n, k):
    pairs = (np.diff(list(itertools.combinations(range(n), k))) == 1).sum(axis=1)
    assert np.bincount(pairs) / len(pairs) == pytest.approx(hypergeometric_pmf(n, k - 1, k))
    assert hypergeometric_pmf(50, k, n) == pytest.approx(
        stats.hypergeom(50, k, n).pmf(range(k + 1))
    )


@pytest.mark.parametrize("count", [20, 50, 400])
@pytest.mark.parametrize("level", [1e-2, 1e-6, 1e-12])
def test_the_law_of_a_table_holds_far_out(count, level):
    swaps = np.arange(count + 1)
    tables = [np.array([[count - s, s], [s, count - s]]) for s in swaps]
    logs = np.array([log_table_p(t, np.full((2, 2), count / 2), 1, 0.5)[0] for t in tables])
    assert stats.binom.pmf(swaps, count, 0.5)[logs <= math.log(level)].sum() <= level


def test_counts_agree_with_plain_loops():
    orders = [[0, 1, 2, 3]] * 5 + [[1, 0, 3, 2], [0, 3, 1, 2]]
    rows = Rows(np.array(orders), 4, "abcd".__getitem__, first=1)
    assert "item a lands in position 1 6 times" in ItemByPosition().examine(rows).summary
    assert "item c directly follows item b 6 times" in Neighbours().examine(rows).summary
    for n in (9, 90):
        rows = Rows(np.array([[5, 1, 2]] * 4 + [[2, 3, 5], [0, 7, 2]]), n)
        assert "item 2 is drawn 6 times" in ItemInclusion().examine(rows).summary
        assert "items 2 and 5 are drawn together 5 times" in PairInclusion().examine(rows).summary


@pytest.mark.parametrize(
    ("n", "k", "count"),
    [
        (2, 2, 40),
        (4, 4, 300),
        (13, 13, 150),
        (70, 70, 3),
        (49, 6, 100),
        (8, 6, 300),
        (10**12, 3, 20),
    ],
)
def test_calibrated_under_the_null(n, k, count):
    runs = [judge_rows(subsets(n, k, count, seed), n, 1e-6) for seed in range(100)]
    p = np.array([[item.finding.pvalue for item in judged] for judged in runs])
    for level in (0.001, 0.02, 0.2):
        assert (p <= level).sum(axis=0).max() <= stats.binom.isf(1e-6, len(p), level)


def swapped(n, count, partner, swaps):
    rng, deck, row = np.random.default_rng(1), np.tile(np.arange(n), (count, 1)), np.arange(count)
    for i in swaps:
        j = partner(rng, i)
        deck[row, i], deck[row, j] = deck[row, j], deck[row, i].copy()
    return deck


def riffled(times, count=2000):
    piles = np.random.default_rng(1).integers(0, 2**times, (count, 52))
    return np.argsort(np.argsort(piles, axis=1, kind="stable"), axis=1)


def reshuffled(steps):
    return np.array(list(itertools.accumulate(steps, lambda deck, step: deck[step])))


def edited(rows, where, values):
    rows[where] = values
    return rows


def sattolo(n=10):
    return swapped(n, 2000, lambda rng, i: rng.integers(0, i, 2000), range(n - 1, 0, -1))


def even_orders():
    return swapped(8, 2000, lambda rng, i: (i + rng.integers(1, 8, 2000)) % 8, [*range(8)] * 6)


DEFECTS = [
    (
        lambda: swapped(52, 2000, lambda rng, i: rng.integers(0, 52, 2000), range(52)),
        52,
        "item-by-position",
        "biased by position",
    ),
    (sattolo, 10, "cycles", "number of cycles is 1,"),
    (sattolo, 10, "fixed-points", "In every row"),
    (even_orders, 8, "parity", "all 2,000 orders are even"),
    (lambda: riffled(8), 52, "inversions", "keep their order"),
    (
        lambda: (np.arange(30) + subsets(30, 1, 900)) % 30,
        30,
        "neighbours",
        "870 of 900 rows repeat",
    ),
    (lambda: edited(shuffles(52, 500), 77, np.arange(52)), 52, "successions", "Row 77 has 5"),
    (lambda: shuffles(20, 256)[subsets(100, 1, 900)[:, 0]], 20, "whole-rows", "again too often"),
    (lambda: reshuffled(sattolo(11)), 11, "successive-rows", "even|row before"),
    (lambda: reshuffled(sattolo(10)), 10, "successive-rows", "row before|parity changes"),
    (lambda: subsets(48, 6, 900), 49, "item-inclusion", "item 48 is drawn 0 times"),
    (lambda: subsets(9 * 10**9, 4, 900), 10**10, "item-inclusion", "items 9"),
    (
        lambda: subsets(7, 1, 900) + np.arange(0, 42, 7),
        42,
        "pair-inclusion",
        "893 of 900 rows repeat",
    ),
    (lambda: (subsets(5000, 1, 300) + np.arange(5)) % 5000, 5000, "spread", "consecutive"),
    (lambda: shuffles(48, 100).reshape(-1, 6), 48, "successive-rows", "row before|take turns"),
    (lambda: edited(subsets(49, 6, 99), 7, [1, 2, 3, 4, 5, 3]), 49, "impossible-rows", "Row 7 re"),
    (lambda: shuffles(5, 99) + 1, 5, "impossible-rows", "holds 5, where the items are 0 to 4"),
]


@pytest.mark.parametrize(("make", "n", "check", "cause"), DEFECTS)
def test_planted_defects_are_caught_and_named(make, n, check, cause):
    judged = judge_rows(make(), n, 1e-6)
    assert {item.finding.check: item.finding.status for item in judged}[check] == "fail"
    assert re.search(cause, conclude(judged)[1])


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Permutations(1), "whole number from 2"),
        (lambda: Subsets(5, 5), r"permutations\(5\)"),
        (lambda: Subsets(5, 2.5), "k is 2.5"),
        (lambda: Permutations(4).judge(shuffles(5, 9), 1e-6), r"shape \(5,\)"),
    ],
)
def test_bad_targets_and_shapes(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()


def test_a_few_even_orders_do_not_show_that_odd_ones_never_come():
    outcome = Parity().examine(Rows(np.array([[0, 1, 2], [1, 2, 0]]), 3))
    assert outcome.summary == "By parity, all 2 orders are even."
    assert "half never come up" in outcome.flaw


def test_a_count_over_some_of_the_rows_says_so():
    items = subsets(1024, 512, 600)
    summary = PairInclusion().examine(Rows(items, 1024)).summary
    found = re.search(r"items (\d+) and (\d+) .* (\d+) times in the first (\d+) rows", summary)
    first, second, times, counted = map(int, found.groups())
    assert times == sum(first in row and second in row for row in items[:counted])


def test_a_share_of_some_of_the_pairs_says_so():
    items = shuffles(128, 50)
    items[:, ::2] = np.sort(items[:, ::2], axis=1)
    flaw = Inversions().examine(Rows(items, 128)).flaw
    assert "0.00% of pairs of items at 64 evenly spaced positions" in flaw
