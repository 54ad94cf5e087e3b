"""A real Dask scheduler and two workers on loopback."""

import json
import shutil
import socket
import subprocess
from contextlib import ExitStack, contextmanager

import pytest
from campaigns.parallel import SMALL, sound
from campaigns.running import GATED, PATIENCE, command, outcome, started, until, waiting_at

import rngaudit
from rngaudit import InputError

distributed = pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def dask(folder, *arguments):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return started(["dask", *arguments, *LOOPBACK], folder, folder / "gate", **quiet)


@contextmanager
def scheduler(folder):
    file = folder / "scheduler.json"
    with dask(folder, "scheduler", "--port", 0, "--scheduler-file", file) as process:
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        yield json.loads(file.read_text())["address"], process


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """The folder of the cluster's processes."""
    folder = tmp_path_factory.mktemp("cluster")
    (folder / "gate").mkdir()
    return folder


@pytest.fixture(scope="module")
def address(home):
    with scheduler(home) as (address, _):
        yield address


@pytest.fixture
def client(address):
    with distributed.Client(address, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def workers(address, home):
    flags = "--nthreads", 1, "--no-nanny", "--local-directory", home
    with ExitStack() as stack:
        pair = [stack.enter_context(dask(home, "worker", address, *flags)) for _ in range(2)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=PATIENCE)
        yield pair


def test_killing_a_worker_loses_nothing(address, workers, home, tmp_path, monkeypatch):
    gate = home / "gate"
    line = "audit", GATED, "--seeds", 12, "--cluster", address, "--json", "out.json"
    with command(*line, folder=tmp_path, gate=gate) as process:
        until(lambda: waiting_at(gate))
        victim = next(worker for worker in workers if worker.pid in waiting_at(gate))
        victim.kill()
        victim.wait()
        (gate / "open").touch()
        assert outcome(process) == (0, "Wrote out.json")
    monkeypatch.setenv("GATE", str(gate))
    local = rngaudit.audit(GATED, seeds=12, battery=SMALL, jobs=1)
    assert rngaudit.load_results(tmp_path / "out.json") == [local]


@pytest.mark.usefixtures("workers")
@pytest.mark.parametrize(
    ("source", "options"),
    [("pcg64", {"streams": 4, "split": "spawn"}), (lambda seed: sound(seed), {"seeds": 6})],
)
def test_a_client_gives_the_local_result(client, tmp_path, monkeypatch, source, options):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SMALL, "not-on-the-workers.toml")
    options = options | {"battery": "not-on-the-workers.toml", "max_bytes": "256KiB"}
    remote = rngaudit.audit(source, executor=client, **options)
    assert remote == rngaudit.audit(source, jobs=1, **options)


@pytest.mark.usefixtures("workers")
def test_a_module_that_the_workers_lack(client, tmp_path, monkeypatch):
    (tmp_path / "client_only.py").write_text(
        "import random\ndef make(seed): return random.Random(seed)"
    )
    monkeypatch.syspath_prepend(tmp_path)
    for source in ("py:client_only:make", __import__("client_only").make):
        with pytest.raises(InputError, match=r"A worker cannot import .*client_only"):
            rngaudit.audit(source, seeds=4, battery=SMALL, executor=client)


def test_a_scheduler_without_workers(tmp_path):
    with (
        scheduler(tmp_path) as (address, _),
        command("audit", "pcg64", "--seeds", 2, "--cluster", address, folder=tmp_path) as process,
    ):
        code, errors = outcome(process)
    assert code == 2
    assert f"has no workers. Start some with `dask worker {address}`" in errors


def test_an_unreachable_scheduler(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with command("audit", "pcg64", "--seeds", 2, "--cluster", address, folder=tmp_path) as run:
            code, errors = outcome(run)
    assert code == 2
    assert errors.startswith(f"Error: Cannot reach a Dask scheduler at '{address}'.")
    assert not list(tmp_path.iterdir())
