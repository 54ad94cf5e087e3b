"""Each check's statistic against scipy or a plain loop. SmallCrush's oracle is TestU01."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
import specimens
from harness import fed, outcome, sound
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, stats

import rngaudit
from rngaudit.checks._bit_frequency import count_ones
from rngaudit.checks._linear_complexity import complexity_profile, log_complexity_at_most
from rngaudit.checks._ordering import count_duplicates, sort_in_place
from rngaudit.checks._walsh import walsh_transform

WORDS = sound(6000)
UNIFORMS = (WORDS + 0.5) / 2**32


def shown(found):
    return math.exp(found.log_p_shown)


def test_kolmogorov_smirnov_on_the_textbook_example():
    found = rngaudit.audit([0.1, 0.2, 0.3, 0.9], battery="classic").findings[0]
    assert found.details == pytest.approx({"d_plus": 0.45, "d_minus": 0.15, "stephens": 0.97875})
    assert found.pvalue == pytest.approx(stats.kstest([0.1, 0.2, 0.3, 0.9], "uniform").pvalue)


def test_kolmogorov_smirnov():
    found, oracle = outcome("kolmogorov-smirnov", WORDS), stats.kstest(UNIFORMS, "uniform")
    assert (found.statistic, shown(found)) == pytest.approx((oracle.statistic, oracle.pvalue))


def test_anderson_darling():
    known = {"loc": 0, "scale": 1}
    oracle = stats.goodness_of_fit(stats.uniform, UNIFORMS, known_params=known, n_mc_samples=1)
    assert outcome("anderson-darling", WORDS).statistic == pytest.approx(oracle.statistic)


@pytest.mark.parametrize(
    ("family", "dimension", "parameters"),
    [("chi-square", 1, {}), ("serial", 2, {}), ("serial", 3, {"dimension": 3})],
)
def test_cell_counts(family, dimension, parameters):
    counts, _ = np.histogramdd(UNIFORMS.reshape(-1, dimension), 5, [(0, 1)] * dimension)
    found, oracle = outcome(family, WORDS, bins=5, **parameters), stats.chisquare(counts.ravel())
    assert (found.statistic, shown(found)) == pytest.approx((oracle.statistic, oracle.pvalue))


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


@pytest.mark.parametrize("bits", [32, 64])
def test_bit_frequency(bits):
    words = sound(70_001, modulus=2**bits)
    ones = [int(np.sum(words >> bit & 1)) for bit in range(bits)]
    assert count_ones(words).tolist() == ones
    smallest = min(stats.binomtest(count, len(words)).pvalue for count in ones)
    found = outcome("bit-frequency", words, 2**bits)
    assert math.exp(found.log_p) == pytest.approx(1 - (1 - smallest) ** bits)


def test_bit_frequency_counts_past_a_byte():
    assert set(count_ones(np.full(100_000, 2**32 - 1, np.uint32))) == {100_000}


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


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(0, 3000), st.integers(1, 3000), st.lists(st.integers(1, 29_999), max_size=9))
def test_cycle_finds_the_period_after_any_run_in(run_in, period, cuts):
    words = np.concatenate([sound(run_in, 2), np.resize(sound(period), 30_000)])
    assert outcome("cycle", words, cuts=sorted(set(cuts))).details["period"] == period


def test_cycle_agrees_with_number_theory():
    generator = rngaudit.LCG(a=17, c=43, m=100)
    assert outcome("cycle", generator.integers(200, seed=27), 100).details["period"] == 4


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


def test_walsh_transform():
    table = sound(64, modulus=100).astype(np.int64)
    assert walsh_transform(table).tolist() == (linalg.hadamard(64) @ table).tolist()


def test_bit_patterns():
    patterns = Counter(int(a) % 4 * 4 + int(b) % 4 for a, b in WORDS.reshape(-1, 2))
    check = fed("bit-patterns", WORDS, s=2, t=2, low=True)
    assert check._counts.tolist() == [patterns[pattern] for pattern in range(16)]


def test_bit_patterns_name_the_parity():
    words = WORDS.copy()
    words[1::2] = words[1::2] & ~np.uint32(1) | words[::2] >> 2 & 1
    found = outcome("bit-patterns", words, s=4, t=2, low=True)
    assert "bit 2 of x[n] xor bit 0 of x[n+1] is 1 in 0.000%" in found.flaw


def test_hamming_dependence():
    excess = [2 * int(word).bit_count() - 32 for word in WORDS]
    sums = {
        lags: sum(
            value * math.prod(-1 if n >= lag and excess[n - lag] < 0 else 1 for lag in lags)
            for n, value in enumerate(excess)
        )
        for size in (1, 2, 3)
        for lags in itertools.combinations((1, 2, 3), size)
    }
    lags = max(sums, key=lambda key: abs(sums[key]))
    found = outcome("hamming-dependence", WORDS, depth=3)
    assert found.details["lags"] == list(lags)
    assert found.statistic == pytest.approx(sums[lags] / math.sqrt(32 * 6000))


def test_hamming_independence_rejects_wus_multipliers():
    words = rngaudit.generator("wu-42-31").integers(2**23, seed=123456789)
    assert outcome("hamming-independence", words, 2**61 - 1, n=2**22, s=61, length=61).log_p < -50


def plain_rank(rows):
    basis = []
    for row in rows:
        for vector in basis:
            row = min(row, row ^ vector)
        if row:
            basis.append(row)
    return len(basis)


def test_rank_of_matrices_wider_than_a_word():
    words = sound(20 * 150 * 5)
    ranks = Counter(
        plain_rank(sum(int(word) >> 2 << 30 * i for i, word in enumerate(row)) for row in matrix)
        for matrix in words.reshape(20, 150, 5)
    )
    counts = fed("matrix-rank", words, s=30, size=150)._counts
    assert counts.tolist() == [ranks[rank] for rank in range(151)]


def textbook_complexity(bits):
    current = previous = 1
    degree, changed, window = 0, -1, 0
    for step, bit in enumerate(bits):
        window = window << 1 | bit
        if (window & current).bit_count() % 2:
            updated = current ^ previous << step - changed
            if 2 * degree <= step:
                previous, degree, changed = current, step + 1 - degree, step
            current = updated
    return degree


@settings(derandomize=True, deadline=None)
@given(st.integers(0, 200), st.integers(1, 400), st.integers(0, 2**32))
def test_berlekamp_massey(zeros, length, seed):
    bits = [0] * zeros + sound(length, seed, 2).tolist() + [0] * zeros + [1]
    assert complexity_profile(np.array(bits))[-1] == textbook_complexity(bits)


def test_the_law_of_linear_complexity_by_enumeration():
    degrees = np.array([textbook_complexity(bits) for bits in itertools.product((0, 1), repeat=11)])
    for degree in range(12):
        exact = np.mean(degrees <= degree)
        assert math.exp(log_complexity_at_most(degree, 11)) == pytest.approx(exact)


@pytest.mark.parametrize("name", ["randu", "lgm", "turbo-pascal", "wu"])
def test_hyperplanes_agree_with_the_spectral_test(name):
    generator = rngaudit.generator(name)
    found = outcome("hyperplanes", generator.integers(2000), generator.modulus)
    entry = next(entry for entry in found.details["lattice"] if entry["dimension"] in (3, 4))
    assert entry["nu_squared"] == generator.spectral(entry["dimension"], seed=1).nu_squared
    tuples = generator.uniforms(100 * entry["dimension"]).reshape(100, -1)
    miss = tuples @ entry["coefficients"] - entry["offset"]
    assert np.abs(miss - np.round(miss)).max() < 1e-6


@pytest.mark.parametrize(
    ("operation", "bits", "relation"),
    [
        (0, 32, "x[n] = x[n-418] + x[n-1279]"),
        (1, 64, "x[n] = x[n-418] - x[n-1279]"),
        (2, 32, "x[n] = x[n-418] xor x[n-1279]"),
        (3, 24, "x[n] = x[n-418] - x[n-1279]"),
    ],
)
def test_lagged_relation_recovers_the_recurrence(operation, bits, relation):
    words = specimens.stepped(specimens.lagged, 418, 1279, operation, bits, size=4096)(13_000, 1)
    assert outcome("lagged-relation", words).details["relation"] == relation


@pytest.mark.parametrize("bits", [8, 32, 45, 64])
@pytest.mark.parametrize("shape", ["uniform", "clustered", "constant", "repeating"])
def test_bucket_sort_and_duplicate_count_equal_numpys(bits, shape):
    words = sound(100_000, modulus=2**bits)
    words = {
        "uniform": words,
        "clustered": words >> bits * 3 // 4,
        "constant": np.full_like(words, words[0]),
        "repeating": np.resize(words[:30_011], len(words)),
    }[shape]
    expected = np.sort(words)
    assert count_duplicates(words) == len(words) - len(np.unique(words))
    sort_in_place(words, bits)
    assert np.array_equal(words, expected)


@pytest.mark.parametrize(("a", "lag"), [(809430660, 256), (987657110, 32), (18782, 4096)])
def test_hyperplanes_find_multiply_with_carry_at_long_lags(a, lag):
    words, carry = sound(lag).tolist(), 1
    while len(words) < lag + 9000:
        carry, word = divmod(a * words[-lag] + carry, 2**32)
        words.append(word)
    found = outcome("hyperplanes", words[lag:])
    assert found.details["taps"][-1] in (lag, lag + 1)
    assert found.log_p < -1000
