"""Markov kernels: sound ones pass however they mix, and idle or biased ones do not."""

import functools

import numpy as np
import pytest
from scipy import special, stats
from validation.library_cases import metropolis
from validation.more_cases import NORMAL, normal

import rngaudit
from rngaudit import InputError, targets

pytestmark = pytest.mark.filterwarnings("error")

validate_kernel = functools.partial(rngaudit.validate_kernel, size=10_000)
LINKED = stats.multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]])
WEIGHTS = np.array([1.0, 4, 2, 3])


def gibbs(rng, x):
    for i in (0, 1):
        x[:, i] = rng.normal(0.8 * x[:, 1 - i], 0.6)
    return x


def gibbs_on_stale_values(rng, x):
    return rng.normal(0.8 * x[:, ::-1], 0.6)


def on_a_ring(rng, k):
    other = (k + rng.choice([-1, 1], len(k))) % 4
    return np.where(rng.random(len(k)) * WEIGHTS[k] < WEIGHTS[other], other, k)


def one_swap(rng, decks):
    rows, (i, j) = np.arange(len(decks)), rng.integers(5, size=(2, len(decks)))
    decks[rows, i], decks[rows, j] = decks[rows, j], decks[rows, i]
    return decks


SOUND = {
    "density": (metropolis(1), targets.density(lambda x: -x * x / 2, log=True)),
    "bare CDF": (metropolis(1), special.ndtr),
    "reference": (metropolis(1), normal),
    "newer class": (metropolis(1), stats.Normal()),
    "text": (metropolis(1), "norm()"),
    "seed": (lambda seed, x: metropolis(1)(np.random.default_rng(seed), x), NORMAL),
    "state first": (lambda x, rng: metropolis(1)(rng, x), NORMAL),
    "in place": (gibbs, LINKED),
    "batch": (metropolis(np.array([1, 4])), stats.norm(0, [1, 2])),
    "weights": (on_a_ring, targets.weights(WEIGHTS)),
    "shuffles": (one_swap, targets.permutations(5)),
}


@pytest.mark.parametrize("name", SOUND)
def test_sound_kernels_pass(name, assert_invariant):
    assert assert_invariant(*SOUND[name], size=3000).verdict == "pass"


@pytest.mark.parametrize(
    ("step", "target", "phrase"),
    [
        (lambda rng, x: x, NORMAL, "never moves"),
        (lambda rng, x: x.astype("f4"), NORMAL, "never moves"),
        (lambda rng, x: 0.5 * x + rng.normal(size=x.shape), NORMAL, "too wide"),
        (lambda rng, x: 1 - x, NORMAL, "too high"),
        (gibbs_on_stale_values, stats.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]]), "covari"),
        (on_a_ring, targets.weights([1, 4, 3, 2]), "were expected"),
    ],
)
def test_faulty_kernels_fail(step, target, phrase):
    with pytest.raises(AssertionError, match=f"(?s){phrase}.*validate_kernel"):
        rngaudit.assert_invariant(step, target, size=10_000)


@pytest.mark.parametrize(
    ("step", "options", "message"),
    [
        (lambda rng, x: x + 1e-9 * rng.normal(size=x.shape), {}, "barely moves"),
        (lambda rng, x: None, {}, "wrong shape"),
        (lambda rng, x: x if x > 0 else -x, {}, "kernel lambda raised ValueError"),
        (metropolis(1), {"start": lambda r, n: normal(r, n) + 9, "steps": 1}, "starting states"),
        (metropolis(1), {"start": np.zeros(500)}, "draw afresh"),
        (metropolis(1), {"steps": 0}, "steps is 0"),
        (3, {}, "The kernel is 3"),
    ],
)
def test_what_gives_no_verdict(step, options, message):
    with pytest.raises(InputError, match=message):
        validate_kernel(step, NORMAL, **options)


def test_slow_mixing_is_noted():
    result = validate_kernel(lambda r, x: 0.99 * x + r.normal(0, 0.0199**0.5, x.shape), NORMAL)
    assert (result.verdict, "correlation of up to 0.7" in result.notes[-1]) == ("pass", True)


def test_a_chain_given_to_validate_is_pointed_here():
    rng, states = np.random.default_rng(1), [np.zeros(1)]
    for _ in range(3000):
        states.append(metropolis(1)(rng, states[-1]))
    result = rngaudit.validate(np.concatenate(states), NORMAL)
    assert "equal the one before" in result.reason
    assert "validate_kernel" in result.reason
    assert "kernel" not in rngaudit.validate(np.sort(normal(rng, 3000)), NORMAL).reason
