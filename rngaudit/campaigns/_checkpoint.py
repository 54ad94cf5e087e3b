"""Checkpoints: a line of JSON for the settings, and then one for each finished unit.

Lines are only ever added. One that is torn or damaged fails its checksum, and its unit is run
again.
"""

import json
import os
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from rngaudit._version import __version__
from rngaudit.campaigns._unit_record import Record
from rngaudit.core._errors import InputError
from rngaudit.core._files import PathLike, require_writable

_SCHEMA = 1
_FORMAT = "rngaudit checkpoint"
_OPENING = json.dumps({"format": _FORMAT})[:-1].encode()
_FINISHED = {"finished": True}
_LONGEST_LINE = 2**26
_SECONDS_BETWEEN_SYNCS = 1.0
_LOCKED_BYTE = 2**31 - 2  # Windows lets no one else read what is locked, so it lies past the end
# Release 0.1.0 saved a battery without its name. These are the checksums of its built-in ones.
_UNNAMED = {
    0xB8616122: "classic",
    0x6CD877E2: "deep",
    0x1D6B5D67: "quick",
    0x709AF522: "sampler",
    0x73BF2E80: "smallcrush",
    0x0362636C: "standard",
}


class Checkpoint:
    """An open checkpoint. Other campaigns cannot open it until it is closed."""

    def __init__(
        self, path: PathLike, settings: dict[str, Any], *, resume: bool, built_in: str | None = None
    ) -> None:
        """A ``built_in`` battery may have changed since. ``settings`` then has the saved one."""
        self.path = Path(path)
        self.records: dict[str, Record] = {}
        self.settings = json.loads(json.dumps(settings))
        self._built_in = built_in
        self._name = f"The checkpoint {os.fspath(path)!r}"
        self._synced = 0.0
        self.resumed = False
        require_writable(path)
        if self.path.exists() and not self.path.is_file():
            raise InputError(f"{self._name} is not an ordinary file. Choose another path.")
        with self._reporting():
            self._file = open(path, "a+b")  # noqa: SIM115 - closed by close()
            try:
                self._lock()
                self._start(resume)
            except BaseException:
                self.close()
                raise

    def save(self, unit: str, record: dict[str, Any]) -> None:
        self._append({"unit": unit, "crc32": _checksum(unit, record), "record": record})

    def finish(self) -> None:
        """From now on a new campaign may replace it."""
        self._append(_FINISHED)

    def close(self) -> None:
        with suppress(OSError):  # every line was flushed, or its failure reported
            self._file.close()

    def remove(self) -> None:
        self.close()
        with suppress(OSError):
            self.path.unlink()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"{self._name} cannot be used: {error.strerror}.") from None

    def _lock(self) -> None:
        try:
            if sys.platform == "win32":
                import msvcrt

                self._file.seek(_LOCKED_BYTE)
                try:
                    msvcrt.locking(self._file.fileno(), msvcrt.LK_NBLCK, 1)
                except PermissionError:
                    raise BlockingIOError from None
            else:
                import fcntl

                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"{self._name} is in use by a campaign that is still running. Wait for it, or "
                "choose another file with --checkpoint."
            ) from None
        except OSError:
            pass  # some network file systems have no locks

    def _start(self, resume: bool) -> None:
        self._file.seek(0)
        saved = self._header()
        if saved is not None and resume:
            if differing := differences(saved, self.settings, self._built_in):
                raise InputError(
                    f"{self._name} was made with other settings: {'; '.join(differing)}. Use "
                    "those, or leave out --resume and choose another --checkpoint."
                )
            self.settings = saved["settings"]
            self._load()
            self.resumed = True
            return
        if saved is not None and _FINISHED not in self._entries():
            raise InputError(
                f"{self._name} holds an unfinished campaign. Add --resume to continue it, or "
                "delete it to start afresh."
            )
        self._file.truncate(0)
        header = {"format": _FORMAT, "schema": _SCHEMA, "rngaudit": __version__}
        self._append(header | {"built-in": self._built_in, "settings": self.settings})

    def _header(self) -> dict[str, Any] | None:
        """None if the file is empty, or was cut off within its first line."""
        line = self._file.readline(_LONGEST_LINE)
        header = _parsed(line)
        ours = line[: len(_OPENING)] == _OPENING[: len(line)]
        if ours and not line.endswith(b"\n") and len(line) < _LONGEST_LINE:
            return None
        schema = header.get("schema") if header.get("format") == _FORMAT else None
        if type(schema) is int and schema > _SCHEMA:
            raise InputError(f"{self._name} is from a newer rngaudit. Upgrade to resume it.")
        if schema != _SCHEMA or not isinstance(header.get("settings"), dict):
            problem = "has a damaged first line" if ours else "is some other file"
            raise InputError(f"{self._name} {problem}, and was left as it is. Choose another path.")
        return header

    def _entries(self) -> Iterator[dict[str, Any]]:
        return map(_parsed, iter(lambda: self._file.readline(_LONGEST_LINE), b""))

    def _load(self) -> None:
        for entry in self._entries():
            unit, record = entry.get("unit"), entry.get("record")
            with suppress(ValueError, RecursionError):
                if isinstance(unit, str) and entry.get("crc32") == _checksum(unit, record):
                    self.records[unit] = Record.from_json(record)
        self._file.seek(-1, os.SEEK_END)
        if self._file.read(1) != b"\n":
            self._file.write(b"\n")  # keeps a torn line from spoiling the next one

    def _append(self, entry: dict[str, Any]) -> None:
        with self._reporting():
            self._file.write(json.dumps(entry, allow_nan=False).encode() + b"\n")
            self._file.flush()  # enough to survive kill -9; the sync is for a power cut
            if time.monotonic() > self._synced + _SECONDS_BETWEEN_SYNCS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()


def _checksum(unit: str, record: Any) -> int:
    return zlib.crc32(json.dumps([unit, record], allow_nan=False).encode())


def _parsed(line: bytes) -> dict[str, Any]:
    try:
        entry = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return entry if isinstance(entry, dict) else {}


def can_resume(path: Path, settings: dict[str, Any], built_in: str | None) -> bool:
    with suppress(OSError), open(path, "rb") as file:
        header = _parsed(file.readline(_LONGEST_LINE))
        if isinstance(header.get("settings"), dict):
            return not differences(header, json.loads(json.dumps(settings)), built_in)
    return False


def differences(header: dict[str, Any], wanted: dict[str, Any], built_in: str | None) -> list[str]:
    saved = header["settings"]
    unnamed = _UNNAMED.get(zlib.crc32(json.dumps(saved.get("battery"), sort_keys=True).encode()))
    if (
        built_in
        and header.get("built-in", unnamed) == built_in
        and isinstance(saved.get("battery"), dict)
    ):
        wanted = wanted | {"battery": saved["battery"]}
    keys = [key for key in wanted | saved if saved.get(key) != wanted.get(key)]
    if {"sources", "seed", "split", "format", "bits", "range", "column", "view"} & set(keys):
        keys = [key for key in keys if key != "outputs"]  # they follow from the rest
    return [_difference(key, saved.get(key), wanted.get(key)) for key in keys]


def _difference(key: str, saved: Any, wanted: Any) -> str:
    if key == "battery":
        return "the battery has other checks or parameters"
    if key == "outputs":
        return "the source gives other values from the same seed"
    before, now = ("not given" if value is None else f"{value!s:.100}" for value in (saved, wanted))
    return f"{key:.40} was {before} and is now {now}"
