"""Seeds, a false-alarm budget and a report for ``assert_distribution`` under pytest.

pytest loads this file in every project where rngaudit is installed, so it imports nothing heavy,
and keeps to what pytest 6 and pluggy 0.13 have.
"""

from __future__ import annotations

import hashlib
import json
import os
import secrets
import shlex
from collections import Counter
from collections.abc import Callable, Generator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pytest

from rngaudit.validation import _pytest_session

if TYPE_CHECKING:
    import numpy

    from rngaudit.results._result import Result

_DEFAULT_SEED = 1
_DEFAULT_ALPHA = 1e-6
_RESULTS = "rngaudit_results"  # an attribute of test reports, which xdist carries across
_WORKER_SEED = "rngaudit_seed"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("rngaudit")
    group.addoption(
        "--rngaudit-seed",
        metavar="N",
        default=str(_DEFAULT_SEED),
        help="the seed from which each test's own is made, or 'random' (default: %(default)s)",
    )
    group.addoption(
        "--rngaudit-alpha",
        metavar="A",
        type=float,
        default=_DEFAULT_ALPHA,
        help="the chance that any sound sampler in the session fails (default: %(default)s)",
    )
    group.addoption(
        "--rngaudit-report", metavar="FILE.html", help="write a report of every sampler validated"
    )


def pytest_configure(config: pytest.Config) -> None:
    audit = _Audit(config)
    config.pluginmanager.register(audit, "rngaudit-session")
    outer, _pytest_session.current = _pytest_session.current, audit
    config.add_cleanup(lambda: setattr(_pytest_session, "current", outer))


@pytest.fixture
def rngaudit_rng(request: pytest.FixtureRequest) -> numpy.random.Generator:
    """A numpy Generator whose seed depends only on the test's id and on --rngaudit-seed."""
    import numpy

    audit = request.config.pluginmanager.getplugin("rngaudit-session")
    return numpy.random.default_rng(audit.seed_for(_seed_key(request.node), "fixture"))


@pytest.fixture
def assert_distribution() -> Callable[..., Result]:
    """``rngaudit.assert_distribution``: seeded by the test's id, within the session's budget."""
    from rngaudit._validate import assert_distribution

    return assert_distribution


@pytest.fixture
def assert_invariant() -> Callable[..., Result]:
    """``rngaudit.assert_invariant``: seeded by the test's id, within the session's budget."""
    from rngaudit._validate import assert_invariant

    return assert_invariant


def _test_id(item: pytest.Item) -> str:
    """The node id, less the suffix that xdist adds for a group."""
    plain, at, group = item.nodeid.rpartition("@")
    grouped = at and "]" not in group and item.get_closest_marker("xdist_group")
    return plain if grouped else item.nodeid


def _path(item: Any) -> str:
    return str(item.path if hasattr(item, "path") else item.fspath)


def _seed_key(item: pytest.Item) -> str:
    """Without folders, which pytest spells differently as its root directory changes."""
    return f"{os.path.basename(_path(item))}::{_test_id(item).partition('::')[2]}"


def _session_seed(config: pytest.Config) -> int:
    text = config.getoption("rngaudit_seed")
    if text == "random":
        return getattr(config, "workerinput", {}).get(_WORKER_SEED, secrets.randbits(32))
    if not (text.isascii() and text.isdigit() and len(text) < 40):
        raise pytest.UsageError(f"--rngaudit-seed is {text!r}. Give a whole number or 'random'.")
    return int(text)


def _report_path(config: pytest.Config) -> str | None:
    path = config.getoption("rngaudit_report")
    if path is None or hasattr(config, "workerinput"):
        return path
    from rngaudit.core._errors import InputError
    from rngaudit.core._files import require_writable

    path = os.path.join(config.invocation_params.dir, path)
    try:
        require_writable(path)
    except InputError as error:
        raise pytest.UsageError(f"--rngaudit-report: {error}") from None
    return path


