"""The runner: budgets, retests, order of reading, and the open-ended mode."""

import math

import numpy as np
import pytest
import specimens
from harness import sound

import rngaudit
from rngaudit.checks._base import Outcome
from rngaudit.checks._registry import check_class
from rngaudit.core._stream import ArrayStream
from rngaudit.engine import _tape
from rngaudit.engine._battery import Battery, Entry, load_battery
from rngaudit.engine._judge import judge, rejudge
from rngaudit.engine._runner import run_battery
from rngaudit.engine._verdict import conclude

COIN = Entry("coin", "runs-median", {"n": 10_000})


def run(words, *entries, mode="together", alpha=1e-6, **options):
    battery = Battery("test", entries, mode=mode)
    return run_battery(ArrayStream("test", 2**32, words), battery, alpha=alpha, **options)


def with_changes(changes):
    """10,000 words whose top bit changes this often; 4,999.5 is the mean and 50 the deviation."""
    flips = np.random.default_rng(1).permutation(9999) < changes
    return sound(10_000) >> 1 | (np.cumsum([0, *flips]) % 2 << 31).astype(np.uint32)


@pytest.mark.parametrize(
    ("stretches", "status", "words"),
    [
        ([5000, 5400], "pass", 10_000),
        ([5400, 5000], "fail", 10_000),
        ([5210], "suspect", 10_000),
        ([5210, 5000], "pass", 20_000),
        ([5210, 5210], "fail", 20_000),
    ],
)
def test_a_suspect_is_retested_on_fresh_data_only(stretches, status, words):
    found = run(np.concatenate([with_changes(count) for count in stretches]), COIN)
    assert (found.judged[0].finding.status, found.words) == (status, words)


def test_two_looks_stay_within_the_level():
    level, grid = 1e-5, np.linspace(-30, 0, 241)
    mass = np.diff(np.exp(grid))
    middles = (grid[1:] + grid[:-1]) / 2
    failing = 0.0
    for first, weight in zip(middles, mass, strict=True):
        judged = judge(check_class("gap")(), Outcome(summary="", log_p=first), level, 1)
        ends = [rejudge(judged, Outcome(summary="", log_p=second)) for second in middles]
        failing += weight * mass[[end.finding.status == "fail" for end in ends]].sum()
    assert level / 2 < failing <= level


def test_the_whole_battery_keeps_to_alpha():
    battery, alarms = load_battery("classic"), 0
    for seed in range(150):
        stream = ArrayStream("test", 2**32, sound(2000, seed))
        alarms += conclude(run_battery(stream, battery, alpha=0.1, jobs=1).judged)[0] == "fail"
    assert alarms <= 15


@pytest.mark.parametrize("mode", ["together", "sequential", "open-ended"])
def test_results_depend_on_neither_blocks_nor_threads(mode, monkeypatch):
    entries = (
        Entry("gap", "gap", {"n": 5000, "s": 4}),
        Entry("coupons", "coupon-collector", {"n": 1000}),
        Entry("poker", "poker", {"n": 999, "k": 7}),
        COIN,
    )
    words = sound(400_000)
    expected = run(words, *entries, mode=mode, jobs=1)
    monkeypatch.setattr(_tape, "BLOCK_WORDS", 7919)
    found = run(words, *entries, mode=mode, jobs=3)
    assert (found.judged, found.words) == (expected.judged, expected.words)


def test_standard_reads_no_more_than_its_limit():
    asked, bits = [], np.random.SFC64(1)

    def rarely_small(size):  # starves the gap check, which would read on
        asked.append(size)
        words = (bits.random_raw(size) >> 32).astype(np.uint32)
        return np.where(words % 16 == 0, words, words | 1 << 26)

    assert rngaudit.audit(rarely_small).verdict == "fail"
    assert 2**25 < sum(asked) <= 2**26


def test_a_constant_stream_ends_at_once():
    result = rngaudit.audit(lambda size: np.full(size, 3_000_000_000, np.uint32))
    assert (result.verdict, result.words) == ("fail", 4096)
    assert "repeats after 1 word" in result.reason


def test_smallcrush_fails_a_constant_stream():
    constant = np.full(10**7, 3_000_000_000, np.uint32)
    assert rngaudit.audit(constant, battery="smallcrush").verdict == "fail"


def test_no_verdict_when_no_check_can_run():
    with pytest.raises(rngaudit.InputError, match=r"No check could run.*Needs 4 words and got 3"):
        rngaudit.audit(sound(3), bits=32)


def test_deep_says_how_far_it_passed():
    result = rngaudit.audit("sfc64", battery="deep", max_bytes="10MiB")
    assert (result.verdict, result.partial) == ("pass", False)
    assert result.reason.startswith("Passed up to 10,485,760 bytes")
    assert result.figures[0]["x"] == [2**19, 2**20, 2**21, 2**22, 2**23, 10 * 2**20]


def test_deep_stops_where_it_first_fails():
    result = rngaudit.audit(specimens.biased_bit(5, 0.004)(2**23, 1), battery="deep")
    assert result.verdict == "fail"
    assert result.details["failed_at_bytes"] == 2 * result.details["passed_bytes"] < 2**25
    assert "bit 5 is 1 in 50." in result.reason


def test_deep_divides_a_level_among_its_looks():
    found = run(sound(2**18), Entry("bits", "bit-frequency", {}), COIN, mode="open-ended")
    assert [item.level for item in found.judged] == pytest.approx([0.5e-6 / 48, 0.5e-6], abs=1e-15)
    assert math.log2(2**62 / 2**16) + 2 <= 48


def test_deep_keeps_what_it_has_when_interrupted():
    bits, given = np.random.SFC64(1), []

    def interrupted(size):
        if sum(given) > 2**19:
            raise KeyboardInterrupt
        given.append(size)
        return bits.random_raw(size)

    result = rngaudit.audit(interrupted, battery="deep")
    assert (result.verdict, result.partial) == ("pass", True)
    assert 2**19 <= result.words <= sum(given)
