"""The kinds of sampler and target that ``validate`` takes, what it refuses, and its result."""

import functools
import json
import random
import statistics
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from validation.more_cases import NORMAL, dice, grid, normal, truncated

import rngaudit
from rngaudit import InputError
from rngaudit.results._result import to_json

pytestmark = pytest.mark.filterwarnings("error")

validate = functools.partial(rngaudit.validate, size=3000)
VALUES = normal(np.random.default_rng(1), 3000)


def into_one_buffer(rng, size, buffer=np.empty(10_000)):  # noqa: B008
    return rng.standard_normal(out=buffer[:size])


class Foreign:
    """numpy warns when it passes copy= to this, as it does for torch's tensors."""

    def __init__(self, values):
        self._values = values

    def __array__(self, dtype=None):
        return self._values


SAMPLERS = {
    "in bulk": normal,
    "optional size": lambda rng, size=None: rng.normal(size=size),
    "keyword size": lambda rng, *, size: rng.normal(size=size),
    "size first": lambda size, rng: rng.normal(size=size),
    "integer seed": lambda seed, size: np.random.RandomState(seed).randn(size),
    "optional seed": lambda size, seed=0: np.random.RandomState(seed).randn(size),
    "a seed for each value": lambda seed: random.Random(seed).gauss(),
    "a generator named seed": lambda seed, size: seed.normal(size=size),
    "a generator named key": lambda key, size: key.normal(size=size),
    "array of another library": lambda rng, size: Foreign(rng.normal(size=size)),
    "new class itself": stats.Normal(),
    "one at a time": lambda rng: rng.normal(),
    "one at a time with parameters": lambda rng, mu=0, n=1: rng.normal(mu, n),
    "no arguments": random.Random(1).gauss,
    "bound method": np.random.default_rng(1).standard_normal,
    "legacy method": np.random.RandomState(1).randn,
    "rvs": NORMAL.rvs,
    "frozen": NORMAL,
    "new class": stats.Normal().sample,
    "yields": lambda rng, size: (rng.normal() for _ in range(size)),
    "reuses its buffer": into_one_buffer,
    "array": VALUES,
    "big-endian": VALUES.astype(">f8"),
    "list": VALUES.tolist(),
    "series": pd.Series(VALUES),
    "decimals": [Decimal(value) for value in VALUES],
    "short iterator": iter(VALUES[:500]),
}


@pytest.mark.parametrize("kind", SAMPLERS)
def test_every_kind_of_sampler(kind):
    assert validate(SAMPLERS[kind], NORMAL).verdict == "pass"


NORMALS = {
    "frozen": NORMAL,
    "family": stats.norm,
    "new class": stats.Normal(),
    "transformed": 2 * stats.Normal(mu=0, sigma=0.5),
    "bound cdf": NORMAL.cdf,
    "bound pdf": NORMAL.pdf,
    "density": rngaudit.targets.density(lambda x: np.exp(-x * x / 2)),
    "ufunc": special.ndtr,
    "object with a cdf": statistics.NormalDist(),
    "text": "norm(0, scale=1)",
    "infinite freedom": stats.t(np.inf),
    "unreliable cdf": stats.levy_stable(2, 0, scale=0.5**0.5),
    "reference": normal,
    "reference, one at a time": lambda rng: rng.normal(),
    "reference array": normal(np.random.default_rng(2), 5000),
    "one-dimensional vector": stats.multivariate_normal(0, 1),
}
FAIR = [1 / 6] * 6
DICE = {
    "frozen": stats.randint(1, 7),
    "shifted": stats.randint(0, 6, loc=1),
    "mapping": dict(zip(range(1, 7), FAIR, strict=True)),
    "bound pmf": stats.randint(1, 7).pmf,
    "weights": rngaudit.targets.weights([0, *[5] * 6]),
    "weights as text": "weights([0, 1, 1, 1, 1, 1, 1])",
    "list": [0, *FAIR],
    "pair": (range(1, 7), FAIR),
    "series": pd.Series(FAIR, index=range(1, 7)),
    "rv_discrete": stats.rv_discrete(values=(range(6), FAIR))(loc=1),
    "cdf": lambda k: min(k, 6) / 6,
    "reference": dice,
}


