"""Each check's statistic against scipy or a plain loop."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from harness import fed, outcome, sound
from scipy import linalg, stats

import rngaudit
from rngaudit.checks.bits._bit_frequency import count_ones
from rngaudit.checks.bits._walsh import walsh_transform

WORDS = sound(6000)


@pytest.mark.parametrize("bits", [32, 64])
def test_bit_frequency(bits):
    words = sound(70_001, modulus=2**bits)
    ones = [int(np.sum(words >> bit & 1)) for bit in range(bits)]
    assert count_ones(words).tolist() == ones
    smallest = min(stats.binomtest(count, len(words)).pvalue for count in ones)
    found = outcome("bit-frequency", words, 2**bits)
    assert math.exp(found.log_p) == pytest.approx(1 - (1 - smallest) ** bits)


def test_bit_frequency_counts_past_a_byte():
    assert set(count_ones(np.full(300_000, 2**32 - 1, np.uint32))) == {300_000}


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
