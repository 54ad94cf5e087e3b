"""Runs a battery on a stream: the first pass, then retests on fresh data."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import ENDLESS
from rngaudit.core._stream import Stream
from rngaudit.engine._battery import Battery
from rngaudit.engine._doubling import History, OnLook, run_doubling
from rngaudit.engine._feed_in_turn import feed_in_turn
from rngaudit.engine._feed_together import feed_together
from rngaudit.engine._judge import Judged
from rngaudit.engine._tape import Progress, Tape
from rngaudit.engine._threads import finish, thread_pool
from rngaudit.engine._trial import Trial

_SAMPLE_SIZE = 3000


@dataclass(frozen=True)
class Run:
    judged: list[Judged]
    words: int
    bits: int
    sample: list[float]
    notes: list[str]
    history: History | None  # for an open-ended battery


def run_battery(
    stream: Stream,
    battery: Battery,
    *,
    alpha: float,
    jobs: int | None = None,
    max_words: int | None = None,
    progress: Progress | None = None,
    on_look: OnLook | None = None,
) -> Run:
    """Each line of the battery gets an equal share of ``alpha``."""
    open_ended = battery.mode == "open-ended"
    pool = thread_pool(jobs, interruptible=open_ended)
    history = None
    try:
        limit = min(battery.max_words, ENDLESS if max_words is None else max_words)
        tape = Tape(stream, limit, progress)
        level = alpha / len(battery.entries)
        trials = [Trial(entry, tape.origin, level) for entry in battery.entries]
        # The cycle check needs no more than the opening to fail a constant stream.
        watched = any(entry.family == "cycle" for entry in battery.entries)
        constant = watched and battery.mode != "sequential" and tape.stop_if_constant()
        if open_ended:
            history = run_doubling(trials, tape, pool, stream.word_bytes, on_look)
        else:
            _one_pass(trials, tape, pool, battery.mode)
            suspects = [trial for trial in trials if trial.suspect]
            for trial in suspects:
                trial.begin_retest()
            _one_pass(suspects, tape, pool, battery.mode)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    notes = []
    if constant:
        notes.append(f"Reading stopped after {tape.limit:,} words, as they were all the same.")
    return Run(
        judged=[item for trial in trials for item in trial.judged],
        words=tape.position,
        bits=tape.origin.bits,
        sample=np.round(tape.opening[:_SAMPLE_SIZE].uniforms, 12).tolist(),
        notes=notes,
        history=history,
    )


def _one_pass(trials: list[Trial], tape: Tape, pool: Executor, mode: str) -> None:
    if mode == "sequential":
        planned = sum(trial.check.typical for trial in trials if trial.appetite)
    else:
        planned = max((trial.check.typical for trial in trials if trial.appetite), default=0)
    tape.expected = min(tape.limit, tape.position + planned)
    feed = feed_in_turn if mode == "sequential" else feed_together
    finish(feed(trials, tape, pool))
    finish([pool.submit(trial.close) for trial in trials])
