"""Faults of the machine in plain words, so that none is taken for a verdict or a bug."""

import errno

from rngaudit.core._errors import InputError

_OUT_OF_MEMORY = (
    "Out of memory. Free some or raise the limit, or use a smaller battery, size or --jobs."
)
# What libraries say when they cannot be mapped, or a thread cannot get its stack.
_SIGNS_OF_NO_MEMORY = (
    "failed to map segment",
    "cannot allocate memory",
    "can't start new thread",
    "bad_alloc",
    "could not find/load shared object",
    "out of memory",
)
_DISK_FAULTS = {
    errno.ENOSPC: "The disk is full",
    errno.EDQUOT: "The disk quota is used up",
    errno.EFBIG: "A file is over the size limit",
    errno.EROFS: "The file system is read-only",
    errno.EACCES: "Permission is denied",
    errno.EMFILE: "Too many files are open",
}


def explain(error: BaseException | None) -> str | None:
    """The cause and the fix, or None if neither the input nor the machine is at fault."""
    while error is not None:
        if isinstance(error, InputError):
            return str(error)
        if isinstance(error, MemoryError) or any(
            sign in str(error).lower() for sign in _SIGNS_OF_NO_MEMORY
        ):
            return _OUT_OF_MEMORY
        if isinstance(error, OSError) and error.errno in _DISK_FAULTS:
            where = f" at {error.filename!r}" if error.filename else ""
            return f"{_DISK_FAULTS[error.errno]}{where}. Mend that, and run the command again."
        error = error.__cause__ or error.__context__
    return None
