"""Checks that do arithmetic on values, where the comparison with TestU01 does not reach."""

import math
from fractions import Fraction

import numpy as np
import pytest
from checks.defects import sticky
from harness import fed, outcome, sound
from scipy import stats

from rngaudit.checks._base import Skip
from rngaudit.checks.laws._uniform_sums import sum_at_most, sum_polynomials

CERTAIN = math.log(1e-12)


@pytest.mark.parametrize("total", [0.25, 7.5, 29.125, 40.75])
def test_the_law_of_a_sum_keeps_its_digits(total):
    expected = stats.irwinhall(59).cdf(total)
    assert float(sum_at_most(59, Fraction(total))) == pytest.approx(expected, rel=1e-9, abs=0)
    found = np.polyval(sum_polynomials(59)[int(total)], total % 1)
    assert found == pytest.approx(expected, rel=1e-9, abs=0)


def test_gcd_passes_over_pairs_with_a_zero():
    words = sound(6000)
    words[::17] = 0
    check = fed("gcd", words, cuts=(1, 4, 35), s=32, n=2000)
    pairs = words[: check.seen].reshape(-1, 2)
    divisors = np.gcd(*pairs[pairs.all(axis=1)].T)
    assert (len(divisors), pairs[-1].all()) == (2000, True)
    assert check._counts[1:].tolist() == np.bincount(np.minimum(divisors, 12))[1:].tolist()


def test_correlation_is_judged_by_its_true_variance():
    words = sound(1500 * 4100).reshape(1500, -1)
    found = [outcome("sample-correlation", row) for row in words]
    z, log_p = np.array([(one.statistic, one.log_p) for one in found]).T
    judged = stats.norm.isf(np.exp(log_p) / 2)
    assert np.all(judged <= np.abs(z) * math.sqrt(12 / 13) * 1.001)
    assert np.mean(judged**2) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(
    ("family", "words"), [("gcd", "hold a zero"), ("sum-collector", "mean is under a quarter")]
)
def test_a_source_of_zeros_ends_the_wait(family, words):
    check = fed(family, np.zeros(50_000), n=1000)
    (found,) = check.report()
    assert (check.done, found.log_p < CERTAIN) == (True, True)
    assert words in found.summary


@pytest.mark.parametrize(
    ("family", "parameters"), [("sample-mean", {"n": 10**6}), ("savir", {"t": 2})]
)
def test_fractions_too_coarse_for_the_law_are_refused(family, parameters):
    with pytest.raises(Skip, match="16 bits are too coarse"):
        fed(family, sound(10), r=16, **parameters)


@pytest.mark.parametrize(
    ("family", "parameters", "words"),
    [
        ("gcd", {}, "common divisors of pairs"),
        ("sample-correlation", {}, "values, 1 apart, have a mean of 0.2"),
        ("sample-mean", {"t": 2}, "means of 2 values"),
        ("sample-product", {"t": 2}, "products of 2 values"),
        ("savir", {"m": 16, "t": 2}, "2 nested draws"),
        ("sum-collector", {"g": 1}, "whose sum stays within 1"),
    ],
)
def test_the_reason_names_the_neighbours_that_stick(family, parameters, words):
    found = outcome(family, sticky(), **parameters)
    assert found.log_p < CERTAIN
    assert words in (found.flaw or found.summary)
