import math

import numpy as np
import pytest
from harness import outcomes, sound
from scipy import stats

from rngaudit import LCG, generator


@pytest.mark.parametrize("modulus", [2, 6, 1000, 2**31 - 1, 2**64])
def test_counts_and_p_values_agree_with_plain_loops_and_scipy(modulus):
    values = sound(60_007, 7, modulus)
    found = outcomes("joint-events", values, modulus, cuts=[5, 6, 1000, 31_111])
    for size, odds, outcome in zip((2, 3, 4), (20, 5, 2), found, strict=True):
        width = max(modulus // odds, 1)
        trials = values[:60_000].reshape(-1, size).tolist()
        low = sum(max(trial) < width for trial in trials)
        high = sum(min(trial) >= modulus - width for trial in trials)
        assert outcome.details["counts"] == {"lowest": low, "highest": high}
        law = stats.binom(len(trials), (width / modulus) ** size)
        smallest = min(min(law.cdf(count), law.sf(count - 1)) for count in (low, high))
        assert math.exp(outcome.log_p) == pytest.approx(min(1, 4 * smallest))
        event = outcome.details["joint_event"]
        interval = stats.binomtest(event["count"], len(trials)).proportion_ci(0.999)
        assert event["interval"] == pytest.approx(np.multiply(interval, len(trials)))


@pytest.mark.parametrize(("name", "count", "rejected"), [("randu", 402, True), ("lgm", 86, False)])
def test_three_parts_in_ten_million_trials(name, count, rejected):
    source = generator(name)
    _, triples, _ = outcomes("joint-events", source.integers(30_000_000), source.modulus)
    assert triples.summary == (
        "In 10,000,000 trials, three successive values all fall in the lowest 1/50 of the range "
        f"{count} times, where chance gives 80."
    )
    assert (triples.log_p < math.log(1e-4)) == rejected


def test_an_event_that_never_happens_is_caught_too():
    source = LCG(a=21, c=2**31 + 1, m=2**32)  # a low value is followed by one near the middle
    pairs, _, _ = outcomes("joint-events", source.integers(1_500_000))
    assert "lowest 1/100 of the range 0 times, where chance gives 75" in pairs.summary
    assert pairs.log_p < math.log(1e-12)


def test_a_flaw_at_the_high_end_alone_is_named():
    values = sound(600_000)
    high = np.flatnonzero(values[:-1] > 0.999 * 2**32)
    values[high + 1] = values[high] - 1
    pairs, _, _ = outcomes("joint-events", values)
    assert "two successive values all fall in the highest 1/100" in pairs.summary
    assert pairs.log_p < math.log(1e-12)