class _Audit:
    """One pytest session.

    The collected tests share half of alpha equally, and the other half covers assertions made
    outside tests. The k-th assertion gets 1/(k(k+1)) of a share, and those fractions sum to 1.
    """

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._seed = _session_seed(config)
        self._alpha = config.getoption("rngaudit_alpha")
        if not 1e-30 <= self._alpha <= 0.5:
            raise pytest.UsageError("--rngaudit-alpha must be a chance from 1e-30 to 0.5.")
        self._report = _report_path(config)
        self._tests = 0
        self._item: pytest.Item | None = None
        self._in_body = False
        self._calls: Counter[pytest.Item | None] = Counter()
        self._body_calls = 0
        self._unsent: list[dict[str, Any]] = []
        self._received: list[dict[str, Any]] = []

    def seed_for(self, *labels: object) -> int:
        digest = hashlib.sha256(ascii((self._seed, *labels)).encode()).digest()
        return int.from_bytes(digest[:8], "little") >> 11  # exact in any reader of JSON

    def next_call(self) -> tuple[int, float]:
        self._calls[self._item] += 1
        number = self._calls[self._item]
        alpha = self._alpha / 2 / (self._tests if self._item else 1) / (number * (number + 1))
        if not (self._item and self._in_body):
            # A shared fixture runs for whichever test comes first, so that must not matter.
            return self.seed_for("outside a test"), alpha
        self._body_calls += 1
        return self.seed_for(_seed_key(self._item), self._body_calls), alpha

    def rerun_line(self) -> str | None:
        if self._item is None:
            return None
        start = self._config.invocation_params.dir
        _, separator, name = _test_id(self._item).partition("::")
        words = ["pytest", os.path.relpath(_path(self._item), start) + separator + name]
        words.append(f"--rngaudit-seed={self._seed}")
        if self._alpha != _DEFAULT_ALPHA:
            words.append(f"--rngaudit-alpha={self._alpha}")
        return shlex.join(words)

    def record(self, result: Result) -> None:
        test = _test_id(self._item) if self._item else "collection"
        entry = {"test": test, "verdict": result.verdict, "text": str(result)}
        if self._report:
            from rngaudit.results._result import to_json

            origin = result.provenance | {"command": self.rerun_line() or "pytest"}
            named = replace(result, source=f"{test}: {result.source}", provenance=origin)
            entry["json"] = to_json([named])
        self._unsent.append(entry)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput[_WORKER_SEED] = self._seed

    def pytest_report_header(self) -> str | None:
        return None if self._seed == _DEFAULT_SEED else f"rngaudit: --rngaudit-seed={self._seed}"

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, Any, None]:
        self._item, self._tests = item, max(len(getattr(item.session, "items", ())), 1)
        yield
        self._item = None

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_call(self) -> Generator[None, Any, None]:
        self._in_body, self._body_calls = True, 0
        yield
        self._in_body = False

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, None]:
        outcome = yield
        if outcome.excinfo or (report := outcome.get_result()) is None:
            return
        if self._unsent:
            setattr(report, _RESULTS, self._unsent)
            self._unsent = []
        if report.failed and "rngaudit_rng" in getattr(item, "fixturenames", ()):
            report.sections.append(("rngaudit", f"Reproduce with: {self.rerun_line()}"))

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if not hasattr(self._config, "workerinput"):
            self._received += getattr(report, _RESULTS, [])

    def pytest_sessionfinish(self) -> None:
        self._received = sorted(self._received + self._unsent, key=lambda entry: entry["test"])
        if self._report and not hasattr(self._config, "workerinput"):
            _write_report(self._report, [entry["json"] for entry in self._received])

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if not (self._received or self._report):
            return
        terminalreporter.section("rngaudit")
        passed = [entry for entry in self._received if entry["verdict"] == "pass"]
        if self._config.getoption("verbose") > 0:
            for entry in passed:
                terminalreporter.line(f"{entry['test']}: {entry['text']}")
        terminalreporter.line(
            f"{len(passed)} of {len(self._received)} distribution checks passed, with seed "
            f"{self._seed} and a false-alarm budget of {self._alpha:g} for the session."
        )
        if self._report:
            terminalreporter.line(f"Report: {self._report}")


def _write_report(path: str, documents: list[str]) -> None:
    from rngaudit.core._files import write_text
    from rngaudit.render._html import to_html
    from rngaudit.results._result import Finding, Result

    results = []
    for document in documents:
        [fields] = json.loads(document)["audits"]
        results.append(Result(**fields | {"findings": [Finding(**f) for f in fields["findings"]]}))
    write_text(path, to_html(results))
