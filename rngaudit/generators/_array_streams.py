"""Streams that need numpy and no compiler."""

import numpy as np

from rngaudit.core._stream import Stream, Words, word_dtype

_LAG_SCALE = 256


class RawStream(Stream):
    def __init__(self, name: str, modulus: int, source: np.random.BitGenerator) -> None:
        super().__init__(name, modulus)
        self._source = source

    def read(self, count: int) -> Words:
        return self._source.random_raw(count).astype(word_dtype(self.modulus), copy=False)


class DifferenceStream(Stream):
    """``first - second`` modulo the first's modulus, which is the larger and below 2**32."""

    def __init__(self, first: Stream, second: Stream) -> None:
        super().__init__(first.name, first.modulus)
        self._first, self._second = first, second

    def read(self, count: int) -> Words:
        first, second = self._first.read(count), self._second.read(count)
        return first - second + (first < second) * np.uint32(self.modulus)


class TauswortheStream(Stream):
    """Words of the bits b[n] = b[n - short] xor b[n - long], given ``long`` earlier bits.

    Modulo 2, a recurrence still holds with its lags doubled. So the words obey it too, and with
    the lags scaled up, thousands of them come from one array operation.
    """

    def __init__(self, name: str, short: int, earlier_bits: list[int]) -> None:
        super().__init__(name, 2**32)
        long = len(earlier_bits)
        bits = _extend(np.array(earlier_bits, np.uint8), short, 32 * long)[long:]
        words = np.packbits(bits).view(">u4").astype(np.uint32)
        self._ahead = _extend(words, short, (_LAG_SCALE - 1) * long)
        self._short = short * _LAG_SCALE

    def read(self, count: int) -> Words:
        words = _extend(self._ahead, self._short, count)
        self._ahead = words[count:].copy()
        return words[:count]


def _extend(known: Words, short: int, count: int) -> Words:
    """``known`` and ``count`` more values; the long lag is the length of ``known``."""
    long = len(known)
    values = np.empty(long + count, known.dtype)
    values[:long] = known
    for start in range(long, len(values), short):
        new = values[start : start + short]
        np.bitwise_xor(values[start - short :][: len(new)], values[start - long :][: len(new)], new)
    return values
