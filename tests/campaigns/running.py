"""Real processes for the tests, which are always stopped again."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from campaigns.parallel import SMALL

GATED = "py:campaigns.parallel:gated"
PATIENCE = 120  # seconds; only a broken test waits so long


def environment(gate):
    return os.environ | {"PYTHONPATH": str(Path(__file__).parent.parent), "GATE": str(gate)}


@contextmanager
def started(arguments, folder, gate, **options):
    process = subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)], cwd=folder, env=environment(gate), **options
    )
    with process:
        try:
            yield process
        finally:
            process.kill()


def command(*arguments, folder, gate=""):
    line = ["rngaudit", *arguments, "--battery", SMALL]
    return started(line, folder, gate, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def outcome(process):
    """The exit code, and standard error on one line."""
    _, errors = process.communicate(timeout=PATIENCE)
    assert "Traceback" not in errors
    return process.returncode, " ".join(errors.split())


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


def waiting_at(gate):
    """The ids of the processes that have come to the closed gate."""
    marks = (path.name.split(".") for path in gate.glob("*.*"))
    return {int(pid) for seed, pid in marks if int(seed) >= 5}
