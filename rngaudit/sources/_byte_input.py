"""Files, pipes and gzip as one kind of input that can be looked at before it is read."""

import gzip
import io
import select
import sys
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from rngaudit.core._errors import InputError

_PIPE_BYTES = 2**20  # the most that Linux grants without privileges
_GZIP_PIECE = 2**20


class ByteInput:
    """Reads no further than it is asked to, and returns less only at the end."""

    def __init__(self, name: str, file: Any, *, owned: bool = False) -> None:
        self.name = name
        self._file = file
        self._owned = owned
        self._ahead = memoryview(b"")
        self._ended = False

    def peek(self, size: int) -> bytes:
        if len(self._ahead) < size and not self._ended:
            buffer = memoryview(bytearray(size))
            self._ahead = buffer[: self.fill(buffer)]
        return bytes(self._ahead[:size])

    def read(self, size: int) -> bytes:
        buffer = memoryview(bytearray(size))
        return bytes(buffer[: self.fill(buffer)])

    def fill(self, buffer: memoryview) -> int:
        filled = min(len(self._ahead), len(buffer))
        buffer[:filled] = self._ahead[:filled]
        self._ahead = self._ahead[filled:]
        while filled < len(buffer) and not self._ended:
            size = self._read_some(buffer[filled:])
            self._ended = size == 0
            filled += size
        return filled

    def close(self) -> None:
        if self._owned:
            self._file.close()

    def _read_some(self, buffer: memoryview) -> int:
        try:
            while (size := self._file.readinto(buffer)) is None:  # a non-blocking pipe
                select.select([self._file], [], [])
        except InputError:
            raise
        except (OSError, ValueError, EOFError, zlib.error) as error:
            raise self._unreadable(error) from None
        return size

    def _unreadable(self, error: Exception) -> InputError:
        return InputError(f"Cannot read {self.name}: {getattr(error, 'strerror', None) or error}.")


class Unzipped(ByteInput):
    def __init__(self, packed: ByteInput) -> None:
        compressed: Any = packed
        super().__init__(packed.name, gzip.GzipFile(fileobj=compressed, mode="rb"))
        self._packed = packed

    def close(self) -> None:
        self._file.close()
        self._packed.close()

    def _read_some(self, buffer: memoryview) -> int:
        return super()._read_some(buffer[:_GZIP_PIECE])

    def _unreadable(self, error: Exception) -> InputError:
        damage = "cut short" if isinstance(error, EOFError) else f"corrupt ({error})"
        return InputError(f"The gzip data in {self.name} is {damage}. Make or copy the file again.")


def open_path(path: Path) -> ByteInput:
    try:
        file = io.FileIO(path)
    except FileNotFoundError:
        raise InputError(f"The file {str(path)!r} does not exist. Check the path.") from None
    except IsADirectoryError:
        raise InputError(f"{str(path)!r} is a folder. Name one file in it.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {str(path)[:200]!r}: {cause}.") from None
    if file.isatty():
        file.close()
        raise InputError(f"{str(path)!r} is a terminal. Name a file, or pipe a generator in.")
    _enlarge_pipe(file)
    return ByteInput(str(path), file, owned=True)


def open_stdin() -> ByteInput:
    if sys.stdin is None or sys.stdin.closed or sys.stdin.isatty():
        raise InputError(
            "Nothing is piped to standard input. Use `your-generator | rngaudit audit -`, "
            "or name a file."
        )
    file = getattr(sys.stdin, "buffer", None)
    if file is None:
        return ByteInput("stdin", io.BytesIO(sys.stdin.read().encode()))
    _enlarge_pipe(file)
    return ByteInput("stdin", getattr(file, "raw", file))


def _enlarge_pipe(file: Any) -> None:
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError, ValueError):  # not a pipe
            fcntl.fcntl(file.fileno(), fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
