"""Feeding every check the same words, on threads."""

from collections import deque
from collections.abc import Sequence
from concurrent.futures import Executor, Future
from typing import Any

from rngaudit.checks._base import ENDLESS, BlockCheck
from rngaudit.checks._fields import SplitCheck
from rngaudit.core._block import Block
from rngaudit.engine._tape import Tape
from rngaudit.engine._trial import Trial, longest_first

# A task costs as much as a light check does on a block, so few cores get few tasks.
_LANES_PER_WORKER = 4

# Trials with their checks, which closing replaces, and the positions at which they end.
_Lane = list[tuple[Trial, BlockCheck, int]]
_Feed = Future[tuple[int, list[Trial]]]  # the most words used, and the trials that have had enough


def _feed_lane(earlier: _Feed | None, lane: _Lane, block: Block) -> tuple[int, list[Trial]]:
    _, first, end = lane[0]
    if len(lane) == 1 and isinstance(first, SplitCheck):
        used = _feed_split(earlier, first, block, end - block.offset)
    else:
        if earlier:
            earlier.result()  # the pool is first in, first out, so it has started already
        used = max(0 if check.done else check.feed(block) for _, check, _ in lane)
    return used, [trial for trial, check, _ in lane if check.done]


def _feed_split(earlier: _Feed | None, check: SplitCheck[Any], block: Block, left: int) -> int:
    """Digest the whole groups without waiting for the blocks before. ``left`` words are wanted."""
    block, group = block[:left], check.group_words
    begin = min((left - check.wanted) % group, len(block))
    end = len(block) - (len(block) - begin) % group
    digest = check.digest(block[begin:end]) if begin < end else None
    if earlier:
        earlier.result()
    if begin:
        check.feed(block[:begin])
    if begin < end:
        check.merge(digest)
        check.seen += end - begin
    if end < len(block):
        check.feed(block[end:])
    return len(block)


def feed_together(
    trials: Sequence[Trial], tape: Tape, pool: Executor, workers: int, until: int = ENDLESS
) -> list[Future[None]]:
    """Give every trial the same words, up to position ``until``.

    The caller's thread reads a little ahead, so that the pool never runs dry. A trial that has
    had enough is closed on the pool; the futures of those closings are returned.
    """
    closings = [pool.submit(trial.close) for trial in trials if not trial.appetite]
    ends = {trial: tape.position + trial.appetite for trial in trials if trial.appetite}
    for trial in ends:
        trial.check.first_word = tape.position - trial.check.seen
    lane_count = min(len(ends), _LANES_PER_WORKER * workers)
    lanes = [list(ends)[first::lane_count] for first in range(lane_count)]
    # Each block in flight can keep a core busy for every split check that has a lane to itself.
    blocks_ahead = min(max(workers // 4, 2), 16)
    in_flight: deque[tuple[Block, list[_Feed]]] = deque()
    feeds: dict[int, _Feed] = {}
    unused = []
    while True:
        end = min(max(ends.values(), default=0), until)
        block = tape.take(max(end - tape.position, 0))
        if len(block):
            hungry = (
                [
                    (each, each.check, ends[each])
                    for each in lane
                    if ends.get(each, 0) > block.offset
                ]
                for lane in lanes
            )
            feeds = {
                number: pool.submit(_feed_lane, feeds.get(number), lane, block)
                for number, lane in enumerate(hungry)
                if lane
            }
            in_flight.append((block, list(feeds.values())))
        while len(in_flight) > (blocks_ahead if len(block) else 0):
            fed, futures = in_flight.popleft()
            results = [future.result() for future in reversed(futures)]  # mostly one wait
            used = max(count for count, _ in results)
            if used < len(fed):
                unused.append(fed[used:])
            for trial in longest_first(one for _, full in results for one in full if one in ends):
                del ends[trial]
                closings.append(pool.submit(trial.close))
        if not len(block):
            break
    for block in reversed(unused):
        tape.give_back(block)
    return closings
