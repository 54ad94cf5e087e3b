"""The laws of runs of ones and of thin tables, against exact counting."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy import special, stats

from rngaudit.checks.laws._equal_chances import crowding_scores, equal_chances, log_crowding
from rngaudit.checks.laws._runs_of_ones import log_runs_of_ones
from rngaudit.checks.symbols._neighbours import SymbolNeighbours, log_neighbour_products


@pytest.mark.parametrize("ones", [1, 4, 7, 13])
def test_runs_of_ones_against_every_arrangement(ones):
    arrangements = list(itertools.combinations(range(14), ones))
    law = Counter(1 + int(np.sum(np.diff(places) > 1)) for places in arrangements)
    mean = sum(runs * count for runs, count in law.items()) / len(arrangements)
    for runs in law:
        tail = sum(c for r, c in law.items() if (r >= runs if runs > mean else r <= runs))
        expected = min(1, 2 * tail / len(arrangements))
        assert math.exp(log_runs_of_ones(runs, ones, 14 - ones)) == pytest.approx(expected)


@pytest.mark.parametrize("bits", [10**4, 10**6, 2 * 10**7])
def test_runs_of_ones_far_out(bits):
    ones = bits // 2 + math.isqrt(bits)
    law = stats.hypergeom(bits, bits - ones + 1, ones)
    runs = int(law.mean() - 7 * law.std())
    exact = special.logsumexp(law.logpmf(np.arange(runs - int(5 * law.std()), runs + 1)))
    assert log_runs_of_ones(runs, ones, bits - ones) == pytest.approx(exact + math.log(2), abs=0.02)


def law_of_crowding(cells, total, most):
    """The chance of each sum of scores, cell by cell. The last entry takes all from ``most`` up."""
    scores = crowding_scores(cells, total / cells)
    joint = np.zeros((total + 1, most + 1))
    joint[0, 0] = 1
    chances = stats.poisson.pmf(np.arange(len(scores)), total / cells)
    for _ in range(cells):
        after = np.zeros_like(joint)
        for count, (score, chance) in enumerate(zip(scores[: total + 1], chances, strict=False)):
            moved, kept = chance * joint[: total + 1 - count], max(most - score, 0)
            after[count:, most - kept : most] += moved[:, :kept]
            after[count:, most] += moved[:, kept:].sum(axis=1)
        joint = after
    return joint[total] / joint[total].sum()


@pytest.mark.parametrize(("cells", "total"), [(64, 100), (64, 200)])
def test_crowding_is_exact_far_into_the_tail(cells, total):
    tails = np.cumsum(law_of_crowding(cells, total, 500)[::-1])[::-1]
    scores, rng, tried = crowding_scores(cells, total / cells), np.random.default_rng(1), []
    for roughness in np.linspace(0.2, 1, 12):
        counts = rng.multinomial(total, special.softmax(roughness * rng.normal(size=cells)))
        if (observed := scores[np.minimum(counts, len(scores) - 1)].sum()) <= 500:
            tried.append(max(math.log(tails[observed]), -60))
            assert max(log_crowding(counts), -60) == pytest.approx(tried[-1], abs=0.02)
    assert min(tried) < math.log(1e-12)


@pytest.mark.parametrize(("cells", "total"), [(64, 90), (256, 200), (256, 1500), (4096, 700)])
def test_thin_tables_are_calibrated(cells, total):
    tables = np.random.default_rng(2).multinomial(total, np.full(cells, 1 / cells), 1500)
    p = np.exp([equal_chances(counts).log_p for counts in tables])
    for level in (0.01, 0.1, 0.5):
        assert (p <= level).sum() <= stats.binom.isf(1e-6, len(p), level)
    assert (p <= 0.5).mean() > 0.2


@pytest.mark.parametrize("size", [3, 6, 16])
def test_the_law_of_neighbouring_products_is_safe_on_the_fewest_symbols(size):
    doubled, pairs = np.arange(1 - size, size, 2), SymbolNeighbours.fewest - 1
    reach = pairs * (size - 1) ** 2
    law = np.zeros((size, 2 * reach + 1))  # by the last symbol, and four times the sum
    law[:, reach] = 1 / size
    for _ in range(pairs):
        law = np.array([sum(map(np.roll, law, doubled * new)) / size for new in doubled])
    tails = 2 * np.cumsum(law.sum(axis=0)[::-1])[::-1][reach:]
    for total in np.flatnonzero((law.sum(axis=0)[reach:] > 0) & (tails > 1e-12) & (tails < 0.01)):
        assert log_neighbour_products(total / 4, pairs, size) >= math.log(tails[total])
