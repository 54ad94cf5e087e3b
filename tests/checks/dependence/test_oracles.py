"""Each check's statistic against scipy or a plain loop."""

import itertools
import math

import numpy as np
import pytest
import specimens
from harness import outcome, sound
from scipy import stats

from rngaudit.checks.dependence._autocorrelation import _lagged_products
from rngaudit.checks.dependence._duplicates import count_duplicates
from rngaudit.core._sorting import replace_by_spacings, sort_in_place

WORDS = sound(6000)
UNIFORMS = (WORDS + 0.5) / 2**32


def test_runs():
    rising = len(list(itertools.groupby(a < b for a, b in itertools.pairwise(UNIFORMS))))
    assert outcome("runs-up-down", WORDS).statistic == rising
    sides = len(list(itertools.groupby(UNIFORMS > 0.5)))
    found = outcome("runs-median", WORDS)
    assert found.statistic == sides
    assert math.exp(found.log_p) == pytest.approx(stats.binomtest(sides - 1, 5999).pvalue)


def test_autocorrelation():
    oracle = [stats.pearsonr(UNIFORMS[lag:], UNIFORMS[:-lag])[0] for lag in range(1, 33)]
    assert outcome("autocorrelation", WORDS).figures[0]["y"] == pytest.approx(oracle, abs=2e-3)


@pytest.mark.parametrize(("length", "lags"), [(200, 20), (70_001, 64), (40_000, 1024)])
def test_lagged_products_are_the_plain_sums(length, lags):
    values = np.random.default_rng(length).random(length) - 0.5
    sums = [values[lag:] @ values[:-lag] for lag in range(1, lags + 1)]
    assert _lagged_products(values, lags) == pytest.approx(sums, abs=1e-9)


@pytest.mark.parametrize("lag", [1, 7, 1000])
def test_repeats(lag):
    words = specimens.repeated_word(1000, lag)(200_000, 1)
    true_count = int(np.sum(words[lag:] == words[:-lag]))
    found = outcome("repeats", words)
    assert found.details["lag"] == lag
    assert true_count * math.exp(-2 * lag / 4096) - 1 <= found.statistic <= true_count


def test_a_die_that_never_repeats_is_caught():
    rolls = np.cumsum(sound(3000, modulus=5) + 1) % 6
    assert outcome("repeats", rolls, 6).log_p == pytest.approx(math.log(3) + 2999 * math.log(5 / 6))


def test_sampled_collisions_add_up_over_samples():
    words = sound(45_000)
    samples = [words[begin : begin + 2000] & 0xFFFF for begin in range(0, 45_000, 10_000)]
    found = outcome(
        "collisions", words, cuts=[999, 10_500], n=2000, s=16, t=1, low=True, every=10**4
    )
    assert found.statistic == sum(2000 - len(set(sample)) for sample in samples)
    mean = 2000 - 2**16 + 2**16 * (1 - 2**-16) ** 2000
    assert found.details["expected"] == pytest.approx(5 * mean)


def test_birthday_spacings():
    days = sorted(int(a) >> 17 << 15 | int(b) >> 17 for a, b in WORDS.reshape(-1, 2))
    spacings = np.diff([*days, days[0] + 2**30])
    found = outcome("birthday-spacings", WORDS, n=3000, s=15, t=2)
    assert found.statistic == 3000 - len(set(spacings))


@pytest.mark.parametrize("bits", [8, 32, 45, 64])
@pytest.mark.parametrize("shape", ["uniform", "clustered", "bunched", "constant", "repeating"])
def test_bucket_sort_and_duplicate_count_equal_numpys(bits, shape):
    words = sound(140_000, modulus=2**bits)
    words = {
        "uniform": words,
        "clustered": words >> bits * 3 // 4,
        "bunched": words >> bits - 4 << bits - 4 | words >> bits * 3 // 4,
        "constant": np.full_like(words, words[0]),
        "repeating": np.resize(words[:30_011], len(words)),
    }[shape]
    expected = np.sort(words)
    assert count_duplicates(words.copy()) == len(words) - len(np.unique(words))
    spacings = words.copy()
    replace_by_spacings(spacings, bits)
    around = (int(expected[0]) - int(expected[-1])) % 2**bits or 2**bits - 1
    assert sorted(spacings.tolist()) == sorted([around, *np.diff(expected).tolist()])
    sort_in_place(words, bits)
    assert np.array_equal(words, expected)
