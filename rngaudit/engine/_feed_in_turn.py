"""Feeding each check its own stretch of the stream.

The caller's thread only reads. The pool feeds the checks and closes them, so the next
replication or line is read while those before it are worked on. The pool is first in, first out:
a job may wait for an earlier one, which has always started.
"""

import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from typing import Any

from rngaudit.checks._base import BlockCheck, Skip, TooLittleData
from rngaudit.checks._fields import SplitCheck
from rngaudit.checks._replication import Replicated
from rngaudit.core._block import Block
from rngaudit.engine._memory import memory_budget
from rngaudit.engine._tape import BLOCK_WORDS, Tape
from rngaudit.engine._trial import Trial
from rngaudit.results._result import Finding

_MOST_BLOCKS_AHEAD = 16
_BLOCKS_AHEAD_OF_AN_OPEN_END = 2  # these may have to be given back
_WORDS_PER_BYTE_HELD = 0.5  # what a check holds it sorts, which takes as long as so many words

_Jobs = list[Future[Any]]


@dataclass(frozen=True)
class LineEnded:
    findings: list[Finding]
    ended: int  # lines so far, this one included
    lines: int
    seconds_left: float  # a rough estimate


OnLine = Callable[[LineEnded], None]


def _after(earlier: _Jobs, job: Callable[..., Any], *arguments: Any) -> Any:
    for future in earlier:
        future.result()
    return job(*arguments)


def _feed_unless_done(check: BlockCheck, block: Block) -> tuple[int, bool]:
    return 0 if check.done else check.feed(block), check.done


def _digest_and_merge(earlier: _Jobs, check: SplitCheck[Any], block: Block) -> None:
    _after(earlier, check.merge, check.digest(block))
    check.seen += len(block)


def _has_fixed_length(check: BlockCheck) -> bool:
    return all(getattr(type(check), key) is getattr(BlockCheck, key) for key in ("done", "feed"))


def _work(trial: Trial) -> float:
    """The time that a line will take, in that of reading a word."""
    if not trial.appetite:
        return 0.0
    rounds = trial.check.count if isinstance(trial.check, Replicated) else 1
    return trial.check.typical + rounds * trial.check.memory * _WORDS_PER_BYTE_HELD


