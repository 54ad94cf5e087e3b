"""What holds for every sampler in the catalogue."""

import itertools
import pickle
import random
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from samplers.scripted import LARGEST, Scripted

import rngaudit
from rngaudit import InputError, samplers
from rngaudit.samplers._catalogue import CATALOGUE

every_sampler = pytest.mark.parametrize("name", CATALOGUE)


@every_sampler
def test_size_gives_the_shape(name):
    sampler, rng = CATALOGUE[name](), np.random.default_rng(1)
    coordinates = (3,) if name == "multivariate-normal" else ()
    for size, shape in [(0, (0,)), (1, (1,)), (7, (7,)), ((2, 3), (2, 3)), (1e2, (100,))]:
        assert sampler(rng, size).shape == shape + coordinates
    assert sampler(rng, 0).dtype == sampler(rng, 1).dtype


@every_sampler
def test_extreme_uniforms_give_finite_values_in_the_support(name):
    sampler = CATALOGUE[name]()
    scripts = [[0.0] * 40, [LARGEST] * 40, *itertools.product([0.0, 0.5, LARGEST], repeat=3)]
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        values = np.concatenate([sampler(Scripted(script), 3) for script in scripts])
    assert np.isfinite(values).all()
    if values.dtype.kind == "i":
        assert (sampler.target.pmf(values) > 0).all()
    elif values.ndim == 1:
        low, high = sampler.target.support()
        assert low <= values.min() <= values.max() <= high


@every_sampler
def test_values_do_not_depend_on_how_calls_are_sized(name):
    sampler, rng = CATALOGUE[name](), np.random.default_rng(5)
    pieces = np.concatenate([sampler(rng, size) for size in (2, 70_000, 0, 998)])
    np.testing.assert_allclose(pieces, sampler(np.random.default_rng(5), 71_000), atol=1e-14)


@every_sampler
def test_survives_pickling_with_its_name_and_target(name):
    sampler = CATALOGUE[name]()
    assert hasattr(sampler.target, "cdf")
    copy = pickle.loads(pickle.dumps(sampler))
    assert copy.name == name
    assert copy.known_approximation == (name == "sum-of-12")
    np.testing.assert_array_equal(copy("randu", 10, seed=3), sampler("randu", 10, seed=3))


def test_names_and_recurrences_carry_on_from_call_to_call():
    uniform = samplers.Uniform()
    recurrence = rngaudit.generator("minstd")
    values = np.r_[uniform("minstd", 3), samplers.Uniform()(recurrence, 3), uniform("MINSTD", 3)]
    states = np.rint(values * (2**31 - 1)).astype(np.int64)
    np.testing.assert_array_equal(states[1:], states[:-1] * 48271 % (2**31 - 1))


def test_equal_recurrences_share_a_place_and_different_ones_do_not():
    uniform = samplers.Uniform()
    draws = [uniform(rngaudit.LCG(a=a, c=0, m=1009), 1)[0] * 1009 for a in (11, 11, 17)]
    assert draws == pytest.approx([11, 121, 17])


def test_a_seed_starts_afresh_and_a_stream_is_read_in_place():
    expected = np.array([65539, 393225, 1769499]) / 2**31
    uniform, stream = samplers.Uniform(), rngaudit.generator("randu").stream(1)
    for _ in range(2):
        np.testing.assert_array_equal(uniform("randu", 3, seed=1), expected)
    np.testing.assert_array_equal(np.r_[uniform(stream, 1), uniform(stream, 2)], expected)


@pytest.mark.parametrize("make", [np.random.PCG64, np.random.RandomState])
def test_other_numpy_objects_serve(make):
    rng = make(3)
    assert len(set(np.r_[samplers.Polar()(rng, 4), samplers.Polar()(rng, 4)])) == 8


@pytest.mark.parametrize("rng", [None, 7, random.Random(1), random, [0.5]])
def test_a_wrong_rng_is_refused(rng):
    with pytest.raises(InputError, match="rng must be"):
        samplers.Uniform()(rng, 3)


@pytest.mark.parametrize("size", [-1, 2.5, "3", None, (2, -1)])
def test_a_wrong_size_is_refused(size):
    with pytest.raises(InputError, match="size must be"):
        samplers.Uniform()("pcg64", size)


def test_a_seed_for_a_running_generator_is_refused():
    with pytest.raises(InputError, match="Seed this rng itself"):
        samplers.Uniform()(np.random.default_rng(1), 3, seed=2)


