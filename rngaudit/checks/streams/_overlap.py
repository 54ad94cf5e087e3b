"""Whether two streams are stretches of one sequence."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.streams._base import StreamsCheck
from rngaudit.checks.streams._siblings import Siblings, stream_name
from rngaudit.core._phrases import counted
from rngaudit.core._stream import Words, word_dtype
from rngaudit.results import _figures
from rngaudit.results._result import Figure

_MATCHED_BITS = 512
_HASHED_BITS = 48
_MULTIPLIER = 0x9E3779B97F4A7C15
_FILTER_BITS = 20
_LATE_ANCHOR = 1024  # for streams that merge after a run-in
_ALL_WORDS = 2**26
_SHORTEST_REACH, _LONGEST_REACH = 2**20, 2**24
_MOST_LISTED = 64
_WORDS_DRAWN = 24


@dataclass(frozen=True)
class _Landmark:
    """A few words of one stream, to be looked for in the others."""

    stream: int
    position: int
    reversed: bool
    words: Words


@dataclass(frozen=True, order=True)
class _Match:
    """follower[n] = leader[offset + n], or leader[offset - n] if reversed. Simplest first."""

    reversed: bool
    offset: int
    pair: tuple[int, int]
    leader: int
    follower: int
    start: int  # the follower's position from which this was seen

    def sentence(self) -> str:
        leader, follower = stream_name(self.leader), stream_name(self.follower)
        if self.reversed:
            return f"Stream {follower} is {leader} backwards: {self.formula()}."
        if not self.offset:
            return f"Streams {leader} and {follower} are identical."
        steps = counted(self.offset, "step")
        return (
            f"Streams {leader} and {follower} are one sequence offset by {steps}: {self.formula()}."
        )

    def formula(self) -> str:
        index = f"{self.offset}-n" if self.reversed else f"n+{self.offset}" if self.offset else "n"
        return f"{stream_name(self.follower)}[n] = {stream_name(self.leader)}[{index}]"


def _match(landmark: _Landmark, stream: int, position: int) -> _Match:
    pair = min(stream, landmark.stream), max(stream, landmark.stream)
    if landmark.reversed:
        offset = position + landmark.position + len(landmark.words) - 1
        return _Match(True, offset, pair, stream, landmark.stream, landmark.position)
    offset = position - landmark.position
    if offset > 0 or (offset == 0 and stream < landmark.stream):
        return _Match(False, offset, pair, stream, landmark.stream, landmark.position)
    return _Match(False, -offset, pair, landmark.stream, stream, position)


class _Finder:
    """Looks for all landmarks at once, by a hash of their first words."""

    def __init__(self, landmarks: list[_Landmark], modulus: int) -> None:
        hashed = math.ceil(_HASHED_BITS / math.log2(modulus))
        self._doublings = min((hashed - 1).bit_length(), len(landmarks[0].words).bit_length() - 1)
        self._by_hash: dict[int, list[_Landmark]] = {}
        self._filter = np.zeros(2**_FILTER_BITS, bool)
        for landmark in landmarks:
            key = int(self._hashes(landmark.words)[0])
            self._by_hash.setdefault(key, []).append(landmark)
            self._filter[key >> 64 - _FILTER_BITS] = True

    def _hashes(self, values: Words) -> Words:
        hashes = np.multiply(values, np.uint64(_MULTIPLIER), dtype=np.uint64)
        for level in range(self._doublings):
            factor = np.uint64(pow(_MULTIPLIER, 2**level, 2**64))
            hashes = hashes[: -(2**level)] * factor + hashes[2**level :]
        return hashes

    def search(self, values: Words, span: int) -> Iterator[tuple[_Landmark, int]]:
        hashes = self._hashes(values)[: max(0, len(values) - span + 1)]
        slots = (hashes >> np.uint64(64 - _FILTER_BITS)).view(np.int64)
        places = np.flatnonzero(self._filter[slots])
        keys, firsts = np.unique(hashes[places], return_index=True)
        for key, place in zip(keys.tolist(), places[firsts].tolist(), strict=True):
            for landmark in self._by_hash.get(key, ()):
                if np.array_equal(values[place : place + span], landmark.words):
                    yield landmark, place


@dataclass(kw_only=True)
class Overlap(StreamsCheck):
    """Whether 512 bits from the start of one stream occur within ``reach`` words of another.

    The p-value is the union bound over every landmark and every place where it was looked for.
    """

    name = "stream-overlap"
    meaning = (
        "Parallel tasks use the same numbers, so the simulation has far fewer independent "
        "samples than it counts, and its error bars are false."
    )

    reach: int | None = None  # by default as far as the number of streams allows
    matched_bits: int = _MATCHED_BITS

    def examine(self, siblings: Siblings) -> tuple[Outcome, int]:
        span = math.ceil(self.matched_bits / math.log2(siblings.modulus))
        reach = self.reach or min(
            max(_ALL_WORDS // siblings.count, _SHORTEST_REACH), _LONGEST_REACH
        )
        landmarks = _landmarks(siblings, span)
        finder = _Finder(landmarks, siblings.modulus)
        matches: dict[tuple[int, int], _Match] = {}
        lengths = [
            _scan(siblings, index, reach + span, span, finder, matches)
            for index in range(siblings.count)
        ]
        if not matches:
            summary = f"No stream runs into another within {counted(min(lengths) - span, 'step')}."
            return Outcome(summary=summary, statistic=0, log_p=0.0), max(lengths)
        log_p = math.log(len(landmarks) * sum(lengths)) - span * math.log(siblings.modulus)
        return _explain(sorted(matches.values()), min(0.0, log_p), siblings), max(lengths)


def _landmarks(siblings: Siblings, span: int) -> list[_Landmark]:
    blocks = siblings.blocks(_LATE_ANCHOR + span, 2 * span)
    late = len(blocks[0]) - span
    return [
        landmark
        for index, block in enumerate(blocks)
        for landmark in (
            _Landmark(index, 0, False, block.values[:span]),
            _Landmark(index, 0, True, block.values[:span][::-1]),
            _Landmark(index, late, False, block.values[late:]),
        )
    ]


def _scan(
    siblings: Siblings,
    index: int,
    words: int,
    span: int,
    finder: _Finder,
    matches: dict[tuple[int, int], _Match],
) -> int:
    """Add the simplest match of one stream with each other one, and return the words read."""
    seen = 0
    tail: Words = np.empty(0, word_dtype(siblings.modulus))
    for chunk in siblings.chunks(index, words):
        values = np.concatenate([tail, chunk])
        for landmark, place in finder.search(values, span):
            if landmark.stream != index:
                match = _match(landmark, index, seen - len(tail) + place)
                matches[match.pair] = min(match, matches.get(match.pair, match))
        seen += len(chunk)
        tail = values[max(0, len(values) - span + 1) :]
    return seen


def _explain(matches: list[_Match], log_p: float, siblings: Siblings) -> Outcome:
    summary = matches[0].sentence()
    if len(matches) > 1:
        pairs = math.comb(siblings.count, 2)
        summary = f"{summary[:-1]}; in all, {len(matches):,} of the {pairs:,} pairs overlap."
    listed = [
        {"streams": [m.leader + 1, m.follower + 1], "offset": m.offset, "reversed": m.reversed}
        for m in matches[:_MOST_LISTED]
    ]
    return Outcome(
        summary=summary,
        statistic=len(matches),
        log_p=log_p,
        clarity=Clarity.ROOT_CAUSE,
        details={"overlaps": listed},
        figures=[] if matches[0].reversed else [_aligned(matches[0], siblings)],
    )


def _aligned(match: _Match, siblings: Siblings) -> Figure:
    lines = {}
    for index, shift in ((match.leader, match.offset), (match.follower, 0)):
        label = f"{stream_name(index)}[n{f'+{shift}' if shift else ''}]"
        chunks = siblings.after(match.start + shift).chunks(index, _WORDS_DRAWN)
        lines[label] = np.concatenate([[], *chunks]) / float(siblings.modulus)
    length = min(map(len, lines.values()))
    return _figures.curves(
        "The two streams, lined up",
        ("n", "u"),
        match.start + np.arange(length),
        {label: line[:length] for label, line in lines.items()},
    )