class _Feeder:
    def __init__(
        self, trials: Sequence[Trial], tape: Tape, pool: Executor, workers: int, on_line: OnLine
    ) -> None:
        self._trials, self._tape, self._pool, self._on_line = trials, tape, pool, on_line
        self._budget = memory_budget(trials)
        self._blocks_ahead = min(workers + 2, _MOST_BLOCKS_AHEAD)
        self._work = [_work(trial) for trial in trials]
        self._began = time.monotonic()
        self._feeds: deque[Future[Any]] = deque()
        self._holders: deque[tuple[Future[Any], int]] = deque()  # jobs that end a check's memory
        self._closings: list[Future[None]] = []
        self._announced = 0

    def read(self) -> None:
        needed = 0
        for trial in self._trials:
            typical = trial.check.typical if trial.appetite else 0
            needed = max(needed, self._tape.position) + typical
            memory = trial.check.memory if trial.appetite else 0
            jobs, whole = self._feed_line(trial.check) if trial.appetite else ([], True)
            if whole:
                needed = self._tape.position
                closing = self._pool.submit(_after, jobs, trial.close)
            else:
                position = self._tape.position
                shortage = TooLittleData(max(needed, position * 101 // 100), position)
                closing = self._pool.submit(_after, jobs, trial.skip, shortage)
            self._closings.append(closing)
            self._holders.append((closing, memory))

    def announce(self, *, wait: bool) -> None:
        """Tell of the lines that have ended, in order."""
        for closing in self._closings[self._announced :]:
            if not (wait or closing.done()):
                return
            closing.result()
            findings = [item.finding for item in self._trials[self._announced].judged]
            self._announced = ended = self._announced + 1
            pace = (time.monotonic() - self._began) / max(sum(self._work[:ended]), 1)
            left = pace * sum(self._work[ended:])
            self._on_line(LineEnded(findings, ended, len(self._trials), left))

    def _feed_line(self, check: BlockCheck) -> tuple[_Jobs, bool]:
        """The jobs that must end before the line closes, and whether its stretch was whole."""
        if not isinstance(check, Replicated):
            return self._feed(check)
        settlings: _Jobs = []
        for index in range(check.count):
            replication, begin = check.fresh(), self._tape.position
            jobs, whole = self._feed(replication)
            check.seen += self._tape.position - begin
            if not whole:
                return settlings + jobs, False
            settlings.append(self._pool.submit(_after, jobs, check.settle, index, replication))
            self._holders.append((settlings[-1], check.memory))
        return settlings, True

    def _feed(self, check: BlockCheck) -> tuple[_Jobs, bool]:
        while self._holders and check.memory + sum(n for _, n in self._holders) > self._budget:
            self._holders.popleft()[0].result()
        check.first_word = self._tape.position
        return self._feed_fixed(check) if _has_fixed_length(check) else self._feed_open(check)

    def _feed_fixed(self, check: BlockCheck) -> tuple[_Jobs, bool]:
        group = check.group_words if isinstance(check, SplitCheck) else 1
        left = check.wanted
        last: _Jobs = []
        while left:
            block = self._take_groups(min(left, max(BLOCK_WORDS // group, 1) * group), group)
            if not len(block) or len(block) % group:
                return last, False
            left -= len(block)
            if isinstance(check, SplitCheck):
                last = [self._pool.submit(_digest_and_merge, last, check, block)]
            else:
                last = [self._pool.submit(_after, last, check.feed, block)]
            self._feeds += last
            while len(self._feeds) > self._blocks_ahead:
                self._feeds.popleft().result()
        return last, True

    def _feed_open(self, check: BlockCheck) -> tuple[_Jobs, bool]:
        """Feed a check that only knows from the words when it has had enough."""
        in_flight: deque[tuple[Block, Future[tuple[int, bool]]]] = deque()
        left, done, unused = check.wanted, False, []
        last: _Jobs = []
        while True:
            block = self._take(0 if done else left)
            if len(block):
                left -= len(block)
                last = [self._pool.submit(_after, last, _feed_unless_done, check, block)]
                in_flight.append((block, last[0]))
            while len(in_flight) > (_BLOCKS_AHEAD_OF_AN_OPEN_END if len(block) else 0):
                fed, feed = in_flight.popleft()
                used, done = feed.result()
                if used < len(fed):
                    unused.append(fed[used:])
            if not len(block):
                break
        for block in reversed(unused):
            self._tape.give_back(block)
        return [], done

    def _take(self, count: int) -> Block:
        self.announce(wait=False)
        return self._tape.take(count)

    def _take_groups(self, count: int, group: int) -> Block:
        """Up to ``count`` words, in whole groups unless the input ends."""
        pieces = [self._take(count)]
        while (missing := -sum(map(len, pieces)) % group) and len(pieces[-1]):
            pieces.append(self._take(missing))
        return Block.join([piece for piece in pieces if len(piece)] or pieces)


def feed_in_turn(
    trials: Sequence[Trial], tape: Tape, pool: Executor, workers: int, on_line: OnLine | None = None
) -> bool:
    """Give each trial its own stretch, and close it. Returns whether Ctrl-C cut the run short.

    A trial whose stretch is cut short is skipped: its p-value would not be the battery's.
    """
    feeder = _Feeder(trials, tape, pool, workers, on_line or (lambda ended: None))
    try:
        feeder.read()
        feeder.announce(wait=True)
    except KeyboardInterrupt:
        feeder.announce(wait=True)  # the lines that have all their words still count
        for trial in trials:
            if not trial.closed:
                trial.skip(Skip("The run was interrupted before this check ended."))
        return True
    return False
