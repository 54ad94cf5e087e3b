"""What every generator promises, and the published outputs of the named ones."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

from rngaudit import LCG, MRG, InputError, generator
from rngaudit.core._stream import word_dtype
from rngaudit.generators._catalogue import CATALOGUE, CLASSICS
from rngaudit.generators._tausworthe import BITS

OWN = [
    LCG(a=3**39, c=7, m=2**64 - 59),
    LCG(a=5**51, c=1, m=2**128),
    LCG(a=3**70, m=2**127 - 1),
    MRG(a=[107374182, 0, 0, 0, 104480], m=2**31 - 1),
    MRG(a=[3**9] + [0] * 45 + [5**9], m=2**31 - 1),
    MRG(a=[3**50, -(7**30)], m=2**89 - 1),
]
every_generator = pytest.mark.parametrize(
    "source", [*CATALOGUE.values(), *OWN], ids=lambda source: source.name[:24]
)


@every_generator
def test_outputs_fill_the_stated_range(source):
    values = source.integers(5000, seed=12345)
    assert values.dtype == word_dtype(source.modulus)
    assert values.flags.c_contiguous
    assert 0.99 * source.modulus < int(values.max()) < source.modulus
    assert int(values.min()) < 0.01 * source.modulus


@every_generator
def test_outputs_do_not_depend_on_read_sizes_and_are_never_overwritten(source):
    stream = source.stream(7)
    parts = [stream.read(count) for count in (0, 1, 2, 509, 512, 0, 513, 1024, 40_000, 3)]
    joined = np.concatenate(parts)
    assert np.array_equal(joined, source.integers(len(joined), seed=7))


@every_generator
def test_a_stream_knows_where_it_came_from(source):
    stream = source.stream(np.int64(3))
    assert (stream.name, stream.modulus, stream.seed) == (source.name, source.modulus, 3)
    assert stream.generator is source
    assert stream.description == source.description != ""


@every_generator
def test_a_pickled_copy_gives_the_same_outputs_and_another_seed_does_not(source):
    copy = pickle.loads(pickle.dumps(source))
    assert np.array_equal(copy.integers(50, seed=3), source.integers(50, seed=3))
    assert not np.array_equal(copy.integers(50, seed=5), source.integers(50, seed=3))


@every_generator
def test_any_seed_that_is_not_negative_works(source):
    for seed in (0, source.modulus, 2**64, 3**200):
        assert len(source.integers(3, seed=seed)) == 3
    for seed in (-1, 1.5, "1", None):
        with pytest.raises(InputError, match="seed must"):
            source.stream(seed)


@every_generator
def test_uniforms_are_the_outputs_over_the_modulus(source):
    values, m = source.integers(100).tolist(), source.modulus
    assert source.uniforms(100) == pytest.approx([x / m for x in values], rel=1e-15, abs=0)
    centred = [(2 * x + 1) / (2 * m) for x in values]
    assert source.uniforms(100, centred=True) == pytest.approx(centred, rel=1e-15, abs=0)


def test_a_uniform_is_below_one_even_for_the_largest_word():
    assert LCG(a=1, c=2**64 - 1, m=2**64).uniforms(1, seed=0, centred=True)[0] < 1


@pytest.mark.parametrize(
    ("name", "seed", "position", "expected"),
    [
        ("randu", 1, 1, [65539, 393225, 1769499, 7077969, 26542323]),
        ("lgm", 1, 10_000, [1043618065]),  # the C++ standard's minstd_rand0
        ("minstd", 1, 10_000, [399268537]),  # and its minstd_rand
        ("mt19937", 5489, 1, [3499211612]),
        ("mt19937", 5489, 10_000, [4123659995]),
        ("apple", 1, 1, [5**13, 5**26 % 2**35]),
        ("turbo-pascal", 0, 1, [1, 134775814, 3698175007]),
        ("wu", 1, 1000, [pow(2**19 - 1, 1000, 2**61 - 1)]),
        ("wu-30-19", 1, 1000, [pow(2**30 - 2**19, 1000, 2**61 - 1)]),
        ("wu-42-31", 1, 1000, [pow(2**42 - 2**31, 1000, 2**61 - 1)]),
        ("mmix", 0, 1, [1442695040888963407, 1876011003808476466]),
        ("mrg32k3a", 12345, 1, [545508589, 1368065410, 1327943761]),
    ],
)
def test_known_outputs(name, seed, position, expected):
    values = generator(name).integers(position - 1 + len(expected), seed=seed)
    assert values[position - 1 :].tolist() == expected


@pytest.mark.parametrize(
    ("name", "seed", "expected"),
    [
        ("vb6", 327680, [0.7055475, 0.5334240, 0.5795186]),  # Rnd without Randomize
        ("rand48", 0x330E, [0.1708280, 0.7499020, 0.0963717]),  # drand48 after srand48(0)
    ],
)
def test_known_uniforms(name, seed, expected):
    assert generator(name).uniforms(3, seed=seed) == pytest.approx(expected, abs=1e-7)


def test_mrg32k3a_follows_its_definition():
    first, second, expected = [9] * 3, [9] * 3, []
    for _ in range(3000):
        first.append((1403580 * first[-2] - 810728 * first[-3]) % 4294967087)
        second.append((527612 * second[-1] - 1370589 * second[-3]) % 4294944443)
        expected.append((first[-1] - second[-1]) % 4294967087)
    assert generator("mrg32k3a").integers(3000, seed=9).tolist() == expected


def test_tausworthe_is_its_bits_cut_into_words():
    count = 40_000
    bits = np.unpackbits(generator("tausworthe").integers(count).astype(">u4").view(np.uint8))
    bits = np.concatenate([BITS.initial_state(1), bits])
    assert np.array_equal(bits[127:], bits[64:-63] ^ bits[:-127])


@pytest.mark.parametrize("kind", ["PCG64", "PCG64DXSM", "Philox", "SFC64"])
def test_numpy_generators_equal_numpy(kind):
    ours, theirs = generator(kind), getattr(np.random, kind)
    assert np.array_equal(ours.integers(100, seed=42), theirs(42).random_raw(100))
    assert ours.bit_generator(42).spawn(1)[0].random_raw() == theirs(42).spawn(1)[0].random_raw()


def test_only_numpy_generators_have_a_bit_generator():
    assert generator("mt19937").bit_generator(5489).random_raw() == 3499211612
    assert generator("randu").bit_generator(1) is None


@pytest.mark.parametrize(
    ("name", "seed", "same_as"),
    [("randu", 2**31 + 5, 5), ("mt19937", 2**32 + 5, 5), ("mrg32k3a", 0, 4294944442)],
)
def test_a_seed_out_of_range_is_reduced_with_a_note(name, seed, same_as):
    stream = generator(name).stream(seed)
    assert f"to {same_as}." in stream.notes[0]
    assert np.array_equal(stream.read(9), generator(name).integers(9, seed=same_as))
    assert generator(name).stream(same_as).notes == []


def test_an_unknown_name_gets_a_suggestion():
    assert set(CLASSICS) < set(CATALOGUE)
    with pytest.raises(InputError, match="Did you mean 'randu'"):
        generator("rando")


def test_heavy_libraries_load_only_when_needed():
    script = """
import sys
from rngaudit.generators._catalogue import generator
assert not {"numpy", "flint"} & set(sys.modules)
for name in ("mt19937", "pcg64", "pcg64dxsm", "philox", "sfc64"):
    generator(name).uniforms(5)
generator("randu").stream(1)
print(sorted({"numba", "flint", "scipy"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
