"""The threads on which checks run."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from numbers import Integral
from typing import Any

from rngaudit.core._errors import InputError


def worker_count(jobs: int | None) -> int:
    if jobs is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if not isinstance(jobs, Integral) or not 1 <= jobs <= 1024:
        raise InputError(f"jobs is {jobs!r}. Give a whole number from 1 to 1024.")
    return int(jobs)


class _Inline(Executor):
    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(function(*args, **kwargs))
        return future


def thread_pool(jobs: int | None, *, interruptible: bool) -> Executor:
    """Ctrl-C reaches the main thread only, so a run that must survive it keeps checks off it."""
    workers = worker_count(jobs)
    return _Inline() if workers == 1 and not interruptible else ThreadPoolExecutor(workers)


def finish(futures: Sequence[Future[None]]) -> None:
    for future in futures:
        future.result()
