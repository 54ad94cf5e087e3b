"""A stream read as blocks, with a limit and a way to hand back what no check took."""

from collections.abc import Callable

import numpy as np

from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Stream

Progress = Callable[[int, int | None], None]  # work done so far, and the total if it is known

BLOCK_WORDS = 2**20
_OPENING = 4096


class Tape:
    def __init__(
        self, stream: Stream, limit: int, progress: Progress | None = None, spare_bytes: int = 0
    ) -> None:
        """Reads at most ``limit`` words, and ``spare_bytes`` of the next as the input's tail."""
        self.origin = Origin(stream.modulus, stream.seed, stream.generator, stream.symbols)
        self.limit = limit
        self.position = 0
        self.expected: int | None = None  # for the progress bar
        self._stream = stream
        self._progress = progress
        self._spare_bits = 8 * spare_bytes
        self._read = 0
        self.opening = self._next(min(_OPENING, limit))
        self._returned = [self.opening]

    def _next(self, count: int) -> Block:
        block = Block(self._stream.read(count), self.origin, self._read)
        self._read += len(block)
        if len(block) < count:
            self.limit = self._read
            self.origin.tails[self._read] = self._stream.tail()
        elif self._read == self.limit and self._spare_bits:
            extra = Block(self._stream.read(1), self.origin, self._read)
            whole = np.unpackbits(extra.bit_stream)[: self.origin.bits]
            bits = whole if len(extra) else self._stream.tail()
            self.origin.tails[self._read] = bits[: self._spare_bits]
        return block

    def stop_if_constant(self) -> bool:
        """Under the null the opening is never constant, so this costs no false alarms.

        It reads a block further first, as a source may only be slow to start.
        """
        if len(self.opening) < _OPENING or np.ptp(self.opening.values):
            return False
        if count := min(BLOCK_WORDS, self.limit - self._read):
            later = self._next(count)
            if (later.values != self.opening.values[0]).any():
                self._returned.insert(0, later)
                return False
        self.limit = self._read = _OPENING
        return True

    def take(self, count: int) -> Block:
        """Up to ``count`` more words, and at most a block; none only at the end."""
        count = min(count, BLOCK_WORDS)
        pieces = []
        while count and self._returned:
            block = self._returned.pop()
            if len(block) > count:
                self._returned.append(block[count:])
            pieces.append(block[:count])
            count -= len(pieces[-1])
            if len(pieces[-1]) > _OPENING:  # too large to be worth copying into a longer block
                count = 0
        count = min(count, self.limit - self._read)
        if count > 0:
            pieces.append(self._next(count))
        taken = Block.join(pieces) if pieces else self.opening[:0]
        self.position += len(taken)
        if self._progress:
            self._progress(self.position, self.expected)
        return taken

    def give_back(self, block: Block) -> None:
        """Return the last words taken, which no check has used."""
        if len(block):
            self._returned.append(block)
            self.position -= len(block)
