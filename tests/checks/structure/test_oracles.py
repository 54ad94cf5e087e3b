"""Each check's statistic against scipy or a plain loop."""

import itertools
import math

import numpy as np
import pytest
import specimens
from harness import outcome, sound
from hypothesis import given, settings
from hypothesis import strategies as st

import rngaudit
from rngaudit.checks.structure._linear_complexity import complexity_profile, log_complexity_at_most


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(0, 3000), st.integers(1, 3000), st.lists(st.integers(1, 29_999), max_size=9))
def test_cycle_finds_the_period_after_any_run_in(run_in, period, cuts):
    words = np.concatenate([sound(run_in, 2), np.resize(sound(period), 30_000)])
    assert outcome("cycle", words, cuts=sorted(set(cuts))).details["period"] == period


def test_cycle_agrees_with_number_theory():
    generator = rngaudit.LCG(a=17, c=43, m=100)
    assert outcome("cycle", generator.integers(200, seed=27), 100).details["period"] == 4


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


@pytest.mark.parametrize(("a", "lag"), [(809430660, 256), (987657110, 32), (18782, 4096)])
def test_hyperplanes_find_multiply_with_carry_at_long_lags(a, lag):
    words, carry = sound(lag).tolist(), 1
    while len(words) < lag + 9000:
        carry, word = divmod(a * words[-lag] + carry, 2**32)
        words.append(word)
    found = outcome("hyperplanes", words[lag:])
    assert found.details["taps"][-1] in (lag, lag + 1)
    assert found.log_p < -1000
