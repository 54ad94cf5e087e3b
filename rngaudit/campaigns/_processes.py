"""Worker processes on this machine.

Unlike those of multiprocessing, they do not import the user's main script, they are replaced if
they die, and they end when their parent does, even by ``kill -9``: its end closes their input.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any

from rngaudit.core import _kernel

_ATTEMPTS = 3
# Ctrl-C is for the parent to handle.
_SHIELD: dict[str, Any] = {"start_new_session": True}
if sys.platform == "win32":
    _SHIELD = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class ProcessPool(ThreadPoolExecutor):
    """Each thread hands its calls to a process of its own."""

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs)
        self._own = threading.local()
        self._children: list[subprocess.Popen[bytes]] = []
        self._guard = threading.Lock()
        self._closed = False

    def submit(self, function: Any, /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._delegate, pickle.dumps((function, args, kwargs)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Work in flight is abandoned."""
        with self._guard:
            self._closed = True
        for child in self._children:
            child.kill()
        super().shutdown(cancel_futures=True)
        for child in self._children:
            with suppress(OSError), child:  # closes its pipes, and waits
                pass

    def _delegate(self, call: bytes) -> Any:
        for _ in range(_ATTEMPTS):
            child = self._own.child = getattr(self._own, "child", None) or self._spawn()
            try:
                return _exchange(child, call)
            except (EOFError, OSError, pickle.UnpicklingError):
                self._own.child = None
                child.kill()
        raise BrokenExecutor(
            f"a worker process died {_ATTEMPTS} times on one unit, last with code {child.wait()}. "
            "The generator may crash, or memory may be short: try fewer --jobs"
        )

    def _spawn(self) -> subprocess.Popen[bytes]:
        with self._guard:
            if self._closed:
                raise BrokenExecutor("the pool is closed")
            child = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
                **_SHIELD,
            )
            self._children.append(child)
            return child


def _exchange(child: subprocess.Popen[bytes], call: bytes) -> Any:
    assert child.stdin is not None
    assert child.stdout is not None
    _send(child.stdin, call)
    while isinstance(reply := pickle.load(child.stdout), str):
        _kernel.notice(reply)
    return reply


def _send(pipe: IO[bytes], message: Any) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def serve() -> None:
    """The life of a worker process."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A user's generator may print or read.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(requests))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    _kernel.on_notice = lambda message: _send(replies, message)
    with suppress(OSError):  # the parent is gone
        while True:
            function, args, kwargs = pickle.loads(calls.get())
            _send(replies, function(*args, **kwargs))
    os._exit(0)
