"""Campaigns on the command line, interrupted and resumed."""

import signal
import subprocess
import sys

import psutil
import pytest
from campaigns.parallel import SMALL
from campaigns.running import GATED, command, outcome, until, waiting_at
from typer.testing import CliRunner

import rngaudit
from rngaudit import InputError
from rngaudit.cli._app import app


def invoke(*arguments):
    return CliRunner().invoke(app, [*arguments, "--battery", SMALL], catch_exceptions=False)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_campaign_resumes_and_leaves_nothing_behind(tmp_path, monkeypatch, how):
    gate, folder = tmp_path / "gate", tmp_path / "folder"
    gate.mkdir()
    folder.mkdir()
    with command("audit", GATED, "--seeds", 9, "--jobs", 2, folder=folder, gate=gate) as process:
        until(lambda: len(waiting_at(gate)) == 2)
        (checkpoint,) = folder.iterdir()
        until(lambda: checkpoint.read_bytes().count(b"\n") == 5)
        workers = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(how)
        code, errors = outcome(process)
    assert len(workers) == 2
    until(lambda: all(map(has_ended, workers)))
    if how == signal.SIGINT:
        assert code == 130
        assert "4 of 9 units saved" in errors
    with checkpoint.open("ab") as file:
        file.write(b'{"unit": "0/4", "crc32": 17')

    gate = tmp_path / "second gate"
    gate.mkdir()
    (gate / "open").touch()
    monkeypatch.setenv("GATE", str(gate))
    monkeypatch.chdir(folder)
    line = ["audit", GATED, "--jobs", "1", "--json", "out.json", "--seeds"]
    with pytest.raises(InputError, match="Add --resume"):
        invoke(*line, "9")
    with pytest.raises(InputError, match="seeds was 9 and is now 10"):
        invoke(*line, "10", "--resume")
    assert invoke(*line, "9", "--resume").exit_code == 0
    assert not list(gate.glob("[234].*"))
    assert [path.name for path in folder.iterdir()] == ["out.json"]
    unbroken = rngaudit.audit(GATED, seeds=9, battery=SMALL, jobs=1)
    assert rngaudit.load_results("out.json") == [unbroken]


def test_compare_gives_one_result_for_each_source(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = "--streams", "3", "--max-bytes", "64KiB", "--jobs", "1", "--json", "out.json"
    sources = "pcg64", "py:campaigns.parallel:offset_by_one"
    assert invoke("compare", *sources, *flags).exit_code == 0
    results = rngaudit.load_results("out.json")
    assert [(r.kind, r.verdict) for r in results] == [("streams", "pass"), ("streams", "fail")]
    assert "--streams 3" in results[0].provenance["command"]
    assert "offset by 1 step" in (tmp_path / "rngaudit-report.html").read_text()
    assert invoke("audit", sources[1], *flags).exit_code == 1


def test_a_checkpoint_cannot_be_an_output(tmp_path):
    path = str(tmp_path / "out")
    with pytest.raises(InputError, match="also an output"):
        invoke("audit", "pcg64", "--seeds", "2", "--checkpoint", path, "--json", path)


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install '\.\[cluster\]'"):
        invoke("audit", "pcg64", "--seeds", "2", "--cluster", "tcp://127.0.0.1:1")
    assert not list(tmp_path.iterdir())


def test_a_plain_audit_loads_no_campaign():
    script = (
        "import sys, rngaudit, rngaudit.cli._app; rngaudit.audit('pcg64', battery=sys.argv[1]); "
        "print([name for name in sys.modules if 'campaigns' in name or 'distributed' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", script, SMALL], text=True) == "[]\n"
