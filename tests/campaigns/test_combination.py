"""One p-value from many: oracle, calibration and power."""

import math

import numpy as np
import pytest
from scipy import stats

from rngaudit.campaigns._combined_pvalue import (
    log_combined,
    log_fisher,
    log_order_statistics,
    with_slack,
)


@pytest.mark.parametrize("count", [1, 2, 30, 1000])
def test_both_tests_agree_with_scipy(count):
    pvalues = np.random.default_rng(count).random(count) ** 1.5
    assert math.exp(log_fisher(np.log(pvalues))) == pytest.approx(
        stats.combine_pvalues(pvalues).pvalue, rel=1e-9
    )
    ranks = np.arange(1, count + 1)
    least = stats.binom.sf(ranks - 1, count, np.sort(np.where(pvalues > 0.5, 1, pvalues))).min()
    assert math.exp(log_order_statistics(np.log(pvalues))) == pytest.approx(
        min(1, count * least), rel=1e-9
    )


def test_slack_is_as_documented():
    assert np.exp(with_slack(np.log([1e-12, 0.1, 0.5, 0.99]))) == pytest.approx(
        [1.25e-12, 0.125, 0.55, 1], rel=1e-12
    )


NULLS = {
    "uniform": lambda u: u,
    "discrete": lambda u: np.ceil(u * 5) / 5,
    "mostly one": lambda u: np.where(u < 0.02, u, 1.0),
    "as wrong as allowed": lambda u: np.maximum(u / 1.25, u - 0.05),
}


@pytest.mark.parametrize("null", NULLS)
@pytest.mark.parametrize("count", [2, 50])
def test_calibration(null, count):
    draws = NULLS[null](np.random.default_rng(1).random((2000, count)))
    combined = np.exp([log_combined(np.log(row)) for row in draws])
    for level in (0.1, 0.01):
        assert np.count_nonzero(combined <= level) <= stats.binom.isf(1e-6, 2000, level)


@pytest.mark.parametrize("error", [lambda u: 0.99 * u, lambda u: u - 0.01 * np.sin(np.pi * u)])
def test_a_slightly_wrong_null_law_raises_no_alarm_however_many_seeds(error):
    assert log_combined(np.log(error(np.random.default_rng(2).random(100_000)))) > math.log(0.01)


def test_a_discrete_law_that_never_reaches_one_raises_no_alarm():
    pvalues = np.minimum(np.random.default_rng(2).random(100_000), 0.9)
    assert log_combined(np.log(pvalues)) > math.log(0.01)


def test_a_shift_of_one_standard_deviation_is_caught():
    pvalues = 2 * stats.norm.sf(np.abs(np.random.default_rng(3).normal(1, 1, 500)))
    assert pvalues.min() > 1e-7
    assert log_combined(np.log(pvalues)) < math.log(1e-9)


def test_an_excess_among_conservative_p_values_is_caught():
    pvalues = np.concatenate([np.full(970, 1.0), np.full(30, 1e-3)])
    assert log_fisher(np.log(pvalues)) > math.log(0.5)
    assert log_combined(np.log(pvalues)) < math.log(1e-9)


def test_p_values_beyond_underflow_keep_their_size():
    assert log_combined([-1e6, -2e6, 0.0]) == pytest.approx(-3e6, rel=1e-4)
