"""The source's own symbols, so that findings can speak of values and places as the user does."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Symbols:
    """What the words of a stream were made from."""

    noun: str = "value"  # singular: bit, byte, digit, value or word
    packed_bits: int = 0  # 1 or 8 where bits or bytes were packed into words; else a word is one
    little_endian: bool = False  # the bytes of a word came lowest first
    labels: tuple[str, ...] = ()  # the name of each symbol, such as H and T
    per_line: int = 0  # symbols in a line of text, where all lines hold as many
    first_line: int = 1
    value: Callable[[int], int | float] = int  # the number that a symbol stands for

    def show(self, symbol: int) -> str:
        """A symbol, numbered from 0, as the user wrote it."""
        if self.labels:
            return self.labels[symbol]
        value = self.value(int(symbol)) + 0  # so that -0.0 shows as 0.0
        return f"0x{value:02x}" if self.noun == "byte" and int(value) >= 0 else str(value)

    def number(self, index: int) -> int:
        """The number of a place. Bytes go by their offset, and all else is counted from 1."""
        return index + (self.noun != "byte")

    @property
    def axis(self) -> str:
        """What ``number`` counts."""
        return "byte offset" if self.noun == "byte" else self.noun

    def place(self, index: int) -> str:
        """The place of the symbol that follows ``index`` others."""
        line = f" (line {self._line(index):,})" if self._has_lines else ""
        return f"{self.axis} {self.number(index):,}{line}"

    def stretch(self, start: int, stop: int) -> str:
        """The places from ``start`` up to but not including ``stop``."""
        text = f"{self.axis}s {self.number(start):,} to {self.number(stop - 1):,}"
        if not self._has_lines:
            return text
        first, last = self._line(start), self._line(stop - 1)
        return text + (f" (line {first:,})" if first == last else f" (lines {first:,} to {last:,})")

    @property
    def _has_lines(self) -> bool:
        """Whether the number of a line says more than that of a symbol."""
        return self.per_line > 0 and (self.per_line, self.first_line, self.number(0)) != (1, 1, 1)

    def _line(self, index: int) -> int:
        return self.first_line + index // self.per_line
