"""A Dask cluster as an executor, with its usual faults put in plain words."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from rngaudit.core._errors import InputError

_SECONDS_TO_CONNECT = 4
_SECONDS_FOR_A_FIRST_WORKER = 4
_SECONDS_FOR_A_REPLACEMENT = 60
_EXAMPLE = "tcp://127.0.0.1:8786"


def is_client(executor: Any) -> bool:
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(executor, distributed.Client)


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler at ``address``, for the command line."""
    if not address.strip():
        raise InputError(f"--cluster needs the address of a Dask scheduler, such as {_EXAMPLE}.")
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--cluster needs Dask, from the extra `cluster`: in a clone, pip install '.[cluster]'"
        ) from None
    # Dask logs a traceback for each fault that is reported here in one line.
    for logger in ("distributed", "distributed.client"):
        logging.getLogger(logger).setLevel(logging.CRITICAL + 1)
    try:
        client = Client(address.strip(), timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except Exception as error:
        cause = "" if isinstance(error, OSError) else f" ({error!s:.100})"
        raise InputError(
            f"Cannot reach a Dask scheduler at {address[:100]!r}{cause}. Check that "
            f"`dask scheduler` runs there, and write its address like {_EXAMPLE}."
        ) from None
    try:
        yield client
    finally:
        with suppress(Exception):
            client.close(timeout=_SECONDS_TO_CONNECT)


class Watch:
    """Dask waits for ever for workers, and this does not."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._deadline = time.monotonic() + _SECONDS_FOR_A_FIRST_WORKER

    def threads(self) -> int:
        """The threads of all workers. Raises InputError if there have long been none."""
        try:
            threads = sum(self._client.nthreads().values())
        except Exception:
            raise InputError(
                "The connection to the Dask scheduler is lost. Check that it still runs."
            ) from None
        if threads:
            self._deadline = time.monotonic() + _SECONDS_FOR_A_REPLACEMENT
        elif time.monotonic() > self._deadline:
            address = self._client.scheduler.address
            raise InputError(
                f"The Dask scheduler at {address} has no workers. Start some with "
                f"`dask worker {address}`."
            )
        return threads

    def await_workers(self) -> int:
        while not (threads := self.threads()):
            time.sleep(0.1)
        return threads
