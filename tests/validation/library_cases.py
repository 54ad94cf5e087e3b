"""Samplers as real libraries write and call them, each with its right verdict (model-labelled).

A case takes a seed and returns a Result. `verdicts` lists the right ones ("error" is an
InputError), and the reason or the error must match `says`.
"""

import numpy as np
from scipy import stats

import rngaudit
from rngaudit import validate

CASES = {}


def case(verdicts, says=""):
    def add(run):
        CASES[run.__name__] = run, verdicts.split(), says
        return run

    return add


def outcome(run, seed):
    """The verdict and its reason."""
    try:
        result = run(seed)
    except rngaudit.InputError as error:
        return "error", str(error)
    return result.verdict, result.reason


def uniform32(rng, size):
    """23 bits, with 0 moved to the smallest normal float32, as JAX and torch do."""
    return np.maximum((rng.integers(0, 2**23, size) / 2**23).astype("f4"), np.finfo("f4").tiny)


def bfloat16(x):
    bits = np.asarray(x, "f4").view("u4")
    return ((bits + 0x7FFF + ((bits >> 16) & 1)) & np.uint32(0xFFFF0000)).view("f4")


def shuffles(n):
    return lambda rng, size: rng.permuted(np.tile(np.arange(n), (size, 1)), axis=1)


def swapped(n, partner, swaps):
    def draw(rng, size):
        deck, row = np.tile(np.arange(n), (size, 1)), np.arange(size)
        for i in swaps:
            j = partner(rng, i, size)
            deck[row, i], deck[row, j] = deck[row, j], deck[row, i].copy()
        return deck

    return draw


def correlations(rng, size, d=4):
    x = rng.normal(size=(size, d, d + 1))
    x /= np.linalg.norm(x, axis=2, keepdims=True)
    return x @ x.transpose(0, 2, 1)


def metropolis(variance):
    def step(rng, x):
        y = x + rng.normal(0, 2.4, x.shape)
        return np.where((y * y - x * x) / (2 * variance) < rng.exponential(size=x.shape), y, x)

    return step


# Sound samplers that look faulty, and targets that mislead.
@case("pass")
def gumbel_float32(seed):
    return validate(
        lambda rng, size: -np.log(-np.log(uniform32(rng, size))), stats.gumbel_r(), seed=seed
    )


@case("pass error", "(?i)no flaw|weights")
def many_weights_are_not_samples(seed):
    weights = np.r_[np.full(50, 1e8), np.arange(51.0, 1001)]
    return validate(
        lambda rng, size: rng.choice(1000, size, p=weights / weights.sum()), weights, seed=seed
    )


@case("pass")
def diagonals_round_differently(seed):
    def draw(rng, size):
        x = rng.normal(size=(size, 4, 5))
        w = x @ x.transpose(0, 2, 1)
        scale = np.sqrt(np.einsum("nii->ni", w))
        return w / scale[:, :, None] / scale[:, None, :]

    return validate(draw, correlations, size=50000, seed=seed)


@case("pass error", "(?i)no flaw|CDF")
def the_targets_cdf_is_nan(seed):
    return validate(
        lambda rng, size: 2**55 + np.rint(rng.normal(0, 2.0**27, size)).astype("i8"),
        stats.binom(2**56, 0.5),
        seed=seed,
    )


@case("pass")
def sound_bfloat16(seed):
    return validate(
        lambda rng, size: bfloat16(rng.normal(0, 0.02, size)),
        stats.norm(0, 0.02),
        dtype="bfloat16",
        seed=seed,
    )


# Faults that are easy to miss.
@case("fail", r"\b[24]\b")
def dead_category(seed):
    chances = [0.1, 0.1, 0, 0.1, 0.2, 0.1, 0.1, 0.1, 0.1, 0.1]
    return validate(
        lambda rng, size: rng.multinomial(20, chances, size),
        stats.multinomial(20, [0.1] * 10),
        seed=seed,
    )


@case("fail", r"-2\b")
def bfloat16_outliers(seed):
    def draw(rng, size):
        return np.where(
            rng.random(size) < 1e-4, np.float32(-2), bfloat16(rng.normal(0, 0.02, size))
        )

    return validate(draw, stats.norm(0, 0.02), dtype="bfloat16", seed=seed)


