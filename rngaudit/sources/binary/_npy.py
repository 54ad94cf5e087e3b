"""numpy's npy files: whole, or some columns of a table."""

import io
import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.sources._byte_input import ByteInput
from rngaudit.sources._draws import are_draws
from rngaudit.sources._reader import SAMPLE, Derived, Numbers, Reader
from rngaudit.sources.binary._raw_words import BinaryReader
from rngaudit.sources.text._columns import choose_columns

NPY_START = b"\x93NUMPY"

_LONGEST_NPY_HEADER = 2**14
_WIDEST_NPY_ROW = 2**20
_MOST_TRANSPOSED = 2**24  # values that are held to read them against their stored order


def npy_reader(input: ByteInput, column: str | None) -> Reader:
    shape, by_column, dtype = _npy_header(input)
    if dtype.kind not in "biuf" or dtype.itemsize > 8:
        raise InputError(
            f"{input.name} holds an array of {str(dtype)[:60]}. Save integers or floats of up to "
            "64 bits; pickled objects are never loaded."
        )
    reader: Reader = BinaryReader(input, dtype, math.prod(shape))
    width = shape[1] if len(shape) == 2 and 1 < shape[1] <= _WIDEST_NPY_ROW else 1
    chosen = choose_columns([""] * width, list(range(width)), column, input.name)
    if width == 1:
        return reader
    if by_column and len(chosen) == 1:
        return Derived(reader, _down(reader, shape[0], chosen[0]))
    if by_column and column is None and not _holds_draws(reader, shape, dtype):
        reader.notes.append(f"Read {width:,} columns column by column. --column picks one.")
        return reader
    if by_column:
        reader = Derived(reader, iter([_transposed(reader, shape)[:, chosen].ravel()]))
    elif len(chosen) < width:
        reader = Derived(reader, _across(reader, width, chosen))
    if len(chosen) > 1:
        reader.columns = len(chosen)
        reader.notes.append(f"Read {len(chosen):,} columns row by row. --column picks one.")
    return reader


def _across(table: Reader, width: int, chosen: list[int]) -> Iterator[Numbers]:
    while len(values := table.read(max(1, SAMPLE // width) * width)):
        yield values[: len(values) - len(values) % width].reshape(-1, width)[:, chosen].ravel()


def _down(table: Reader, rows: int, column: int) -> Iterator[Numbers]:
    for stop in (column * rows, (column + 1) * rows):
        while len(values := table.read(min(SAMPLE, stop - table.position))):
            if table.position > column * rows:
                yield values


def _holds_draws(table: Reader, shape: tuple[int, ...], dtype: np.dtype[Any]) -> bool:
    size = math.prod(shape)
    may = dtype.kind in "iu" and size <= _MOST_TRANSPOSED and len(table.peek(size)) == size
    return may and are_draws(_transposed(table, shape)[:SAMPLE])


def _transposed(table: Reader, shape: tuple[int, ...]) -> Numbers:
    size = math.prod(shape)
    if size > _MOST_TRANSPOSED or len(values := table.peek(size)) < size:
        raise InputError(
            f"{table.name} is stored column by column, and is cut short or too large to be read "
            "row by row. Save numpy.ascontiguousarray(table) instead."
        )
    return values.reshape(shape, order="F")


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
