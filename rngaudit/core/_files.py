"""The package's data folders, and output files that appear whole or not at all."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from rngaudit.core._errors import InputError

PathLike = str | os.PathLike[str]


def data_folder(name: str) -> Path:
    """``batteries`` or ``reports``: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    shipped = package / "_data" / name
    return shipped if shipped.is_dir() else package.parent / name


def _cannot_write(path: PathLike, cause: str | None) -> InputError:
    return InputError(f"Cannot write {os.fspath(path)!r}: {cause}. Choose another output path.")


def _is_device_or_pipe(path: PathLike) -> bool:
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")


def require_writable(path: PathLike) -> None:
    """Raise now if writing to ``path`` would fail after the work is done."""
    if _is_device_or_pipe(path):
        return
    try:
        target = Path(os.path.realpath(path))
        if target.is_dir() or os.fspath(path).endswith(os.sep):
            raise _cannot_write(path, "it is a folder")
        if not target.parent.is_dir():
            raise _cannot_write(path, "its folder does not exist")
        if target.exists() and not os.access(target, os.W_OK):
            raise _cannot_write(path, "it is read-only")
        draft = _draft_beside(target)
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        raise _cannot_write(path, error.strerror) from None


@contextmanager
def atomic_writer(path: PathLike) -> Iterator[BinaryIO]:
    """A binary file that replaces ``path`` only when the block ends without an error."""
    require_writable(path)
    target = Path(os.path.realpath(path))
    draft = _draft_beside(target)
    try:
        if _is_device_or_pipe(path):  # renaming over /dev/stdout would replace the device
            with open(path, "wb") as file:
                yield file
            return
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _cannot_write(path, error.strerror) from None
    finally:
        if draft.exists():
            draft.unlink()


def write_text(path: PathLike, text: str) -> None:
    with atomic_writer(path) as file:
        file.write(text.encode("utf-8", "backslashreplace"))
