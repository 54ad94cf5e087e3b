"""Each check between streams: an oracle, calibration under the null, and planted defects."""

import itertools
import math

import numpy as np
import pytest
from campaigns.parallel import siblings_of, words
from scipy import stats

from rngaudit.campaigns._units import judge_streams
from rngaudit.checks.streams import _sums, _xor
from rngaudit.checks.streams._correlation import Correlation
from rngaudit.checks.streams._overlap import Overlap
from rngaudit.checks.streams._sums import Sums
from rngaudit.checks.streams._xor import Xor


def sound_rows(count, length=2048, bits=32, seed=0):
    return words(seed, count * length, bits).reshape(count, length)


def finding(check, rows, modulus=2**32):
    return judge_streams(check, siblings_of(rows, modulus), 1e-7).finding


def assert_calibrated(log_pvalues, levels=(0.3, 0.1, 0.01)):
    for level in levels:
        rejections = np.count_nonzero(np.array(log_pvalues) <= math.log(level))
        assert rejections <= stats.binom.isf(1e-6, len(log_pvalues), level)


def test_correlation_agrees_with_direct_sums():
    rows = sound_rows(3, 512, bits=8)
    rows[2, :170] = np.roll(rows[0], -5)[:170]
    centred = 2.0 * rows - 255
    variance = np.var(2.0 * np.arange(256))
    products = np.roll(centred[0], -5) @ centred[2]
    score = products / math.sqrt(variance * centred[0] @ centred[0])
    outcome, _ = Correlation(lags=10).examine(siblings_of(rows, 256))
    assert outcome.details == {"streams": [1, 3], "lag": 5, "view": "high"}
    assert outcome.statistic == pytest.approx(
        products / np.linalg.norm(centred[[0, 2]], axis=1).prod()
    )
    assert outcome.log_p == pytest.approx(math.log(2 * 3 * 21) - score**2 / 2)


@pytest.mark.parametrize("modulus", [2, 6, 2**32])
def test_correlation_is_calibrated(modulus):
    """Narrow values are spread by noise, which must not tie the streams together."""
    draws = np.random.default_rng(modulus).integers(modulus, size=(600, 2, 256))
    check = Correlation(lags=1)
    assert_calibrated([check.examine(siblings_of(rows, modulus))[0].log_p for rows in draws])


@pytest.mark.parametrize(("lag", "index"), [(0, "n"), (700, "n+700"), (-3, "n-3")])
def test_correlation_names_the_streams_and_the_lag(lag, index):
    rows = sound_rows(4, 2**15)
    rows[3, ::12] = np.roll(rows[1], -lag)[::12] >> 8 << 8
    found = finding(Correlation(), rows)
    assert found.status == "fail"
    assert f"between s2[{index}] and s4[n]" in found.summary


def test_correlation_sees_the_low_bits():
    rows = sound_rows(2)
    rows[1] = rows[1] >> 8 << 8 | rows[0] & 255
    assert "the low 8 bits of s1[n] and s2[n]" in finding(Correlation(), rows).summary


def test_a_suspect_correlation_is_settled_on_fresh_data():
    rows = sound_rows(2, 2**19)
    rows[1, : 2**18 : 64] = rows[0, : 2**18 : 64]
    found = judge_streams(Correlation(), siblings_of(rows), 1e-30).finding
    assert found.status == "pass"
    assert "fresh data did not repeat it" in found.summary


@pytest.mark.parametrize("seed", range(20))
def test_overlap_agrees_with_a_plain_search(seed):
    rows = sound_rows(4, 1500, bits=3, seed=seed).astype(np.uint8)
    texts, expected = [row.tobytes() for row in rows], set()
    for one, other in itertools.permutations(range(4), 2):
        marks = texts[one][:4], texts[one][:4][::-1], texts[one][1024:1028]
        if any(mark in texts[other] for mark in marks):
            expected.add(frozenset((one + 1, other + 1)))
    outcome, _ = Overlap(matched_bits=12).examine(siblings_of(rows, 8))
    assert {frozenset(entry["streams"]) for entry in outcome.details["overlaps"]} == expected


def test_overlap_is_calibrated():
    """Matches are made short enough to happen by chance."""
    check = Overlap(matched_bits=16)
    logs = [
        check.examine(siblings_of(sound_rows(2, 400, bits=8, seed=seed), 256))[0].log_p
        for seed in range(500)
    ]
    assert min(logs) < 0
    assert_calibrated(logs, [math.exp(min(logs)) * 1.001])


@pytest.mark.parametrize("modulus", [2, 6, 2**31 - 1, 2**64])
@pytest.mark.parametrize("offset", [1, 2**16 - 3, 100_000])
def test_overlap_names_the_offset_in_either_direction(modulus, offset):
    rng = np.random.default_rng(offset)
    whole, other = rng.integers(modulus, size=(2, 210_000), dtype=np.uint64)
    ahead = finding(Overlap(), [other, whole, whole[offset:]], modulus)
    behind = finding(Overlap(), [other, whole[offset:], whole], modulus)
    assert ahead.status == behind.status == "fail"
    assert f"s3[n] = s2[n+{offset}]" in ahead.summary
    assert f"s2[n] = s3[n+{offset}]" in behind.summary


