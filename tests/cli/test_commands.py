"""The command as users run it: a process in a folder of their own."""

import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import rngaudit
from rngaudit.core._files import atomic_writer

COMMAND = [sys.executable, "-m", "rngaudit"]


@pytest.fixture
def run(tmp_path):
    def finished(*arguments, stdin=b"", **environment):
        done = subprocess.run(
            [*COMMAND, *arguments],
            input=stdin,
            capture_output=True,
            cwd=tmp_path,
            env=os.environ | {"COLUMNS": "200"} | environment,
            timeout=300,
        )
        done.text = (done.stdout + done.stderr).decode(errors="replace")
        assert "Traceback" not in done.text
        return done

    return finished


@pytest.mark.parametrize(
    ("arguments", "code"),
    [(["pcg64"], 0), (["randu"], 1), (["mt19937"], 0), (["mt19937", "--strict"], 1)],
)
def test_exit_codes(run, arguments, code):
    assert run("audit", *arguments, "--battery", "quick").returncode == code


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["audit", "randoo"], "Did you mean 'randu'?"),
        (["audit", "lcg:a=5,c=0,m=1"], "modulus"),
        (["audit", "pcg64", "--alpha", "2"], "alpha is 2.0"),
        (["audit", "pcg64", "--jobs", "0"], "jobs is 0"),
        (["audit", "pcg64", "--battery", "missing.toml"], "cannot read it"),
        (["audit", "pcg64", "--battery", "deep", "--html", "no/x.html"], "folder does not exist"),
        (["audit", "pcg64", "--json", "x", "--csv", "x"], "also the path of --json"),
        (["audit", "-"], "empty"),
        (["compare", "pcg64", "randoo", "--battery", "deep"], "Did you mean 'randu'?"),
        (["spectral", "pcg64"], "pcg64"),
        (["report", "missing.json"], "missing.json"),
        (["list", "generator"], "Did you mean 'generators'?"),
    ],
)
def test_bad_input_gets_a_message_and_leaves_no_file(run, tmp_path, arguments, message):
    done = run(*arguments)
    assert done.returncode == 2
    assert message in done.text
    assert not list(tmp_path.iterdir())


def test_an_output_never_replaces_the_input(run, tmp_path):
    (tmp_path / "data.csv").write_text("0.5\n")
    assert run("audit", "data.csv", "--csv", "./data.csv").returncode == 2
    assert (tmp_path / "data.csv").read_text() == "0.5\n"


def test_a_failed_write_keeps_the_old_file(tmp_path):
    def fail_midway():
        with atomic_writer(tmp_path / "report.html") as file:
            file.write(b"half")
            raise OSError(28, "No space left on device")

    (tmp_path / "report.html").write_text("old")
    with pytest.raises(rngaudit.InputError, match="No space left"):
        fail_midway()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_compare_writes_every_format_and_report_renders_the_same(run, tmp_path):
    outputs = ["--json", "r.json", "--csv", "r.csv", "--junit", "r.xml"]
    assert run("compare", "--battery", "quick", *outputs).returncode == 0
    audits = json.loads((tmp_path / "r.json").read_text(), parse_constant=pytest.fail)["audits"]
    assert [audit["verdict"] for audit in audits] == ["fail"] * 5 + ["predictable", "pass"]
    count = sum(len(audit["findings"]) for audit in audits)
    assert len(list(csv.DictReader((tmp_path / "r.csv").read_text().splitlines()))) == count
    assert len(ElementTree.parse(tmp_path / "r.xml").findall(".//testcase")) >= count
    page = (tmp_path / "rngaudit-report.html").read_text(encoding="utf-8")
    assert "Why RANDU fails" in page
    assert run("report", "r.json", "--html", "again.html").returncode == 0
    assert (tmp_path / "again.html").read_text(encoding="utf-8") == page


def test_the_first_released_result_format_still_opens(run, tmp_path):
    saved = Path(__file__).parents[1] / "data/result-schema-1.json"
    assert run("report", str(saved), "--json", "again.json", "--html", "r.html").returncode == 0
    before, after = (json.loads(p.read_text())["audits"] for p in (saved, tmp_path / "again.json"))
    assert [
        {key: new[key] for key in old} for old, new in zip(before, after, strict=True)
    ] == before


def test_randu_through_a_pipe_shows_its_planes(tmp_path):
    with subprocess.Popen(
        [*COMMAND, "generate", "randu"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as producer:
        arguments = ["audit", "-", "--bits", "31", "--battery", "quick", "--json", "-"]
        done = subprocess.run([*COMMAND, *arguments], stdin=producer.stdout, capture_output=True)
        producer.stdout.close()
        assert b"Error" not in producer.stderr.read()
    assert (producer.returncode, done.returncode) == (0, 1)
    reason = json.loads(done.stdout)["audits"][0]["reason"]
    assert "a=65539, c=0, m=2^31" in reason
    assert "15 planes" in reason


def test_randu_floats_in_a_csv_show_its_planes(run, tmp_path):
    uniforms = rngaudit.generator("randu").uniforms(10_000)
    np.savetxt(tmp_path / "randu.csv", uniforms, fmt="%.6f", header="u", comments="")
    done = run("audit", "randu.csv")
    assert done.returncode == 1
    assert "15 planes" in done.text


def test_ctrl_c_in_deep_writes_partial_results(tmp_path):
    arguments = ["audit", "sfc64", "--battery", "deep", "--json", "deep.json"]
    with subprocess.Popen(
        [*COMMAND, *arguments],
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if b"16 MiB" in line)
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.stderr.read()
    (result,) = rngaudit.load_results(tmp_path / "deep.json")
    assert (result.partial, result.verdict, process.returncode) == (True, "pass", 0)
    assert result.details["passed_bytes"] >= 2**24


def test_spectral_and_list(run):
    assert "9x - 6y + z" in run("spectral", "lcg:a=65539,c=0,m=2**31").text
    listed = run("list").text
    assert all(name in listed for name in ("randu", "box-muller", "hyperplanes", "smallcrush"))


def test_validate_exits_by_its_verdict(run):
    assert run("validate", "polar", "--size", "20000").returncode == 0
    assert run("validate", "sum-of-12").returncode == 1


def test_only_the_first_run_says_that_it_compiles(run, tmp_path):
    arguments = ("generate", "randu", "--count", "1000000", "--output", "words")
    texts = [run(*arguments, NUMBA_CACHE_DIR=str(tmp_path / "cache")).text for _ in range(2)]
    assert ["Compiling" in text for text in texts] == [True, False]


def test_help_loads_nothing_heavy(run):
    loaded = run("--help", PYTHONPROFILEIMPORTTIME="1").text
    assert "audit" in loaded
    assert not any(f" {name}\n" in loaded for name in ("numpy", "scipy", "numba", "pandas"))