@case("fail", r"\b23\b")
def one_bit_short(seed):
    return validate(
        lambda rng, size: (rng.integers(0, 2**23, size) / 2**23).astype("f4"),
        stats.uniform(),
        bits=24,
        seed=seed,
    )


@case("fail", "first")
def first_value_of_each_call(seed):
    return validate(
        lambda rng, size: np.r_[0.08 * rng.random(), rng.random(size - 1)],
        stats.uniform(),
        seed=seed,
    )


@case("fail")
def component_counts_are_rounded(seed):
    def draw(rng, size):
        k = round(0.3 * size)
        return rng.permutation(np.r_[rng.normal(-3, 1, k), rng.normal(3, 1, size - k)])

    return validate(
        draw,
        stats.Mixture([stats.Normal(mu=-3), stats.Normal(mu=3)], weights=[0.3, 0.7]),
        seed=seed,
    )


@case("fail", r"\b0(\.0)?\b.*(appear|occur|exact)|exact.*\b0\b")
def numpy_dirichlet_has_exact_zeros(seed):  # numpy 2.4: 8.6% of the last coordinate
    return validate(
        lambda rng, size: rng.dirichlet([0.05] * 3, size), stats.dirichlet([0.05] * 3), seed=seed
    )


# Other kinds of target and of sampler.
@case("pass")
def log_density(seed):
    return validate(
        lambda rng, size: rng.normal(size=size),
        rngaudit.targets.density(lambda x: -x * x / 2, log=True),
        seed=seed,
    )


@case("fail")
def density_on_an_interval(seed):
    return validate(
        lambda rng, size: 2 * rng.random(size),
        rngaudit.targets.density(lambda x: x, support=(0, 2)),
        seed=seed,
    )


@case("pass")
def unnormalised_weights(seed):
    weights = np.arange(1.0, 501)
    return validate(
        lambda rng, size: rng.choice(500, size, p=weights / weights.sum()),
        rngaudit.targets.weights(weights),
        seed=seed,
    )


@case("pass")
def scipy_pmf(seed):
    return validate(lambda rng, size: rng.poisson(3, size), stats.poisson(3).pmf, seed=seed)


@case("pass")
def independent_columns(seed):
    return validate(lambda rng, size: rng.gamma(2, size=(size, 3)), stats.gamma(2), seed=seed)


@case("fail")
def batch_shares_one_variate(seed):
    return validate(
        lambda rng, size: np.arange(3) + rng.normal(size=(size, 1)),
        stats.norm(np.arange(3)),
        seed=seed,
    )


@case("pass")
def integer_seed(seed):
    return validate(
        lambda seed, size: np.random.RandomState(seed).rand(size), stats.uniform(), seed=seed
    )


@case("pass")
def complex_matrices(seed):
    group = stats.unitary_group(2)
    return validate(
        lambda rng, size: group.rvs(size, random_state=rng), group, size=5000, seed=seed
    )


@case("pass")
def fair_shuffle(seed):
    return validate(shuffles(52), rngaudit.targets.permutations(52), size=100000, seed=seed)


@case("fail", "(?i)position|place")
def swap_with_any_position(seed):
    draw = swapped(52, lambda rng, i, size: rng.integers(0, 52, size), range(52))
    return validate(draw, rngaudit.targets.permutations(52), size=100000, seed=seed)


@case("fail", "(?i)even|odd|parity")
def only_even_permutations(seed):
    draw = swapped(8, lambda rng, i, size: (i + rng.integers(1, 8, size)) % 8, list(range(8)) * 6)
    return validate(draw, rngaudit.targets.permutations(8), size=100000, seed=seed)


@case("pass")
def fair_subsets(seed):
    return validate(
        lambda rng, size: shuffles(49)(rng, size)[:, :6],
        rngaudit.targets.subsets(49, 6),
        size=100000,
        seed=seed,
    )


@case("pass")
def sound_metropolis(seed):
    return rngaudit.validate_kernel(metropolis(1.0), stats.norm(), seed=seed)


@case("fail", "(?i)wide|heavy|spread")
def metropolis_aims_too_wide(seed):
    return rngaudit.validate_kernel(metropolis(1.05), stats.norm(), seed=seed)
