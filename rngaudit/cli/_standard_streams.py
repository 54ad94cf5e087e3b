"""Standard output and error that outlive their readers, so that the exit code stays a verdict."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from rngaudit.core._errors import InputError

_CLOSED = (errno.EPIPE, errno.EINVAL, errno.ECONNRESET)  # a closed pipe is EINVAL on Windows


class _ReaderLeft(BaseException):
    pass


class _Outlet(io.FileIO):
    """After its first fault it discards what it is given."""

    needs_a_reader = False
    _discarding = False

    def write(self, data: Any) -> int:
        try:
            return memoryview(data).nbytes if self._discarding else super().write(data)
        except OSError as error:
            self._discarding = True
            if error.errno not in _CLOSED and self.fileno() == 1:
                raise InputError(f"Cannot write to standard output: {error.strerror}.") from None
            if self.needs_a_reader:
                raise _ReaderLeft from None
            return memoryview(data).nbytes


def _guarded(stream: TextIO | None) -> TextIO:
    if stream is None:  # it was closed before the program began
        return open(os.devnull, "w", encoding="utf-8")
    if stream.isatty() or id(stream) not in map(id, (sys.__stdout__, sys.__stderr__)):
        return stream
    buffer = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(
        buffer, stream.encoding, "backslashreplace", line_buffering=stream is sys.__stderr__
    )


def guard_standard_streams() -> None:
    sys.stdout, sys.stderr = _guarded(sys.stdout), _guarded(sys.stderr)


@contextmanager
def until_the_reader_leaves() -> Iterator[None]:
    """For endless output, where a closed pipe is the reader saying "enough"."""
    outlet = getattr(sys.stdout.buffer, "raw", None)
    if isinstance(outlet, _Outlet):
        outlet.needs_a_reader = True
    with suppress(_ReaderLeft):
        yield
        sys.stdout.flush()
