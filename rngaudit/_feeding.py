"""Moving blocks from a tape into checks, on threads."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from numbers import Integral
from typing import Any

from rngaudit._block import Block
from rngaudit._errors import InputError
from rngaudit._tape import Tape
from rngaudit._trial import Trial
from rngaudit.checks._base import ENDLESS, Check, TooLittleData

BLOCK_WORDS = 2**20
_BLOCKS_AHEAD = 2

_Feed = Future[tuple[int, bool]]  # the words used, and whether the check has had enough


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


def _feed_after(earlier: _Feed | None, check: Check, block: Block) -> tuple[int, bool]:
    if earlier:
        earlier.result()  # the pool is first in, first out, so it has started already
    return 0 if check.done else check.feed(block), check.done


def feed_together(
    trials: Sequence[Trial], tape: Tape, pool: Executor, until: int = ENDLESS
) -> list[Future[None]]:
    """Give every trial the same words, up to position ``until``.

    The caller's thread reads a little ahead, so that the pool never runs dry. A trial that has
    had enough is closed on the pool; the futures of those closings are returned.
    """
    closings = [pool.submit(trial.close) for trial in trials if not trial.appetite]
    ends = {trial: tape.position + trial.appetite for trial in trials if trial.appetite}
    in_flight: deque[tuple[Block, dict[Trial, _Feed]]] = deque()
    feeds: dict[Trial, _Feed] = {}
    unused = []
    while True:
        end = min(max(ends.values(), default=0), until, tape.position + BLOCK_WORDS)
        block = tape.take(max(end - tape.position, 0))
        if len(block):
            feeds = {
                trial: pool.submit(_feed_after, feeds.get(trial), trial.check, block)
                for trial in ends
                if ends[trial] > block.offset
            }
            in_flight.append((block, feeds))
        while len(in_flight) > (_BLOCKS_AHEAD if len(block) else 0):
            fed, results = in_flight.popleft()
            used = max(feed.result()[0] for feed in results.values())
            if used < len(fed):
                unused.append(fed[used:])
            for trial, feed in results.items():
                if feed.result()[1] and trial in ends:
                    del ends[trial]
                    closings.append(pool.submit(trial.close))
        if not len(block):
            break
    for block in reversed(unused):
        tape.give_back(block)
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
