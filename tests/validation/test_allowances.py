"""What a declared resolution allows, the law of missing repeats, and input that gets no verdict."""

import math
import sys

import numpy as np
import pytest
from scipy import special, stats
from validation.library_cases import bfloat16
from validation.more_cases import NORMAL, grid, normal

import rngaudit

COARSE = {
    "rounded_down": (lambda r, n: -np.log1p(-grid(r, n, 8)), stats.expon(), 8),
    "midpoints": (lambda r, n: -np.log(1 - grid(r, n, 8) - 2.0**-9), stats.expon(), 8),
    "two_decimals": (lambda r, n: normal(r, n).round(2), NORMAL, 7),
}


def finding(result, check):
    return next(item for item in result.findings if item.check == check)


@pytest.mark.parametrize("name", COARSE)
def test_a_declared_grid_passes_but_excuses_no_bias(name, assert_distribution):
    draw, target, bits = COARSE[name]
    assert assert_distribution(draw, target, bits=bits, size=200_000).verdict == "pass"
    wide = rngaudit.validate(lambda r, n: 1.05 * draw(r, n), target, bits=bits, size=200_000)
    assert finding(wide, "moments").status == "fail"


def test_real_atoms_are_not_taken_for_float32(assert_distribution):
    result = assert_distribution(
        lambda r, n: r.poisson(9, n) * 1.0,
        lambda x: np.where(x < 0, 0, special.pdtr(np.floor(x), 9)),
        bits=32,
        size=5000,
    )
    assert result.verdict == "pass"


def test_a_pass_on_vectors_claims_only_what_was_checked():
    target = stats.multivariate_normal([0, 0])
    assert "In each coordinate" in rngaudit.validate(target.rvs, target, size=500).reason


def test_missing_repeats_agree_with_the_binomial_law():
    values = np.random.default_rng(1).integers(1, 100, 1000).cumsum() % 100
    found = finding(rngaudit.validate(values, stats.randint(0, 100)), "replacement")
    assert found.pvalue == pytest.approx(2 * stats.binom.cdf(0, 999, 0.01))


def test_missing_repeats_are_calibrated():
    samples = np.random.default_rng(1).integers(0, 300, (100, 400))
    target = [1 / 300] * 300
    pvalues = [finding(rngaudit.validate(x, target), "replacement").pvalue for x in samples]
    assert np.count_nonzero(np.array(pvalues) <= 0.1) <= stats.binom.isf(1e-6, 100, 0.1)


class Tensor:
    def __array__(self, *args, **keywords):
        raise RuntimeError("it requires grad")


def no_columns(rng, size):
    return np.empty((size, 0))


@pytest.mark.parametrize(
    ("sampler", "target", "phrase"),
    [
        (lambda r, n: Tensor(), NORMAL, "requires grad"),
        (lambda r, n: sys.exit(0), NORMAL, "SystemExit"),
        (lambda r, n: np.ma.masked_all(n, "U1"), NORMAL, "wrong type"),
        (lambda rng: None, {"a": 0.5, "b": 0.5}, "wrong type"),
        (lambda r, n: np.zeros(n), {(0, 1): 1}, "wrong type"),
        (no_columns, no_columns, "wrong shape"),
        (normal, {math.nan: 0.5, 1: 0.5}, "NaN"),
        (normal, np.array(3.0), "wrong type"),
    ],
)
def test_broken_input_gets_no_verdict(sampler, target, phrase):
    with pytest.raises(rngaudit.InputError, match=phrase):
        rngaudit.validate(sampler, target, size=200)


def test_a_grid_finer_than_the_noise_passes_on_every_seed(assert_distribution):
    for _ in range(12):
        assert_distribution(*COARSE["rounded_down"][:2], bits=8, size=5000)


def test_fitted_cells_do_not_make_the_fit_too_good():
    samples = bfloat16(normal(np.random.default_rng(1), (60, 1000)))
    results = [rngaudit.validate(x, NORMAL, dtype="bfloat16") for x in samples]
    evidence = np.array([finding(result, "chi-square").log10_evidence for result in results])
    assert np.count_nonzero(evidence <= -1) <= stats.binom.isf(1e-6, 60, 0.1)


def test_a_cdf_that_dips_by_its_rounding_expects_no_negative_count():
    def cdf(x):
        return x - 1e-15 * (x > 0.9999)

    values = np.append(np.random.default_rng(1).random(998) * 0.9999, [0.9999] * 2)
    assert "none was expected" in finding(rngaudit.validate(values, cdf), "atoms").summary
