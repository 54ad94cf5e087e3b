"""Raw words, read straight into the arrays that the checks get."""

from typing import Any

import numpy as np

from rngaudit.sources._byte_input import ByteInput
from rngaudit.sources._reader import Numbers, Reader, too_few_for_a_word


class BinaryReader(Reader):
    def __init__(self, input: ByteInput, dtype: np.dtype[Any], promised: int | None = None) -> None:
        super().__init__(input.name)
        self.width = 8 * dtype.itemsize if dtype.kind == "u" else None
        self.word_bytes = dtype.itemsize
        self._input = input
        self._dtype = dtype
        self._native = dtype.newbyteorder("=")
        self._promised = promised

    def peek(self, count: int) -> Numbers:
        size = self._dtype.itemsize
        head = self._input.peek(self._allowed(count) * size)
        return np.frombuffer(head, self._dtype, len(head) // size).astype(self._native, copy=False)

    def read(self, count: int) -> Numbers:
        values = np.empty(self._allowed(count), self._native)
        whole, spare = divmod(self._input.fill(values.view(np.uint8).data), values.itemsize)
        self.position += whole
        if whole < len(values):
            self._note_early_end(values[whole:].view(np.uint8)[:spare])
            values = values[:whole]
        return values if self._dtype.isnative else values.byteswap(inplace=True)

    def close(self) -> None:
        self._input.close()

    def _allowed(self, count: int) -> int:
        return count if self._promised is None else min(count, self._promised - self.position)

    def _note_early_end(self, spare: Numbers) -> None:
        if self._promised is not None:
            self.notes.append(
                f"The file is cut short: it holds {self.position:,} of the {self._promised:,} "
                "values that its header promises."
            )
        elif len(spare):
            self.tail = np.unpackbits(spare)
            self.notes.append(too_few_for_a_word(len(spare), "byte"))
        self._promised = self.position
