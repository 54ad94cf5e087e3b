"""Each method against its scalar recipe on the same uniforms, and its published constants."""

import math
import statistics

import numpy as np
import pytest
from samplers.scripted import Constant
from scipy import stats

from rngaudit import InputError
from rngaudit import samplers as s


def box_muller(u):
    radius, angle = math.sqrt(-2 * math.log(u())), 2 * math.pi * u()
    return [radius * math.cos(angle), radius * math.sin(angle)]


def polar(u):
    while True:
        x, y = 2 * u() - 1, 2 * u() - 1
        if (square := x * x + y * y) < 1:
            return [v * math.sqrt(-2 * math.log(square) / square) for v in (x, y)]


def normal_rejection(u):
    while True:
        y = -math.log(1 - u())
        if u() < math.exp(-((y - 1) ** 2) / 2):
            return [y if u() < 0.5 else -y]


def gamma_three_halves(u):
    while True:
        y = -1.5 * math.log(1 - u())
        if u() < math.sqrt(2 * math.e * y / 3) * math.exp(-y / 3):
            return [y]


def beta_2_4(u):
    while True:
        y = u()
        if u() < 256 / 27 * y * (1 - y) ** 3:
            return [y]


def by_recursion(u, mass, step):
    k, total, level = 0, mass, u()
    while level >= total:
        mass *= step(k)
        k, total = k + 1, total + mass
    return [k]


def student(u):
    sample = box_muller(u) + box_muller(u)
    return [2 * statistics.fmean(sample) / statistics.stdev(sample)]


def two_exponentials(u):
    rate = 1 if u() < 0.25 else 5
    return [-math.log(1 - u()) / rate]


RECIPES = [
    (s.BoxMuller(), box_muller),
    (s.Polar(), polar),
    (s.NormalRejection(), normal_rejection),
    (s.SumOf12(), lambda u: [sum(u() for _ in range(12)) - 6]),
    (s.StudentT(4), student),
    (s.GammaSum(3, 2), lambda u: [-math.log((1 - u()) * (1 - u()) * (1 - u())) / 2]),
    (s.GammaRejection(1.5), gamma_three_halves),
    (s.BetaRejection(2, 4), beta_2_4),
    (s.Rejection(lambda x: 20 * x * (1 - x) ** 3, s.Uniform()), beta_2_4),
    (s.Poisson(4), lambda u: by_recursion(u, math.exp(-4), lambda k: 4 / (k + 1))),
    (s.Binomial(9, 0.2), lambda u: by_recursion(u, 0.8**9, lambda k: (9 - k) / (k + 1) / 4)),
    (s.BinomialSum(9, 0.2), lambda u: [sum(u() < 0.2 for _ in range(9))]),
    (s.DiscreteUniform(1, 6), lambda u: [int(6 * u()) + 1]),
    (s.Composition([0.25, 0.75], [s.Exponential(1), s.Exponential(5)]), two_exponentials),
]


@pytest.mark.parametrize(("sampler", "recipe"), RECIPES, ids=lambda x: getattr(x, "name", ""))
@pytest.mark.parametrize("repeats", [1, 2, 3, 500])
def test_same_values_and_same_place_in_the_stream_as_the_scalar_loop(sampler, recipe, repeats):
    ours, theirs = np.random.default_rng(repeats), np.random.default_rng(repeats)
    expected = [value for _ in range(repeats) for value in recipe(theirs.random)]
    np.testing.assert_allclose(sampler(ours, len(expected)), expected, rtol=1e-9, atol=1e-12)
    assert ours.random() == theirs.random()


def test_randu_planes_show_through_a_sampler():
    u = stats.expon.cdf(s.Exponential()("randu", 3000, seed=1))
    planes = 9 * u[:-2] - 6 * u[1:-1] + u[2:]
    np.testing.assert_allclose(planes, np.rint(planes), atol=1e-12)


GAMMA = stats.gamma(1.3, scale=1 / 5.6)


@pytest.mark.parametrize(
    ("built_in", "target", "proposal", "c"),
    [
        (s.NormalRejection(), stats.halfnorm(), s.Exponential(), 1.31549),
        (s.GammaRejection(1.5), stats.gamma(1.5), s.Exponential(2 / 3), 1.25732),
        (s.BetaRejection(2, 4), stats.beta(2, 4), s.Uniform(), 135 / 64),
        (s.BetaRejection(4, 3), stats.beta(4, 3), stats.uniform(), 2.0736),
    ],
)
def test_best_constants_in_closed_form_and_by_search(built_in, target, proposal, c):
    assert built_in.c == pytest.approx(c, abs=5e-6)
    assert s.Rejection(target, proposal).c == pytest.approx(built_in.c, rel=1e-12)
    assert s.Rejection(target, proposal, c).expected_acceptance_rate == 1 / c


def test_gamma_from_rate_4_holds_with_c_1_2():
    for sampler in (
        s.GammaRejection(1.3, 5.6, proposal_rate=4, c=1.2),
        s.Rejection(GAMMA, s.Exponential(4), 1.2),
    ):
        figures = sampler.measure(np.random.default_rng(1), 200_000)
        assert figures["acceptance_rate"] == pytest.approx(1 / 1.2, rel=0.005)


@pytest.mark.parametrize("c", [1.2, None])
def test_gamma_from_its_own_rate_does_not_hold(c):
    with pytest.raises(InputError, match=r"f > c\*g"):
        s.GammaRejection(1.3, 5.6, proposal_rate=5.6, c=c)
    with pytest.raises(InputError, match=r"f > c\*g"):
        s.Rejection(GAMMA, s.Exponential(5.6), c)


def test_a_constant_below_the_best_is_refused():
    with pytest.raises(InputError, match=r"f > c\*g at x = 0\.25, where f/g is 2\.109375"):
        s.BetaRejection(2, 4, c=2.1)
    with pytest.raises(InputError, match=r"f > c\*g at x = 1\.5,"):
        s.GammaRejection(1.5, c=1.257)


@pytest.mark.parametrize(
    ("sampler", "uniform"),
    [
        (s.Polar(), 0.0),
        (s.Polar(), 0.5),
        (s.NormalRejection(), 0.99),
        (s.GammaRejection(1.5), 0.99),
        (s.BetaRejection(2, 4), 0.9),
        (s.DiscreteRejection([0.9, 0.1], s.DiscreteUniform(0, 1)), 0.9),
    ],
)
def test_a_constant_generator_ends_in_an_error(sampler, uniform):
    with pytest.raises(InputError, match=r"cannot make progress.*generator is stuck"):
        sampler(Constant(uniform), 1)


def test_a_hopeless_constant_ends_in_an_error():
    with pytest.raises(InputError, match=r"cannot make progress.*smaller c"):
        s.BetaRejection(2, 4, c=1e12)(np.random.default_rng(1), 1)
    with pytest.raises(InputError, match=r"cannot make progress.*smaller c"):
        s.BetaRejection(2, 4, c=1e5)(np.random.default_rng(1), 10**6)


def test_rare_acceptance_still_finishes():
    sampler = s.BetaRejection(2, 4, c=1e4)
    assert sampler(np.random.default_rng(1), 100).mean() == pytest.approx(1 / 3, abs=0.09)
