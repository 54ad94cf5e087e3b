"""The forms of a block are uniform whatever the modulus, and depend on position alone."""

import math

import numpy as np
import pytest
from harness import outcome, sound
from scipy import stats

from rngaudit.core._block import Block, Origin


@pytest.mark.parametrize("modulus", [2, 6, 1000, 2**16, 10**6, 2**31 - 1, 10**18, 2**64])
def test_forms_are_uniform_and_ignore_cuts(modulus):
    block = Block(sound(100_000, modulus=modulus), Origin(modulus, 1))
    assert stats.kstest(block.uniforms, "uniform").pvalue > 1e-6
    assert stats.chisquare(np.bincount((block.words & 1).astype(int))).pvalue > 1e-6
    assert np.array_equal(block[777:].uniforms, block.uniforms[777:])
    assert np.array_equal(block[777:].words, block.words[777:])


def test_words_that_the_modulus_lacks_come_as_often_as_they_are_due():
    modulus, zeros = 2**32 - 1024, np.zeros(2**23 + 5, np.uint32)
    offsets = range(0, 100 * len(zeros), len(zeros))
    blocks = (Block(zeros, Origin(modulus, 1), offset).words for offset in offsets)
    added = np.concatenate([words[words > 0] for words in blocks])
    assert stats.binomtest(len(added), 100 * len(zeros), 2**-22).pvalue > 1e-6
    assert added.min() >= modulus
    assert not zeros.any()


def test_birthday_spacings_stay_calibrated_over_many_samples():
    found = outcome("birthday-spacings", sound(2**23), n=290, s=10, t=2, every=580)
    assert found.details["expected"] > 50_000
    assert found.log_p > math.log(1e-6)
