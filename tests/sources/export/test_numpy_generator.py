"""numpy Generators on our streams."""

import gc
import pickle
import signal

import numpy as np
import pytest
from scipy import stats

import rngaudit
from rngaudit import InputError
from rngaudit.core._stream import ArrayStream, Stream
from rngaudit.samplers import Polar, numpy_generator
from rngaudit.sources.export._bit_generator import StreamGenerator

DRAWS = {
    "random": lambda rng: rng.random(1000),
    "float32": lambda rng: rng.random(1000, dtype=np.float32),
    "uniform": lambda rng: rng.uniform(size=1000),
    "normal": lambda rng: rng.standard_normal(1000),
    "gamma": lambda rng: rng.gamma(0.3, size=1000),
    "integers": lambda rng: rng.integers(0, 1000, 1000),
    "permutation": lambda rng: rng.permutation(1000),
    "raw": lambda rng: rng.bit_generator.random_raw(1000),
    "legacy": lambda rng: np.random.RandomState(rng.bit_generator).standard_normal(1000),
    "scipy": lambda rng: stats.poisson(50).rvs(1000, random_state=rng),
    "ours": lambda rng: Polar()(rng, 1000),
}


def on(values, modulus):
    return StreamGenerator(ArrayStream("the test's input", modulus, np.array(values, np.uint64)))


class Troubled(Stream):
    def __init__(self, trouble):
        super().__init__("troubled", 2**32)
        self.read, self.closed = trouble, False

    def read(self, count): ...

    def close(self):
        self.closed = True


@pytest.mark.parametrize("kind", ["PCG64", "PCG64DXSM", "Philox", "SFC64"])
def test_numpys_own_generators_are_used_as_they_are(kind):
    bits = getattr(np.random, kind)
    for source in (
        kind.lower(),
        rngaudit.generator(kind),
        bits,
        bits(7),
        f"py:numpy.random:{kind}",
    ):
        rng = numpy_generator(source, 7)
        assert type(rng) is np.random.Generator
        assert rng.normal() == np.random.Generator(bits(7)).normal()


def test_mt19937_keeps_its_reference_seeding():
    assert numpy_generator("mt19937", 5489).bit_generator.random_raw() == 3499211612


def test_doubles_are_one_output_each_by_every_route():
    rng = numpy_generator("randu", 1)
    assert isinstance(rng, np.random.Generator)
    parts = [rng.random(5), rng.uniform(size=20_000), rng.random(), rng.random((200, 200))]
    parts += [rng.random(out=np.empty(3)), rng.random(0)]
    doubles = np.concatenate([np.ravel(part) for part in parts])
    expected = rngaudit.generator("randu").integers(len(doubles), seed=1) / 2**31
    np.testing.assert_array_equal(doubles, expected)


def test_a_recurrence_and_a_file_serve_as_sources(tmp_path):
    rng = numpy_generator("lcg:a=17,c=43,m=100", 27)
    assert rng.random(4).tolist() == [0.02, 0.77, 0.52, 0.27]
    words = np.random.default_rng(1).integers(0, 2**32, 5000, dtype=np.uint32)
    np.save(tmp_path / "words.npy", words)
    np.testing.assert_array_equal(
        numpy_generator(tmp_path / "words.npy").random(5000), words / 2**32
    )


def test_words_are_the_outputs_bits_end_to_end():
    a, b, c, d, e = outputs = [2**31 - 2, 12345, 2**30 + 7, 99, 2**31 - 1]
    rng = on(outputs, 2**31)
    assert rng.integers(2**64, dtype=np.uint64) == a << 33 | b << 2 | c >> 29
    assert rng.integers(2**32, dtype=np.uint32) == d << 1 | e >> 30


@pytest.mark.parametrize("modulus", [2, 6, 10**6, 2**24, 2**31 - 1, 3 * 2**30, 2**61 - 1, 2**64])
@pytest.mark.parametrize("width", [32, 64])
def test_every_bit_of_a_word_is_real(modulus, width):
    rng = on(np.random.default_rng(1).integers(0, modulus, 130_000, dtype=np.uint64), modulus)
    words = rng.integers(0, 2**width, 2000, dtype=f"uint{width}")
    ones = np.unpackbits(words.view(np.uint8)).reshape(2000, width).sum(axis=0)
    assert np.abs(ones - 1000.0).max() < 6 * np.sqrt(500)


def test_the_largest_output_stays_below_1():
    rng = on([2**64 - 1] * 2, 2**64)
    assert max(rng.random(1)[0], rng.random()) < 1


@pytest.mark.parametrize("draw", DRAWS)
def test_a_source_that_ends_raises_every_time(draw):
    rng = on(np.random.default_rng(1).integers(0, 2**32, 500), 2**32)
    for _ in range(2):
        with pytest.raises(InputError, match="the test's input ended"):
            DRAWS[draw](rng)


@pytest.mark.parametrize("draw", DRAWS)
def test_a_sources_own_error_reaches_the_caller(draw):
    with pytest.raises(ZeroDivisionError):
        DRAWS[draw](StreamGenerator(Troubled(lambda count: 1 / 0)))


def test_an_interrupt_reaches_the_caller_and_the_generator_lives_on():
    signals = [signal.SIGINT]

    def read(count):
        if signals:
            signal.raise_signal(signals.pop())
        return np.full(count, 2**31, np.uint32)

    rng = StreamGenerator(Troubled(read))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            rng.standard_normal(100)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert rng.uniform() == 0.5


def test_numpys_rejection_loop_ends_on_a_constant_source(monkeypatch):
    monkeypatch.setattr("rngaudit.sources.export._bit_generator._PATIENCE", 2**15)
    rng = StreamGenerator(Troubled(lambda count: np.zeros(count, np.uint32)))
    assert not rng.random(2**17).any()
    with pytest.raises(InputError, match="repeats a short cycle"):
        rng.integers(0, 1000)
    assert numpy_generator("randu").uniform(size=2**16).all()


def test_the_stream_is_closed_with_its_generator():
    stream = Troubled(lambda count: np.ones(count, np.uint32))
    uniform = StreamGenerator(stream).uniform
    gc.collect()
    assert uniform() == 2**-32
    assert not stream.closed
    del uniform
    assert stream.closed


def test_what_cannot_work_says_so():
    with pytest.raises(InputError, match="cannot spawn"):
        numpy_generator("randu").spawn(2)
    with pytest.raises(TypeError, match="cannot be copied"):
        pickle.dumps(numpy_generator("randu"))
    with pytest.raises(InputError, match="seed"):
        numpy_generator("pcg64", -1)
    with pytest.raises(InputError, match="randu"):
        numpy_generator("randy")
