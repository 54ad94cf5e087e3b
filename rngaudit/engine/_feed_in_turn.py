"""Feeding each check its own stretch of the stream."""

from collections.abc import Sequence
from concurrent.futures import Executor, Future

from rngaudit.checks._base import TooLittleData
from rngaudit.engine._tape import Tape
from rngaudit.engine._trial import Trial


def feed_in_turn(trials: Sequence[Trial], tape: Tape, pool: Executor) -> list[Future[None]]:
    """Give each trial its own stretch, while the pool closes the ones before it.

    A trial whose stretch is cut short is skipped: its p-value would not be the battery's.
    """
    closings = []
    needed = 0
    for trial in trials:
        needed = max(needed, tape.position) + (trial.check.typical if trial.appetite else 0)
        while trial.appetite and len(block := tape.take(trial.appetite)):
            tape.give_back(block[trial.check.feed(block) :])
        if trial.appetite:
            trial.skip(TooLittleData(max(needed, tape.position * 101 // 100), tape.position))
        else:
            needed = tape.position
        closings.append(pool.submit(trial.close))
    return closings
