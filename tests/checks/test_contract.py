"""What holds for every check: calibration, independence of block size, and a planted defect."""

import math

import harness
import numpy as np
import pytest
import specimens
from harness import SMALL, outcomes, sound
from scipy import stats

from rngaudit.checks._base import Skip, TooLittleData
from rngaudit.checks._registry import CHECKS, check_class

N = 2**17
SLOW = {"hyperplanes", "lcg-recovery", "monte-carlo", "lagged-relation", "linear-complexity"}
# Under the null these find no candidate at all, so their p-value is nearly always 1.
SEARCHES = {"hyperplanes", "lcg-recovery", "lagged-relation", "cycle", "repeats"}


def skewed():
    return ((sound(N) / 2**32) ** 1.3 * 2**32).astype(np.uint32)


def sticky(share=0.2):
    """Uniform words, of which some repeat the one before."""
    words = sound(N)
    places = np.flatnonzero(np.random.default_rng(2).random(N) < share)[1:]
    words[places] = words[places - 1]
    return words


def specimen(name):
    return lambda: specimens.FLAWED[name](N, 1)


DEFECTS = dict.fromkeys(SMALL, sticky) | {
    "kolmogorov-smirnov": skewed,
    "anderson-darling": skewed,
    "chi-square": skewed,
    "monte-carlo": skewed,
    "maximum-of-t": skewed,
    "bit-frequency": lambda: specimens.biased_bit(13, 0.02)(N, 1),
    "lcg-recovery": specimen("lcg32"),
    "hyperplanes": specimen("lcg48"),
    "birthday-spacings": lambda: specimens.lcg(1664525, 1, 2**24)(N, 1),
    "lagged-relation": specimen("fibonacci-607-high"),
    "linear-complexity": specimen("xorwow"),
    "cycle": lambda: specimens.short_cycle(40_009)(N, 1),
    "collisions": lambda: specimens.short_cycle(6000)(N, 1),
    "random-walk": lambda: sticky(0.6),
}


def test_every_statistical_check_is_covered():
    assert set(CHECKS) - set(SMALL) == {"period", "spectral"}
    for name in CHECKS:
        assert check_class(name).name == name
        assert check_class(name).meaning.endswith(".")


@pytest.mark.parametrize("family", SMALL)
def test_calibrated_under_the_null(family):
    replicates = 100 if family in SLOW else 600
    words = 4 * harness.smallest_input(family)
    p = np.exp(harness.null_log_ps(family, words, replicates, np.random.default_rng(1)))
    assert len(p) == replicates
    for level in (0.01, 0.1, 0.5):
        assert (p <= level).sum(axis=0).max() <= stats.binom.isf(1e-6, replicates, level)
    if family not in SEARCHES:
        assert (p <= 0.5).mean(axis=0).min() > 0.2  # valid, but not by being useless


@pytest.mark.parametrize("family", SMALL)
def test_catches_a_planted_defect(family):
    found = outcomes(family, DEFECTS[family](), **SMALL[family])
    assert min(part.log_p for part in found) < math.log(1e-12)


@pytest.mark.parametrize("modulus", [2**32, 2**64, 10**6])
@pytest.mark.parametrize("family", SMALL)
def test_block_size_does_not_matter(family, modulus):
    values = sound(30_000, 3, modulus)
    cuts = sorted({1, 2, 3, *np.random.default_rng(4).integers(4, 30_000, 40).tolist()})
    whole = outcomes(family, values, modulus, **SMALL[family])
    assert outcomes(family, values, modulus, cuts=cuts, **SMALL[family]) == whole


@pytest.mark.parametrize("family", SMALL)
def test_too_little_data_says_how_much_is_needed(family):
    with pytest.raises(TooLittleData, match=r"Needs [\d,]+ words and got 1\."):
        outcomes(family, sound(1), **SMALL[family])
    assert outcomes(family, sound(harness.smallest_input(family)), **SMALL[family])


@pytest.mark.parametrize("modulus", [2, 6, 256, 2**24, 2**31 - 1, 2**35, 10**18])
@pytest.mark.parametrize("family", SMALL)
def test_sound_sources_of_any_modulus_pass(family, modulus):
    try:
        found = outcomes(family, sound(50_000, 5, modulus), modulus, **SMALL[family])
    except Skip:
        assert modulus <= 256
    else:
        assert min(part.log_p for part in found) > math.log(1e-7)


@pytest.mark.parametrize("value", [0, 12345, 2**32 - 1])
@pytest.mark.parametrize("family", SMALL)
def test_constant_words_give_a_number_or_a_skip(family, value):
    try:
        found = outcomes(family, np.full(20_000, value), **SMALL[family])
    except Skip:
        assert family == "gap"
    else:
        assert all(part.log_p <= 0 for part in found)
