"""Local processes and executors give one and the same result."""

import multiprocessing
import sys
import types
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from campaigns.parallel import SMALL, bad_on_13, sound

import rngaudit
from rngaudit import InputError
from rngaudit.campaigns._unit_transport import perform


def audit(source, **options):
    return rngaudit.audit(source, **{"battery": SMALL, "max_bytes": "256KiB", **options})


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize(
    ("source", "options"),
    [("philox", {"streams": 4}), (bad_on_13, {"seeds": 15}), (lambda s: sound(s), {"seeds": 3})],
)
def test_results_do_not_depend_on_where_they_are_made(source, options, processes):
    expected = audit(source, jobs=1, **options)
    assert audit(source, jobs=2, **options) == expected
    assert audit(source, executor=processes, **options) == expected
    with ThreadPoolExecutor(3) as threads:
        assert audit(source, executor=threads, **options) == expected


def test_a_local_worker_that_dies_is_replaced(tmp_path, monkeypatch):
    monkeypatch.setenv("GATE", str(tmp_path))
    source = "py:campaigns.parallel:dies_once"
    result = audit(source, seeds=6, jobs=2)
    assert (tmp_path / "died").exists()
    assert result == audit(source, seeds=6, jobs=1)


def test_a_unit_that_always_kills_its_worker():
    with pytest.raises(InputError, match="died 3 times on one unit, last with code 9"):
        audit("py:campaigns.parallel:always_dies", seeds=4, jobs=2)


def test_a_module_that_only_this_process_has(monkeypatch, processes):
    module = types.ModuleType("only_here")
    module.make = sound
    monkeypatch.setitem(sys.modules, "only_here", module)
    assert audit("py:only_here:make", seeds=3, jobs=2).verdict == "pass"
    with pytest.raises(InputError, match="A worker cannot import py:only_here:make"):
        audit("py:only_here:make", seeds=3, executor=processes)


def test_an_executor_that_was_shut_down():
    pool = ThreadPoolExecutor()
    pool.shutdown()
    with pytest.raises(InputError, match="after shutdown"):
        audit("pcg64", seeds=2, executor=pool)


def test_a_worker_of_another_release_refuses():
    status, message = perform(b"", "0.0.1")
    assert status == "refused"
    assert "same release" in message
