"""The methods that take a user's functions."""

import math

import numpy as np
import pytest
from samplers.scripted import LARGEST, Scripted
from scipy import special, stats

from rngaudit import InputError
from rngaudit import samplers as s

MIDPOINTS = (np.arange(1000) + 0.5) / 1000
LEVELS = np.r_[1e-15, 1e-9, MIDPOINTS[::37], 1 - 1e-9]


def at(sampler, levels):
    return sampler(Scripted(levels), len(levels))


@pytest.mark.parametrize("quantile", [lambda u: -np.log(u), lambda u: -math.log1p(-u)])
def test_a_quantile_function_implies_its_target(quantile):
    sampler, x = s.InverseTransform(quantile), np.array([-1, 0.01, 1, 20, 99])
    np.testing.assert_allclose(sampler.target.cdf(x), stats.expon.cdf(x), atol=1e-14)
    assert np.isfinite(at(sampler, [0, LARGEST])).all()


@pytest.mark.parametrize("law", [stats.Normal(mu=1, sigma=2), stats.norm(1, 2)])
def test_both_kinds_of_scipy_distribution_serve(law):
    for sampler in (s.InverseTransform(law), s.NumericalInverse(law)):
        assert sampler.target is law
        np.testing.assert_allclose(at(sampler, LEVELS), 1 + 2 * special.ndtri(LEVELS), rtol=1e-7)
    assert s.Rejection(law, stats.cauchy(1, 2)).c == pytest.approx(math.sqrt(2 * math.pi / math.e))


@pytest.mark.parametrize(
    ("cdf", "law"),
    [
        (lambda x: 1 - math.exp(-x), stats.expon()),
        (lambda x: (x * x + x) / 2, None),
        (lambda x: 0.5 + np.arctan(x) / np.pi, stats.cauchy()),
        (lambda x: special.ndtr((x - 1e6) / 10), stats.norm(1e6, 10)),
        (lambda x: special.ndtr(x * 1e200), stats.norm(0, 1e-200)),
        (lambda x: special.gammainc(0.05, x), stats.gamma(0.05)),
        (lambda x: (np.clip(x, 0, 1) + np.clip(x - 5, 0, 1)) / 2, None),
    ],
)
def test_numerical_inversion_finds_the_root_at_any_scale(cdf, law):
    sampler = s.NumericalInverse(cdf)
    roots = at(sampler, LEVELS)
    np.testing.assert_allclose([cdf(x) for x in roots], LEVELS, atol=1e-10)
    np.testing.assert_allclose(sampler.target.cdf(roots), LEVELS, atol=1e-10)
    assert np.isfinite(at(sampler, [0, LARGEST])).all()
    if law:
        np.testing.assert_allclose(roots[2:], law.ppf(LEVELS[2:]), rtol=1e-6)


def test_formulas_may_fail_at_the_very_end_of_the_support():
    law, support = stats.lognorm(1), (0, math.inf)
    inverse = s.NumericalInverse(lambda x: special.ndtr(math.log(x)), support=support)
    np.testing.assert_allclose(at(inverse, LEVELS), law.ppf(LEVELS), rtol=1e-7)
    rejection = s.Rejection(
        lambda x: math.exp(-(math.log(x) ** 2) / 2) / x, s.Cauchy(), support=support
    )
    np.testing.assert_allclose(rejection.target.cdf([0.1, 1, 50]), law.cdf([0.1, 1, 50]))


@pytest.mark.parametrize("method", [s.Table, s.Alias])
def test_tables_give_each_value_exactly_its_share(method):
    table = {2.5: 0.1, -1: 0.0, 7: 0.55, 0.5: 0.35, 9: 0.0}
    sampler = method(table)
    cells = np.stack(np.meshgrid((np.arange(3) + 0.5) / 3, MIDPOINTS), axis=-1)
    script = cells if method is s.Alias else np.tile(MIDPOINTS, 3)
    values, counts = np.unique(sampler(Scripted(script), 3000), return_counts=True)
    assert dict(zip(values, counts, strict=True)) == {0.5: 1050, 2.5: 300, 7: 1650}
    np.testing.assert_allclose(sampler.target.pmf(list(table)), list(table.values()))
    assert set(at(sampler, [0, 0, LARGEST, LARGEST, 0, LARGEST])) <= {0.5, 2.5, 7}


