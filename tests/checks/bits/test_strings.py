"""Checks on strings of bits, against plain Python, where sound data seldom go."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
import specimens
from harness import fed, outcome, outcomes, sound

from rngaudit.checks.bits._elimination import matrix_ranks
from rngaudit.checks.bits._lempel_ziv import phrase_count
from rngaudit.checks.bits._longest_head_run import log_longest_at_most
from rngaudit.checks.bits._string_periods import populations
from rngaudit.checks.bits._strings import pack

CERTAIN = math.log(1e-12)
CUTS = (1, 2, 7, 64, 65, 300)


def text(words, s, shift=0):
    return "".join(f"{word >> shift & 2**s - 1:0{s}b}" for word in words.tolist())


def biased(count, share, s=32, seed=1):
    """32-bit words whose first ``s`` bits are 1 with chance ``share``."""
    bits = np.random.default_rng(seed).random((count, s)) < share
    return (bits @ 2 ** np.arange(31, 31 - s, -1)).astype(np.uint32)


@pytest.mark.parametrize("count", [1, 1023, 2051])
def test_packing_at_every_width(count):
    words = sound(count, 1, 2**64)
    for width in range(1, 65):
        packed = text(pack(words, 64 - width, width), 64)
        assert packed == text(words, width, 64 - width).ljust(len(packed), "0")


@pytest.mark.parametrize("size", [2, 33, 64, 65, 128, 200])
@pytest.mark.parametrize("share", [0.5, 0.02])
def test_ranks_of_dense_and_sparse_matrices(size, share):
    count = 70 if size <= 64 else 8
    words = biased(count * size * size, share, 1)
    bits = text(words, 1, 31)
    expected = []
    for matrix in range(count):
        basis = {}
        for row in range(matrix * size, (matrix + 1) * size):
            value = int(bits[row * size : (row + 1) * size], 2)
            while value and (pivot := basis.setdefault(value.bit_length(), value)):
                value ^= pivot
        expected.append(len(basis))
    assert matrix_ranks(pack(words, 31, 1), count, size, size).tolist() == expected


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [("xorshift128", "structure", "of degree 128"), ("xorshift32", "fail", "never pass 32")],
)
def test_rank_follows_the_harm_rule(name, status, words):
    found = outcome("matrix-rank", specimens.FLAWED[name](2**18, 1), s=32, size=192)
    assert (found.log_p < CERTAIN, found.on_reject) == (True, status)
    assert words in found.flaw


def test_rank_finds_a_recurrence_in_one_half_of_wide_outputs():
    words = sound(2**19)
    words[::2] = specimens.FLAWED["xorshift64"](2**18, 1)
    found = outcome("matrix-rank", words, s=32, size=192)
    assert (found.log_p < CERTAIN, found.on_reject) == (True, "structure")
    assert "of degree 64 in every second word" in found.flaw


def test_a_linear_bit_does_not_excuse_a_copied_one():
    words = sound(2**18) & ~np.uint32(3) | specimens.FLAWED["xorshift128"](2**18, 1) & 1
    found = outcome("matrix-rank", words | words >> 1 & 2, s=32, size=192)
    assert (found.log_p < CERTAIN, found.on_reject) == (True, "fail")


@pytest.mark.parametrize("share", [0, 0.03, 0.3, 0.5, 0.9, 1])
def test_phrases_of_compressible_bits(share):
    for seed in range(20):
        words = biased(128, share, seed=seed)
        phrases, phrase = set(), ""
        for bit in text(words, 32):
            phrase += bit
            if phrase not in phrases:
                phrases.add(phrase)
                phrase = ""
        unfinished = bool(phrase) and not phrases.isdisjoint({phrase + "0", phrase + "1"})
        assert phrase_count(pack(words, 0, 32), 12) == len(phrases) + unfinished


@pytest.mark.parametrize("share", [0.5, 0.8, 0.99, 0.9999])
def test_longest_runs_across_limbs_and_strings(share):
    words = biased(100 * 147, share, 7)
    bits = text(words, 7, 25)
    check = fed("longest-head-run", words, cuts=CUTS, s=7, length=1029)
    strings = (bits[begin : begin + 1029] for begin in range(0, len(bits), 1029))
    longest = Counter(min(max(map(len, string.split("0"))), 99) for string in strings)
    assert check._counts.tolist() == [longest[run] for run in range(100)]
    assert check.report()[1].statistic == max(map(len, bits.split("0")))


@pytest.mark.parametrize("run", [2, 5, 9, 20, 40])
def test_the_law_of_the_longest_run_by_counting(run):
    ending = [1] + [0] * run  # strings by the ones at their end
    for _ in range(1000):
        ending = [sum(ending), *ending[:-1]]
    below = sum(ending) / 2**1000
    assert log_longest_at_most(run, 1000) == pytest.approx(math.log(below), rel=1e-6)


@pytest.mark.parametrize("share", [0.5, 0.9])
@pytest.mark.parametrize("s", [1, 3, 32])
def test_runs_stop_on_the_word_that_starts_the_last(share, s):
    words = biased(20_000, share, s)
    check = fed("bit-runs", words, cuts=CUTS, s=s, n=1000)
    bits = text(words[: check.seen], s, 32 - s)
    assert ("0" + bits[:-s]).count("01") < 1000 <= ("0" + bits).count("01")
    runs = [(int(bit), len(list(run))) for bit, run in itertools.groupby(bits)][:-1]
    runs.append((1 - int(bits[0]), 1))
    longer = [[sum(b == bit and n > i for b, n in runs) for i in range(7)] for bit in (0, 1)]
    assert check._at_least.tolist() == longer


@pytest.mark.parametrize("d", [1, 7, 64, 200])
def test_autocorrelation_at_lags_beyond_a_block(d):
    words = sound(1000)
    bits, pairs = text(words, 7, 25), (5000 - d) // 7 * 7
    different = sum(bits[index] != bits[index + d] for index in range(pairs))
    found = outcome("bit-autocorrelation", words, cuts=CUTS, s=7, d=d, n=5000)
    assert found.statistic == pytest.approx((2 * different - pairs) / math.sqrt(pairs))


@pytest.mark.parametrize(("s", "length"), [(64, 64), (64, 100), (7, 3), (5, 5003), (30, 301)])
def test_weights_of_strings_that_end_inside_a_word(s, length):
    size = -(-length // s)
    words = sound(1000 * size, 1, 2**64)
    bits = text(words, s, 64 - s)
    excess = [2 * bits[i * size * s :][:length].count("1") - length for i in range(1000)]
    found = outcome("hamming-correlation", words, 2**64, s=s, length=length)
    assert found.statistic == pytest.approx(np.dot(excess[1:], excess[:-1]) / length / 999**0.5)


def test_populations_of_periods_by_enumeration():
    strings = (f"{value:013b}" for value in range(2**13))
    masks = (sum(2**i for i in range(1, 13) if bits[:i] == bits[-i:]) for bits in strings)
    assert list(populations(13).items()) == sorted(Counter(masks).items())
    assert sum(populations(32).values()) == 2**32


@pytest.mark.parametrize(
    ("family", "parameters", "words"),
    [
        ("appearance-spacings", {"s": 4, "length": 4}, "distances between equal 4-bit blocks"),
        ("bit-autocorrelation", {"s": 1}, "differ from the one 1 before"),
        ("bit-runs", {"s": 1}, "runs of"),
        ("fourier", {"s": 1, "k": 10}, "power at 256 frequencies in bit 31"),
        ("hamming-correlation", {"s": 1, "length": 2}, "neighbouring 2-bit strings from bit 31"),
        ("hamming-weight", {"s": 1, "length": 64}, "weights of 64-bit strings from bit 31"),
        ("lempel-ziv", {"s": 1, "k": 16}, "from bit 31 compress"),
        ("longest-head-run", {"s": 1, "length": 1024}, "longest runs of ones"),
        ("string-periods", {"s": 2}, "periods of the strings in bits 31 to 30"),
    ],
)
def test_the_reason_names_the_bits_that_stick(family, parameters, words):
    flips = np.random.default_rng(1).random(2**18) < 0.35
    stuck = (np.cumsum(flips) % 2 * 3).astype(np.uint32) << 30 | sound(2**18) >> 2
    found = min(outcomes(family, stuck, **parameters), key=lambda part: part.log_p)
    assert found.log_p < CERTAIN
    assert words in (found.flaw or found.summary)