def test_overlap_of_identical_reversed_and_merging_streams():
    first, second = sound_rows(2, 5000)
    assert finding(Overlap(), [first, second, first]).summary == "Streams s1 and s3 are identical."
    assert "backwards" in finding(Overlap(), [first, first[::-1]]).summary
    merging = np.concatenate([second[:100], first[107:]])
    assert "s2[n] = s1[n+7]" in finding(Overlap(), [first, merging]).summary


@pytest.mark.parametrize(("weights", "modulus"), [((1, -1), 16), ((2, 4), 16), ((3, -6), 15)])
@pytest.mark.parametrize("reach", [0, 1, 2])
def test_the_chance_of_a_sum_bounds_a_full_enumeration(weights, modulus, reach):
    every_pair = np.indices((modulus, modulus)).reshape(2, -1)
    view = _sums._View("whole", every_pair, modulus)
    relations = [
        _sums._Relation(dict(enumerate(weights)), view, centre, reach) for centre in range(modulus)
    ]
    shares = [np.mean(np.abs(relation.deviations()) <= reach) for relation in relations]
    assert max(shares) == pytest.approx(relations[0].chance)


def test_sums_are_calibrated():
    """Chance proposes no relation, so one is planted in the training steps alone."""
    logs = []
    for seed in range(300):
        rows = sound_rows(3, 512, bits=3, seed=seed)
        rows[2, :256] = (rows[0] + rows[1])[:256] % 8
        outcome, _ = Sums().examine(siblings_of(rows, 8))
        assert math.exp(outcome.log_p) == pytest.approx(
            stats.binom.sf(outcome.statistic - 1, 256, 1 / 8)
        )
        logs.append(outcome.log_p)
    assert_calibrated(logs)


@pytest.mark.parametrize("bits", [5, 8, 16, 64])
@pytest.mark.parametrize(("count", "members"), [(4, (0, 1, 2, 3)), (64, (4, 17, 40, 63))])
def test_a_sum_is_named_from_the_top_bits_and_up_to_a_constant(bits, count, members):
    rows = sound_rows(count, 512, bits=64)
    a, b, c, d = members
    rows[d] = rows[b] + rows[c] - rows[a] + np.uint64(2**62)
    found = finding(Sums(), rows >> np.uint64(64 - bits), 2**bits)
    assert found.status == "fail"
    assert f"s{a + 1} + s{d + 1} = s{b + 1} + s{c + 1} + a constant" in found.summary


@pytest.mark.parametrize("modulus", [6, 10**6, 2**31 - 1, 3**30, 2**61 - 1])
def test_a_sum_is_found_for_any_modulus(modulus):
    rows = np.random.default_rng(1).integers(modulus, size=(5, 2048))
    rows[4] = (2 * rows[1] + rows[2]) % modulus
    found = finding(Sums(), rows, modulus)
    assert (found.status, found.details["relation"]) == ("fail", "2 s2 + s3 = s5")


def test_a_sum_with_large_coefficients_is_only_a_structure():
    rows = sound_rows(4)
    rows[3] = (1234 * rows[0] + 567 * rows[1] + 890 * rows[2]) % 2**32
    found = finding(Sums(), rows)
    assert (found.status, found.details["coefficients"]) == ("structure", [1234, 567, 890, -1])


@pytest.mark.parametrize("seed", range(20))
def test_xor_elimination_agrees_with_trying_every_subset(seed):
    plane = sound_rows(7, 6, bits=1, seed=seed)
    varying = [index for index in range(7) if np.ptp(plane[index])]
    every = {
        subset
        for size in range(2, 8)
        for subset in itertools.combinations(varying, size)
        if not np.ptp(np.bitwise_xor.reduce(plane[list(subset)]))
    }
    spanned = {frozenset()}
    for subset in _xor._dependent_subsets(plane, range(7)):
        spanned |= {known ^ frozenset(subset) for known in spanned}
    assert {tuple(sorted(subset)) for subset in spanned if subset} == every


def test_xor_is_calibrated():
    logs = []
    for seed in range(300):
        rows = sound_rows(3, 512, bits=2, seed=seed)
        rows[2, :256] = (rows[0] ^ rows[1])[:256]
        outcome, _ = Xor().examine(siblings_of(rows, 4))
        assert math.exp(outcome.log_p) == pytest.approx(
            stats.binom.sf(outcome.statistic - 1, 256, 1 / 4)
        )
        logs.append(outcome.log_p)
    assert_calibrated(logs)


def test_an_xor_is_named_with_its_bits():
    rows = sound_rows(64, bits=64)
    combined = rows[2] ^ rows[30] ^ rows[41]
    rows[63] = combined
    assert "s64 = s3 xor s31 xor s42, in 1,792" in finding(Xor(), rows, 2**64).summary
    rows[63] = ~combined >> 60 << 60 | words(9, 2048, bits=60)
    found = finding(Xor(), rows, 2**64)
    assert found.status == "fail"
    assert "s64 = s3 xor s31 xor s42 xor a constant in bits 60 to 63" in found.summary


@pytest.mark.parametrize("check", [Sums(), Xor()])
def test_a_flaw_of_single_streams_is_no_relation(check):
    rows = sound_rows(4) | np.uint64(1)
    rows[2] = 7
    assert finding(check, rows).status == "pass"


@pytest.mark.parametrize("check", [Correlation(), Overlap(), Sums(), Xor()])
def test_short_streams_are_skipped(check):
    found = finding(check, sound_rows(3, 20))
    assert found.status == "skipped"
    assert "got 20" in found.summary
