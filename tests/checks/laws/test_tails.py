"""Null laws against arbitrary-precision arithmetic and exact enumeration, far into the tail."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from scipy import stats

from rngaudit.checks.dependence._runs import up_down_log_p
from rngaudit.checks.laws import _tails
from rngaudit.checks.laws._anderson_darling import anderson_darling_log_tails
from rngaudit.checks.values._edf import kolmogorov_log_tails


@pytest.mark.parametrize(("x", "dof"), [(3, 1), (60, 3), (5000, 1), (5000, 40), (9000, 4000)])
def test_chi_square_upper_tail(x, dof):
    exact = mpmath.log(mpmath.gammainc(dof / 2, x / 2, regularized=True))
    assert _tails.log_chi_square_sf(x, dof) == pytest.approx(float(exact), abs=1e-2)


@pytest.mark.parametrize(("count", "mean"), [(1, 1e-9), (40, 16), (4000, 16), (9000, 5000.5)])
def test_poisson_upper_tail(count, mean):
    exact = mpmath.log(mpmath.gammainc(count, 0, mean, regularized=True))
    assert _tails.log_poisson_at_least(count, mean) == pytest.approx(float(exact), abs=1e-2)


def test_poisson_lower_tail_does_not_collapse():
    assert _tails.log_poisson_at_most(0, 32768) == pytest.approx(-32768)


@pytest.mark.parametrize(
    ("count", "trials", "chance"), [(60, 100, 0.5), (2900, 3000, 0.5), (500, 3000, 1e-9)]
)
def test_binomial_tails(count, trials, chance):
    p = mpmath.mpf(chance)
    terms = (
        math.comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in range(count, trials + 1)
    )
    exact = float(mpmath.log(mpmath.fsum(terms)))
    assert _tails.log_binomial_at_least(count, trials, chance) == pytest.approx(exact, abs=1e-3)
    mirrored = _tails.log_binomial_at_most(trials - count, trials, 1 - chance)
    assert mirrored == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize(
    "means", [(10, 10), (500, 500), (10, 990), (10, 10, 10), (10, 30, 60), (10, 10, 10, 10)]
)
def test_multinomial_is_safe_at_every_level(means):
    """Sums the exact chance of every table that would be rejected."""
    total = sum(means)
    tables = [
        (*head, total - sum(head))
        for head in itertools.product(range(total + 1), repeat=len(means) - 1)
        if sum(head) <= total
    ]
    chances = stats.multinomial.pmf(tables, total, np.array(means) / total)
    p = np.exp([_tails.multinomial(table, means).log_p for table in tables])
    for level in 10.0 ** -np.arange(2, 13):
        assert chances[p <= level].sum() <= level


@pytest.mark.parametrize("x", [0.25, 0.5, 1.0, 2.0, 3.2])
def test_kolmogorov_limit_law_joins_the_exact_one(x):
    n = 10_001
    lower, upper = np.exp(kolmogorov_log_tails(x / math.sqrt(n), n))
    assert upper == pytest.approx(stats.kstwo.sf(x / math.sqrt(n), n), rel=0.01)
    assert lower == pytest.approx(stats.kstwo.cdf(x / math.sqrt(n), n), rel=0.01)


@pytest.mark.parametrize(
    ("statistic", "level"), [(1.9329578, 0.10), (2.4923672, 0.05), (3.8781250, 0.01)]
)
def test_anderson_darling_percentage_points(statistic, level):
    assert math.exp(anderson_darling_log_tails(statistic)[1]) == pytest.approx(level, rel=1e-5)


def test_anderson_darling_far_tail_follows_its_largest_eigenvalue():
    leading = math.log(math.sqrt(3) * stats.chi2.sf(2 * 25, 1))
    assert anderson_darling_log_tails(25)[1] == pytest.approx(leading, abs=0.02)


@pytest.mark.parametrize("n", [100, 400, 2000])
def test_runs_up_down_against_the_exact_recurrence(n):
    runs = np.arange(n + 1)
    chances = (runs == 1).astype(float)
    for size in range(3, n + 1):
        chances = runs * chances + 2 * np.roll(chances, 1) + (size - runs) * np.roll(chances, 2)
        chances /= size
    p = np.exp([up_down_log_p(count, n) for count in runs])
    for level in 10.0 ** -np.arange(1, 11):
        assert chances[p <= level].sum() <= 1.02 * level


@pytest.mark.parametrize("power", [21, 31, 35])
def test_poisson_upper_tail_of_a_huge_mean(power):
    mean = 2**power
    count = mean + int(6.4 * math.sqrt(mean))
    with mpmath.workdps(40):
        first = float(count * mpmath.log(mean) - mean - mpmath.loggamma(count + 1))
    later = np.cumprod(mean / np.arange(count + 1, count + 8 * math.isqrt(mean)))
    exact = first + math.log1p(later.sum())
    assert _tails.log_poisson_at_least(count, mean) == pytest.approx(exact, abs=0.01)


def test_fair_binomial_with_more_trials_than_a_double_counts():
    log_p = _tails.log_binomial_two_sided(2**55 + 2**27, 2**56, 0.5)
    assert math.exp(log_p) == pytest.approx(2 * stats.norm.sf(1))
