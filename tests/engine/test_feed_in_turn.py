"""Sequential batteries: threads, announcements, interruption, short input and memory."""

import pytest
from harness import sound

from rngaudit import InputError
from rngaudit.core._stream import ArrayStream
from rngaudit.engine import _feed_in_turn, _memory, _tape
from rngaudit.engine._battery import Battery, Entry
from rngaudit.engine._runner import run_battery

WORDS = sound(400_000)
BATTERY = Battery(
    "mixed",
    (
        Entry("poker", "poker", {"n": 2000, "s": 4, "k": 15}),
        Entry("gap", "gap", {"n": 5000, "s": 3}, 2),
        Entry("maximum", "maximum-of-t", {"n": 3000, "t": 7}, 3),
        Entry("coupons", "coupon-collector", {"n": 2000, "s": 3}),
        Entry("collisions", "collisions", {"n": 9000, "s": 10, "t": 2}, 4),
    ),
    mode="sequential",
)


class Interrupted(ArrayStream):
    def read(self, count):
        values = super().read(count)
        if len(values) < count:
            raise KeyboardInterrupt
        return values


def run(words=WORDS, stream=ArrayStream, **options):
    return run_battery(stream("words", 2**32, words), BATTERY, alpha=1e-6, **options)


def findings(run):
    return [item.finding for item in run.judged]


@pytest.fixture
def small_blocks(monkeypatch):
    for module in (_tape, _feed_in_turn):
        monkeypatch.setattr(module, "BLOCK_WORDS", 1009)


@pytest.fixture(scope="module")
def whole():
    return run(jobs=1)


@pytest.mark.parametrize("jobs", [1, 2, 7])
def test_threads_blocks_and_memory_do_not_matter(whole, small_blocks, monkeypatch, jobs):
    monkeypatch.setattr(_memory, "_MOST_SHARED", 100_000 * jobs)
    again = run(jobs=jobs)
    assert (findings(again), again.words, again.partial) == (findings(whole), whole.words, False)


def test_each_line_is_announced_in_order(whole, small_blocks):
    ended = []
    run(jobs=3, on_line=ended.append)
    assert [finding for line in ended for finding in line.findings] == findings(whole)
    assert [(line.ended, line.lines) for line in ended] == [(n, 5) for n in range(1, 6)]
    assert ended[0].seconds_left > ended[-1].seconds_left == 0


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("stream", [ArrayStream, Interrupted])
@pytest.mark.parametrize(("words", "kept"), [(20_000, 0), (90_000, 1), (150_000, 2), (190_000, 4)])
def test_a_run_cut_short_keeps_its_results(whole, small_blocks, words, kept, stream, jobs):
    cut = run(WORDS[:words], stream, jobs=jobs)
    assert (cut.partial, cut.interrupted) == (True, stream is Interrupted)
    assert findings(cut)[:kept] == findings(whole)[:kept]
    assert [finding.status for finding in findings(cut)[kept:]] == ["skipped"] * (6 - kept)


def test_exactly_enough_words_make_a_whole_run(whole):
    assert findings(run(WORDS[: whole.words], jobs=2)) == findings(whole)


def test_too_little_memory_is_told_before_any_check_runs(monkeypatch):
    monkeypatch.setattr(_memory, "free_memory", lambda: 2**27)
    with pytest.raises(
        InputError, match=r"needs 0\.25 GiB .* 'collisions', and there is 0\.12 GiB"
    ):
        run(on_line=pytest.fail)
