"""Every sampler against its target on pcg64, through the pytest plugin.

RNGAUDIT_GRID_DRAWS=1000000 runs the grid at the validator's default size.
"""

import os

import numpy as np
import pytest
from scipy import special, stats

from rngaudit import samplers as s
from rngaudit.samplers._catalogue import CATALOGUE

DRAWS = int(os.environ.get("RNGAUDIT_GRID_DRAWS", 50_000))

GRID = {
    "bernoulli": ["0", "1e-12", "1e-4", "0.5", "1-1e-4", "1"],
    "table": ["1", "0, 1e-9, 0.5, 0, 0.5"],
    "alias": ["1", "0, 1e-9, 0.5, 0, 0.5"],
    "discrete-uniform": ["7, 7", "0, 1", "-500, 499", "1, 2**32", "0, 3*2**31", "-1e15, 1e15"],
    "geometric": ["1e-14", "1e-6", "0.999", "1"],
    "binomial": [
        *("0, 0.5", "1, 0.5", "2000, 0.5", "1e6, 0", "1e6, 1e-12", "1e6, 0.3", "1e6, 1-1e-6"),
        *("1e6, 1", "1e12, 1e-12", "1e15, 1e-12"),
    ],
    "binomial-sum": ["0, 0.5", "1, 0.5", "20, 0", "20, 1", "200, 0.01"],
    "poisson": ["0", "1e-12", "0.01", "746", "1e6", "1e9", "1e10", "1e15"],
    "uniform": ["-1e300, 1e300", "0, 1e-300", "1e9, 1e9+1e-3"],
    "exponential": ["1e-300", "1e300"],
    "logistic": ["1e9, 1e-3", "0, 1e300"],
    "cauchy": ["-1e9, 1e-3", "0, 1e280"],
    "pareto": ["0.06", "1, 1e-300", "1e9"],
    "lomax": ["0.06", "1, 1e100", "1e9"],
    "arcsine": ["-1, 0", "1e6, 1e6+1"],
    "triangular": ["0, 0, 1", "0, 1, 1", "-1e9, 1e-9, 1"],
    "rayleigh": ["1e-300", "1e300"],
    "bridge-maximum": ["-1e6", "-1", "0", "1e4"],
    "box-muller": ["1e9, 1e-3", "0, 1e300"],
    "polar": ["1e9, 1e-3", "0, 1e-300"],
    "normal-rejection": ["-5, 1e6"],
    "half-normal": ["1e-300"],
    "lognormal": ["0, 1e-9", "0, 50", "-600, 1"],
    "student-t": ["2", "3", "101"],
    "multivariate-normal": ["2, -0.999999", "10, 0"],
    "gamma-sum": ["1, 1e-300", "200, 1e6"],
    "gamma-rejection": ["1", "1+1e-9", "1.3, 5.6, proposal_rate=4, c=1.2", "1000, 1e-6"],
    "beta-rejection": ["1, 1", "4, 3", "1, 40", "40, 1", "1.001, 1.001", "500, 500"],
}

GENERAL = {
    "falling quantile": lambda: s.InverseTransform(lambda u: -np.log(u)),
    "discrete quantile": lambda: s.InverseTransform(stats.geom(0.01)),
    "heavy-tailed cdf": lambda: s.NumericalInverse(lambda x: 0.5 + np.arctan(x) / np.pi),
    "cdf with a pole": lambda: s.NumericalInverse(lambda x: x**0.05, support=(0, 1)),
    "narrow cdf": lambda: s.NumericalInverse(lambda x: special.ndtr((x - 1e6) * 1e3)),
    "pmf": lambda: s.DiscreteInverse(lambda k: 0.001 * 0.999**k),
    "long alias": lambda: s.Alias(np.arange(1, 1001) / 500_500),
    "fractional table": lambda: s.Table({-0.5: 0.25, 0.1: 0.7, 1e9: 0.05}),
    "rare component": lambda: s.Composition([0.999, 0.001], [s.Polar(), s.Cauchy(50)]),
    "mixture with a gap": lambda: s.Composition([0.5, 0.5], [s.Uniform(), stats.expon(5)]),
    "zero-inflated": lambda: s.Composition([0.3, 0.7], [s.Table([1]), s.Poisson(6)]),
    "unnormalised": lambda: s.Rejection(lambda x: np.exp(-(x**4)), s.BoxMuller()),
    "rejecting proposal": lambda: s.Rejection(stats.norm(), s.Polar(0, 2)),
    "truncated": lambda: s.Rejection(stats.norm(), s.Exponential(0.5), support=(2, np.inf)),
    "discrete weights": lambda: s.DiscreteRejection(
        lambda k: 1 / k**2, s.Geometric(0.1), support=(1, 20)
    ),
    "endless pmf": lambda: s.DiscreteRejection(stats.poisson(3, loc=1), s.Geometric(0.25)),
}


@pytest.mark.parametrize("name", [name for name in CATALOGUE if name != "sum-of-12"])
def test_the_catalogue(name, assert_distribution):
    assert_distribution(CATALOGUE[name](), size=DRAWS)


@pytest.mark.parametrize("text", [f"{name}({row})" for name in GRID for row in GRID[name]])
def test_extreme_parameters(text, assert_distribution):
    assert_distribution(s.named_sampler(text), size=DRAWS)


@pytest.mark.parametrize("n", [10**10, 10**15])
def test_huge_binomials(n, assert_distribution):
    # scipy takes up to milliseconds for each value of these CDFs.
    assert_distribution(s.Binomial(n, 0.3), size=DRAWS // 50)


@pytest.mark.parametrize("case", GENERAL)
def test_general_methods(case, assert_distribution):
    assert_distribution(GENERAL[case](), size=DRAWS)


def test_the_sum_of_12_is_rejected(assert_distribution):
    with pytest.raises(AssertionError, match="does not follow"):
        assert_distribution(s.SumOf12())
