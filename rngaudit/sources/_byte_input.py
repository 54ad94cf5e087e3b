"""Files, pipes and unpacked data as one kind of input that can be looked at before it is read."""

import io
import os
import select
import stat
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from rngaudit.core._errors import InputError

PIECE_BYTES = 2**18  # how much is unpacked or decoded at a time

_PIPE_BYTES = 2**20  # the most that Linux grants without privileges


class ByteInput:
    """Reads no further than it is asked to, and returns less only at the end."""

    def __init__(self, name: str, file: Any, *, owned: bool = False) -> None:
        self.name = name
        self.notes: list[str] = []  # how the bytes were obtained; the reader adds to this list
        self.word: str | None = None  # the dtype that a dump or a record states, such as "<u4"
        self._file = file
        self._start = file.tell() if _is_stored(file) else None
        self._copy: IO[bytes] | None = None
        self._owned = owned
        self._ahead = memoryview(b"")
        self._ended = False

    def peek(self, size: int) -> bytes:
        if len(self._ahead) < size and not self._ended:
            buffer = memoryview(bytearray(size))
            self._ahead = buffer[: self.fill(buffer)]
        return bytes(self._ahead[:size])

    def peek_at(self, offset: int, size: int) -> bytes | None:
        """Bytes further into an input that is yet unread, or None if they are far down a pipe."""
        if self._start is None:
            return self.peek(offset + size)[offset:] if offset + size <= PIECE_BYTES else None
        position = self._file.tell()
        if offset > self._file.seek(0, io.SEEK_END) - self._start:
            found = b""
        else:
            self._file.seek(self._start + offset)
            found = self._file.read(size)
        self._file.seek(position)
        return found

    def stored(self) -> IO[bytes]:
        """The whole of an unread input as a file to seek in. A pipe is copied to disk first."""
        if self._start != 0 and self._copy is None:
            try:
                self._copy = tempfile.TemporaryFile()  # noqa: SIM115 - closed with the input
                self._copy.writelines(self.pieces())
                self._copy.flush()
            except OSError as error:
                raise InputError(
                    f"Cannot keep a temporary copy of {self.name}: {error.strerror}. Save it, and "
                    "name the file."
                ) from None
        file = self._copy or self._file
        file.seek(0)
        return file

    def pieces(self) -> Iterator[bytes]:
        while piece := self.read(PIECE_BYTES):
            yield piece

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
        if self._copy:
            with suppress(OSError):  # a full disk, which was reported
                self._copy.close()
        if self._owned:
            self._file.close()

    def _read_some(self, buffer: memoryview) -> int:
        try:
            while (size := self._file.readinto(buffer)) is None:  # a non-blocking pipe
                select.select([self._file], [], [])
        except InputError:
            raise
        except (OSError, ValueError, EOFError, zlib.error) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"Cannot read {self.name}: {cause}.") from None
        return size


class Decoded(ByteInput):
    """The bytes that another input stands for. It takes over that input."""

    def __init__(
        self, outer: ByteInput, pieces: Iterator[bytes], note: str, word: str | None = None
    ) -> None:
        super().__init__(outer.name, None)
        self.notes, self.word = outer.notes, word
        self.notes.append(note)
        self._outer = outer
        self._pieces = pieces
        self._piece = memoryview(b"")

    def close(self) -> None:
        if close := getattr(self._pieces, "close", None):
            close()
        super().close()
        self._outer.close()

    def _read_some(self, buffer: memoryview) -> int:
        if not self._piece:
            self._piece = memoryview(next(filter(None, self._pieces), b""))
        size = min(len(buffer), len(self._piece))
        buffer[:size] = self._piece[:size]
        self._piece = self._piece[size:]
        return size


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


def _is_stored(file: Any) -> bool:
    if isinstance(file, io.FileIO | io.BufferedReader):
        with suppress(OSError, ValueError):
            return stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    return isinstance(file, io.BytesIO) and not file.closed


def _enlarge_pipe(file: Any) -> None:
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError, ValueError):  # not a pipe
            fcntl.fcntl(file.fileno(), fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
