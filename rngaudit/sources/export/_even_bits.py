"""Any stream as 32-bit words whose bits are all even, which is what dieharder takes a file for."""

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Stream, Words
from rngaudit.sources.text._dieharder import PACKING_COMMENT

_VALUES_AT_ONCE = 2**16


def is_nearly_binary(modulus: int) -> bool:
    """Whether the modulus is so near below a power of two that no test sees the difference."""
    return (2 ** (modulus - 1).bit_length() - modulus) << 22 <= modulus


def kept_modulus(modulus: int) -> int:
    """The range of the values that are written."""
    if is_nearly_binary(modulus):
        return min(modulus, 2**32)
    widths = range(1, min(modulus.bit_length(), 33))
    return 2 ** max(widths, key=lambda bits: bits * (modulus >> bits << bits))


def as_32_bit_words(stream: Stream) -> tuple[Stream, str]:
    """The words, and the comment from which a reader can restore narrower values."""
    words = _Packed(stream)
    return words, f"{PACKING_COMMENT.format(words.bits)}\n" * (words.bits < 32)


class _Packed(Stream):
    """The top bits of each value. A value beyond the last whole multiple of them is passed over."""

    def __init__(self, source: Stream) -> None:
        super().__init__(source.name, 2**32)
        modulus = source.modulus
        self.bits = (kept_modulus(modulus) - 1).bit_length()
        span = 2 ** (modulus - 1).bit_length() if is_nearly_binary(modulus) else modulus
        self._divisor = span >> self.bits
        self._source = source
        self._held = np.empty(0, np.uint8)

    def read(self, count: int) -> Words:
        held, size = [self._held], len(self._held)
        while size < 32 * count:
            values = self._source.read(min(_VALUES_AT_ONCE, (32 * count - size) // self.bits + 1))
            if not len(values):
                break
            tops = values.astype(np.uint64) // np.uint64(self._divisor)
            tops = tops[tops < 2**self.bits].astype(">u4")
            if not len(tops) and len(values) >= 1000:
                raise InputError(f"{self.name} is stuck at the top of its range. Audit it instead.")
            held.append(np.unpackbits(tops.view(np.uint8)).reshape(-1, 32)[:, -self.bits :].ravel())
            size += len(held[-1])
        bits, self._held = np.split(np.concatenate(held), [32 * min(count, size // 32)])
        return np.packbits(bits).view(">u4").astype(np.uint32)
