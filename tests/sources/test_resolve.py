import io
import os
import sys
from pathlib import Path

import numpy as np
import pytest
from source_support import randu, read_all

from rngaudit import InputError
from rngaudit.sources._open import open_source, resolve_source

MODULE = """
import numpy as np

class Randu:
    def __init__(self, seed):
        self.state = seed
    def next(self):
        self.state = self.state * 65539 % 2**31
        return self.state

def states(start):
    randu = Randu(start)
    while True:
        yield randu.next()

def by_keyword(*, seed):
    return Randu(seed).next

def unlabelled(s):
    return Randu(s)
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "own_rng.py").write_text(MODULE)
    yield tmp_path
    sys.modules.pop("own_rng", None)


@pytest.mark.parametrize(
    "text",
    ["randu", "lcg:a=65539,c=0,m=2**31", "LCG: m=2^31, a=0x10003", "lcg:a=2**16+3;m=1<<31"],
)
def test_names_and_recurrences(text):
    with open_source(text) as stream:
        assert (stream.modulus, stream.seed) == (2**31, 1)
        assert stream.read(100).tolist() == randu(100).tolist()


@pytest.mark.parametrize("text", ["a=[3,0,-5],m=101", "a=3,0,-5,m=101", "m=101,a1=3,a3=-5"])
def test_multiple_recursive_generators(text):
    modulus, x, _ = read_all(f"mrg:{text}", 50)
    assert modulus == 101
    assert x[3:] == [(3 * x[n - 1] - 5 * x[n - 3]) % 101 for n in range(3, 50)]


@pytest.mark.parametrize("name", ["Randu", "states", "by_keyword", "unlabelled"])
def test_classes_and_factories_get_the_seed(folder, name):
    with open_source(f"py:own_rng:{name}", seed=65539) as stream:
        assert (stream.modulus, stream.seed) == (2**31, 65539)
        assert stream.read(99).tolist() == randu(100)[1:].tolist()


def test_library_classes_and_script_paths(folder):
    assert read_all("py:numpy.random:SFC64", 5, seed=7)[1] == list(np.random.SFC64(7).random_raw(5))
    assert read_all("py:own_rng.py:Randu", 5)[1] == randu(5).tolist()


def test_a_name_wins_over_a_file_unless_it_is_written_as_a_path(folder):
    (folder / "randu").touch()
    (folder / "words").touch()
    assert resolve_source("randu").name == "randu"
    assert resolve_source("./randu") == Path("randu")
    assert resolve_source("words") == Path("words")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("rando", "Did you mean 'randu'"),
        ("own_rgn.py", "does not exist. Did you mean 'own_rng.py'"),
        ("missing/words", "does not exist"),
        (".", "is a folder"),
        ("", "1 to 4096 characters"),
        ("lgc:a=1", "Write a recurrence as"),
        ("lcg:a=3", "m is missing"),
        ("lcg:a=3,a=5,m=8", "given twice"),
        ("lcg:a=3,m=8,seed=1", "as a parameter"),
        ("lcg:a=3,m=9**9**9", "too large"),
        ("mrg:a=1,a2=1,m=7", "not both"),
        ("py:own_rng", "py:module:name"),
        ("py:no_such_module:x", "no module 'no_such_module'"),
        ("py:own_rng:Rando", "Did you mean 'Randu'"),
        ("py:broken_rng:x", "raised ZeroDivisionError"),
    ],
)
def test_bad_sources(folder, text, cause):
    (folder / "broken_rng.py").write_text("1 / 0")
    with pytest.raises(InputError, match=cause):
        open_source(text)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"format": "u33"}, "Unknown format"),
        ({"bits": 65}, "from 1 to 64"),
        ({"range": "6:1"}, "LO below HI"),
        ({"range": "1-6"}, "takes LO:HI"),
        ({"range": (1, 6), "bits": 3}, "Give one of them"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        open_source([1, 2, 3], **options)


def test_unused_options_are_noted():
    assert "do not apply" in read_all("randu", 1, bits=8)[2]
    assert "seed 5 was not used" in read_all(randu(), seed=5)[2]


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(randu().tobytes())))
    assert read_all("-", bits=31)[:2] == (2**31, randu().tolist())


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_terminal_is_not_waited_for(monkeypatch):
    controller, terminal = os.openpty()
    with open(controller), open(terminal) as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        with pytest.raises(InputError, match="Nothing is piped"):
            open_source("-")
