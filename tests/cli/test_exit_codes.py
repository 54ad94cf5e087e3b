"""Exit code 1 is a failing verdict, and nothing else."""

import errno
import os
import subprocess
import sys

import pytest

from rngaudit.cli._faults import explain

COMMAND = [sys.executable, "-m", "rngaudit"]
REVERSED = ["audit", "pcg64", "--battery", "classic", "--view", "reversed"]


def run(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([*COMMAND, *arguments], text=True, timeout=300, **options)


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["audit", "pcg64", "--battery", "classic", "--json", "-"], 0),
        (["audit", "randu", "--only", "spectral"], 1),
        (["generate", "pcg64"], 0),
        (["--help"], 0),
    ],
)
def test_a_closed_pipe_changes_nothing(arguments, code):
    reader, writer = os.pipe()
    os.close(reader)
    assert run(*arguments, stdout=writer, stderr=writer).returncode == code
    os.close(writer)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_gets_a_plain_message():
    with open("/dev/full", "w") as full:
        done = run("audit", "pcg64", "--battery", "classic", stdout=full)
    assert done.returncode == 2
    assert done.stderr == "Error: Cannot write to standard output: No space left on device.\n"


@pytest.mark.parametrize("fault", ["sys.exit(1)", "raise EOFError"])
def test_a_generator_that_exits_is_no_verdict(fault, tmp_path):
    (tmp_path / "quits.py").write_text(f"import sys\ndef draw():\n    {fault}\n")
    assert run("audit", "py:quits:draw", cwd=tmp_path).returncode == 2


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_emptied_kernel_cache_heals(suffix, tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first = run(*REVERSED, env=environment)
    for file in tmp_path.rglob(f"*.{suffix}"):
        file.write_bytes(b"")
    second, third = (run(*REVERSED, env=environment) for _ in range(2))
    assert (second.returncode, second.stdout) == (0, first.stdout)
    assert "Compiling" in second.stderr
    assert (third.returncode, third.stderr) == (0, "")


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    resource = pytest.importorskip("resource")
    done = run(
        *REVERSED,
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert done.returncode == 0
    assert "cache cannot be written" in done.stderr


def test_faults_of_the_machine_are_told_from_bugs():
    assert "Out of memory" in explain(RuntimeError("can't start new thread"))
    assert "Out of memory" in explain(ImportError("x.so: failed to map segment from shared object"))
    assert "disk is full at 'a'" in explain(OSError(errno.ENOSPC, "", "a"))
    assert explain(KeyError("x")) is None
