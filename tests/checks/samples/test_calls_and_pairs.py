"""The checks of calls and of pairs of coordinates, against scipy and under the null."""

import math
from collections import defaultdict

import numpy as np
import pytest
from scipy import stats
from validation.more_cases import NORMAL, normal

from rngaudit.checks.samples._balance import Balance
from rngaudit.checks.samples._call_edges import CallEdges
from rngaudit.checks.samples._clustering import LagOne
from rngaudit.checks.samples._pairs import Pairs, rank_codes
from rngaudit.validation._check_sample import Options, bound_sample
from rngaudit.validation._drawing import Draws, drawer_for
from rngaudit.validation._looks import examine
from rngaudit.validation._target_kinds import resolve_target
from rngaudit.validation.vectors._base import Vectors
from rngaudit.validation.vectors._layout import Layout, as_rows

NAMING = Layout((9,)).pair


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def sample_of(values, rng, starts=None):
    with np.errstate(all="ignore"):
        return bound_sample(Draws(values, starts), resolve_target(NORMAL), Options(1e-6, rng))[1]


def coded(rows, rng):
    return np.array([rank_codes(column.copy(), rng) for column in rows.T])


def test_call_edges_agree_with_the_hypergeometric_law(rng):
    values, starts = normal(rng, 2000), np.arange(0, 2000, 100)
    values[starts] = -np.abs(values[starts]) - 1
    ranks = np.sort(stats.rankdata(values)[starts])
    exact = stats.hypergeom.logsf(np.arange(20), 2000, ranks, 20).min() + math.log(3 * 2 * 20)
    assert exact - 1e-9 <= CallEdges().examine(sample_of(values, rng, starts)).log_p <= exact + 0.1


def test_even_counts_have_the_variance_that_was_planted(rng):
    """Half of each call is split exactly, which halves the variance of the count."""
    sizes = np.abs(normal(rng, (1000, 40)))
    signs = np.c_[np.tile([1, -1], (1000, 10)), rng.choice([1, -1], (1000, 20))]
    sample = sample_of((sizes * signs).ravel(), rng, np.arange(0, 40_000, 40))
    outcome = Balance().examine(sample)
    assert outcome.statistic == pytest.approx((signs > 0).sum(axis=1).var() / 10, abs=0.05)


def test_lag_one_agrees_with_spearman(rng):
    x = normal(rng, 5001)
    x = 0.96 * x[1:] + 0.28 * x[:-1]
    oracle = stats.spearmanr(x[1:], x[:-1]).statistic
    assert LagOne().examine(sample_of(x, rng)).statistic == pytest.approx(oracle, abs=0.005)


def test_pairs_agree_with_spearman_and_with_the_sign_test(rng):
    rows = normal(rng, (4000, 9))
    rows[:, 6] += 0.3 * rows[:, 2]
    oracle = stats.spearmanr(rows[:, 2], rows[:, 6]).statistic
    both = coded(np.vstack([rows, normal(rng, (4000, 9))]), rng)
    for outcome in (
        Pairs().of_independent(coded(rows, rng), NAMING),
        Pairs().against_reference(both, 4000, NAMING),
    ):
        assert "2 and 6" in outcome.flaw
        assert outcome.statistic == pytest.approx(oracle, abs=0.02)
    coins = rng.integers(0, 2, (400, 1)).repeat(2, axis=1)
    changes = np.count_nonzero(coins[::2, 0] != coins[1::2, 0])
    exact = math.log(stats.binomtest(changes, changes).pvalue)
    assert exact <= Pairs().of_independent(coded(coins, rng), NAMING).log_p <= 0.6 * exact


def keeps_its_rate(log_ps):
    counts = {level: np.sum(np.array(log_ps) <= math.log(level)) for level in (0.01, 0.1)}
    return all(stats.binom.sf(k - 1, len(log_ps), level) > 1e-6 for level, k in counts.items())


@np.errstate(all="ignore")
def test_pairs_keep_their_rate_under_the_null(rng):
    log_ps = defaultdict(list)
    laws = stats.multinomial(6, [0.1, 0.2, 0.3, 0.4]), stats.multivariate_t(shape=np.eye(3) + 1)
    known = [(law, resolve_target(law)) for law in laws]
    for _ in range(150):
        codes = coded(rng.poisson(0.3, (400, 4)), rng)
        log_ps["independent"].append(Pairs().of_independent(codes, NAMING).log_p)
        log_ps["reference"].append(Pairs().against_reference(codes, 100, NAMING).log_p)
        for law, target in known:
            vectors = Vectors(*as_rows(law.rvs(200, random_state=rng)), Options(1e-6, rng))
            target.meet(vectors)
            log_ps[target.name].append(target.pairs(vectors).log_p)
    assert [kind for kind, values in log_ps.items() if not keeps_its_rate(values)] == []


def test_the_worst_of_many_coordinates_is_paid_for(rng):
    drawer, target = drawer_for(lambda r, n: normal(r, (n, 24))), resolve_target(NORMAL)
    log_ps = [
        item.outcome.log_p
        for _ in range(8)
        for item in examine(drawer.draw(rng, 300), target, Options(1e-6, rng)).judged
        if "other coordinates" in item.finding.check
    ]
    assert len(log_ps) > 50
    assert keeps_its_rate(log_ps)
