"""Densities that are known up to a factor: their CDFs against scipy's, and what is refused."""

import math

import numpy as np
import pytest
from scipy import special, stats

import rngaudit
from rngaudit import InputError
from rngaudit.distributions._rounding import Stated
from rngaudit.targets import density

pytestmark = pytest.mark.filterwarnings("error")


def mixture(*parts):
    return stats.Mixture([stats.Normal(mu=mu, sigma=sigma) for mu, sigma in parts])


def log_two_modes(x):
    return np.logaddexp(-x * x / 2, -(((x - 3e6) / 0.01) ** 2) / 2 - math.log(0.01))


POSITIVE = (0, np.inf)
KNOWN = {
    "scalars only": (density(lambda x: math.exp(-x * x / 2)), stats.norm()),
    "huge constant": (density(lambda x: 1e5 - x * x / 2, log=True), stats.norm()),
    "narrow": (density(lambda x: np.exp(-((x / 1e-9) ** 2) / 2)), stats.norm(0, 1e-9)),
    "far off": (density(lambda x: np.exp(-((x - 1e9) ** 2) / 2)), stats.norm(1e9)),
    "overflows": (density(lambda x: np.exp(x) / (1 + np.exp(x)) ** 2), stats.logistic()),
    "cauchy": (density(lambda x: 1 / (1 + x * x)), stats.cauchy()),
    "very heavy": (density(lambda x: x**-1.05, (1, np.inf)), stats.pareto(0.05)),
    "pole at 0": (density(lambda x: -0.98 * np.log(x) - x, POSITIVE, log=True), stats.gamma(0.02)),
    "two poles": (density(lambda x: (x * (1 - x)) ** -0.7, (0, 1)), stats.beta(0.3, 0.3)),
    "inner pole": (density(lambda x: np.exp(-abs(x)) / np.sqrt(abs(x))), stats.dgamma(0.5)),
    "kink": (density(lambda x: -abs(x - 0.3), log=True), stats.laplace(0.3)),
    "unstated support": (density(lambda x: (x > 0.1) & (x < 0.7)), stats.uniform(0.1, 0.6)),
    "undefined outside": (density(lambda x: np.sqrt(1 - x * x)), stats.semicircular()),
    "two modes": (density(log_two_modes, log=True), mixture((0, 1), (3e6, 0.01))),
}


def drawn(law, size):
    rng = np.random.default_rng(1)
    return law.sample(size, rng=rng) if hasattr(law, "icdf") else law.rvs(size, random_state=rng)


@pytest.mark.parametrize("name", KNOWN)
def test_the_cdf_agrees_with_scipy(name):
    target, law = KNOWN[name]
    x = drawn(law, 300)
    with np.errstate(all="ignore"):
        assert target.bind(x, Stated()).law.cdf(x) == pytest.approx(law.cdf(x), abs=2e-7)


@pytest.mark.parametrize("name", ["very heavy", "pole at 0", "two poles", "two modes"])
def test_quantiles_invert_the_cdf(name):
    target, law = KNOWN[name]
    chances = np.linspace(0.001, 0.999, 200)
    with np.errstate(all="ignore"):
        assert law.cdf(target.quantiles(chances)) == pytest.approx(chances, abs=2e-7)


def test_a_mode_that_the_sampler_never_visits_is_found():
    result = rngaudit.validate(drawn(stats.norm(), 2000), KNOWN["two modes"][0])
    assert result.verdict == "fail"


def nan_in_the_middle(x):
    return np.where(abs(x - 1) < 0.1, np.nan, np.exp(-x * x / 2))


@pytest.mark.parametrize(
    ("target", "message"),
    [
        (density(lambda x: 1 / (1 + abs(x))), "mass towards -inf is infinite"),
        (density(lambda x: 1 / np.sqrt(1 + x * x)), "mass towards -inf is infinite"),
        (density(lambda x: x * x / 2, log=True), "cannot be integrated"),
        (density(lambda x: 1 / x, (0, 1)), "mass towards 0 is infinite"),
        (density(lambda x: 1 / abs(x - 0.3), (0, 1)), "too sharp or too noisy near 0.3"),
        (density(lambda x: -x * x / 2), "log=True"),
        (density(lambda x: 0 * x), "0 or undefined"),
        (density(lambda x: x.no_such_thing), "AttributeError"),
        (density(nan_in_the_middle), "undefined at 0.9"),
        (density(lambda x: np.where(x > 2, np.nan, special.ndtr(-abs(x)))), "undefined at 2"),
    ],
)
def test_what_cannot_be_integrated_is_refused(target, message):
    with pytest.raises(InputError, match=message):
        rngaudit.validate(drawn(stats.norm(), 500), target)


@pytest.mark.parametrize("support", [(1, 0), (0, np.nan), (np.nan, 1), 3, "ab", (0, 1, 2)])
def test_bad_supports(support):
    with pytest.raises(InputError, match="support is"):
        density(np.exp, support)