@pytest.mark.parametrize("kind", NORMALS)
def test_every_kind_of_continuous_target(kind):
    assert validate(normal, NORMALS[kind]).verdict == "pass"
    assert validate(lambda rng, size: normal(rng, size) + 0.3, NORMALS[kind]).verdict == "fail"


@pytest.mark.parametrize("kind", DICE)
def test_every_kind_of_discrete_target(kind):
    assert validate(dice, DICE[kind]).verdict == "pass"
    assert validate(lambda rng, size: dice(rng, size).clip(2), DICE[kind]).verdict == "fail"


def test_outcomes_may_be_any_keys():
    for outcomes in ([None, "a", 1], [(0, 1), (1, 0), (1, 1)]):
        table = dict.fromkeys(outcomes, 1 / 3)
        assert validate(lambda rng, o=outcomes: o[rng.integers(3)], table).verdict == "pass"
        assert validate(lambda rng, o=outcomes: o[rng.integers(2)], table).verdict == "fail"


def asserts(rng, size):
    raise AssertionError("an invariant broke")


@pytest.mark.parametrize(
    ("sampler", "target", "message"),
    [
        (asserts, NORMAL, "sampler asserts raised AssertionError: an invariant broke"),
        (normal, asserts, "reference sampler asserts raised"),
        (lambda rng, size: None, NORMAL, "wrong type or shape: None"),
        (lambda rng, size: rng.normal(), NORMAL, "wrong type or shape"),
        (lambda rng, size: normal(rng, size - 1), NORMAL, "wrong shape"),
        (lambda rng, size: normal(rng, (size, 2)), stats.norm([0, 0, 0]), "wrong shape"),
        (lambda rng, size: [[0]] * (size - 1) + [[0, 1]], NORMAL, "wrong shape"),
        (normal, stats.multivariate_normal([0, 0]), "wrong shape"),
        (lambda rng, size: normal(rng, size) + 0j, NORMAL, "wrong type.*complex"),
        (lambda rng, size: ["1.5"] * size, NORMAL, "wrong type.*str"),
        (lambda rng, size: [None] * size, NORMAL, "wrong type.*None"),
        (dice, {"a": 0.5, "b": 0.5}, "wrong type"),
        (3, NORMAL, "wrong type"),
        (VALUES[:99], NORMAL, "at least 100"),
        (normal, None, "no target"),
        (normal, 3, "wrong type"),
        (normal, stats.Normal, "is a class"),
        (normal, stats.norm(0, -1), "invalid parameters"),
        (normal, stats.norm(np.nan), "invalid parameters"),
        (normal, stats.gamma(-1), "invalid parameters"),
        (normal, stats.gamma(np.inf), "invalid parameters"),
        (normal, stats.gamma([1, 2]), "several distributions"),
        (normal, stats.gamma, "a must be given"),
        (dice, stats.binom(10, 1.5), "invalid parameters"),
        (dice, stats.randint(3, 3), "invalid parameters"),
        (normal, stats.Normal(mu=0, sigma=-1), "invalid parameters"),
        (normal, stats.multinomial(-3, [0.5, 0.5]), "invalid parameters"),
        (normal, lambda x: NORMAL.pdf(x), "not a valid CDF: it falls.*targets.density"),
        (normal, lambda x: 2 * special.ndtr(x), "not a valid CDF"),
        (normal, lambda x: special.ndtr(x) / 2, "never reaches 1"),
        (normal, lambda x: 1 / 0, "raised ZeroDivisionError"),
        (dice, [0.5, 0.6], "sum to 1.1"),
        (dice, {1: -0.5, 2: 1.5}, "-0.5"),
        (dice, {}, "0 outcomes"),
        (normal, lambda rng, size: np.full(size, np.nan), "reference is invalid"),
    ],
)
@pytest.mark.parametrize("function", [rngaudit.validate, rngaudit.assert_distribution])
def test_bad_input_is_an_error_and_never_a_verdict(function, sampler, target, message):
    with pytest.raises(InputError, match=message):
        function(sampler, target, size=1000)


