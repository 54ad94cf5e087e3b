"""Batches of numbers or bytes from a user's function or iterator, with its faults explained."""

import io
import itertools
import numbers
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.sources._reader import Numbers, integer_array

BYTES = (bytes, bytearray, memoryview)
CALL_SIZE = 8 * 8209  # no likely period divides it, so two equal results mean a restart
_VALUES_AT_ONCE = 2**13


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Turn whatever a user's code raises into an InputError."""
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{name} raised {type(error).__name__}: {error}") from error


def kind_of(value: Any) -> str | None:
    """One of "integers", "floats", "bytes" and "arrays", or None for what is not data."""
    if isinstance(value, BYTES):
        return "bytes"
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, numbers.Integral | np.bool_):
        return "integers"
    if isinstance(value, numbers.Real):
        return "floats"
    is_array = isinstance(value, list | tuple) or hasattr(value, "__array__")
    return "arrays" if is_array or hasattr(value, "typecode") else None


def as_numbers(values: Any, name: str) -> Numbers:
    """An array of integers or floats, with Python's 64-bit integers kept exact."""
    with blaming(f"Reading {name} as an array"):
        if np.ma.is_masked(values):
            raise InputError(f"{name} has masked values. Pass its .compressed().")
        array = np.asarray(values)
    if array.dtype.kind == "O" or (array.dtype.kind == "f" and isinstance(values, list | tuple)):
        items = np.array(values, dtype=object).ravel().tolist()
        kinds = _kinds(items)
        if not kinds <= {"integers", "floats"}:
            stray = next(item for item in items if kind_of(item) not in ("integers", "floats"))
            raise InputError(f"{name} holds {stray!r:.40}, which is not a number.")
        return _scalars(items, "floats" in kinds, name).reshape(array.shape)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} holds {array.dtype} values. Give integers or floats.")
    return array.astype(
        np.float64 if array.itemsize > 8 else array.dtype.newbyteorder("="), copy=False
    )


def scalar_batches(values: Iterator[Any], kind: str, name: str) -> Iterator[Numbers]:
    while True:
        with blaming(name):
            batch = list(itertools.islice(values, _VALUES_AT_ONCE))
        if _kinds(batch) - {kind}:
            raise _changed(name, kind, next(item for item in batch if kind_of(item) != kind))
        yield _scalars(batch, kind == "floats", name)
        if len(batch) < _VALUES_AT_ONCE:
            return


def array_batches(arrays: Iterator[Any], name: str) -> Iterator[Numbers]:
    first_kind = None
    for item in _while_filled(arrays, "arrays", name):
        batch = as_numbers(item, name).flatten()  # a copy: the function may reuse its buffer
        kind = "floats" if batch.dtype.kind == "f" else "integers"
        first_kind = first_kind or kind
        if not len(batch):
            return
        if kind != first_kind:
            raise _changed(name, first_kind, batch[0].item())
        yield batch


def sized_calls(function: Callable[[int], Any], first: Any, name: str) -> Iterator[Any]:
    """``first`` and the later results of ``function(CALL_SIZE)``. A short array is the last."""
    for result in itertools.chain([first], map(function, itertools.repeat(CALL_SIZE))):
        size = np.size(result) if kind_of(result) == "arrays" else CALL_SIZE
        if size > CALL_SIZE and size % CALL_SIZE:
            raise InputError(
                f"{name} returned {size:,} values when asked for {CALL_SIZE:,}. If its argument is "
                "a seed, name it `seed`."
            )
        yield result
        if size < CALL_SIZE:
            return


def without_restarts(results: Iterator[Any], name: str) -> Iterator[Any]:
    """A function that seeds itself in each call would be failed for a period it does not have."""
    seen = None
    for result in itertools.islice(results, 2):
        if kind_of(result) in ("bytes", "arrays"):
            values = (
                bytes(result) if isinstance(result, BYTES) else as_numbers(result, name).ravel()
            )
            start = list(values[:_VALUES_AT_ONCE])
            if start == seen and start[:8] != start[8:16] and len(start) >= 64:
                raise InputError(
                    f"{name} returns the same values on every call. Make its generator once, "
                    "outside the function, or pass the values themselves."
                )
            seen = start
        yield result
    yield from results


class BytePieces(io.RawIOBase):
    """Pieces of bytes as a file. An empty piece is the end."""

    def __init__(self, pieces: Iterator[Any], name: str) -> None:
        self._pieces = _while_filled(pieces, "bytes", name)
        self._unread = memoryview(b"")

    def readinto(self, buffer: Any) -> int:
        if not self._unread:
            self._unread = memoryview(bytes(next(self._pieces, b"")))
        size = min(len(buffer), len(self._unread))
        buffer[:size] = self._unread[:size]
        self._unread = self._unread[size:]
        return size


def _while_filled(items: Iterator[Any], kind: str, name: str) -> Iterator[Any]:
    with blaming(name):
        for item in items:
            if kind_of(item) != kind:
                raise _changed(name, kind, item)
            yield item


def _kinds(items: list[Any]) -> set[str | None]:
    types = list(map(type, items))
    return {kind_of(items[types.index(each)]) for each in set(types)}


def _scalars(items: list[Any], floats: bool, name: str) -> Numbers:
    try:
        return np.fromiter(items, np.float64, len(items)) if floats else integer_array(items)
    except OverflowError:
        raise InputError(
            f"{name} gives integers that do not fit 64 bits. Split them, or keep the top 64."
        ) from None


def _changed(name: str, kind: str, value: Any) -> InputError:
    return InputError(
        f"{name} gave {kind} and then {value!r:.40} ({type(value).__name__}). "
        "It must keep to one type."
    )
