"""Running rngaudit and its peers as whole processes on a file. The benchmarks share it."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

RNGAUDIT = [sys.executable, "-m", "rngaudit"]
GIB = 2**30


@dataclass(frozen=True)
class Measurement:
    seconds: float
    mebibytes: float
    output: str


def measure(command: list[str], stdin: Path | None = None, **environment: str) -> Measurement:
    with open(stdin or os.devnull, "rb") as source, tempfile.TemporaryFile() as output:
        began = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=source, stdout=output, stderr=output, env=os.environ | environment
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read().decode(errors="replace")
    if process.returncode not in (0, 1):
        sys.exit(f"{command[0]} ended with {process.returncode}:\n{text}")
    return Measurement(seconds, usage.ru_maxrss / 1024, text)


def audit(battery: str, *more: str) -> list[str]:
    return [*RNGAUDIT, "audit", "-", "--format", "u32", "--battery", battery, *more]


def practrand(program: str) -> list[str]:
    return [program, "stdin32", "-multithreaded", "-tlmax", "4GB"]


def add_peer_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--smallcrush",
        default=shutil.which("smallcrush"),
        help="a program that runs TestU01's SmallCrush on 32-bit words from standard input",
    )
    parser.add_argument(
        "--practrand", default=shutil.which("RNG_test"), help="PractRand's RNG_test"
    )
