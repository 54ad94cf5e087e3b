"""Runs a battery on a stream: the first pass, then retests on fresh data."""

import functools
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import ENDLESS
from rngaudit.core._stream import Stream
from rngaudit.engine._battery import Battery
from rngaudit.engine._doubling import History, OnLook, run_doubling
from rngaudit.engine._feed_in_turn import OnLine, feed_in_turn
from rngaudit.engine._feed_together import feed_together
from rngaudit.engine._judge import Judged
from rngaudit.engine._tape import BLOCK_WORDS, Progress, Tape
from rngaudit.engine._threads import finish, thread_pool, worker_count
from rngaudit.engine._trace_causes import traced
from rngaudit.engine._trial import Trial, longest_first

_SAMPLE_SIZE = 3000


@dataclass(frozen=True)
class Run:
    judged: list[Judged]
    words: int
    bits: int
    sample: list[float]
    notes: list[str]
    history: History | None  # for an open-ended battery
    interrupted: bool  # by Ctrl-C
    partial: bool  # interrupted, or the input ended before a sequential battery did
    arrived: int  # the words read, and those after them that were asked for as ``min_words``


def run_battery(
    stream: Stream,
    battery: Battery,
    *,
    alpha: float,
    jobs: int | None = None,
    max_words: int | None = None,
    spare_bytes: int = 0,
    min_words: int = 0,
    progress: Progress | None = None,
    on_look: OnLook | None = None,
    on_line: OnLine | None = None,
) -> Run:
    """Each line of the battery gets an equal share of ``alpha``."""
    open_ended = battery.mode == "open-ended"
    workers, pool = worker_count(jobs), thread_pool(jobs, interruptible=open_ended)
    history = None
    try:
        limit = min(battery.max_words, ENDLESS if max_words is None else max_words)
        tape = Tape(stream, limit, progress, spare_bytes if limit == max_words else 0)
        level = alpha / len(battery.entries)
        trials = [Trial(entry, tape.origin, level) for entry in battery.entries]
        # The cycle check needs no more than the opening to fail a constant stream.
        watched = any(entry.family == "cycle" for entry in battery.entries)
        constant = watched and battery.mode != "sequential" and tape.stop_if_constant()
        if open_ended:
            history = run_doubling(trials, tape, pool, workers, stream.word_bytes, on_look)
            interrupted = history.interrupted
        else:
            one_pass = functools.partial(
                _one_pass, tape=tape, pool=pool, workers=workers, mode=battery.mode
            )
            interrupted = one_pass(trials, on_line=on_line)
            suspects = [trial for trial in trials if trial.suspect and not interrupted]
            for trial in suspects:
                trial.begin_retest()
            interrupted |= one_pass(suspects)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    words = tape.position
    notes = []
    if constant:
        notes.append(f"Reading stopped after {tape.limit:,} words, as they were all the same.")
    judged = traced([item for trial in trials for item in trial.judged])
    starved = any("needs_words" in item.finding.details for item in judged)
    return Run(
        judged=judged,
        words=words,
        bits=tape.origin.bits,
        sample=np.round(tape.opening[:_SAMPLE_SIZE].uniforms, 12).tolist(),
        notes=notes,
        history=history,
        interrupted=interrupted,
        partial=interrupted or (starved and battery.mode == "sequential"),
        arrived=min_words if interrupted else read_on(tape, stream, min_words),
    )


def read_on(tape: Tape, stream: Stream, words: int) -> int:
    """Skip to position ``words``, past the tape's limit if need be. Returns how far it got."""
    while tape.position < words and len(tape.take(words - tape.position)):
        pass
    position = tape.position
    while position < words and (count := len(stream.read(min(words - position, BLOCK_WORDS)))):
        position += count
    return position


def _one_pass(
    trials: list[Trial],
    tape: Tape,
    pool: Executor,
    workers: int,
    mode: str,
    on_line: OnLine | None = None,
) -> bool:
    """Returns whether Ctrl-C cut the pass short."""
    if mode == "sequential":
        planned = sum(trial.check.typical for trial in trials if trial.appetite)
    else:
        planned = max((trial.check.typical for trial in trials if trial.appetite), default=0)
    tape.expected = min(tape.limit, tape.position + planned)
    if mode == "sequential":
        return feed_in_turn(trials, tape, pool, workers, on_line)
    finish(feed_together(trials, tape, pool, workers))
    finish([pool.submit(trial.close) for trial in longest_first(trials)])
    return False
