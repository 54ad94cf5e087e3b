"""Overlapping tuples, orders and close pairs, against brute force and with planted defects."""

import itertools
import math

import numpy as np
import pytest
from checks.defects import sticky
from harness import outcome, outcomes, sound
from scipy import spatial, stats

from rngaudit.checks._base import Skip
from rngaudit.checks.dependence._bit_match import longest_match
from rngaudit.checks.dependence._duplicates import NarrowWords, count_duplicates
from rngaudit.checks.dependence._neighbours import close_distances
from rngaudit.checks.laws._anderson_darling import anderson_darling_outcome
from rngaudit.checks.laws._poisson import RareEvents


@pytest.mark.parametrize("count", [3000, 2500])
@pytest.mark.parametrize("cuts", [(), (1, 2, 3, 4, 9, 1000)])
def test_overlapping_collisions_wrap_around(count, cuts):
    words = sound(count)
    words[-4:] = words[:4] = 0
    words[100:108] = 0
    fields = (words >> 30).tolist()
    tuples = {tuple((fields + fields)[i : i + 8]) for i in range(count)}
    found = outcome("collisions", words, cuts=cuts, n=3000, s=2, t=8, overlapping=True)
    assert found.statistic == count - len(tuples)
    assert "overlapping 8-tuples of 2 high bits" in found.summary


@pytest.mark.parametrize("count", [0, 1, 5, 20, 45, 90])
def test_the_law_of_clumps_equals_the_convolution(count):
    clumps = np.arange(1, 200)
    chances = stats.poisson.pmf(clumps, 15)
    at_most = math.exp(-15) + chances @ stats.nbinom.cdf(count - clumps, clumps, 0.75)
    at_least = chances @ stats.nbinom.sf(count - 1 - clumps, clumps, 0.75) if count else 1
    tails = RareEvents(20, 20, clumping=0.25).log_tails(count)
    assert np.exp(tails) == pytest.approx([at_most, at_least], rel=1e-9, abs=0)


def test_clumps_are_shown_by_poisson_but_judged_by_their_own_law():
    found = RareEvents(455, 455, clumping=0.25).outcome(590, "")
    assert found.log_p_shown < math.log(1e-9) < math.log(1e-6) < found.log_p
    assert RareEvents(455, 455, clumping=0.25).outcome(10**7, "").log_p < -1e6


def test_duplicates_among_millions_of_narrow_words():
    words = sound(2**22 + 12_345)
    words[-500:] = words[0]
    expected = np.count_nonzero(np.diff(np.sort(words)) == 0)
    assert count_duplicates(words) == expected


def test_narrow_words_can_be_counted_at_any_length():
    words, packed, added = sound(2**19 + 7, modulus=2**20), NarrowWords(2**19 + 7), 0
    for stop in (1000, 2**18, 2**18 + 1, len(words)):
        packed.add(words[added:stop])
        assert packed.duplicates() == stop - np.count_nonzero(np.bincount(words[:stop]))
        added = stop


def test_anderson_darling_is_safe_for_a_single_value():
    for value in (1e-3, 1e-10):
        assert anderson_darling_outcome(np.array([value]), "").log_p >= math.log(2 * 2 * value)


@pytest.mark.parametrize(
    ("t", "radius"), [(2, 0.002), (3, 0.02), (5, 0.05), (9, 0.15), (16, 0.26), (16, 0.34)]
)
def test_close_distances_equal_a_k_d_trees(t, radius):
    points = sound(1500 * t, t).reshape(-1, t)
    reach = int(radius * 2**32)
    pairs = spatial.KDTree(points, boxsize=2**32).query_pairs(reach, np.inf, output_type="ndarray")
    apart = (points[pairs[:, 0]] - points[pairs[:, 1]]).view(np.int32).astype(np.int64)
    assert len(pairs) > 5
    assert close_distances(points, reach).tolist() == sorted(np.abs(apart).max(axis=1))


@pytest.mark.parametrize("shared", [0, 9, 20, 32])
def test_longest_match_equals_brute_force(shared):
    points = sound(4 * 300, shared).reshape(-1, 4)
    points[7] = points[200] ^ (2**32 - 1 >> shared)
    differences = (int((a ^ b).max()) for a, b in itertools.combinations(points, 2))
    assert longest_match(points, 1, 32) == 32 - min(differences).bit_length()


def test_points_that_crowd_on_one_axis_fail_without_a_long_search():
    words = sound(2_000_000)
    words[::2] = 5
    found = outcomes("close-pairs", words, t=2)
    assert found[0].log_p < -200
    assert "1,000,000 pairs of bits 31 to 0" in found[0].summary


def test_points_on_a_grid_have_no_close_pairs():
    grid = np.array(list(itertools.product(range(0, 2**32, 2**26), repeat=2))).ravel()
    assert outcomes("close-pairs", grid, t=2)[0].log_p < -200
    match = outcome("bit-match", grid, t=2)
    assert match.log_p < -200
    assert "at most 6 leading bits" in match.summary


def test_ties_in_few_bits_do_not_fail_the_run_lengths():
    found = outcome("run-lengths", sound(2**25), n=2**25, s=12)
    assert found.log_p > math.log(1e-3)
    assert found.log_p > found.log_p_shown


def test_too_many_ties_skip_the_permutations():
    with pytest.raises(Skip, match="tie too often"):
        outcome("permutations", sound(10), n=10**9, s=12, t=3)


@pytest.mark.parametrize(
    ("family", "parameters", "named"),
    [
        ("overlapping-serial", {"s": 3, "t": 2}, "overlapping pairs of bits 31 to 29 do not fit"),
        ("run-lengths", {"down": True}, "runs down in bits 31 to 0 do not fit"),
        ("permutations", {"t": 4}, "orders within groups of 4 values of bits 31 to 0 do not fit"),
    ],
)
def test_flaws_name_what_was_counted(family, parameters, named):
    assert named in outcome(family, sticky(), **parameters).flaw


def test_figures_count_the_orders_and_runs_that_occur():
    words = np.tile([20, 30, 10], 6000)
    (orders,) = outcome("permutations", words, t=3).figures
    assert dict(zip(orders["labels"], orders["observed"], strict=True))["231"] == 6000
    (runs,) = outcome("run-lengths", words).figures
    assert runs["observed"] == [1, 1, 5999, 0, 0, 0]
    (spread,) = anderson_darling_outcome(np.linspace(0.01, 0.09, 100), "Values").figures
    assert spread["observed"] == [50, 50] + [0] * 18
