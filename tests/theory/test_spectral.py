import json
import math
import random
from dataclasses import asdict
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from rngaudit import LCG, MRG, InputError, generator
from rngaudit.generators._catalogue import CATALOGUE
from rngaudit.generators._mrg32k3a import equivalent_mrg
from rngaudit.theory._planes import describe_planes, planes_sentence
from rngaudit.theory._shortest import _Search

REFERENCE = json.loads((Path(__file__).parents[1] / "data/spectral.json").read_text())["generators"]


def plane_numbers(spectrum, states, m):
    """The integer that names each tuple's plane. Fails if a tuple is off the planes."""
    numbers = set()
    for start in range(len(states) - spectrum.dimension):
        total = sum(h * x for h, x in zip(spectrum.coefficients, states[start:], strict=False))
        position = Fraction(total, m) - Fraction(spectrum.offset)
        assert abs(position - round(position)) < 1e-15
        numbers.add(round(position))
    return numbers


def shortest_by_trial(tuples, m, reach):
    """The least squared length of an h that gives the same residue on all the tuples."""
    vectors = np.array(list(product(range(-reach, reach + 1), repeat=tuples.shape[1])))
    residues = vectors @ tuples.T % m
    lengths = (vectors**2).sum(axis=1)[(residues == residues[:, :1]).all(axis=1)]
    return lengths[lengths > 0].min()


@pytest.mark.parametrize("seed", [None, 1, 12345])
@pytest.mark.parametrize("name", REFERENCE)
def test_lengths_equal_the_reference(name, seed):
    lengths = [generator(name).spectral(t, seed=seed).nu_squared for t in range(2, 9)]
    assert lengths == REFERENCE[name]["nu_squared_dimensions_2_to_8"]


def test_randu_triples_occupy_exactly_fifteen_planes():
    spectrum = LCG(a=65539, c=0, m=2**31).spectral(3)
    assert spectrum.nu_squared == 118
    assert planes_sentence(asdict(spectrum)) == (
        "Triples fall on 15 planes, 1/10.9 apart: 9x - 6y + z is always an integer."
    )
    assert len(plane_numbers(spectrum, generator("randu").integers(3000).tolist(), 2**31)) == 15


@pytest.mark.parametrize("name", [name for name in CATALOGUE if isinstance(CATALOGUE[name], LCG)])
def test_named_generators_lie_on_their_planes(name):
    lcg = generator(name)
    for seed, dimension in product((1, 6, 7), range(2, 9)):
        spectrum = lcg.spectral(dimension, seed=seed)
        numbers = plane_numbers(spectrum, lcg.integers(40, seed=seed).tolist(), lcg.m)
        assert max(numbers) - min(numbers) < spectrum.planes


@pytest.mark.parametrize("m", [2, 4, 8, 64, 256, 360, 509, 1000])
def test_small_lcgs_lie_on_their_planes_and_on_none_wider(m):
    chosen = random.Random(m)
    for _ in range(60):
        a, c, seed = (
            chosen.randrange(m),
            chosen.choice([0, chosen.randrange(m)]),
            chosen.randrange(m),
        )
        lcg, dimension = LCG(a=a, c=c, m=m), chosen.choice([2, 3])
        states = lcg.integers(70, seed=seed).tolist()[10:]
        spectrum = lcg.spectral(dimension, seed=seed)
        assert len(plane_numbers(spectrum, states, m)) <= spectrum.planes
        tuples = np.lib.stride_tricks.sliding_window_view(states, dimension)[:8]
        shortest = shortest_by_trial(tuples, m, 35 if dimension == 2 else 11)
        assert spectrum.spacing == pytest.approx(shortest**-0.5)
        if c or m & (m - 1) or a % 4 != 3:
            assert spectrum.nu_squared == shortest
        assert plane_numbers(lcg.spectral(dimension), lcg.integers(30).tolist(), m)


