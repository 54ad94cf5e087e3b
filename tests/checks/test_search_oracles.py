"""The searching checks against slow, plain computations of what they claim."""

import itertools
import math
import re
from collections import Counter

import flint
import numpy as np
import pytest
import subtle_specimens as subtle
from harness import fed, outcome, sound
from scipy import stats

from rngaudit.checks.bits._parity_search import least_even
from rngaudit.checks.laws._sign_sums import log_spread_two_sided
from rngaudit.checks.structure._first_dependence import first_dependence

WIDTHS = [8, 16, 24, 32, 64]


def packed(bits):
    return np.packbits(bits, axis=1, bitorder="little").view(np.uint64)


def weight(value):
    return int(value).bit_count()


@pytest.mark.parametrize("last", [0, 5, 64, 100, 127])
def test_the_first_dependence_is_where_the_rank_stops_rising(last):
    rng = np.random.default_rng(last)
    bits = rng.integers(2, size=(190, 128), dtype=np.uint8)
    assert first_dependence(packed(bits), 128) is None
    members = np.flatnonzero(rng.integers(2, size=last)).tolist()
    bits[:, last] = bits[:, members].sum(axis=1) % 2
    assert flint.nmod_mat(bits[:, : last + 1].tolist(), 2).rank() == last
    found = np.unpackbits(first_dependence(packed(bits), 128).view(np.uint8), bitorder="little")
    assert np.flatnonzero(found).tolist() == [*members, last]


@pytest.mark.parametrize("size", [2, 3, 4])
def test_the_least_even_parity_is_that_of_trying_all(size):
    bits = np.random.default_rng(size).integers(2, size=(9, 1024), dtype=np.uint8)
    ones = {
        members: int((bits[list(members)].sum(axis=0) % 2).sum())
        for members in itertools.combinations(range(9), size)
        if members[0] < 3
    }
    found = least_even(np.tile(packed(bits), 2), packed(bits).shape[1], 3, size)
    assert found.ones == ones[found.members]
    assert abs(found.ones - 512) == max(abs(count - 512) for count in ones.values())


@pytest.mark.parametrize("family", ["bit-relations", "sparse-parities"])
@pytest.mark.parametrize("bits", WIDTHS)
def test_tied_bits_are_named_at_every_width(family, bits):
    words = sound(2**16, 1, 2**bits) >> 1 << 1
    words |= (np.roll(words, 3) >> bits - 1 ^ np.roll(words, 1) >> 2) & 1
    found = outcome(family, words, 2**bits, **({"size": 512} if family == "bit-relations" else {}))
    places = found.details["words_and_bits"]
    assert [(word - places[0][0], bit) for word, bit in places] == [(0, bits - 1), (2, 2), (3, 0)]
    assert (found.on_reject, found.log_p < -80) == ("fail", True)


def test_the_parity_that_is_named_has_the_share_that_is_claimed():
    words = subtle.weakly_hashed_counter(2**19, 1)
    found = outcome("sparse-parities", words, windows=2**13)
    places = found.details["words_and_bits"]
    starts = np.arange(0, len(words) - places[-1][0], found.details["spacing"])
    ones = sum(words[starts + word] >> bit & 1 for word, bit in places) % 2
    assert ones.mean() == pytest.approx(found.statistic, abs=0.03)
    assert abs(found.statistic - 0.5) > 0.1


