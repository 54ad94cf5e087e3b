"""Feeding every check the same words, on threads."""

from collections import deque
from collections.abc import Sequence
from concurrent.futures import Executor, Future
from typing import Any

from rngaudit.checks._base import ENDLESS, BlockCheck
from rngaudit.checks._fields import SplitCheck
from rngaudit.core._block import Block
from rngaudit.engine._tape import Tape
from rngaudit.engine._threads import worker_count
from rngaudit.engine._trial import Trial

# Each block in flight can keep a core busy for every check that is split by block.
_BLOCKS_AHEAD = min(max(worker_count(None) // 4, 2), 16)

_Feed = Future[tuple[int, bool]]  # the words used, and whether the check has had enough


def _feed_after(earlier: _Feed | None, check: BlockCheck, block: Block) -> tuple[int, bool]:
    if earlier:
        earlier.result()  # the pool is first in, first out, so it has started already
    return 0 if check.done else check.feed(block), check.done


def _feed_split(
    earlier: _Feed | None, check: SplitCheck[Any], block: Block, left: int
) -> tuple[int, bool]:
    """Digest the whole groups without waiting for the blocks before. ``left`` words are wanted."""
    block, group = block[:left], check.group_words
    begin = min((left - check.wanted) % group, len(block))
    end = len(block) - (len(block) - begin) % group
    if begin == end:
        return _feed_after(earlier, check, block)
    digest = check.digest(block[begin:end])
    if earlier:
        earlier.result()
    if begin:
        check.feed(block[:begin])
    check.merge(digest)
    check.seen += end - begin
    if end < len(block):
        check.feed(block[end:])
    return len(block), check.done


def _submit(
    pool: Executor, earlier: _Feed | None, check: BlockCheck, block: Block, end: int
) -> _Feed:
    if isinstance(check, SplitCheck):
        return pool.submit(_feed_split, earlier, check, block, end - block.offset)
    return pool.submit(_feed_after, earlier, check, block)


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
        end = min(max(ends.values(), default=0), until)
        block = tape.take(max(end - tape.position, 0))
        if len(block):
            feeds = {
                trial: _submit(pool, feeds.get(trial), trial.check, block, ends[trial])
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