@pytest.mark.parametrize(
    ("pmf", "law"),
    [
        (lambda k: math.exp(-9) * 9**k / math.factorial(k), stats.poisson(9)),
        (lambda k: math.comb(8, k) / 2**8, stats.binom(8, 0.5)),
        (lambda k: 0.3 * 0.7**k, stats.geom(0.3, loc=-1)),
        (lambda k: (k + 1) * 2**k / 3 ** (k + 2), stats.nbinom(2, 1 / 3)),
        (stats.dlaplace(0.5), stats.dlaplace(0.5)),
        (stats.poisson(1e4), stats.poisson(1e4)),
        (stats.zipf(6), stats.zipf(6)),
    ],
)
def test_discrete_inversion_equals_the_quantile(pmf, law):
    np.testing.assert_array_equal(at(s.DiscreteInverse(pmf), MIDPOINTS), law.ppf(MIDPOINTS))


def test_an_unnormalised_density_gets_its_target_and_rate():
    sampler = s.Rejection(lambda x: math.exp(-x * x / 2), s.Cauchy())
    x = np.array([-30, -6, -1, 0, 0.3, 6])
    np.testing.assert_allclose(sampler.target.cdf(x), stats.norm.cdf(x), rtol=1e-7, atol=1e-20)
    np.testing.assert_allclose(sampler.target.sf(x), stats.norm.sf(x), rtol=1e-7)
    assert sampler.expected_acceptance_rate == pytest.approx(math.sqrt(math.e / 2 / math.pi))


def test_support_truncates_a_target():
    sampler = s.Rejection(stats.norm(), s.Logistic(), support=(1, 2))
    values = sampler(np.random.default_rng(1), 1000)
    assert 1 <= values.min() <= values.max() <= 2
    assert sampler.target.cdf(1.5) == pytest.approx(stats.truncnorm(1, 2).cdf(1.5))


def test_the_best_constant_is_the_highest_of_several_peaks():
    density = lambda x: stats.norm.pdf(x, 0.2, 0.1) + 0.1 * stats.norm.pdf(x, 0.8, 1e-3)  # noqa: E731
    assert s.Rejection(density, s.Uniform()).c == pytest.approx(density(0.8), rel=1e-9)
    assert s.Rejection(lambda x: 2 * x, s.Uniform()).c == pytest.approx(2)
    assert s.Rejection(lambda x: 1, s.Uniform()).c == 1


def test_a_violation_that_the_search_misses_is_raised_while_drawing():
    sampler = s.Rejection(lambda x: np.where(abs(x - 0.30001) < 1e-9, 5, 1), s.Uniform(), 1)
    with pytest.raises(InputError, match=r"f > c\*g at x = 0\.30001, where f/g is 5"):
        sampler(Scripted([0.30001]), 1)


def test_discrete_rejection_finds_its_constant():
    rising = s.DiscreteRejection({1: 0.1, 2: 0.2, 3: 0.7}, s.DiscreteUniform(1, 3))
    assert rising.c == pytest.approx(2.1)
    weights = s.DiscreteRejection(lambda k: k, s.DiscreteUniform(1, 4))
    np.testing.assert_allclose(weights.target.pmf([1, 2, 3, 4]), [0.1, 0.2, 0.3, 0.4])
    assert weights.expected_acceptance_rate == pytest.approx(10 / 16)
    k, proposal = np.arange(99), stats.geom(0.25, loc=-1)
    best = (stats.poisson.pmf(k, 3) / proposal.pmf(k)).max()
    assert s.DiscreteRejection(stats.poisson(3), proposal).c == pytest.approx(best)


def test_a_mixture_has_the_weighted_target():
    x = np.array([-1, 0, 1, 2.5, 9])
    smooth = s.Composition([0.2, 0.8, 0], [s.Polar(), stats.expon(), s.Poisson(1)]).target
    np.testing.assert_allclose(smooth.sf(x), 0.2 * stats.norm.sf(x) + 0.8 * stats.expon.sf(x))
    np.testing.assert_allclose(smooth.ppf(smooth.cdf(x)), x, atol=1e-9)
    counts = s.Composition([0.2, 0.8], [s.Table([1.0]), s.Poisson(2)]).target
    np.testing.assert_allclose(counts.pmf(x), 0.2 * (x == 0) + 0.8 * stats.poisson.pmf(x, 2))
    tables = s.Composition([0.5, 0.5], [s.Table({2.5: 1}), s.Alias({1: 0.5, 2.5: 0.5})]).target
    np.testing.assert_allclose(tables.pmf(x), [0, 0, 0.25, 0.75, 0])


