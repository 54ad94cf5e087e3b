"""Quantiles against many-digit arithmetic, out to the extreme uniforms."""

import mpmath as mp
import numpy as np
import pytest
from samplers.scripted import LARGEST, Scripted
from scipy import stats

from rngaudit import samplers as s
from rngaudit.samplers import _discrete

LEVELS = [2.0**-53, 1e-12, 1e-5, 0.01, 0.3, 0.5 + 2.0**-40, 0.7, 0.99, 1 - 1e-12, LARGEST]


def at(sampler, levels):
    return sampler(Scripted(levels), len(levels))


def bridge(b):
    return lambda u: (b + mp.sqrt(mp.mpf(b) ** 2 - 2 * mp.log(1 - u))) / 2


@pytest.mark.parametrize(
    ("sampler", "quantile"),
    [
        (s.Uniform(0, 3), lambda u: 3 * u),
        (s.Uniform(-3, 0), lambda u: 3 * u - 3),
        (s.Exponential(2), lambda u: -mp.log(1 - u) / 2),
        (s.Logistic(), lambda u: mp.log(u / (1 - u))),
        (s.Cauchy(), lambda u: mp.tan(mp.pi * (u - 0.5))),
        (s.Pareto(0.5, 2), lambda u: 2 / (1 - u) ** 2),
        (s.Lomax(0.5, 2), lambda u: 2 / (1 - u) ** 2 - 2),
        (s.Arcsine(), lambda u: (1 - mp.cos(mp.pi * u)) / 2),
        (s.Arcsine(-1, 0), lambda u: (-1 - mp.cos(mp.pi * u)) / 2),
        (s.Triangular(0, 0, 1), lambda u: 1 - mp.sqrt(1 - u)),
        (s.Triangular(-1, 0, 0), lambda u: mp.sqrt(u) - 1),
        (s.Triangular(0, 1, 4), lambda u: mp.sqrt(4 * u) if u < 0.25 else 4 - mp.sqrt(12 - 12 * u)),
        (s.Rayleigh(2), lambda u: 2 * mp.sqrt(-2 * mp.log(1 - u))),
        (s.BridgeMaximum(0), bridge(0)),
        (s.BridgeMaximum(2), bridge(2)),
        (s.BridgeMaximum(-1e6), bridge(-1e6)),
        (s.InverseTransform(stats.cauchy(9)), lambda u: 9 + mp.tan(mp.pi * (u - 0.5))),
    ],
    ids=lambda x: getattr(x, "name", ""),
)
def test_closed_forms_keep_their_digits_in_both_tails(sampler, quantile):
    with mp.workdps(60):
        exact = [float(quantile(mp.mpf(u))) for u in LEVELS]
    np.testing.assert_allclose(at(sampler, LEVELS), exact, rtol=1e-13)


@pytest.mark.parametrize("b", [-3, 0, 2])
def test_the_bridge_target_has_the_stated_cdf(b):
    target, x = s.BridgeMaximum(b).target, max(b, 0) + np.array([0.01, 0.3, 1])
    np.testing.assert_allclose(target.cdf(x), 1 - np.exp(-2 * x * (x - b)))
    np.testing.assert_allclose(target.isf(target.sf(x)), x)
    assert target.cdf(max(b, 0) - 5) == 0
    assert target.expect(lambda x: 1) == pytest.approx(1)


@pytest.mark.parametrize(
    "sampler",
    [
        *(s.Poisson(mean) for mean in (0, 1e-12, 0.7, 30, 746, 1e5)),
        *(s.Binomial(n, p) for n in (0, 1, 2000, 10**6) for p in (0, 1e-12, 0.4, 1 - 1e-12, 1)),
        s.Binomial(10**12, 1e-12),
        s.Binomial(10**12, 0.3),
        *(s.Geometric(p) for p in (1e-6, 0.4, 1)),
    ],
    ids=lambda sampler: sampler.name,
)
@pytest.mark.filterwarnings("ignore:divide by zero")  # in scipy, for geom(1)
def test_counts_invert_their_cdf_where_the_first_term_underflows(sampler):
    u, law = np.array(LEVELS), sampler.target
    k, slack = at(sampler, u), 1 + 1e-7
    assert (law.cdf(k - 1) <= u * slack).all()
    assert (u <= law.cdf(k) * slack).all()
    assert (law.sf(k) <= (1 - u) * slack).all()
    assert (1 - u <= law.sf(k - 1) * slack).all()


@pytest.mark.parametrize("mean", [10**6, 10**8])
def test_large_poisson_tails_against_the_incomplete_gamma_function(mean):
    levels = [1e-15, 1e-7, 0.5, 1 - 1e-7, 1 - 1e-15]
    with mp.workdps(40):
        for u, k in zip(levels, at(s.Poisson(mean), levels).tolist(), strict=True):
            below, up_to = (mp.gammainc(j, mean, mp.inf, regularized=True) for j in (k, k + 1))
            assert below <= u < up_to


@pytest.mark.parametrize(
    "make", [lambda: s.Poisson(1e9 - 0.3), lambda: s.Binomial(4 * 10**9, 0.123456789012)]
)
def test_the_expansion_for_huge_counts_agrees_with_the_recursion(make, monkeypatch):
    levels = np.r_[LEVELS, np.random.default_rng(1).random(10_000)]
    tabulated = at(make(), levels)
    monkeypatch.setattr(_discrete, "_LARGEST_TABULATED_VARIANCE", 0)
    np.testing.assert_array_equal(at(make(), levels), tabulated)


def test_a_wide_discrete_uniform_reaches_both_ends_and_every_residue():
    sampler = s.DiscreteUniform(-(10**15), 10**15)
    assert sampler(Scripted([0, 0, LARGEST, LARGEST]), 2).tolist() == [-(10**15), 10**15]
    assert len(set(s.DiscreteUniform(0, 2**40 - 1)("lgm", 10_000, seed=1) % 256)) == 256


def test_equal_normals_give_a_finite_t():
    assert np.isfinite(s.StudentT(2)(Scripted([[u, 0.125] for u in LEVELS]), len(LEVELS))).all()
