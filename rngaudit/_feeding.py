"""Moving blocks from a tape into checks, on threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from numbers import Integral
from typing import Any

from rngaudit._errors import InputError
from rngaudit._tape import Tape
from rngaudit._trial import Trial
from rngaudit.checks._base import ENDLESS, TooLittleData

BLOCK_WORDS = 2**20


def worker_count(jobs: int | None) -> int:
    if jobs is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if not isinstance(jobs, Integral) or not 1 <= jobs <= 1024:
        raise InputError(f"jobs is {jobs!r}. Give a whole number from 1 to 1024.")
    return int(jobs)


class _Inline(Executor):
    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(function(*args, **kwargs))
        return future


def thread_pool(jobs: int | None, *, interruptible: bool) -> Executor:
    """Ctrl-C reaches the main thread only, so a run that must survive it keeps checks off it."""
    workers = worker_count(jobs)
    return _Inline() if workers == 1 and not interruptible else ThreadPoolExecutor(workers)


def feed_together(
    trials: Sequence[Trial], tape: Tape, pool: Executor, until: int = ENDLESS
) -> list[Future[None]]:
    """Give every trial the same words, up to position ``until``.

    The caller's thread reads the next block while the pool works on this one. A trial that has
    had enough is closed on the pool; the futures of those closings are returned.
    """
    closings = [pool.submit(trial.close) for trial in trials if not trial.appetite]
    hungry = [trial for trial in trials if trial.appetite]

    def next_size(taken: int) -> int:
        appetite = max((trial.appetite for trial in hungry), default=0)
        return max(0, min(BLOCK_WORDS, appetite - taken, until - tape.position))

    block = tape.take(next_size(0))
    while hungry and len(block):
        size = next_size(len(block))
        feeds = []
        try:
            for trial in hungry:
                feeds.append(pool.submit(trial.check.feed, block))
            following = tape.take(size)
        finally:
            wait(feeds)
        used = max(feed.result() for feed in feeds)
        sated = [trial for trial in hungry if not trial.appetite]
        hungry = [trial for trial in hungry if trial not in sated]
        closings += [pool.submit(trial.close) for trial in sated]
        if not hungry:
            tape.give_back(following)
            tape.give_back(block[used:])
        block = following
    return closings


def feed_in_turn(trials: Sequence[Trial], tape: Tape, pool: Executor) -> list[Future[None]]:
    """Give each trial its own stretch, while the pool closes the ones before it.

    A trial whose stretch is cut short is skipped: its p-value would not be the battery's.
    """
    closings = []
    needed = 0
    for trial in trials:
        needed = max(needed, tape.position) + (trial.check.typical if trial.appetite else 0)
        while trial.appetite and len(block := tape.take(min(BLOCK_WORDS, trial.appetite))):
            tape.give_back(block[trial.check.feed(block) :])
        if trial.appetite:
            trial.skip(TooLittleData(max(needed, tape.position * 101 // 100), tape.position))
        else:
            needed = tape.position
        closings.append(pool.submit(trial.close))
    return closings


def finish(futures: Sequence[Future[None]]) -> None:
    for future in futures:
        future.result()
