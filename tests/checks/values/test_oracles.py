"""Each check's statistic against scipy or a plain loop."""

import math

import numpy as np
import pytest
from harness import outcome, sound
from scipy import stats

import rngaudit

WORDS = sound(6000)
UNIFORMS = (WORDS + 0.5) / 2**32


def shown(found):
    return math.exp(found.log_p_shown)


def test_kolmogorov_smirnov_on_the_textbook_example():
    found = rngaudit.audit([0.1, 0.2, 0.3, 0.9], battery="classic").findings[0]
    assert found.details == pytest.approx({"d_plus": 0.45, "d_minus": 0.15, "stephens": 0.97875})
    assert found.pvalue == pytest.approx(stats.kstest([0.1, 0.2, 0.3, 0.9], "uniform").pvalue)


def test_kolmogorov_smirnov():
    found, oracle = outcome("kolmogorov-smirnov", WORDS), stats.kstest(UNIFORMS, "uniform")
    assert (found.statistic, shown(found)) == pytest.approx((oracle.statistic, oracle.pvalue))


def test_anderson_darling():
    known = {"loc": 0, "scale": 1}
    oracle = stats.goodness_of_fit(stats.uniform, UNIFORMS, known_params=known, n_mc_samples=1)
    assert outcome("anderson-darling", WORDS).statistic == pytest.approx(oracle.statistic)


@pytest.mark.parametrize(
    ("family", "dimension", "parameters"),
    [("chi-square", 1, {}), ("serial", 2, {}), ("serial", 3, {"dimension": 3})],
)
def test_cell_counts(family, dimension, parameters):
    counts, _ = np.histogramdd(UNIFORMS.reshape(-1, dimension), 5, [(0, 1)] * dimension)
    found, oracle = outcome(family, WORDS, bins=5, **parameters), stats.chisquare(counts.ravel())
    assert (found.statistic, shown(found)) == pytest.approx((oracle.statistic, oracle.pvalue))