def test_cholesky_gives_the_covariance():
    covariance = np.array([[4e-12, -1.8], [-1.8, 1e12]])
    sampler = s.MultivariateNormal([0, 5], covariance)
    np.testing.assert_allclose(sampler.target.cov, covariance)
    np.testing.assert_allclose(np.cov(sampler("pcg64", 10**5, seed=1).T), covariance, rtol=0.03)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: s.InverseTransform(3), "must be a function"),
        (lambda: s.InverseTransform(stats.norm(0, -1)), "valid value"),
        (lambda: s.InverseTransform(stats.gamma), "valid value"),
        (lambda: s.InverseTransform(lambda u: np.log(-u))("pcg64", 5), "is NaN at"),
        (lambda: s.InverseTransform(lambda u: u / 0)("pcg64", 5), "is infinite at"),
        (lambda: s.InverseTransform(lambda u: u.nothing)("pcg64", 5), "raised AttributeError"),
        (lambda: s.InverseTransform(lambda u: "a")("pcg64", 5), "one real number"),
        (lambda: s.InverseTransform(lambda u: np.floor(6 * u)).target, "target="),
        (lambda: s.NumericalInverse(stats.norm.pdf), "does not reach 1"),
        (lambda: s.NumericalInverse(lambda x: x / 2, support=(0, 1)), "does not reach 1"),
        (lambda: s.NumericalInverse(lambda x: 2 * x, support=(0, 1)), "outside 0 to 1"),
        (lambda: s.NumericalInverse(lambda x: x + np.sin(4 * np.pi * x) / 5), "falls near"),
        (lambda: s.NumericalInverse(lambda x: x, support=(1, 0)), "from low to high"),
        (lambda: s.NumericalInverse(lambda x: x, support=1), "must be a pair"),
        (lambda: s.DiscreteInverse(lambda k: 0.5**k), "adds up to"),
        (lambda: s.DiscreteInverse(lambda k: 0.1, support=(1, 6)), "adds up to 0.6,"),
        (lambda: s.DiscreteInverse(stats.norm()), "discrete law"),
        (lambda: s.Table([]), "list of finite numbers"),
        (lambda: s.Table({"a": 1}), "values must be"),
        (lambda: s.Alias([0.5, 0.5], [1]), "1 values for 2 probabilities"),
        (lambda: s.Composition([1], [s.Uniform(), s.Polar()]), "one for each weight"),
        (lambda: s.Composition([1], [np.sin]), "sampler or a scipy distribution"),
        (lambda: s.Composition([0.5, 0.5], [s.Polar(), s.Poisson(1)]).target, "target="),
        (lambda: s.Rejection(stats.cauchy(), s.BoxMuller()), "without bound"),
        (lambda: s.Rejection(stats.beta(0.5, 2), s.Uniform()), "without bound"),
        (lambda: s.Rejection(stats.norm(), s.Exponential()), "misses 0.5 of the target"),
        (lambda: s.Rejection(np.sin, s.InverseTransform(np.sqrt)), "needs the proposal's density"),
        (lambda: s.Rejection(lambda x: x, s.Cauchy()), "negative at"),
        (lambda: s.Rejection(lambda x: 0, s.Uniform()), "f is 0 wherever"),
        (lambda: s.Rejection(np.exp, s.Uniform(), support=(2, 3)), "f is 0 wherever"),
        (lambda: s.Rejection(stats.norm(), s.Poisson(1)), "continuous density and proposal"),
        (lambda: s.Rejection(stats.norm(), s.Cauchy(), -1), "c must be above 0"),
        (lambda: s.DiscreteRejection([0.5, 0.5], s.DiscreteUniform(1, 2)), "misses 0.5"),
        (lambda: s.DiscreteRejection([0.5, 0.5], s.Bernoulli(0)), r"f > c\*g"),
        (lambda: s.DiscreteRejection([0.2, 0.8], s.Bernoulli(0.5), 1.5), r"f > c\*g at x = 1"),
        (lambda: s.DiscreteRejection(stats.geom(0.1), s.Geometric(0.5)), "without bound"),
        (lambda: s.MultivariateNormal([0, 0], np.eye(3)), "must be 2 by 2"),
        (lambda: s.MultivariateNormal([0, 0], [[1, 0.5], [0, 1]]), "symmetric"),
    ],
)
def test_mistakes_are_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
