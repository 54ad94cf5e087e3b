"""How much memory the checks may hold at once."""

import contextlib
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from rngaudit.core._errors import InputError
from rngaudit.engine._trial import Trial

_OVERHEAD = 2**28  # compiled code, and the blocks on their way to the checks
_MOST_SHARED = 5 * 2**29  # by checks that run side by side; more would gain little time
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def _proc_bytes(file: str, key: str) -> int:
    found = re.search(rf"{key}:\s*(\d+) kB", Path("/proc", file).read_text())
    if not found:
        raise ValueError(key)
    return 1024 * int(found[1])


def _limits() -> Iterator[int]:
    """Each system has some of these."""
    absent = (OSError, ValueError, AttributeError, ImportError)
    with contextlib.suppress(*absent):
        yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with contextlib.suppress(*absent):
        yield _proc_bytes("meminfo", "MemAvailable")
    for file in _CONTAINER_LIMITS:
        with contextlib.suppress(*absent):
            yield int(Path(file).read_text()) - _proc_bytes("self/status", "VmRSS")
    with contextlib.suppress(*absent):
        import resource

        if (most := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            yield most - _proc_bytes("self/status", "VmSize")


def free_memory() -> int:
    return max(min(_limits(), default=2**62), 0)


def memory_budget(trials: Sequence[Trial]) -> int:
    """The bytes that checks may hold together. Raises InputError if one alone does not fit."""
    free = free_memory()
    # Retests are left out: refusing one would lose all the results so far.
    waiting = [trial for trial in trials if trial.appetite and not trial.retesting]
    largest = max(waiting, key=lambda trial: trial.check.memory, default=None)
    if largest and largest.check.memory and largest.check.memory + _OVERHEAD > free:
        raise InputError(
            f"This battery needs {(largest.check.memory + _OVERHEAD) / 2**30:.2f} GiB of free "
            f"memory, for {largest.label!r}, and there is {free / 2**30:.2f} GiB. "
            "Free some, or run only the smaller lines."
        )
    return min(free - _OVERHEAD, _MOST_SHARED)
