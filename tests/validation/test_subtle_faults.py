"""Clamped uniforms, piles, short resolution, and what happens once in each call."""

import numpy as np
import pytest
from scipy import special, stats
from validation.library_cases import bfloat16
from validation.more_cases import NORMAL, grid, normal, replaced

import rngaudit
from rngaudit import InputError

pytestmark = pytest.mark.filterwarnings("error")

GUMBEL = stats.gumbel_r()


def clamped(count, tiny=2.0**-126):
    uniforms = grid(np.random.default_rng(1), 50_000, 23)
    uniforms[:: len(uniforms) // count] = tiny
    return uniforms


@pytest.mark.parametrize(
    ("transform", "target"),
    [
        (lambda u: -np.log(-np.log(u)), GUMBEL),
        (lambda u: -np.log(-np.log(u.astype("f4"))), GUMBEL),
        (lambda u: -np.log(u.astype("f4")), lambda x: -np.expm1(-x)),
        (lambda u: special.logit(u.astype("f4")), stats.logistic()),
        (lambda u: np.ceil(np.log(u) / np.log(0.7)).astype(int), stats.geom(0.3)),
    ],
)
def test_one_clamped_uniform_is_sound_and_a_hundred_are_not(transform, target):
    assert rngaudit.validate(transform(clamped(1)), target).verdict == "pass"
    assert "tail is too heavy" in rngaudit.validate(transform(clamped(100)), target).reason


def test_the_smallest_double_is_a_clamp_too():
    assert rngaudit.validate(-np.log(clamped(1, 2.0**-1022)), stats.expon()).verdict == "pass"


def saturating(rng, size):
    return rng.geometric(3e-19, size)


def mixed(share, gap):
    def draw(rng, size):
        k = round(share * size)
        return rng.permutation(np.r_[rng.normal(0, 1, k), rng.normal(gap, 1, size - k)])

    return draw, stats.Mixture([stats.Normal(), stats.Normal(mu=gap)], weights=[share, 1 - share])


def singles(bits, transform=lambda u: u):
    return lambda r, n: transform(grid(r, n, bits).astype("f4"))


FAULTY = {
    "saturation": (saturating, stats.geom(3e-19), {}, r"saturate at 2\^63-1"),
    "saturation against a reference": (
        saturating,
        lambda r, n: r.exponential(1 / 3e-19, n),
        {},
        r"saturate at 2\^63-1",
    ),
    "overflow": (replaced(lambda r, n: r.poisson(3, n), 0.01, -(2**63)), "poisson(3)", {}, "int64"),
    "zeros": (
        lambda r, n: (1 + r.gamma(0.05, size=n)) - 1,
        stats.gamma(0.05),
        {},
        "exactly 0: 0.0 appears",
    ),
    "wild under few bits": (replaced(normal, 1e-3, 7.0), NORMAL, {"bits": 8}, "beyond 7.0"),
    "undeclared bfloat16": (lambda r, n: bfloat16(normal(r, n)), NORMAL, {}, "dtype='bfloat16'"),
    "last value": (lambda r, n: np.append(normal(r, n - 1), 0.0), NORMAL, {}, "last value of each"),
    "first count": (
        lambda r, n: np.append(0, r.poisson(3, n - 1)),
        stats.poisson(3),
        {},
        "first value of each",
    ),
    "rounded counts": (*mixed(0.25, 4), {}, "rounded and not drawn"),
    "rounded rare counts": (*mixed(0.02, 8), {"size": 400_000}, "rounded and not drawn"),
    "23 bits in an exponential": (
        singles(23, lambda u: -np.log1p(-u)),
        stats.expon(),
        {"bits": 24, "size": 1_000_000},
        r"23\.\d effective|22\.9 effective",
    ),
}


@pytest.mark.parametrize("name", FAULTY)
def test_the_reason_names_the_fault(name):
    draw, target, options, phrase = FAULTY[name]
    with pytest.raises(AssertionError, match=rf"\A.*({phrase})"):
        rngaudit.assert_distribution(draw, target, **{"size": 50_000, "seed": 1} | options)


@pytest.mark.parametrize(("low", "width"), [(0, 1), (-2.05, 2.1)])
def test_24_bits_are_24_bits_after_rounding(low, width, assert_distribution):
    draw = singles(24, lambda u: np.float32(width) * u + np.float32(low))
    assert assert_distribution(draw, stats.uniform(low, width), bits=24).verdict == "pass"


@pytest.mark.parametrize(("dtype", "message"), [("int8", "Give one of"), ("float16", "no float16")])
def test_a_dtype_must_be_the_one_that_was_used(dtype, message):
    with pytest.raises(InputError, match=message):
        rngaudit.validate(normal, NORMAL, dtype=dtype, size=100)


def test_a_failure_on_a_chosen_generator_is_repeated_on_a_sound_one():
    result = rngaudit.validate(lambda r, n: r.random(n), "uniform", generator="randu", size=100_000)
    assert result.details["control"]["verdict"] == "pass"
    assert result.figures[0]["kind"] == "close_up"
