import math

import numpy as np
import pytest

from rngaudit import LCG, InputError, generator, integrate

INF = math.inf


@pytest.mark.parametrize(
    ("f", "low", "high", "truth"),
    [
        (np.sin, 0, 1, 0.459698),
        (lambda x: (1 - x**2) ** 1.5, 0, 1, 3 * math.pi / 16),
        (np.exp, 2, -2, math.exp(-2) - math.exp(2)),
        (lambda x: x / (1 + x**2) ** 2, 0, INF, 0.5),
        (lambda x: x**-2, INF, 2, -0.5),
        (np.exp, -INF, 1, math.e),
        (lambda x: np.exp(-((x - 1) ** 2)), -INF, INF, math.sqrt(math.pi)),
        (lambda x, y: x**2 + y**2 < 1, [-1, -1], [1, 1], math.pi),
        (lambda x, y, z: x * np.exp(-y - z**2), [0, 0, -INF], [2, INF, INF], 2 * math.pi**0.5),
        (lambda x, y: x * y**2, 0, [1, 3], 4.5),
        (math.sin, 0, math.pi, 2),
        (lambda x, y: 1 if y < x else 0, [0, 0], [1, 1], 0.5),
    ],
)
def test_known_integrals(f, low, high, truth):
    result = integrate(f, low, high, confidence=1 - 1e-6)
    assert result.interval[0] < truth < result.interval[1]
    assert result.standard_error < 0.01 * abs(truth)


def test_the_interval_covers_as_often_as_it_says():
    rng, truth = np.random.default_rng(1), 1 - math.cos(1)
    results = [integrate(np.sin, 0, 1, n=200, generator=rng, confidence=0.9) for _ in range(2000)]
    covered = sum(result.interval[0] < truth < result.interval[1] for result in results)
    assert abs(covered - 1800) < 5 * math.sqrt(2000 * 0.9 * 0.1)


@pytest.mark.parametrize("source", ["lgm", generator("lgm"), LCG(a=16807, m=2**31 - 1)])
def test_batches_add_up_to_the_plain_mean_and_error(source):
    n = 300_000
    x, y = generator("lgm").uniforms(2 * n, seed=5, centred=True).reshape(n, 2).T
    values = 1e6 + x * y**2
    result = integrate(lambda x, y: 1e6 + x * y**2, [0, 0], [1, 1], n=n, generator=source, seed=5)
    assert result.estimate == pytest.approx(values.mean(), rel=1e-14)
    assert result.standard_error == pytest.approx(values.std(ddof=1) / math.sqrt(n), rel=1e-8)


def test_randu_misses_what_lies_between_its_planes():
    def between(x, y, z):
        return np.sin(np.pi * (9 * x - 6 * y + z)) ** 2

    assert integrate(between, [0] * 3, 1, generator="randu").estimate < 1e-9
    assert integrate(between, [0] * 3, 1).estimate == pytest.approx(0.5, abs=0.01)


def test_a_constant_and_an_empty_range_are_exact():
    assert integrate(lambda x: 2, 1, 4, n=10).interval == (6, 6)
    assert integrate(np.exp, 1, 1, n=10).interval == (0, 0)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"f": 3}, "must be a function"),
        ({"f": lambda x: x[:5]}, "one real number for each point"),
        ({"f": lambda x: x * 1j}, "one real number for each point"),
        ({"f": lambda x: np.where(x < 0.5, np.nan, x)}, r"is nan at \(0\.[0-4]"),
        ({"low": [0, 0], "high": [1, 1, 1]}, "same length"),
        ({"low": math.nan}, "must be numbers"),
        ({"low": "zero"}, "must be numbers"),
        ({"low": []}, "from 1 to"),
        ({"low": INF, "high": INF}, "same infinity"),
        ({"n": 1}, "at least 2"),
        ({"n": 1e5}, "n must be an integer"),
        ({"confidence": 95}, "between 0 and 1"),
        ({"generator": "pcg46"}, "Did you mean"),
        ({"generator": 7}, "numpy Generator"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        integrate(**{"f": np.sin, "low": 0, "high": 1, "n": 100} | changes)