@pytest.mark.parametrize("bits", WIDTHS)
def test_a_hidden_cubic_needs_differences_of_order_three(bits):
    a, b, c = (2**128 * 10**6 // divisor for divisor in (7919, 104_729, 1_299_709))
    cubic = [a * n**3 + b * n * n + c * n >> 64 & 2**bits - 1 for n in range(2**13)]
    found = outcome("differences", np.array(cubic, np.uint64), 2**bits)
    order, stride, bit = (found.details[key] for key in ("order", "stride", "bit"))
    signs = [(-1) ** (order - j) * math.comb(order, j) for j in range(order + 1)]
    if "steps" in found.flaw:
        cubic = [y - x for x, y in itertools.pairwise(cubic)]
    sums = [sum(s * cubic[n + j * stride] for j, s in enumerate(signs)) for n in range(1000)]
    assert order + ("steps" in found.flaw) == 3
    assert np.mean([(d ^ d << 1) >> bit & 1 for d in sums]) == pytest.approx(
        found.statistic, abs=0.06
    )


@pytest.mark.parametrize("bits", WIDTHS)
def test_stride_weights(bits):
    words = sound(3000, 1, 2**bits)
    words[64::4] = words[:-64:4]
    found = outcome("stride-weights", words, 2**bits)
    squares = [(2 * weight(x) - bits) ** 2 for x in words[64:] ^ words[:-64]]
    assert found.details["stride"] == 64
    assert found.statistic == pytest.approx(np.mean(squares) / bits)


@pytest.mark.parametrize("signs", [1, 2, 8, 64])
def test_the_bound_on_a_spread_is_above_the_exact_tail(signs):
    squares = np.zeros(signs**2 + 1)
    ones = np.arange(signs + 1)
    np.add.at(squares, (2 * ones - signs) ** 2, stats.binom.pmf(ones, signs, 0.5))
    law = np.ones(1)
    for _ in range(6 if signs == 64 else 40):
        law = np.convolve(law, squares)
    sums = (len(law) - 1) // signs**2
    tails = np.minimum(np.cumsum(law), np.cumsum(law[::-1])[::-1])
    for total in np.flatnonzero(law):
        bound = log_spread_two_sided(total / signs / sums, sums)
        assert bound >= min(0, math.log(2 * tails[total])) - 1e-9


def test_block_weights():
    words = subtle.drifting_weight(2**19 + 24, 1)
    found = outcome("block-weights", words, cuts=[13, 70_001, 70_050])
    length = found.details["block_words"]
    ones = np.bitwise_count(words[: len(words) // length * length]).reshape(-1, length).sum(axis=1)
    assert found.statistic == pytest.approx(np.mean((2.0 * ones - 32 * length) ** 2) / 32 / length)
    assert 256 <= length <= 8192


@pytest.mark.parametrize("bits", [8, 16, 32, 64])
def test_unit_counts_and_gaps(bits):
    units = sound(2**13, 3, 2**16).astype(np.uint16) & 0xF0F3
    words = units.view(f"u{bits // 8}")
    check = fed("unit-gaps", words, 2**bits, cuts=[3, 700], longest=2000)
    last, ended, at_risk = {}, np.zeros(2001), np.zeros(2**13 + 1)
    for place, unit in enumerate(units.tolist()):
        at_risk[place - np.fromiter(last.values(), int)] += 1
        if place - last.get(unit, -9999) <= 2000:
            ended[place - last[unit]] += 1
        last[unit] = place
    observed, expected = check._gaps.observed_and_expected()
    assert observed.tolist() == ended[1:].tolist()
    assert (expected * 2**16).tolist() == at_risk[1:2001].tolist()
    if bits != 16:  # whose two bytes come in the order of the source
        statistic = stats.chisquare(np.bincount(units >> 7, minlength=512)).statistic
        assert outcome("unit-counts", words, 2**bits).statistic == pytest.approx(statistic)


def test_residues():
    words = subtle.add_rotate(2**15, 1).astype(np.int64)
    found = outcome("residues", words)
    divisor, coefficients = found.details["divisor"], found.details["coefficients"]
    sums = np.correlate(words, coefficients) % divisor
    assert np.bincount(sums).max() / len(sums) == pytest.approx(found.statistic, abs=0.01)
    assert stats.chisquare(np.bincount(sums)).pvalue < 1e-20


@pytest.mark.parametrize("lag", [1, 999, 20_000])
def test_distant_lags(lag):
    words = sound(2**16)
    words[lag::5] = words[:-lag:5].copy()
    found = outcome("distant-lags", words)
    cases = int(re.search(r"([\d,]+) fresh", found.flaw)[1].replace(",", ""))
    equal = (words[lag:] >> 31 == words[:-lag] >> 31)[-cases:]
    assert found.details["lag"] == lag
    assert found.statistic == pytest.approx(equal.mean(), abs=0.002)


@pytest.mark.parametrize(("bits", "s"), [(8, 16), (16, 20), (32, 18), (64, 20)])
def test_distant_collisions(bits, s):
    words = sound(20_000, 1, 2**bits)
    groups = words.reshape(-1, -(-s // bits)).tolist()
    points = [sum(x << bits * k for k, x in enumerate(group[::-1])) % 2**s for group in groups]
    halvings = math.ceil(math.log2(len(points) / 3000))
    kept = Counter(x for x in points if x * 0x9E3779B97F4A7C15 % 2**s < 2 ** (s - halvings))
    found = outcome("distant-collisions", words, 2**bits, cuts=[5, 9999], s=s, kept=3000)
    cells = 2 ** (s - halvings)
    assert found.statistic == kept.total() - len(kept)
    due = kept.total() - cells * (1 - (1 - 1 / cells) ** kept.total())
    assert found.details["expected"] == pytest.approx(due)


@pytest.mark.parametrize(
    ("step", "modulus", "formula", "status"),
    [
        (lambda x: 6 * x * x + 3 * x + 1, 2**64, "x[n+1] = 6 x[n]^2 + 3 x[n] + 1", "structure"),
        (lambda x: 9 * pow(x, -1, 2**31 - 1) + 5, 2**31 - 1, "x[n] x[n+1] = 5 x[n] + 9", "fail"),
        (lambda x: 69069 * x + 1, 2**32, None, None),
    ],
)
def test_quadratic_recovery(step, modulus, formula, status):
    states = list(
        itertools.accumulate(range(70), lambda x, _: step(x) % modulus, initial=2**30 + 3)
    )
    found = outcome("quadratic-recovery", np.array(states, np.uint64), modulus)
    if formula:
        assert f"{formula} (mod {modulus})" in found.summary
        assert found.on_reject == status
    else:
        assert found.log_p == 0