def test_without_a_seed_a_multiplicative_binary_generator_is_measured_modulo_a_quarter():
    for a, dimension in product(range(1, 1024, 14), (2, 3)):
        quarter = LCG(a=a, c=1, m=256).spectral(dimension)
        assert LCG(a=a, m=1024).spectral(dimension).nu_squared == quarter.nu_squared


def test_a_mixed_generator_fills_all_its_planes():
    lcg = LCG(a=137, c=187, m=256)
    spectrum = lcg.spectral(2)
    assert spectrum.nu_squared == 274  # Knuth's table
    assert spectrum.planes == 22
    assert len(plane_numbers(spectrum, lcg.integers(260).tolist(), 256)) in (21, 22)


def test_small_mrgs_agree_with_trial():
    chosen = random.Random(1)
    for _ in range(20):
        mrg = MRG(a=[chosen.randrange(31), chosen.randrange(1, 31)], m=31)
        runs = [mrg.integers(20, seed=seed).tolist() for seed in range(8)]
        spectrum = mrg.spectral(3)
        assert len(plane_numbers(spectrum, runs[0], 31)) <= spectrum.planes
        assert spectrum.nu_squared == shortest_by_trial(np.array(runs)[:, :3], 31, 12)
        assert (mrg.spectral(2).planes, mrg.spectral(2).coarse) == (31, False)


def test_mrg32k3a_is_close_to_its_equivalent_and_has_the_published_merit():
    mrg, ours = equivalent_mrg(), generator("mrg32k3a")
    assert mrg.m == 18446645023178547541
    assert mrg.a == (18169668471252892557, 3186860506199273833, 8738613264398222622)
    u = ours.uniforms(5, seed=12345)
    first, second = 4294967087, 4294944443
    states = [12345 * (second - first) % mrg.m] * 3
    for _ in u:
        states.append(sum(a * x for a, x in zip(mrg.a, states[::-1], strict=False)) % mrg.m)
    assert u == pytest.approx([x / mrg.m for x in states[3:]], abs=6e-6)
    assert min(ours.spectral(t).merit for t in range(4, 9)) == pytest.approx(0.68561, abs=1e-5)


def test_merit_uses_hermites_constants():
    powers = [4 / 3, 2, 4, 8, 64 / 3, 64, 256]
    for t, power in enumerate(powers, 2):
        spectrum = generator("lgm").spectral(t)
        best = (math.sqrt(power) * (2**31 - 1)) ** (1 / t)
        assert spectrum.merit == pytest.approx(math.sqrt(spectrum.nu_squared) / best)


def test_the_search_finds_what_reduction_leaves():
    basis = [[5, 3, 0], [4, 4, 1], [9, 6, 1]]
    assert sorted(map(abs, _Search(basis).run())) == [0, 0, 1]


def test_lengths_never_grow_up_to_the_largest_dimension():
    lengths = [generator("mmix").spectral(t).nu_squared for t in (8, 12, 16, 24)]
    assert lengths == sorted(lengths, reverse=True)
    assert 0 < LCG(a=3**600, c=1, m=2**1024).spectral(2).spacing < 1e-150


@pytest.mark.parametrize("dimension", [-1, 1, 25, 2.5])
def test_a_bad_dimension_is_refused(dimension):
    with pytest.raises(InputError, match="dimension must"):
        generator("randu").spectral(dimension)


@pytest.mark.parametrize(
    ("coefficients", "offset", "sentence"),
    [
        (
            [2, -1],
            0.25,
            "Pairs fall on 3 lines, 1/2.24 apart: -2x + y is always an integer plus 0.75.",
        ),
        ([1, 0], 0, "Pairs fall on one line: x is always an integer."),
        ([1, 0, 0, 1, 0], 0, "5-tuples fall on one plane: u1 + u4 is always an integer."),
    ],
)
def test_sentences(coefficients, offset, sentence):
    assert planes_sentence(describe_planes(coefficients, offset)) == sentence
