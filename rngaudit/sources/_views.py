"""A source seen by one half of each word, by both in turn, or with its bits reversed."""

import numpy as np

from rngaudit.core._block import Block, Origin
from rngaudit.core._errors import InputError, unknown_name
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Stream, Words, word_dtype

_VIEWS = {
    "high": "the high {half} bits of each word",
    "low": "the low {half} bits of each word",
    "interleaved": "the low {half} bits and then the high {half} bits of each word",
    "reversed": "the {bits} bits of each word in reverse order",
}
_SPELLINGS = {"both": "interleaved", "reverse": "reversed"}
_MOST_STEPS = 6


def checked_view(view: str) -> str:
    """Names between commas, which apply from left to right."""
    steps = [step.strip().lower() for step in str(view).split(",")]
    steps = [_SPELLINGS.get(step, step) for step in steps]
    for step in steps:
        if step not in _VIEWS:
            raise unknown_name("view", step, _VIEWS)
    if len(steps) > _MOST_STEPS:
        raise InputError(f"--view takes at most {_MOST_STEPS} names, as in low,reversed.")
    return ",".join(steps)


def viewed(stream: Stream, view: str) -> Stream:
    """It takes over ``stream``."""
    for step in view.split(","):
        origin = Origin(stream.modulus, stream.seed)
        if not origin.binary or origin.bits < 2:
            stream.close()
            raise InputError(
                f"--view {step} needs words of two whole bits or more, and {stream.name} takes "
                f"{stream.modulus:,} values. Leave it out, or give --bits."
            )
        stream = _View(stream, origin, step)
    return stream


@kernel
def _reverse(words: Words, spare: np.uint64, out: Words) -> None:
    for index in range(len(words)):
        word, mask = np.uint64(words[index]), np.uint64(2**32 - 1)
        for step in range(6):
            width = np.uint64(32 >> step)
            word = (word & mask) << width | word >> width & mask
            mask ^= mask << (width >> np.uint64(1))
        out[index] = word >> spare


class _View(Stream):
    def __init__(self, whole: Stream, origin: Origin, step: str) -> None:
        self._bits = bits = origin.bits if step == "reversed" else origin.bits // 2
        super().__init__(whole.name, 2**bits)
        self.description, self.notes, self.seed = whole.description, whole.notes, whole.seed
        self.word_bytes = max(whole.word_bytes // (2 if step == "interleaved" else 1), 1)
        self.notes.append(f"Audited {_VIEWS[step].format(half=bits, bits=bits)}.")
        self._whole, self._origin, self._step = whole, origin, step
        self._position = 0
        self._spare: Words = np.empty(0, word_dtype(self.modulus))

    def read(self, count: int) -> Words:
        if self._step != "interleaved":
            return self._part(self._next(count), self._step)
        words = self._next(-(-(count - len(self._spare)) // 2))
        halves = np.empty(len(self._spare) + 2 * len(words), self._spare.dtype)
        halves[: len(self._spare)] = self._spare
        for place, step in enumerate(("low", "high"), len(self._spare)):
            halves[place::2] = self._part(words, step)
        self._spare = halves[count:]
        return halves[:count]

    def close(self) -> None:
        self._whole.close()

    def _next(self, count: int) -> Words:
        block = Block(self._whole.read(count), self._origin, self._position)
        self._position += len(block)
        return block.words

    def _part(self, words: Words, step: str) -> Words:
        out = np.empty(len(words), self._spare.dtype)
        if step == "reversed":
            _reverse(words, np.uint64(64 - self._bits), out)
        elif step == "high":
            np.right_shift(words, self._origin.bits - self._bits, out=out, casting="unsafe")
        else:
            np.bitwise_and(words, self.modulus - 1, out=out, casting="unsafe")
        return out