@pytest.mark.parametrize(
    "option", [{"size": 99}, {"size": 1e12}, {"seed": -1}, {"seed": 1.5}, {"alpha": 0}, {"bits": 0}]
)
def test_bad_options(option):
    with pytest.raises(InputError, match=next(iter(option))):
        rngaudit.validate(normal, NORMAL, **option)


def test_the_seed_decides_the_result():
    assert validate(normal, NORMAL) == validate(normal, NORMAL, seed=1)
    assert validate(normal, NORMAL).findings != validate(normal, NORMAL, seed=2).findings


def test_the_samples_are_left_as_they_were():
    values = np.random.default_rng(1).gamma(0.001, size=1000)
    values.flags.writeable = False
    assert validate(values, stats.gamma(0.001)).verdict == "pass"


def test_declared_bits_move_the_limit():
    def coarse(rng, size):
        return grid(rng, size, 24)

    check = functools.partial(rngaudit.validate, size=100_000, target=stats.uniform())
    assert check(coarse, bits=24).verdict == "pass"
    assert check(lambda r, n: grid(r, n, 16), bits=16).verdict == "pass"
    result = check(lambda r, n: coarse(r, n) + 2.0**-40, bits=32)
    assert result.verdict == "fail"
    assert result.details["effective_bits"] == pytest.approx(24, abs=0.3)


def test_declaring_more_bits_than_float32_has_needs_a_float32_dtype():
    singles = normal(np.random.default_rng(1), 100_000).astype(np.float32)
    assert rngaudit.validate(singles, NORMAL, bits=48).verdict == "pass"
    assert rngaudit.validate(singles.astype(float), NORMAL, bits=48).verdict == "fail"


def test_a_pass_says_what_it_rules_out_and_means_it():
    result = validate(normal, NORMAL)
    assert result.details["rules_out"] in result.reason
    gap, tail = result.details["smallest_cdf_gap"], result.details["smallest_tail_mass"]
    rng = np.random.default_rng(1)
    for _ in range(5):
        u = rng.random(3000)
        tilted = np.where(u < 0.5 + gap, u / (1 + 2 * gap), 1 - (1 - u) / (1 - 2 * gap))
        assert validate(special.ndtri(tilted), NORMAL).verdict == "fail"
        assert validate(truncated(-np.inf, NORMAL.isf(tail))(rng, 3000), NORMAL).verdict == "fail"


def test_an_unusual_sample_is_settled_on_fresh_draws():
    def lacks_a_tail(at_first_only):
        drawn = 0

        def draw(rng, size):
            nonlocal drawn
            drawn += size
            faulty = drawn <= 3000 or not at_first_only
            return truncated(-np.inf, NORMAL.isf(0.006) if faulty else np.inf)(rng, size)

        return draw

    assert validate(lacks_a_tail(False)(np.random.default_rng(1), 3000), NORMAL).verdict == "pass"
    for at_first_only, verdict in ((True, "pass"), (False, "fail")):
        result = validate(lacks_a_tail(at_first_only), NORMAL)
        assert (result.verdict, "6,000 fresh draws" in result.notes[-1]) == (verdict, True)


def test_the_result_is_strict_json_with_three_figures():
    result = validate(lambda r, n: np.append(normal(r, n - 1), np.nan), NORMAL)
    [saved] = json.loads(to_json([result]))["audits"]
    assert (saved["kind"], saved["details"]["target"]) == ("sampler", "norm()")
    assert [figure["kind"] for figure in saved["figures"]] == ["histogram", "scatter", "curves"]
    bars = saved["figures"][0]
    assert np.dot(bars["expected"], np.diff(bars["edges"])) == pytest.approx(1, abs=0.01)


def test_a_bad_generator_spoils_a_sound_sampler():
    result = rngaudit.validate(lambda r, n: r.random(n), "uniform", generator="randu", size=100_000)
    assert (result.verdict, result.details["generator"]) == ("fail", "randu")


def test_no_compiler_is_imported():
    code = (
        "import sys, rngaudit\n"
        "rngaudit.assert_distribution(lambda r, n: r.poisson(3, n), 'poisson(3)', size=1000)\n"
        "rngaudit.assert_distribution(rngaudit.samplers.Polar(), size=1000)\n"
        "assert not {'numba', 'matplotlib', 'pandas'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
