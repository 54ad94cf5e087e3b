"""Replication with second-level tests, for any check."""

import math

import numpy as np
import pytest
from harness import outcome, sound
from scipy import stats

import rngaudit
from rngaudit.checks._base import Outcome
from rngaudit.checks.laws._second_level import second_level
from rngaudit.checks.laws._tails import log_normal_two_sided


def audit(tmp_path, source, line, mode="sequential", **options):
    battery = tmp_path / "mine.toml"
    battery.write_text(f'mode = "{mode}"\ncheck = [{{ {line} }}]')
    return rngaudit.audit(source, battery=battery, **options)


def normals(scores, log_p=log_normal_two_sided):
    return [Outcome(summary="It is.", log_p=log_p(z), details={"z": z}) for z in scores]


@pytest.mark.parametrize("mode", ["sequential", "together"])
def test_chi_squares_add_up(tmp_path, mode):
    words = sound(40_000)
    line = 'name = "poker", n = 500, s = 4, k = 16, replications = 5'
    (found,) = audit(tmp_path, words, line, mode).findings
    singles = [outcome("poker", part, n=500, s=4, k=16) for part in np.split(words, 5)]
    total = sum(single.statistic for single in singles)
    freedom = 5 * singles[0].details["degrees_of_freedom"]
    assert (found.statistic, found.pvalue) == pytest.approx((total, stats.chi2.sf(total, freedom)))
    assert found.words == 40_000


def test_checks_of_open_length_get_the_same_words_in_every_mode(tmp_path):
    line = 'name = "gap", n = 3000, s = 3, replications = 7'
    results = [audit(tmp_path, "sfc64", line, mode, seed=1) for mode in ("sequential", "together")]
    assert results[0].findings == results[1].findings
    assert results[0].words == results[1].words


def test_a_bias_too_small_for_one_replication_fails_them_together(tmp_path):
    words = sound(200 * 4096)
    words[5::400] = words[::400][: len(words[5::400])]
    line = 'name = "collisions", n = 4096, s = 16, t = 1, replications = 200'
    result = audit(tmp_path, words, line)
    assert result.verdict == "fail"
    assert "200 replications" in result.reason
    assert "repeat an earlier one" in result.reason


@pytest.mark.parametrize("count", [2, 40])
def test_calibrated_under_the_null(count):
    rows = np.random.default_rng(1).normal(size=(1500, count))
    p = np.exp([second_level(normals(row)).log_p for row in rows])
    for level in (0.002, 0.02, 0.2):
        assert (p <= level).sum() <= stats.binom.isf(1e-6, len(rows), level)
    assert (p <= 0.5).mean() > 0.2


def test_extremes_that_cancel_still_fail():
    found = second_level(normals([9, -9]))
    assert math.exp(found.log_p_shown) == 0.5
    assert found.log_p < math.log(1e-30)


def test_an_untrusted_drift_is_shown_but_not_judged():
    found = second_level(normals([1.0] * 100, log_p=lambda z: 0.0))
    assert found.log_p_shown < math.log(1e-20)
    assert found.log_p == 0


def test_parts_take_their_place_in_the_label(tmp_path):
    line = 'name = "maximum-of-t", label = "Max {}, t = 6", n = 1000, replications = 2'
    findings = audit(tmp_path, "sfc64", line).findings
    assert [finding.check for finding in findings] == ["Max, t = 6", "Max AD, t = 6"]


def test_an_exact_check_keeps_its_decision(tmp_path):
    once, twice = (
        audit(tmp_path, "randu", f'name = "spectral", replications = {count}') for count in (1, 2)
    )
    assert twice.findings == once.findings


@pytest.mark.parametrize("count", ["0", "1001", "2.5", '"3"'])
def test_a_bad_count_is_refused(tmp_path, count):
    with pytest.raises(rngaudit.InputError, match="replications must be a whole number from 1 to"):
        audit(tmp_path, "sfc64", f'name = "gap", replications = {count}')
