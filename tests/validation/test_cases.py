"""Samplers with a known right answer. benchmarks/sampler_power.py runs them over many seeds."""

import re

import pytest
from validation import library_cases, more_cases, sampler_cases

import rngaudit

pytestmark = pytest.mark.filterwarnings("error")

# Defects too rare or too slight to show in 50,000 draws.
SIZES = {
    "clipped_above": 1_000_000,
    "scale_differs_by_call": 200_000,
    "truncated_below": 300_000,
    "exponential_cut_at_10": 300_000,
    "poisson_capped": 200_000,
    "one_outlier": 1_000_000,
    "rare_outliers": 200_000,
    "misses_the_end": 200_000,
    "byte_modulo_6": 400_000,
    "scaled_16_bits": 300_000,
    "rare_zero": 300_000,
    "rare_one": 300_000,
    "rare_atom_in_float32": 200_000,
    "rare_bernoulli_too_common": 300_000,
    "rare_bernoulli_never": 200_000,
    "skips_a_stretch": 300_000,
    "cached_value": 300_000,
    "scale_off_by_1_percent": 400_000,
    "rate_off_by_1_percent": 700_000,
    "clipped_against_reference": 700_000,
    "wide_against_reference": 700_000,
    "rare_infinity": 500_000,
    "rare_negative": 500_000,
    "sentinel_with_bare_cdf": 500_000,
    "student_for_normal": 200_000,
    "even_favoured_poisson": 200_000,
    "linked_sizes": 200_000,
    "cached_count": 200_000,
    "wrong_atom": 200_000,
    "wrong_letters": 100_000,
    "wrong_covariance": 200_000,
    "odd_against_reference": 200_000,
    "tiny_spread_too_wide": 100_000,
    "ziggurat_without_tail": 100_000,
    "rounded_uniform": 200_000,
    "unknown_letter": 200_000,
    "duplicated_rare_events": 200_000,
}


@pytest.mark.parametrize("name", sampler_cases.FAULTY)
def test_reference_faults_fail(name):
    assert rngaudit.validate(*sampler_cases.FAULTY[name]).verdict == "fail"


@pytest.mark.parametrize("name", sampler_cases.SOUND)
def test_reference_sound_samplers_pass(name, assert_distribution):
    assert assert_distribution(*sampler_cases.SOUND[name], size=100_000).verdict == "pass"


@pytest.mark.parametrize("name", more_cases.FAULTY)
def test_the_reason_names_the_fault(name):
    draw, target, phrase = more_cases.FAULTY[name]
    result = rngaudit.validate(draw, target, size=SIZES.get(name, 50_000))
    assert result.verdict == "fail"
    assert phrase in result.reason


@pytest.mark.parametrize("name", more_cases.SOUND)
def test_sound_samplers_pass_although_they_round(name, assert_distribution):
    assert assert_distribution(*more_cases.SOUND[name], size=20_000).verdict == "pass"


@pytest.mark.parametrize("name", library_cases.CASES)
def test_samplers_as_libraries_write_them(name):
    run, verdicts, says = library_cases.CASES[name]
    verdict, reason = library_cases.outcome(run, 1)
    assert verdict in verdicts
    assert re.search(says, reason)
