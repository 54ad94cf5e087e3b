"""More samplers with a known right answer: name -> (draw, target), and for faulty ones a phrase
that the reason must hold."""

import math

import numpy as np
from scipy import special, stats

NORMAL = stats.norm()
COVARIANCE = np.array([[1.0, 0.6, 0.2], [0.6, 2.0, -0.3], [0.2, -0.3, 0.5]])
MULTINORMAL = stats.multivariate_normal([1, -2, 0], COVARIANCE)


def normal(rng, size):
    return rng.standard_normal(size)


def grid(rng, size, bits):
    return rng.integers(0, 2**bits, size) / 2**bits


def truncated(low, high):
    return lambda r, n: special.ndtri(r.uniform(special.ndtr(low), special.ndtr(high), n))


def halves(draw, twin):
    def sampler(rng, size):
        half = draw(rng, (size + 1) // 2)
        return np.concatenate([half, twin(half)])[:size]

    return sampler


def replaced(draw, rate, value):
    return lambda r, n: np.where(r.random(n) < rate, value, draw(r, n))


def sticky(draw, rate):
    def sampler(rng, size):
        fresh = np.where(rng.random(size) < rate, 0, np.arange(size))
        return draw(rng, size)[np.maximum.accumulate(fresh)]

    return sampler


def shared_radius(rng, size):
    radius = np.repeat(np.sqrt(rng.exponential(2, (size + 1) // 2)), 2)[:size]
    return radius * np.cos(rng.uniform(0, 2 * np.pi, size))


def linked_sizes(rng, size):
    """Exactly normal and uncorrelated, but the sizes of neighbours have correlation 0.02."""
    z = rng.standard_normal(size + 1)
    sizes = stats.halfnorm.ppf(special.ndtr((z[1:] + 0.02 * z[:-1]) / math.hypot(1, 0.02)))
    return sizes * rng.choice([-1, 1], size)


def centred(rng, size):
    z = rng.standard_normal(size)
    return z - z.mean()


def skips_a_stretch(rng, size):
    u = rng.random(size) * (1 - 1e-4)
    return special.ndtri(np.where(u > 0.7, u + 1e-4, u))


def one_outlier(rng, size):
    z = rng.standard_normal(size)
    z[: size // 400_000] = 12
    return z


def with_one(draw, value):
    def sampler(rng, size):
        values = draw(rng, size)
        if size > 6000:
            values[size // 2] = value  # a bad first value in each call is a fault of its own
        return values

    return sampler


def uniform_with_a_zero(rng, size):
    return with_one(lambda r, n: grid(r, n, 24), 0.0)(rng, size)


def correlated(covariance):
    return lambda r, n: r.multivariate_normal([1, -2, 0], covariance, n)


def on_diagonals(rng, size):
    x = rng.standard_normal(size)
    return np.column_stack([x, x * rng.choice([-1, 1], size)])


def box_muller_float32(rng, size):
    u, v = rng.random((2, size), dtype=np.float32)
    return np.sqrt(-2 * np.log(1 - u)) * np.cos(np.float32(2 * np.pi) * v)


def censored_cdf(x):
    return np.where(x < 0, 0, np.where(x < 2, 0.3 + 0.7 * -np.expm1(-x), 1))


def censored(zeros):
    return lambda r, n: np.where(r.random(n) < zeros, 0, r.exponential(size=n).clip(max=2))


POOL = np.random.default_rng(0).standard_normal(100_000)
LETTERS = {"a": 0.5, "b": 0.3, "c": 0.2}
TENTHS = {0.1: 0.25, 0.3: 0.5, 2.5: 0.25}


def dice(rng, size):
    return rng.integers(1, 7, size)


FAULTY = {
    "clipped_above": (lambda r, n: normal(r, n).clip(max=4), NORMAL, "no value beyond 4.0"),
    "truncated_below": (truncated(-3.9, np.inf), NORMAL, "lower tail is too light"),
    "ziggurat_without_tail": (truncated(-3.654, 3.654), NORMAL, "too light"),
    "exponential_cut_at_10": (
        lambda r, n: r.exponential(size=n) % 10,
        stats.expon(),
        "upper tail is too light",
    ),
    "poisson_capped": (lambda r, n: r.poisson(4, n).clip(max=13), stats.poisson(4), "13"),
    "student_for_normal": (lambda r, n: r.standard_t(60, n) / 1.017, NORMAL, "heavy"),
    "one_outlier": (one_outlier, NORMAL, "12.0"),
    "rare_outliers": (
        lambda r, n: normal(r, n) * np.where(r.random(n) < 5e-5, 20, 1),
        NORMAL,
        "too heavy",
    ),
    "rare_infinity": (replaced(normal, 3e-5, np.inf), NORMAL, "infinite"),
    "rare_negative": (
        replaced(lambda r, n: r.gamma(2, size=n), 3e-5, -1e-9),
        stats.gamma(2),
        "impossible",
    ),
    "sentinel_with_bare_cdf": (
        replaced(lambda r, n: r.exponential(size=n), 3e-5, -1),
        lambda x: 1 - np.exp(-x),
        "impossible",
    ),
    "geometric_from_0": (lambda r, n: r.geometric(0.3, n) - 1, stats.geom(0.3), "impossible"),
    "poisson_from_1": (lambda r, n: r.poisson(50, n) + 1, stats.poisson(50), "too high"),
    "includes_the_end": (lambda r, n: r.integers(0, 1001, n), stats.randint(0, 1000), "1000"),
    "misses_the_end": (lambda r, n: r.integers(0, 9999, n), stats.randint(0, 10_000), "9998"),
    "rounded_uniform": (
        lambda r, n: np.rint(r.random(n) * 999),
        stats.randint(0, 1000),
        "were expected",
    ),
    "byte_modulo_6": (lambda r, n: r.integers(0, 256, n) % 6, stats.randint(0, 6), "favoured"),
    "rand_modulo_10000": (
        lambda r, n: r.integers(0, 2**15, n) % 10_000,
        stats.randint(0, 10_000),
        "15 random bits",
    ),
    "word_modulo_billion": (
        lambda r, n: r.integers(0, 2**32, n) % 10**9,
        stats.randint(0, 10**9),
        "32 random bits",
    ),
    "scaled_16_bits": (
        lambda r, n: r.integers(0, 2**16, n) * 3000 >> 16,
        stats.randint(0, 3000),
        "16 random",
    ),
    "integers_from_doubles": (
        lambda r, n: (r.random(n) * 2**60).astype(np.int64),
        stats.randint(0, 2**60),
        "low digits",
    ),
    "stuck_middle_bit": (
        lambda r, n: r.integers(0, 2**40, n) | 2**13,
        stats.randint(0, 2**40),
        "bit 13",
    ),
    "even_favoured_poisson": (
        lambda r, n: r.poisson(1e10, n) & np.where(r.random(n) < 0.02, -2, -1),
        stats.poisson(1e10),
        "low digits",
    ),
    "rare_zero": (replaced(normal, 5e-5, 0.0), NORMAL, "0.0 appears"),
    "rare_one": (replaced(lambda r, n: r.random(n), 5e-5, 1.0), stats.uniform(), "1.0"),
    "rare_atom_in_float32": (
        replaced(lambda r, n: r.standard_normal(n, dtype="f4"), 1e-4, np.float32(0.5)),
        NORMAL,
        "0.5 appears",
    ),
    "rare_bernoulli_too_common": (lambda r, n: r.random(n) < 1e-4, stats.bernoulli(1e-5), "were"),
    "rare_bernoulli_never": (lambda r, n: np.zeros(n, bool), stats.bernoulli(1e-4), "were"),
    "skips_a_stretch": (skips_a_stretch, NORMAL, "no value lies between 0.524"),
    "uniforms_of_18_bits": (lambda r, n: -np.log1p(-grid(r, n, 18)), stats.expon(), "18.0 eff"),
    "rounded_to_4_places": (lambda r, n: normal(r, n).round(4), NORMAL, "effective bits"),
    "constant": (lambda r, n: np.full(n, 1e9), stats.norm(1e9, 1e-3), "0.0 effective bits"),
    "antithetic_halves": (halves(normal, np.negative), NORMAL, "antithetic"),
    "antithetic_dice": (halves(dice, lambda x: 7 - x), stats.randint(1, 7), "antithetic"),
    "duplicated_halves": (halves(normal, np.copy), NORMAL, "repeats itself"),
    "duplicated_rare_events": (
        halves(lambda r, n: r.random(n) < 1e-3, np.copy),
        stats.bernoulli(1e-3),
        "repeats itself",
    ),
    "sorted": (lambda r, n: np.sort(normal(r, n)), NORMAL, "sorted"),
    "stratified": (
        lambda r, n: special.ndtri((r.permutation(n) + r.random(n)) / n),
        NORMAL,
        "stratified",
    ),
    "exact_halves_of_heads": (
        lambda r, n: r.permutation(n) % 2,
        stats.bernoulli(0.5),
        "stratified",
    ),
    "recentred": (centred, NORMAL, "recentred"),
    "shared_radius": (shared_radius, NORMAL, "cluster"),
    "linked_sizes": (linked_sizes, NORMAL, "cluster"),
    "scale_differs_by_call": (
        lambda r, n: normal(r, n) * (1.1 if n < 10_000 else 0.99),
        NORMAL,
        "spread",
    ),
    "cached_value": (sticky(normal, 3e-5), NORMAL, "equal the one before"),
    "cached_count": (
        sticky(lambda r, n: r.poisson(1000, n), 0.002),
        stats.poisson(1000),
        "the one before",
    ),
    "small_pool": (lambda r, n: r.choice(POOL, n), NORMAL, "small pool"),
    "pool_for_each_call": (lambda r, n: r.choice(normal(r, n), n), NORMAL, "pool"),
    "few_seeds": (
        lambda r, n: normal(np.random.default_rng(r.integers(100)), n),
        NORMAL,
        "reseeded",
    ),
    "reseeded_dice": (
        lambda r, n: dice(np.random.default_rng(3), n),
        stats.randint(1, 7),
        "reseeded",
    ),
    "scale_off_by_1_percent": (lambda r, n: 1.01 * normal(r, n), NORMAL, "too wide"),
    "rate_off_by_1_percent": (lambda r, n: r.exponential(1.01, n), stats.expon(), "too"),
    "tiny_spread_too_wide": (
        lambda r, n: r.normal(1e9, 1.02e-6, n),
        stats.norm(1e9, 1e-6),
        "too wide",
    ),
    "wrong_atom": (censored(0.31), censored_cdf, "0.0"),
    "wrong_letters": (lambda r, n: r.choice(list(LETTERS), n, p=[0.5, 0.29, 0.21]), LETTERS, "'"),
    "unknown_letter": (
        replaced(lambda r, n: r.choice(list(LETTERS), n), 1e-4, "z"),
        LETTERS,
        "'z'",
    ),
    "wrong_covariance": (
        correlated(COVARIANCE + 0.02 * np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]])),
        MULTINORMAL,
        "coordinates 0 and 1 have covariance 0.6",
    ),
    "transposed_cholesky": (
        lambda r, n: r.standard_normal((n, 3)) @ np.linalg.cholesky(COVARIANCE) + [1, -2, 0],
        MULTINORMAL,
        "covariance is wrong",
    ),
    "normal_margins_only": (on_diagonals, stats.multivariate_normal([0, 0]), ""),
    "normalised_uniforms": (
        lambda r, n: (u := r.random((n, 3))) / u.sum(1, keepdims=True),
        stats.dirichlet([1, 1, 1]),
        "Coordinate",
    ),
    "clipped_against_reference": (lambda r, n: normal(r, n).clip(max=4), normal, "4.0"),
    "wide_against_reference": (lambda r, n: 1.01 * normal(r, n), normal, "reference"),
    "coarse_against_reference": (lambda r, n: normal(r, n).round(4), normal, "effective bits"),
    "odd_against_reference": (
        lambda r, n: r.integers(0, 2**31, n) | (r.random(n) < 0.02),
        lambda r, n: r.integers(0, 2**31, n),
        "values are",
    ),
    "float32_inside_with_an_offset": (
        lambda r, n: r.normal(1000, 0.01, n).astype("f4").astype(float),
        stats.norm(1000, 0.01),
        "float32 numbers, held as float64",
    ),
    "outlier_with_bare_cdf": (with_one(normal, 13), lambda x: special.ndtr(x), "13.0"),
    "past_the_end_of_a_bare_cdf": (
        with_one(lambda r, n: r.random(n), 1.2),
        lambda x: np.clip(x, 0, 1),
        "1.2",
    ),
    "just_past_the_end": (with_one(lambda r, n: r.random(n), 1 + 1e-9), stats.uniform(), "imposs"),
    "wrong_poisson_rate": (lambda r, n: r.poisson(3, n), stats.poisson(12), "too low"),
    "odd_favoured_in_a_table": (
        lambda r, n: r.integers(0, 10**4, n) | (r.random(n) < 0.04),
        [1e-4] * 10**4,
        "low digits",
    ),
    "scaled_bits_in_a_table": (
        lambda r, n: r.integers(0, 2**14, n) * 3000 >> 14,
        [1 / 3000] * 3000,
        "14 random bits",
    ),
    "never_twice_running": (
        lambda r, n: r.integers(1, 1000, n).cumsum() % 1000,
        stats.randint(0, 1000),
        "0 values equal the one before",
    ),
    "without_replacement": (
        lambda r, n: r.choice(10**6, n, replace=False),
        stats.randint(0, 10**6),
        "without replacement",
    ),
    "wrong_rows_against_reference": (
        correlated(np.diag(np.diag(COVARIANCE))),
        correlated(COVARIANCE),
        "reference",
    ),
}

SOUND = {
    "inverse_32_bits": (lambda r, n: special.ndtri(grid(r, n, 32) + 2.0**-33), NORMAL),
    "inverse_24_bits": (lambda r, n: special.ndtri(grid(r, n, 24) + 2.0**-25), NORMAL),
    "exponential_24_bits": (lambda r, n: -np.log1p(-grid(r, n, 24)), stats.expon()),
    "exponential_20_bits": (lambda r, n: -np.log1p(-grid(r, n, 20)), stats.expon()),
    "cauchy_20_bits": (lambda r, n: np.tan(np.pi * (grid(r, n, 20) - 0.5)), stats.cauchy()),
    "zero_moved_to_2**-53": (lambda r, n: special.ndtri(grid(r, n, 20).clip(2.0**-53)), NORMAL),
    "geometric_24_bits": (
        lambda r, n: 1 + np.log1p(-grid(r, n, 24)) // math.log1p(-1e-4),
        stats.geom(1e-4),
    ),
    "box_muller_float32": (box_muller_float32, NORMAL),
    "lognormal_in_float32": (lambda r, n: np.exp(3 * box_muller_float32(r, n)), stats.lognorm(3)),
    "float16": (lambda r, n: normal(r, n).astype("f2"), NORMAL),
    "float16_uniform": (lambda r, n: r.random(n).astype("f2"), stats.uniform()),
    "float16_overflows": (
        np.errstate(over="ignore")(lambda r, n: r.standard_cauchy(n).astype("f2")),
        stats.cauchy(),
    ),
    "float32_in_float64": (lambda r, n: normal(r, n).astype("f4").astype(float), NORMAL),
    "float32_underflows_in_float64": (
        lambda r, n: r.standard_gamma(0.01, n, dtype="f4").astype(float),
        stats.gamma(0.01),
    ),
    "float32_past_the_end": (
        lambda r, n: r.beta(1, 0.1, n).astype("f4") * np.float32(0.1),
        stats.beta(1, 0.1, 0, 0.1),
    ),
    "rounded_to_integers": (lambda r, n: np.rint(r.normal(9, 4, n)).astype(int), stats.norm(9, 4)),
    "gamma_float32_underflows": (
        lambda r, n: r.standard_gamma(0.01, n, dtype="f4"),
        stats.gamma(0.01),
    ),
    "gamma_scaled_underflows": (lambda r, n: r.gamma(0.001, 50, n), stats.gamma(0.001, scale=50)),
    "gamma_underflows_bare_cdf": (
        lambda r, n: r.gamma(0.005, 9, n),
        lambda x: special.gammainc(0.005, x / 9),
    ),
    "beta_at_both_ends": (lambda r, n: r.beta(0.01, 0.01, n), stats.beta(0.01, 0.01)),
    "beta_at_both_ends_float32": (
        lambda r, n: r.beta(0.01, 0.01, n).astype("f4"),
        stats.beta(0.01, 0.01),
    ),
    "pareto_overflows": (
        np.errstate(over="ignore")(lambda r, n: (1 - r.random(n)) ** -100),
        stats.pareto(0.01),
    ),
    "tiny_spread": (lambda r, n: r.normal(1e9, 1e-6, n), stats.norm(1e9, 1e-6)),
    "tinier_spread": (lambda r, n: r.normal(1e9, 1e-7, n), stats.norm(1e9, 1e-7)),
    "tiny_spread_float32": (
        lambda r, n: r.normal(1e9, 1e-6, n).astype("f4"),
        stats.norm(1e9, 1e-6),
    ),
    "small_spread_float32": (
        lambda r, n: r.normal(2**20, 0.2, n).astype("f4"),
        stats.norm(2**20, 0.2),
    ),
    "tiny_spread_new_class": (
        lambda r, n: r.normal(1e9, 2e-7, n),
        stats.Normal(mu=1e9, sigma=2e-7),
    ),
    "tiny_spread_bare_cdf": (
        lambda r, n: r.normal(1e9, 1e-6, n),
        lambda x: special.ndtr((x - 1e9) / 1e-6),
    ),
    "tiny_uniform": (lambda r, n: 1e9 + 1e-5 * r.random(n), stats.uniform(1e9, 1e-5)),
    "tiny_exponential": (lambda r, n: 1e9 + r.exponential(1e-6, n), stats.expon(1e9, 1e-6)),
    "huge_gamma": (lambda r, n: r.gamma(1e10, size=n), stats.gamma(1e10)),
    "poisson_billion": (lambda r, n: r.poisson(1e9, n), stats.poisson(1e9)),
    "poisson_trillion": (lambda r, n: r.poisson(1e12, n), stats.poisson(1e12)),
    "poisson_in_float32": (lambda r, n: r.poisson(3e7, n).astype("f4"), stats.poisson(3e7)),
    "poisson_as_floats": (lambda r, n: r.poisson(3, n).astype(float), stats.poisson(3)),
    "shifted_by_a_half": (lambda r, n: r.poisson(3, n) + 0.5, stats.poisson(3, loc=0.5)),
    "huge_binomial": (lambda r, n: r.binomial(10**8, 0.3, n), stats.binom(10**8, 0.3)),
    "huge_geometric": (lambda r, n: r.geometric(1e-17, n), stats.geom(1e-17)),
    "integers_to_2**62": (
        lambda r, n: r.integers(-(2**62), 2**62, n),
        stats.randint(-(2**62), 2**62),
    ),
    "integers_to_2**64": (lambda r, n: r.integers(0, 2**64, n, "u8"), stats.randint(0, 2**64)),
    "few_integers_at_2**60": (
        lambda r, n: r.integers(2**60, 2**60 + 9, n),
        stats.randint(2**60, 2**60 + 9),
    ),
    "bytes": (lambda r, n: r.integers(0, 256, n, "u1"), stats.randint(0, 256)),
    "integers_to_a_million": (lambda r, n: r.integers(0, 10**6, n), stats.randint(0, 10**6)),
    "zipf": (lambda r, n: r.zipf(1.5, n), stats.zipf(1.5)),
    "always_zero": (lambda r, n: r.poisson(0, n), stats.poisson(0)),
    "always_true": (lambda r, n: np.ones(n, bool), stats.bernoulli(1)),
    "one_outcome": (lambda r, n: np.full(n, 2.5), {2.5: 1}),
    "point_mass_cdf": (lambda r, n: np.full(n, 2.5), lambda x: x >= 2.5),
    "letters": (lambda r, n: r.choice(list(LETTERS), n, p=list(LETTERS.values())), LETTERS),
    "tenths_float32": (
        lambda r, n: r.choice(list(TENTHS), n, p=list(TENTHS.values())).astype("f4"),
        TENTHS,
    ),
    "computed_tenths": (lambda r, n: dice(r, n) * 0.1, {k / 10: 1 / 6 for k in range(1, 7)}),
    "list_of_chances": (lambda r, n: 2 * (r.random(n) < 0.3), [0.7, 0, 0.3]),
    "cdf_with_atoms": (censored(0.3), censored_cdf),
    "scalar_cdf": (normal, lambda x: (1 + math.erf(x / math.sqrt(2))) / 2),
    "cdf_of_the_support_only": (lambda r, n: r.random(n) ** 2, math.sqrt),
    "cdf_on_integers": (lambda r, n: r.geometric(0.1, n), lambda k: 1 - 0.9**k),
    "even_integers": (lambda r, n: 2 * r.integers(0, 10**6, n), lambda k: (k // 2 + 1) / 10**6),
    "angles": (lambda r, n: r.vonmises(2, 1.5, n), stats.vonmises(1.5, loc=2)),
    "cdf_by_integration": (stats.norminvgauss(1.25, 0.5).rvs, stats.norminvgauss(1.25, 0.5)),
    "mixture_with_a_hole": (
        lambda r, n: r.random(n) + 5 * (r.random(n) < 0.3),
        stats.Mixture([stats.Uniform(a=0, b=1), stats.Uniform(a=5, b=6)], weights=[0.7, 0.3]),
    ),
    "multinormal": (correlated(COVARIANCE), MULTINORMAL),
    "multinormal_float32": (lambda r, n: correlated(COVARIANCE)(r, n).astype("f4"), MULTINORMAL),
    "singular_multinormal": (
        lambda r, n: r.standard_normal((n, 2)) @ [[1, 0, 1], [0, 1, 1]],
        stats.multivariate_normal(cov=[[1, 0, 1], [0, 1, 1], [1, 1, 2]], allow_singular=True),
    ),
    "multivariate_t": (
        stats.multivariate_t(shape=COVARIANCE, df=3).rvs,
        stats.multivariate_t(shape=COVARIANCE, df=3),
    ),
    "dirichlet": (lambda r, n: r.dirichlet([0.2, 1, 3, 2], n), stats.dirichlet([0.2, 1, 3, 2])),
    "multinomial": (
        lambda r, n: r.multinomial(9, [0.1, 0.2, 0.3, 0.4], n),
        stats.multinomial(9, [0.1, 0.2, 0.3, 0.4]),
    ),
    "sphere": (stats.uniform_direction(3).rvs, stats.uniform_direction(3)),
    "float32_against_reference": (box_muller_float32, normal),
    "dice_against_reference": (dice, lambda r, n: 1 + np.floor(6 * r.random(n))),
    "underflow_against_reference": (
        lambda r, n: r.gamma(0.01, size=n),
        lambda r, n: r.chisquare(0.02, n) / 2,
    ),
    "cauchy_at_zero_bare_cdf": (
        lambda r, n: np.tan(np.pi * (uniform_with_a_zero(r, n) - 0.5)),
        lambda x: 0.5 + np.arctan(x) / np.pi,
    ),
    "zero_moved_to_2**-64_bare_cdf": (
        lambda r, n: -np.log(uniform_with_a_zero(r, n).clip(2.0**-64)),
        lambda x: 1 - np.exp(-x),
    ),
    "end_through_a_logarithm": (
        lambda r, n: np.exp(np.log(1e-8) * (1 - uniform_with_a_zero(r, n))),
        stats.loguniform(1e-8, 1),
    ),
    "end_through_the_cdf": (
        lambda r, n: special.ndtri(1 - (1 - uniform_with_a_zero(r, n)) * special.ndtr(-0.01)),
        stats.truncnorm(0.01, np.inf),
    ),
    "end_where_loc_cancels": (
        lambda r, n: -100 + 100.3 * (1 - uniform_with_a_zero(r, n)).astype("f4"),
        stats.uniform(-100, 100.3),
    ),
    "pile_where_loc_cancels": (lambda r, n: r.beta(0.1, 0.1, n) - 1, stats.beta(0.1, 0.1, -1)),
    "underflow_then_scaled": (
        lambda r, n: r.standard_gamma(0.01, n, "f4").clip(np.finfo("f4").tiny) * 10_000,
        stats.gamma(0.01, scale=10_000),
    ),
    "multinormal_float32_far_from_0": (
        lambda r, n: r.normal(1000, 1, (n, 2)).astype("f4"),
        stats.multivariate_normal([1000, 1000]),
    ),
    "sphere_float16": (
        lambda r, n: stats.uniform_direction(3).rvs(n, random_state=r).astype("f2"),
        stats.uniform_direction(3),
    ),
    "multiples_of_1000": (
        lambda r, n: 1000 * r.integers(0, 10**7, n),
        lambda k: (k // 1000 + 1) / 10**7,
    ),
    "tenths_with_a_step_cdf": (
        lambda r, n: r.integers(1, 11, n) * 0.1,
        lambda x: np.clip(np.floor(10 * x) / 10, 0, 1),
    ),
    "tenths_against_reference": (lambda r, n: dice(r, n) * 0.1, lambda r, n: dice(r, n) / 10),
    "cdf_of_a_radius": (lambda r, n: np.sqrt(r.random(n)), lambda r: r**2),
    "rows_against_reference": (correlated(COVARIANCE), MULTINORMAL.rvs),
}
