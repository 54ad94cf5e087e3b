"""The parallel streams of one source: one at a time, or interleaved."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from rngaudit.checks._base import ENDLESS, Skip
from rngaudit.core._block import Block, Origin
from rngaudit.core._errors import InputError
from rngaudit.core._stream import Stream, Words, word_dtype

_CHUNK = 2**16


def stream_name(index: int) -> str:
    return f"s{index + 1}"


@dataclass(frozen=True)
class Siblings:
    """Streams with a common modulus. Each is read on its own, as a parallel task would."""

    opener: Callable[[int], Stream]
    count: int
    modulus: int
    limit: int = ENDLESS  # the words that may be read from each
    start: int = 0  # the words that an earlier look has used

    @staticmethod
    def of(opener: Callable[[int], Stream], count: int, max_bytes: int | None = None) -> "Siblings":
        moduli, word_bytes = [], 1
        for index in range(count):
            with opener(index) as stream:
                moduli.append(stream.modulus)
                word_bytes = max(word_bytes, stream.word_bytes)
        limit = ENDLESS if max_bytes is None else max_bytes // word_bytes // count
        return Siblings(opener, count, _common_modulus(moduli), limit)

    def after(self, words: int) -> "Siblings":
        return replace(self, start=self.start + words)

    def open(self, index: int) -> Stream:
        stream = self.opener(index)
        return stream if stream.modulus == self.modulus else _Narrowed(stream, self.modulus)

    def chunks(self, index: int, words: int) -> Iterator[Words]:
        """Up to ``words`` of one stream, a piece at a time."""
        with self._positioned(index) as stream:
            left = min(words, self.limit - self.start)
            while left > 0 and len(chunk := stream.read(min(left, _CHUNK))):
                left -= len(chunk)
                yield chunk

    def blocks(self, words: int, needed: int) -> list[Block]:
        """The same stretch of every stream. Each gets its own noise, or they would share it."""
        rows = []
        for index in range(self.count):
            with self._positioned(index) as stream:
                rows.append(stream.read(max(0, min(words, self.limit - self.start))))
        length = min(map(len, rows))
        if length < needed:
            raise Skip(f"Needs {needed:,} words of each stream and got {length:,}.")
        return [
            Block(row[:length], Origin(self.modulus, seed=index), self.start)
            for index, row in enumerate(rows)
        ]

    @contextmanager
    def _positioned(self, index: int) -> Iterator[Stream]:
        with self.open(index) as stream:
            for done in range(0, self.start, _CHUNK):
                stream.read(min(_CHUNK, self.start - done))
            yield stream


def _common_modulus(moduli: Sequence[int]) -> int:
    """A function's range is inferred from its values, so its streams may disagree on it."""
    if len(set(moduli)) == 1:
        return moduli[0]
    origins = [Origin(modulus) for modulus in moduli]
    if all(origin.binary for origin in origins):
        return 2 ** min(origin.bits for origin in origins)
    other = next(index for index, modulus in enumerate(moduli) if modulus != moduli[0])
    raise InputError(
        f"The streams seem to have different ranges: s1 takes {moduli[0]:,} values and "
        f"{stream_name(other)} takes {moduli[other]:,}. Give the range with --range or --bits."
    )


class _Narrowed(Stream):
    """The leading bits of a stream."""

    def __init__(self, whole: Stream, modulus: int) -> None:
        super().__init__(whole.name, modulus)
        self.notes, self.word_bytes = whole.notes, whole.word_bytes
        self._whole = whole
        self._shift = Origin(whole.modulus).bits - Origin(modulus).bits
        if self._shift:
            kept = Origin(modulus).bits
            self.notes.append(f"The streams differ in width, so their top {kept} bits were used.")

    def read(self, count: int) -> Words:
        return (self._whole.read(count) >> self._shift).astype(word_dtype(self.modulus))

    def close(self) -> None:
        self._whole.close()


class Interleaved(Stream):
    """One word from each stream in turn, until the shortest ends."""

    def __init__(self, streams: Sequence[Stream]) -> None:
        super().__init__(streams[0].name, streams[0].modulus)
        self.word_bytes = streams[0].word_bytes
        self._streams = streams
        self._unread: Words = np.empty(0, word_dtype(self.modulus))

    def read(self, count: int) -> Words:
        if (missing := count - len(self._unread)) > 0:
            rows = [stream.read(-(-missing // len(self._streams))) for stream in self._streams]
            length = min(map(len, rows))
            woven = np.array([row[:length] for row in rows]).T.ravel()
            self._unread = np.concatenate([self._unread, woven]) if len(self._unread) else woven
        values, self._unread = self._unread[:count], self._unread[count:]
        return values
