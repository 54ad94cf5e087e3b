import io
import itertools
import os
import random

import numpy as np
import pandas as pd
import pytest
from source_support import integers, lines, read_all

from rngaudit import LCG, InputError
from rngaudit.sources._open import open_source

WORDS = integers(2**64).tolist()


def in_pieces(source):
    with open_source(source) as stream:
        pieces = [stream.read(count) for count in (3, 0, 66_000, 3997)]
        return stream.modulus, np.concatenate(pieces).tolist()


def test_own_generators_and_streams():
    generator = LCG(a=17, c=43, m=100)
    assert read_all(generator, 4, seed=27)[:2] == (100, [2, 77, 52, 27])
    stream = generator.stream(27)
    assert open_source(stream) is stream


@pytest.mark.parametrize(("kind", "bits"), [(np.random.PCG64, 64), (np.random.MT19937, 32)])
def test_numpy_generators_give_raw_words(kind, bits):
    expected = (2**bits, kind(5).random_raw(70_000).tolist())
    assert in_pieces(kind(5)) == in_pieces(np.random.Generator(kind(5))) == expected


def test_the_legacy_twister_gives_its_reference_outputs():
    assert read_all(np.random.RandomState(5489), 1)[:2] == (2**32, [3499211612])


def test_the_standard_library():
    twin = random.Random(5)
    assert in_pieces(random.Random(5)) == (2**32, [twin.getrandbits(32) for _ in range(70_000)])
    for source in (random, random.SystemRandom(), os.urandom, random.getrandbits):
        modulus, words, _ = read_all(source, 1000)
        assert modulus == 2**32
        assert len(set(words)) > 990


def test_a_subclass_is_audited_through_the_method_that_it_replaces():
    class Coarse(random.Random):
        def random(self):
            return int(super().random() * 256) / 256

    class Even(random.Random):
        def getrandbits(self, bits):
            return super().getrandbits(bits) & ~1

    assert read_all(Coarse(1), 10)[0] == 256
    assert "always 0" in read_all(Even(1), 10)[2]


def test_functions_of_a_size_or_of_nothing_agree():
    expected = (2**53, (np.random.PCG64(5).random_raw(70_000) >> 11).tolist())
    first, second, third = (np.random.default_rng(5) for _ in range(3))
    buffer = np.empty(1000)
    assert in_pieces(first.random) == expected
    assert in_pieces(lambda: second.random()) == expected
    assert in_pieces(lambda: third.random(out=buffer)) == expected


@pytest.mark.parametrize(
    "make",
    [
        list,
        tuple,
        iter,
        lambda words: iter(words).__next__,
        lambda words: (words[at : at + 7] for at in range(0, len(words), 7)),
        lambda words: np.array(words, np.uint64).reshape(-1, 3),
        lambda words: np.array(words, ">u8"),
        lambda words: pd.Series(words, dtype="uint64"),
        lambda words: pd.DataFrame({"label": "a", "word": np.array(words, np.uint64)}),
        lambda words: io.StringIO(lines(words).decode()),
    ],
)
def test_containers_keep_all_64_bits(make):
    assert read_all(make(WORDS))[:2] == (2**64, WORDS)


def test_bytes_from_anywhere(tmp_path):
    data = np.array(WORDS, "<u8").tobytes()
    (tmp_path / "words").write_bytes(data)
    pieces = (data[at : at + 5] for at in range(0, len(data), 5))
    with open(tmp_path / "words", "rb") as file:
        for source in (data, bytearray(data), pieces, io.BytesIO(data).read, file):
            assert read_all(source, format="u64")[1] == WORDS
        assert not file.closed


def then(*values):
    return itertools.chain(WORDS * 30, values).__next__


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (lambda: 1 / 0, "raised ZeroDivisionError"),
        (map(int, ["1"] * 99 + ["x"]), "raised ValueError"),
        (then(0.5), "gave integers and then 0.5"),
        (then(None), "gave integers and then None"),
        (iter([b"1234", "5678"]), "gave bytes and then '5678'"),
        (iter([[1, 2], [0.5]]), "gave integers and then 0.5"),
        (lambda: None, "returned None"),
        (lambda: 2**100, "do not fit 64 bits"),
        (lambda rng, size: 0, "rngaudit validate"),
        (lambda size: 4, "one number when asked for"),
        (lambda s: np.zeros(100_000), "name it `seed`"),
        (lambda size: np.random.default_rng(1).random(size), "same values on every call"),
        (lambda: random.Random(1).randbytes(999), "same values on every call"),
        (["0.5"], "Give integers or floats"),
        ([1, None], "not a number"),
        ([], "no values"),
        (np.ones(3, complex), "Give integers or floats"),
        (pd.DataFrame({"a": [0.5], "b": [0.5]}), "--column"),
        (42, "Cannot draw numbers"),
        ({1, 2}, "Cannot draw numbers"),
    ],
)
def test_faulty_objects(source, cause):
    with pytest.raises(InputError, match=cause):
        read_all(source)
