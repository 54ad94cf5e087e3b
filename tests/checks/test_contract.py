"""What holds for every check: calibration, independence of block size, and a planted defect."""

import math

import harness
import numpy as np
import pytest
from harness import outcomes, sound
from scipy import stats

from rngaudit.checks._base import Skip, TooLittleData
from rngaudit.checks._registry import all_checks, check_class

CASES = harness.cases()


def test_every_statistical_check_is_covered():
    assert {name for name in all_checks() if not name.startswith("nist-")} - set(CASES) == {
        "period",
        "spectral",
    }
    for name in all_checks():
        assert check_class(name).name == name
        assert check_class(name).meaning.endswith(".")


@pytest.mark.parametrize("family", CASES)
def test_calibrated_under_the_null(family):
    replicates = CASES[family].replicates
    words = 4 * harness.smallest_input(family)
    p = np.exp(harness.null_log_ps(family, words, replicates, np.random.default_rng(1)))
    assert len(p) == replicates
    for level in (0.01, 0.1, 0.5):
        assert (p <= level).sum(axis=0).max() <= stats.binom.isf(1e-6, replicates, level)
    if not CASES[family].searches:
        assert (p <= 0.5).mean(axis=0).min() > 0.2  # valid, but not by being useless


@pytest.mark.parametrize("family", CASES)
def test_catches_a_planted_defect(family):
    found = outcomes(family, CASES[family].defect(), **CASES[family].parameters)
    assert min(part.log_p for part in found) < math.log(1e-12)


@pytest.mark.parametrize("modulus", [2**32, 2**64, 10**6])
@pytest.mark.parametrize("family", CASES)
def test_block_size_does_not_matter(family, modulus):
    values = sound(30_000, 3, modulus)
    cuts = sorted({1, 2, 3, *np.random.default_rng(4).integers(4, 30_000, 40).tolist()})
    try:
        whole = outcomes(family, values, modulus, **CASES[family].parameters)
    except Skip:
        assert CASES[family].may_skip
        assert modulus != 2**32
        return
    assert outcomes(family, values, modulus, cuts=cuts, **CASES[family].parameters) == whole


@pytest.mark.parametrize("family", CASES)
def test_too_little_data_says_how_much_is_needed(family):
    with pytest.raises(TooLittleData, match=r"Needs [\d,]+ words and got 1\."):
        outcomes(family, sound(1), **CASES[family].parameters)
    assert outcomes(family, sound(harness.smallest_input(family)), **CASES[family].parameters)


@pytest.mark.parametrize("modulus", [2, 6, 256, 2**24, 2**31 - 1, 2**35, 10**18])
@pytest.mark.parametrize("family", CASES)
def test_sound_sources_of_any_modulus_pass(family, modulus):
    try:
        found = outcomes(family, sound(50_000, 5, modulus), modulus, **CASES[family].parameters)
    except Skip:
        assert modulus <= 256 or CASES[family].may_skip
    else:
        assert min(part.log_p for part in found) > math.log(1e-7)


@pytest.mark.parametrize("value", [0, 12345, 2**32 - 1])
@pytest.mark.parametrize("family", CASES)
def test_constant_words_give_a_number_or_a_skip(family, value):
    try:
        found = outcomes(family, np.full(20_000, value), **CASES[family].parameters)
    except Skip:
        assert CASES[family].may_skip
    else:
        assert all(part.log_p <= 0 for part in found)
