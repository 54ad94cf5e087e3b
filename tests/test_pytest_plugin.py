"""The pytest plugin, and the examples of docs/testing-samplers.md."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

GUIDE = Path(__file__).parents[1] / "docs" / "testing-samplers.md"

SUITE = """
import json, os, pathlib
import pytest, rngaudit

def coin(rng, size):
    return rng.integers(2, size=size)

def check():
    result = rngaudit.assert_distribution(coin, [0.5, 0.5], size=200)
    return result.seed, result.alpha

def save(name, *calls):
    pathlib.Path(os.environ["SAVED"], name).write_text(json.dumps(calls))

@pytest.fixture(scope="module")
def shared():
    return check()

@pytest.mark.parametrize("case", ["a", "b c"])
def test_twice(case, rngaudit_rng, assert_distribution, shared):
    assert assert_distribution is rngaudit.assert_distribution
    save(case, check(), check(), shared, (int(rngaudit_rng.integers(2**53)), 0))

@pytest.mark.parametrize("label", ["<b> it's"])
def test_loaded(label):
    rngaudit.assert_distribution(lambda rng, size: rng.random(size) < 0.7, [0.5, 0.5], size=2000)
"""


def run_pytest(folder, *arguments):
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.fixture
def suite(tmp_path, monkeypatch):
    """Runs pytest on SUITE, and returns its output and what its tests saved."""
    (tmp_path / "tests").mkdir()
    (tmp_path / "tests" / "test_coin.py").write_text(SUITE)
    monkeypatch.setenv("SAVED", str(tmp_path / "saved"))
    (tmp_path / "saved").mkdir()

    def run(*arguments):
        output = run_pytest(tmp_path, *arguments).stdout
        saved = {path.name: json.loads(path.read_text()) for path in tmp_path.glob("saved/*")}
        return output, saved

    return run


def seeds(saved):
    return {name: [seed for seed, _ in calls] for name, calls in saved.items()}


def test_seeds_budget_and_report_hold_under_selection_and_xdist(suite, tmp_path):
    output, saved = suite("-v", "--rngaudit-alpha=1e-4")
    assert "1 failed, 2 passed" in output
    assert "5 of 6 distribution checks passed" in output
    assert "rules out a gap" in output
    assert len({seed for calls in seeds(saved).values() for seed in calls}) == 7
    assert 1e-5 < sum(alpha for calls in saved.values() for _, alpha in calls) <= 1e-4
    assert seeds(suite("tests/test_coin.py::test_twice[b c]", "--rootdir=tests")[1]) == seeds(saved)
    output, spread = suite("-n", "2", "--rngaudit-report=report.html")
    assert "1 failed, 2 passed" in output
    assert seeds(spread) == seeds(saved)
    page = (tmp_path / "report.html").read_text()
    assert "test_twice[b c]" in page
    assert "test_loaded[&lt;b&gt;" in page


def test_a_failure_prints_a_line_that_reproduces_it(suite):
    def failure(output):
        return re.search(r"^E +AssertionError: (.*)", output, re.MULTILINE)[1]

    output, _ = suite("--rngaudit-seed=random")
    assert re.search(r"1 appears 1,\d+ times, where 1,000|0 appears \d+ times, where 1,000", output)
    program, *arguments = shlex.split(re.search(r"^E +Reproduce with: (.*)", output, re.M)[1])
    again, _ = suite(*arguments)
    assert program == "pytest"
    assert "1 failed in" in again
    assert failure(again) == failure(output)
    assert re.search(r"seed=\d+, size", again)[0] == re.search(r"seed=\d+, size", output)[0]


@pytest.mark.parametrize(
    "option", ["--rngaudit-seed=x", "--rngaudit-alpha=2", "--rngaudit-report=missing/report.html"]
)
def test_bad_options_stop_the_session_before_it_starts(tmp_path, option):
    finished = run_pytest(tmp_path, option)
    assert finished.returncode == pytest.ExitCode.USAGE_ERROR
    assert option.partition("=")[0] in finished.stderr


def test_an_unused_plugin_imports_nothing_and_prints_nothing(tmp_path):
    (tmp_path / "test_light.py").write_text(
        "import sys\n"
        "def test_light():\n"
        "    assert 'rngaudit._pytest_plugin' in sys.modules\n"
        "    assert not {'numpy', 'scipy', 'rngaudit.results._result'} & set(sys.modules)\n"
    )
    finished = run_pytest(tmp_path, "-q", "-p", "no:hypothesispytest")
    assert finished.returncode == 0, finished.stdout
    assert "rngaudit" not in finished.stdout


def test_no_hook_needs_a_recent_pluggy(pytestconfig):
    """pluggy 1.0 refuses wrapper=, which would stop every project's tests."""
    manager = pytestconfig.pluginmanager
    plugin = manager.get_plugin("rngaudit-session")
    hooks = [hook for caller in manager.get_hookcallers(plugin) for hook in caller.get_hookimpls()]
    ours = [hook for hook in hooks if hook.plugin is plugin]
    assert any(hook.hookwrapper for hook in ours)
    assert not any(hook.wrapper for hook in ours)


def test_the_guide_runs(tmp_path):
    text = GUIDE.read_text()
    examples = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    (tmp_path / "test_samplers.py").write_text("\n\n".join(examples))
    finished = run_pytest(tmp_path)
    assert re.search(r"\b1 failed, \d+ passed", finished.stdout), finished.stdout
    for line in re.search(r"```text\n(.*?)```", text, re.DOTALL)[1].splitlines():
        assert line in finished.stdout
