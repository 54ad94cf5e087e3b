"""Fortran's unformatted sequential files, where each record has its length before and after it."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._phrases import counted
from rngaudit.sources._byte_input import PIECE_BYTES, ByteInput, Decoded
from rngaudit.sources.binary._word_format import float_format

_PROBED_RECORDS = 32
_LONGEST_HEADER = 64  # bytes in a record that holds only a count, a seed or the like


@dataclass(frozen=True)
class _Marker:
    size: int
    order: Literal["little", "big"]

    def length(self, marker: bytes) -> int:
        """gfortran splits a record of over 2 GiB, and makes the markers of its parts negative."""
        return abs(int.from_bytes(marker, self.order, signed=True))

    def opens(self, marker: bytes) -> bool:
        """Whether a record can start so. Only a full part of a split record has a negative one."""
        signed = int.from_bytes(marker, self.order, signed=True)
        return len(marker) == self.size and (0 < signed < 2**40 or -(2**31) < signed < -(2**30))


_MARKERS = (_Marker(4, "little"), _Marker(4, "big"), _Marker(8, "little"), _Marker(8, "big"))


def fortran_records(input: ByteInput, head: bytes) -> ByteInput | None:
    """The contents of the records, or None if this is no such file."""
    if head[8:] == head[:-8]:  # a stuck source, in which every word is like a marker
        return None
    for marker in _MARKERS:
        if lengths := _first_lengths(input, head, marker):
            _refuse_numbered(input.name, head, marker, lengths)
            main = max(lengths, key=lambda length: length * lengths.count(length))
            headers = {size for size in lengths[:-1] if size < main and size <= _LONGEST_HEADER}
            word = ">u4" if marker.order == "big" else None
            note = "Read the contents of Fortran's unformatted records."
            return Decoded(input, _contents(input, marker, headers), note, word)
    return None


def _first_lengths(input: ByteInput, head: bytes, marker: _Marker) -> list[int]:
    """The lengths of the first records, or none unless they are more than chance."""
    lengths: list[int] = []
    offset, size = 0, marker.size
    while len(lengths) < _PROBED_RECORDS and (opening := input.peek_at(offset, size)) != b"":
        if opening is None:
            break
        if not marker.opens(opening):
            return []
        length = marker.length(opening)
        closing = input.peek_at(offset + size + length, size)
        if closing is None:  # too far down a pipe; but doubles out of step show the marker
            start, doubles = offset + size, "f64" if marker.order == "little" else "f64be"
            shifted = float_format(head[start:]) == doubles and not float_format(head)
            is_shown = shifted or any(earlier % 4 == 0 for earlier in lengths)
            return [*lengths, length] if is_shown and length % 4 == 0 else []
        if len(closing) < size:
            return lengths if len(lengths) > 1 else []
        if marker.length(closing) != length:
            return []
        lengths.append(length)
        offset += length + 2 * size
    return lengths


def _refuse_numbered(name: str, head: bytes, marker: _Marker, lengths: list[int]) -> None:
    if len(lengths) < _PROBED_RECORDS or not 4 < lengths[-1] <= _LONGEST_HEADER:
        return
    ends = list(itertools.accumulate(length + 2 * marker.size for length in lengths))[-9:-1]
    fields = [marker.length(head[end + marker.size :][:4]) for end in ends]
    if ends[-1] < len(head) - _LONGEST_HEADER and set(np.diff(fields)) == {1}:
        raise InputError(
            f"{name} holds Fortran records that start with a counter, so their fields are of "
            "several kinds. Write the values alone."
        )


def _contents(input: ByteInput, marker: _Marker, headers: set[int]) -> Iterator[bytes]:
    records = skipped = 0
    while opening := input.peek(marker.size):
        length = marker.length(opening)
        count, contents = _like_records(input, opening, length)
        is_header = length in headers
        if is_header and not skipped:
            input.notes.append(f"Skipped short records, the first of {counted(length, 'byte')}.")
        skipped += is_header
        pieces = [contents] if count else _one_record(input, marker, length, records + 1)
        yield from (piece for piece in pieces if not is_header)
        records += count or 1


def _like_records(input: ByteInput, opening: bytes, length: int) -> tuple[int, bytes]:
    """Reads the next records that have this length, many at once."""
    size, stride = len(opening), length + 2 * len(opening)
    if stride > PIECE_BYTES // 16 or input.peek(stride + size)[stride:] != opening:
        return 0, b""
    block = np.frombuffer(input.peek(min(PIECE_BYTES, 1024 * stride)), np.uint8)
    rows = block[: len(block) // stride * stride].reshape(-1, stride)
    mark = np.frombuffer(opening, np.uint8)
    alike = ((rows[:, :size] == mark) & (rows[:, -size:] == mark)).all(axis=1)
    count = len(rows) if alike.all() else int(alike.argmin())
    input.read(count * stride)
    return count, rows[:count, size:-size].tobytes()


def _one_record(input: ByteInput, marker: _Marker, length: int, number: int) -> Iterator[bytes]:
    input.read(marker.size)
    unread = length
    while piece := input.read(min(unread, PIECE_BYTES)):
        unread -= len(piece)
        yield piece
    closing = input.read(marker.size)
    if len(closing) < marker.size:
        input.notes.append(f"The file is cut short in record {number:,}.")
    elif marker.length(closing) != length:
        raise InputError(
            f"{input.name}, Fortran record {number:,}: the lengths before and after it differ. "
            "Make or copy the file again."
        )
