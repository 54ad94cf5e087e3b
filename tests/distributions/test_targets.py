"""Float formats, fast CDFs, and targets that cannot be trusted or could be misread."""

import numpy as np
import pytest
from scipy import special, stats
from validation.library_cases import bfloat16
from validation.more_cases import NORMAL, normal

import rngaudit
from rngaudit import InputError, targets
from rngaudit.distributions._float_formats import BFLOAT16, FLOAT16, FLOAT32
from rngaudit.distributions._scipy_families import frozen_curve
from rngaudit.distributions._sorting import sorted_order

pytestmark = pytest.mark.filterwarnings("error")


def test_formats_round_as_numpy_does():
    rng = np.random.default_rng(1)
    x = np.append(0, rng.normal(size=2000) * 2.0 ** rng.integers(-30, 12, 2000))
    for known in (FLOAT16, FLOAT32):
        rounded = x.astype(known.name)
        assert (known.nearest(x) == rounded).all()
        assert (known.spacing(rounded) == np.spacing(np.abs(rounded))).all()
    assert (BFLOAT16.nearest(x.astype("f4").astype(float)) == bfloat16(x)).all()


@pytest.mark.parametrize(
    "draw",
    [
        normal,
        lambda r, n: r.normal(1e9, 1e-6, n),
        lambda r, n: r.choice([0.0, -0.0, -1e-320, 1e308], n),
        lambda r, n: r.integers(-9, 9, n),
        lambda r, n: r.integers(-(2**63), 2**63, n),
        lambda r, n: r.integers(0, 2**64, n, "u8"),
    ],
)
def test_sorting_agrees_with_numpy(draw):
    values = draw(np.random.default_rng(1), 5000)
    order, ordered = sorted_order(values)
    assert (ordered == np.sort(values)).all()
    assert (values[order] == ordered).all()
    assert len(set(order.tolist())) == len(values)


@pytest.mark.parametrize(
    "law",
    [
        stats.binom(10**12, 0.3),
        stats.poisson(1e5),
        stats.nbinom(1e9, 0.3),
        stats.gamma(2e8),
        stats.geom(1e-4),
        stats.hypergeom(10**5, 4 * 10**4, 10**4),
        stats.hypergeom(20, 7, 12),
    ],
)
def test_fast_cdfs_agree_with_scipy(law):
    k = np.unique(np.rint(law.mean() + law.std() * np.linspace(-7, 7, 5000)))
    fast = frozen_curve(law.dist, law.args, {}).cdf(k)
    assert fast[:: len(k) // 20 + 1] == pytest.approx(law.cdf(k[:: len(k) // 20 + 1]), abs=1e-6)


def test_huge_parameters_need_no_cdf_of_scipy(assert_distribution):
    result = assert_distribution(
        lambda r, n: r.beta(1e17, 1e17, n), stats.beta(1e17, 1e17), size=999
    )
    assert result.verdict == "pass"


def flawed(cdf=special.ndtr, pdf=NORMAL.pdf):
    methods = {"_pdf": lambda _, x: pdf(x)} | ({"_cdf": lambda _, x: cdf(x)} if cdf else {})
    return type("Flawed", (stats.rv_continuous,), methods)(name="flawed")()


class Short(stats.rv_discrete):
    def _pmf(self, k):
        return 0.97 * stats.poisson.pmf(k, 3)


class Shifted(stats.rv_discrete):
    def _pmf(self, k):
        return stats.poisson.pmf(k, 900)

    def _cdf(self, k):
        return stats.norm.cdf(k, 903, 30)


def logistic_approximation(x):
    return special.expit(1.702 * x)


def nan_where(where):
    return lambda x: np.where(where(x), np.nan, special.ndtr(x))


def poisson(rate):
    return lambda rng, size: rng.poisson(rate, size)


def pdf(x):
    return x


@pytest.mark.parametrize(
    ("draw", "target", "message"),
    [
        (normal, flawed(logistic_approximation), "own density gives"),
        (normal, flawed(lambda x: special.ndtr(np.where(abs(x) < 0.05, 0, x))), "own density"),
        (normal, flawed(lambda x: special.ndtr(x) * (abs(x + 0.5) > 0.001)), "does not rise"),
        (normal, flawed(pdf=stats.t(3).pdf).pdf, "own density gives"),
        (normal, flawed(None, lambda x: 0.9 * NORMAL.pdf(x)), "add up to 0.9"),
        (normal, flawed(nan_where(lambda x: x > 2)), "gives NaN at 2"),
        (normal, nan_where(lambda x: x > 3), "at [34].* it gives nan"),
        (normal, nan_where(lambda x: abs(x) < 0.05), "it gives nan"),
        (poisson(3), Short(), "add up to 0.97"),
        (poisson(900), Shifted(), "own density gives"),
        (lambda r, n: np.sqrt(r.random(n)), pdf, "named like a density"),
        (lambda r, n: r.random(n), special.ndtri, "not a valid CDF"),
        (lambda r, n: r.choice(200, n, p=np.arange(200) / 19900), np.arange(200) ** 2, "weights"),
        (poisson(3), [1, 2, 3], "targets.weights"),
        (poisson(3), targets.density(NORMAL.pdf), "samples are integers"),
    ],
)
def test_a_doubtful_target_is_an_error_and_no_failure(draw, target, message):
    with pytest.raises(InputError, match=message):
        rngaudit.validate(draw, target, size=30_000)


def test_a_doubtful_cdf_does_not_excuse_a_sampler_that_fits_nothing():
    target = flawed(logistic_approximation)
    assert rngaudit.validate(lambda r, n: normal(r, n) + 1, target, size=5000).verdict == "fail"


def test_a_cdf_in_float32_calls_no_value_wild():
    x = np.insert(normal(np.random.default_rng(1), 199_999), 77, 5.6)
    assert rngaudit.validate(x, lambda x: special.ndtr(x.astype("f4"))).verdict == "pass"


def test_what_was_assumed_is_said():
    counts = np.random.default_rng(2).poisson(3, 5000)
    result = rngaudit.validate(poisson(3), counts, size=2000)
    assert (result.verdict, "read as samples" in result.notes[0]) == ("pass", True)
    stable = stats.levy_stable(1.5, 0.5)
    assert "own rvs method served" in rngaudit.validate(stable, stable, size=500).reason


def test_weights_may_have_labels():
    target = targets.weights({"a": 1e308, "b": 1e308})
    assert (
        rngaudit.validate(lambda r, n: r.choice(["a", "b"], n), target, size=500).verdict == "pass"
    )


@pytest.mark.parametrize("weights", [[], [0, 0], [1, -1], [1, np.inf], [[1, 2]], ["a"], 3])
def test_bad_weights(weights):
    with pytest.raises(InputError, match="weights are invalid"):
        targets.weights(weights)
