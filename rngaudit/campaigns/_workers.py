"""Runs units wherever the user asks, and hands over each record as soon as it is ready."""

import queue
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from typing import Any

from rngaudit._version import __version__
from rngaudit.campaigns._cluster import Watch, is_client
from rngaudit.campaigns._processes import ProcessPool
from rngaudit.campaigns._unit_transport import Reply, pack, perform, record_of
from rngaudit.campaigns._units import Unit
from rngaudit.core._errors import InputError

_IN_FLIGHT = 1024
_SECONDS_BETWEEN_LOOKS = 1.0

Finished = Generator[tuple[int, dict[str, Any]], None, None]  # a unit's index, and its record


def require_executor(executor: Any) -> None:
    if not (executor is None or isinstance(executor, Executor) or is_client(executor)):
        raise InputError(
            f"executor is {executor!r:.60}. Give a concurrent.futures.Executor or a Dask Client."
        )


def run_units(units: Sequence[Unit], executor: Any, jobs: int) -> Finished:
    if not units:
        return
    if executor is None:
        yield from _on_local_cores(units, jobs)
    elif is_client(executor):
        watch = Watch(executor)
        window = _IN_FLIGHT + 2 * watch.await_workers()
        pool = executor.get_executor(pure=False)
        yield from _records(units, _replies(units, pool, window, watch.threads))
    else:
        yield from _records(units, _replies(units, executor, _IN_FLIGHT))


def _on_local_cores(units: Sequence[Unit], jobs: int) -> Finished:
    workers = min(jobs, len(units))
    units = [replace(unit, threads=jobs // workers) for unit in units]
    if workers == 1:
        yield from ((index, unit.run()) for index, unit in enumerate(units))
        return
    portable = all(_is_portable(unit.subject.source) for unit in units)
    pool = ProcessPool(workers) if portable else ThreadPoolExecutor(workers)
    try:
        with closing(_replies(units, pool, 4 * workers)) as replies:
            for index, reply in replies:
                # A module that exists only in this process, such as __main__, is run here.
                unit = units[index]
                yield index, unit.run() if reply[0] == "missing" else record_of(reply, unit)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _is_portable(source: Any) -> bool:
    """A user's object may depend on the state of this process, so it stays here, on threads."""
    return isinstance(source, str) or type(source).__module__.startswith("rngaudit.")


def _records(units: Sequence[Unit], replies: Generator[tuple[int, Reply], None, None]) -> Finished:
    with closing(replies):
        for index, reply in replies:
            yield index, record_of(reply, units[index])


def _replies(
    units: Sequence[Unit], pool: Executor, window: int, look: Callable[[], object] = lambda: None
) -> Generator[tuple[int, Reply], None, None]:
    """At most ``window`` units are in flight. ``look`` is called when all has been quiet."""
    pending: dict[Future[Reply], int] = {}
    done: queue.SimpleQueue[Future[Reply]] = queue.SimpleQueue()
    submitted = 0
    try:
        while pending or submitted < len(units):
            if submitted < len(units) and len(pending) < window and done.empty():
                future = _submit(pool, units[submitted])
                pending[future] = submitted
                future.add_done_callback(done.put)
                submitted += 1
                continue
            try:
                future = done.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except queue.Empty:
                look()
                continue
            yield pending.pop(future), _blaming_the_executor(future.result)
    finally:
        for future in pending:
            future.cancel()


def _submit(pool: Executor, unit: Unit) -> Future[Reply]:
    packed = unit if isinstance(pool, ThreadPoolExecutor) else pack(unit)
    return _blaming_the_executor(lambda: pool.submit(perform, packed, __version__))


def _blaming_the_executor(call: Callable[[], Any]) -> Any:
    try:
        return call()
    except CancelledError:
        raise InputError(
            "The workers dropped the campaign: their executor or scheduler was shut down."
        ) from None
    except Exception as error:
        cause = f"{error!s:.300}".strip().rstrip(".") or type(error).__name__
        advice = ""
        if "pickle" in cause.lower():
            advice = " Give the source as py:module:name, or as a function at a module's top level."
        elif "rngaudit" in cause or "deserializ" in cause:
            advice = " The scheduler and every worker need rngaudit installed."
        raise InputError(f"The workers could not run the campaign: {cause}.{advice}") from error
