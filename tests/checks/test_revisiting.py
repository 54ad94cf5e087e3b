"""Structure checks that look again later in the stream."""

import itertools
import math

import numpy as np
import pytest
from harness import sound
from scipy import stats

import rngaudit
from rngaudit.core._block import Block, Origin
from rngaudit.engine._battery import Entry

N = 2**17
LCG = np.cumprod(np.full(N, 69069, "u4"), dtype="u4")


def report(family, words, looks=2, cuts=(), **parameters):
    check = Entry(family, family, parameters, until=N, looks=looks).build()
    check.start(origin := Origin(2**32))
    for begin, end in itertools.pairwise([0, *cuts, len(words)]):
        check.feed(Block(words, origin)[begin:end])
    return check.report()[0]


def spliced(start, stop):
    words = sound(N)
    words[start:stop] = LCG[start:stop]
    return words


@pytest.mark.parametrize(
    ("family", "start", "stop", "looks", "where"),
    [
        ("lcg-recovery", 0, 4096, 2, "In the opening, but no longer at word 4,097, the values"),
        ("lcg-recovery", N - 999, N, 2, "In words 130,881 to 131,072, though not at the start"),
        ("lcg-recovery", 30_000, 40_000, 24, "In words 32,769 to 32,960"),
        ("lcg-recovery", 0, N, 2, "at the start and again from word 130,881"),
        ("hyperplanes", 0, 4096, 2, "In words 1 to 4,09"),
        ("hyperplanes", N // 2, N, 2, "In words 122,073 to 131,072"),
        ("linear-complexity", N // 2, N, 2, "though not at the start"),
    ],
)
def test_a_flaw_is_found_and_placed(family, start, stop, looks, where):
    parameters = {"hyperplanes": {"dimension": 4}, "linear-complexity": {"n": 2000}}.get(family, {})
    found = report(family, spliced(start, stop), looks, **parameters)
    assert found.log_p < math.log(1e-12)
    text = found.flaw or found.summary
    assert where in text
    assert stop - start == N or not ("always" in text or "period" in text)
    cuts = [1, 100, 4000, 32_800, 32_801, N - 100, N - 1]
    assert report(family, spliced(start, stop), looks, cuts, **parameters) == found


def test_the_p_value_is_bonferronis_over_the_windows():
    words = sound(5000)
    alone = [report("runs-median", part, n=100).log_p for part in (words[:100], words[-100:])]
    assert report("runs-median", words, n=100).log_p == pytest.approx(
        min(min(alone) + np.log(2), 0)
    )


def test_calibrated_under_the_null():
    logs = [report("runs-median", sound(3000, seed), 5, n=100).log_p for seed in range(400)]
    for level in (0.01, 0.1):
        assert np.sum(np.exp(logs) <= level) <= stats.binom.isf(1e-6, len(logs), level)


@pytest.mark.parametrize("lags", [(16, 17), (3, 20), (9, 23)])
def test_the_harm_rule_is_the_same_by_name_and_from_outputs(lags, tmp_path):
    name = "mrg:a{}=1,a{}=2,m=2**31-1".format(*lags)
    by_name = rngaudit.audit(name, only="spectral").verdict
    coefficients = [{lags[0]: 1, lags[1]: 2}.get(lag, 0) for lag in range(1, lags[1] + 1)]
    words = rngaudit.MRG(a=coefficients, m=2**31 - 1).stream(1).read(20_000)
    assert rngaudit.audit(words, only="hyperplanes").verdict == by_name == "fail"
