"""Tables whose rows have no repeats: shuffles, deals and lottery draws."""

import math

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Stream, Words
from rngaudit.sources._draws import LOG_CERTAIN, MOST_ITEMS, avoid_repeats
from rngaudit.sources._reader import SAMPLE, Numbers, Reader
from rngaudit.sources.ranges._integers import IntegerCoding

_VISITS = 15  # an item that is expected so often is missed 3 times in 10**7


class RowStream(Stream):
    """Rows of ``width`` distinct values. They are not independent, so no battery applies."""

    def __init__(self, values: Stream, width: int) -> None:
        super().__init__(values.name, values.modulus)
        self.notes, self.symbols, self.word_bytes = values.notes, values.symbols, values.word_bytes
        self.width = width
        self._values = values

    def read(self, count: int) -> Words:
        return self._values.read(count)

    def close(self) -> None:
        self._values.close()


def first_rows(reader: Reader) -> Numbers | None:
    """The opening of a table of whole numbers, if its rows avoid repeats."""
    if not (width := reader.columns):
        return None
    values = reader.peek(max(SAMPLE // width, 4) * width)
    rows = values[: len(values) - len(values) % width].reshape(-1, width)
    if avoid_repeats(rows):
        return rows
    if (rows == rows.round()).all():
        _refuse_sorted_balls(rows, reader.name)
    return None


def _refuse_sorted_balls(rows: Numbers, name: str) -> None:
    """Sorted balls with a bonus from another drum are sound, and yet fit neither reading."""
    rising = (rows[:, 1:] > rows[:, :-1]).all(axis=0)
    balls = 1 + int(np.argmin(np.append(rising, False)))
    if 3 <= balls < rows.shape[1] and len(rows) * math.lgamma(balls + 1) > -LOG_CERTAIN:
        raise InputError(
            f"In every row of {name} the first {balls} values rise and the others do not, as in a "
            f"lottery with a bonus ball. Audit them apart: --column 1:{balls} picks the first."
        )


def row_coding(rows: Numbers, reader: Reader, given: IntegerCoding | None) -> IntegerCoding:
    low, high, width = int(rows.min()), int(rows.max()), rows.shape[1]
    if given is None and high - low >= width and rows.size < _VISITS * (high - low + 1):
        raise InputError(
            f"No row of {reader.name} repeats a value, as in a lottery, but the values from {low} "
            f"to {high} do not show how many items there are. Give --range LO:HI with both ends "
            "included."
        )
    misfit = "is outside the range that the first rows showed. Give --range LO:HI."
    coding = given or IntegerCoding(low, high, misfit)
    if coding.modulus > MOST_ITEMS:
        raise InputError(f"The rows of {reader.name} may be drawn from at most 2**62 items.")
    kind = (
        "shuffles of" if coding.modulus == width else f"draws of {width} without replacement from"
    )
    reader.notes.append(
        f"The rows avoid repeats, so they were audited as {kind} {coding.modulus:,} items."
        + f" Assumed --range {low}:{high}." * (given is None and not reader.symbols.labels)
    )
    reader.insist_on_rows()
    return coding
