"""Compiled loops that import numba on their first call and not before."""

import functools
import threading
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

_lock = threading.RLock()


class kernel(Generic[P, R]):
    """Decorator: ``numba.njit(cache=True, nogil=True)``, applied late.

    A kernel may call other kernels. numba's cache notices edits to the caller's file only.
    """

    def __init__(self, function: Callable[P, R]) -> None:
        self._function = function
        self._compiled: Any = None
        functools.update_wrapper(self, function)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        return self._dispatcher()(*args, **kwargs)

    def _dispatcher(self) -> Any:
        if self._compiled is None:
            with _lock:
                if self._compiled is None:
                    from rngaudit.core._compiler import compile_lazily

                    self._compiled = compile_lazily(self._function)
        return self._compiled

    @property
    def _numba_type_(self) -> Any:
        return self._dispatcher()._numba_type_


# Inside a kernel, each of the next two is one machine instruction: see ``_compiler``.


def popcount(word: Any) -> Any:
    """The number of set bits, in the type of ``word``."""
    return int(word).bit_count()


def multiply_high(left: Any, right: Any) -> Any:
    """The upper 64 bits of the product of two uint64."""
    return int(left) * int(right) >> 64


# The command line sets this, to tell the user why a run is slow.
on_notice: Callable[[str], None] | None = None
_noticed: set[str] = set()


def notice(message: str) -> None:
    if on_notice and message not in _noticed:
        _noticed.add(message)
        on_notice(message)
