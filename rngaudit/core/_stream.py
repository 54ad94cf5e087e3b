"""The stream: what every source becomes before a check sees it."""

from abc import ABC, abstractmethod
from types import TracebackType
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._symbols import Symbols

Words = NDArray[Any]  # uint32 when the modulus is at most 2**32, else uint64
Floats = NDArray[np.float64]
Bytes = NDArray[np.uint8]

NO_BITS: Bytes = np.empty(0, np.uint8)


def word_dtype(modulus: int) -> type[np.uint32] | type[np.uint64]:
    return np.uint32 if modulus <= 2**32 else np.uint64


class Stream(ABC):
    """Integers that are independent and uniform on ``range(modulus)`` if the source is sound.

    The modulus says how much of each word is real: 2**31 for RANDU, 6 for a die, 10**6 for
    floats printed to six decimals. It is at least 2 and at most 2**64.
    """

    def __init__(self, name: str, modulus: int) -> None:
        self.name = name
        self.modulus = modulus
        self.description = ""
        self.notes: list[str] = []  # what was assumed or noticed; may grow while reading
        self.seed: int | None = None  # None unless rngaudit did the seeding
        self.generator: Any = None  # the recurrence, when it is known
        self.word_bytes = 4 if modulus <= 2**32 else 8  # what a word counts for in --max-bytes
        self.symbols = Symbols("word")

    @abstractmethod
    def read(self, count: int) -> Words:
        """The next ``count`` values; fewer only at the end of the input.

        The array is contiguous, of ``word_dtype(modulus)``, and never changed afterwards.
        The values do not depend on how reads are sized.
        """

    def tail(self) -> Bytes:
        """Once the input has ended: the bits that were too few for a word, as 0s and 1s."""
        return NO_BITS

    def close(self) -> None:  # noqa: B027 - most streams hold nothing to release
        """Release whatever the stream opened."""

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.close()


class ArrayStream(Stream):
    """Values that are already in memory."""

    def __init__(self, name: str, modulus: int, values: Words) -> None:
        super().__init__(name, modulus)
        self._unread = np.ascontiguousarray(values, dtype=word_dtype(modulus))

    def read(self, count: int) -> Words:
        values, self._unread = self._unread[:count], self._unread[count:]
        return values