@pytest.mark.parametrize(
    ("name", "uniforms", "rate"),
    [
        ("box-muller", 1, None),
        ("sum-of-12", 12, None),
        ("polar", 4 / np.pi, np.pi / 4),
        ("normal-rejection", 2 * 1.31549 + 1, 1 / 1.31549),
        ("gamma-rejection", 2 * 1.25732, 1 / 1.25732),
        ("beta-rejection", 2 * 135 / 64, 64 / 135),
    ],
)
def test_measure_counts_uniforms_and_acceptances(name, uniforms, rate):
    sampler = CATALOGUE[name]()
    figures = sampler.measure(np.random.default_rng(1), 200_000)
    assert figures.pop("uniforms_per_variate") == pytest.approx(uniforms, rel=0.01)
    assert figures.pop("variates_per_second") > 0
    if rate:
        assert figures.pop("expected_acceptance_rate") == pytest.approx(rate, rel=1e-5)
        assert figures.pop("acceptance_rate") == sampler.acceptance_rate
        assert sampler.acceptance_rate == pytest.approx(rate, rel=0.01)
    assert not figures


def test_drawing_from_numpy_loads_no_compiler_and_no_scipy_stats():
    code = (
        "import sys; from rngaudit import samplers; samplers.Polar()('pcg64', 9);"
        "print({'numba', 'scipy.stats'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_arguments_reach_the_class():
    parsed = samplers.named_sampler(" Gamma-Rejection(13/10,  rate=5.6, proposal_rate=4, c=1.2) ")
    built = samplers.GammaRejection(1.3, 5.6, proposal_rate=4, c=1.2)
    assert parsed.name == "gamma-rejection(13/10, rate=5.6, proposal_rate=4, c=1.2)"
    np.testing.assert_array_equal(parsed("pcg64", 9, seed=1), built("pcg64", 9, seed=1))
    assert samplers.named_sampler(built.name).target.mean() == pytest.approx(1.3 / 5.6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("boxmuler", "Did you mean 'box-muller'"),
        ("poisson(3", "Cannot read"),
        ("poisson(3))", "3)"),
        ("poisson(open('x'))", "open"),
        ("poisson(3, 4)", "too many positional arguments. It takes mean."),
        ("poisson(mu=3)", "'mu'. It takes mean."),
        ("binomial(10)", "'p'. It takes n, p."),
        ("binomial(n=10, 0.5)", "those with names last"),
        ("binomial(n=1, n=2)", "each argument once"),
        ("composition(1)", "It takes no arguments."),
        ("x" * 20_000, "at most 10,000 characters"),
        ("bernoulli(1.5)", "p must be from 0 to 1, not 1.5"),
        ("binomial(2.5, 0.5)", "n must be a whole number"),
        ("binomial-sum(1e9, 0.5)", "n must be a whole number from 0 to 10,000,000"),
        ("poisson(-1)", "mean must be from 0"),
        ("geometric(0)", "p must be from 1e-14 to 1"),
        ("discrete-uniform(6, 1)", "high must be a whole number from 6"),
        ("table(0.5, 0.6)", "add up to 1, not 1.1"),
        ("alias(1.5, -0.5)", "must not be negative"),
        ("uniform(1, 1)", "low must be below high"),
        ("exponential(0)", "rate must be above 0"),
        ("pareto(0.01)", "beyond 1.8e308"),
        ("lognormal(0, 100)", "beyond 1.8e308"),
        ("triangular(0, 2, 1)", "mode must be from 0 to 1"),
        ("polar(0, -1)", "sd must be above 0"),
        ("student-t(1)", "n must be a whole number from 2"),
        ("multivariate-normal(3, -0.9)", "positive definite"),
        ("gamma-sum(1.5)", "shape must be a whole number"),
        ("gamma-rejection(0.5)", "has a pole"),
        ("beta-rejection(2, 0.5)", "b must be at least 1"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_text_and_parameters_name_the_cause(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        samplers.named_sampler(text)


@pytest.mark.parametrize("value", [float("nan"), float("inf"), "2", None, 1j, 10**400, [1]])
def test_a_parameter_must_be_a_finite_number(value):
    with pytest.raises(InputError, match="rate must be a finite number"):
        samplers.Exponential(value)


def test_the_manual_names_every_sampler_and_its_examples_run():
    manual = (Path(__file__).parents[2] / "docs" / "samplers.md").read_text(encoding="utf-8")
    assert all(f"`{name}`" in manual for name in CATALOGUE)
    namespace = {}
    for example in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(example, namespace)
    assert namespace["beta"].c == pytest.approx(2.0736)
