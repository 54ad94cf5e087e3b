"""Raw words and npy files, read straight into the arrays that the checks get."""

import io
import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._phrases import counted
from rngaudit.sources._byte_input import ByteInput
from rngaudit.sources._reader import SAMPLE, BatchReader, Numbers, Reader
from rngaudit.sources.text._columns import find_column

_LONGEST_NPY_HEADER = 2**14
_WIDEST_NPY_ROW = 2**20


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
            self._note_early_end(spare)
            values = values[:whole]
        return values if self._dtype.isnative else values.byteswap(inplace=True)

    def close(self) -> None:
        self._input.close()

    def _allowed(self, count: int) -> int:
        return count if self._promised is None else min(count, self._promised - self.position)

    def _note_early_end(self, spare: int) -> None:
        if self._promised is not None:
            self.notes.append(
                f"The file is cut short: it holds {self.position:,} of the {self._promised:,} "
                "values that its header promises."
            )
        elif spare:
            self.notes.append(f"Ignored the last {counted(spare, 'byte')}: too few for a word.")
        self._promised = self.position


class _NpyColumn(BatchReader):
    def __init__(self, table: BinaryReader, shape: tuple[int, ...], by_row: bool, column: int):
        batches = self._across(shape[1], column) if by_row else self._down(shape[0], column)
        super().__init__(table.name, batches)
        self.notes, self.width, self.word_bytes = table.notes, table.width, table.word_bytes
        self._table = table

    def close(self) -> None:
        self._table.close()

    def _across(self, columns: int, column: int) -> Iterator[Numbers]:
        while len(rows := self._table.read(max(1, SAMPLE // columns) * columns)):
            yield rows[column::columns].copy()

    def _down(self, rows: int, column: int) -> Iterator[Numbers]:
        for stop in (column * rows, (column + 1) * rows):
            while len(values := self._table.read(min(SAMPLE, stop - self._table.position))):
                if self._table.position > column * rows:
                    yield values


def npy_reader(input: ByteInput, column: str | None) -> Reader:
    shape, by_column, dtype = _npy_header(input)
    if dtype.kind not in "biuf" or dtype.itemsize > 8:
        raise InputError(
            f"{input.name} holds an array of {str(dtype)[:60]}. Save integers or floats of up to "
            "64 bits; pickled objects are never loaded."
        )
    reader = BinaryReader(input, dtype, math.prod(shape))
    is_table = len(shape) == 2 and 1 < shape[1] <= _WIDEST_NPY_ROW
    if is_table and column is not None:
        index = find_column(column, [""] * shape[1], input.name)
        return _NpyColumn(reader, shape, not by_column, index)
    if column is not None:
        find_column(column, [""], input.name)
    if is_table:
        order = "column by column" if by_column else "row by row"
        reader.notes.append(f"Read {shape[1]:,} columns {order}. --column picks one.")
    return reader


def _npy_header(input: ByteInput) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    head = io.BytesIO(input.peek(_LONGEST_NPY_HEADER))
    npy = np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):
            is_first_version = npy.read_magic(head) == (1, 0)
            read = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
            header = read(head)
    except Exception:  # numpy lets the errors of Python's tokenizer and parser through
        header = None
    if header is None or not all(0 <= length < 2**63 for length in header[0]):
        raise InputError(
            f"{input.name} has no valid npy header. Save it with numpy.save, or give the "
            "--format that it has."
        )
    input.read(head.tell())
    return header
