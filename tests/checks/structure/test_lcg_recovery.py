import math
import random

import numpy as np
import pytest

from rngaudit import LCG, generator
from rngaudit.checks._base import Skip
from rngaudit.checks.structure._lcg_recovery import LcgRecovery
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import word_dtype
from rngaudit.generators._catalogue import CATALOGUE


def recover(values, modulus, offset=0):
    check, origin = LcgRecovery(), Origin(modulus)
    check.start(origin)
    check.feed(Block(np.array(values, word_dtype(modulus)), origin, offset))
    return check.report()[0]


def states(lcg, count=192, seed=1):
    return lcg.integers(count, seed=seed).tolist()


def assert_recovered(outcome, lcg):
    assert outcome.details.get("lcg") == {"a": lcg.a, "c": lcg.c, "m": lcg.m}
    assert outcome.log_p < math.log(1e-20)


@pytest.mark.parametrize("count", [48, 192])
@pytest.mark.parametrize("name", [name for name in CATALOGUE if isinstance(CATALOGUE[name], LCG)])
def test_named_generators_are_recovered(name, count):
    lcg = generator(name)
    assert_recovered(recover(states(lcg, count), lcg.m), lcg)


def test_randu_is_named_with_its_period_and_planes():
    outcome = recover(states(generator("randu")), 2**32)
    assert outcome.summary.startswith("LCG with a=65539, c=0, m=2^31: it predicted the next 64")
    assert "period is 2^29. Triples fall on 15 planes" in outcome.summary
    assert (outcome.on_reject, outcome.details["worst"]) == ("fail", 3)
    assert outcome.log_p == pytest.approx(-64 * math.log(2**32))


def test_a_harmless_lcg_is_structure():
    assert recover(states(generator("mmix")), 2**64).on_reject == "structure"


def test_arbitrary_parameters_give_an_lcg_that_continues_the_stream():
    chosen = random.Random(1)
    for _ in range(60):
        bits = chosen.randrange(24, 65)
        m = chosen.choice(
            [2**bits, 10 ** (bits // 4 + 1), chosen.randrange(2 ** (bits - 1), 2**bits)]
        )
        a = chosen.randrange(m) // 10 * 10 + chosen.choice([1, 3, 7, 9])
        values = states(LCG(a=a, c=chosen.choice([0, chosen.randrange(m)]), m=m), 400)
        found = LCG(**recover(values, 2**64).details["lcg"])
        scale = m // found.m
        assert [scale * x for x in states(found, 399, values[0] // scale)] == values[1:]


def test_a_run_in_and_a_weyl_sequence_are_no_obstacle():
    assert recover(states(LCG(a=3 * 10**5 + 14, c=7, m=10**12)), 10**12).log_p < -100
    weyl = LCG(a=1, c=0x9E3779B9, m=2**32)
    assert_recovered(recover(states(weyl), 2**32), weyl)


@pytest.mark.parametrize(
    ("name", "shift", "bits"), [("randu", 1, 32), ("lgm", 1, 32), ("rand48", 16, 64)]
)
def test_states_shifted_left(name, shift, bits):
    lcg = generator(name)
    assert_recovered(recover([x << shift for x in states(lcg)], 2**bits), lcg)


@pytest.mark.parametrize("offset", [0, 1])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("name", ["mmix", "wu", "rand48"])
def test_states_in_two_halves(name, order, offset):
    halves = generator(name).integers(200).astype(f"{order}u8").view(f"{order}u4")
    assert_recovered(recover(halves[offset:], 2**32, offset), generator(name))


@pytest.mark.parametrize("rounding", [0, 0.5])
@pytest.mark.parametrize(
    ("lcg", "modulus"),
    [
        (generator("lgm"), 2**32),
        (generator("lgm"), 2**53),
        (generator("lgm"), 10**10),
        (generator("randu"), 10**15),
        (generator("turbo-pascal"), 10**12),
        (generator("wu"), 2**64),
        (LCG(a=40692, m=2147483399), 2**32),
        (LCG(a=23, m=10**8 + 1), 2**53),
        (LCG(a=9301, c=49297, m=233280), 2**32),
    ],
)
def test_states_as_fractions(lcg, modulus, rounding):
    values = [(x * modulus + int(rounding * lcg.m)) // lcg.m for x in states(lcg)]
    assert_recovered(recover(values, modulus), lcg)


@pytest.mark.parametrize("centred", [False, True])
@pytest.mark.parametrize("name", ["randu", "lgm", "turbo-pascal", "vb6", "apple"])
def test_states_as_doubles(name, centred):
    uniforms = generator(name).uniforms(192, centred=centred)
    assert_recovered(recover(np.floor(uniforms * 2.0**53), 2**53), generator(name))


def test_centred_states_on_their_own_grid():
    outcome = recover([2 * x + 1 for x in states(generator("randu"))], 2**32)
    assert "LCG with a=65539, c=0, m=2^31 (states as 2x + 1)" in outcome.summary


@pytest.mark.parametrize("modulus", [2, 6, 256, 10**6, 2**32, 2**53, 2**64])
def test_sound_data_is_never_an_lcg(modulus):
    rng = np.random.default_rng(modulus)
    for count in (48, 49, 192) * 10:
        assert recover(rng.integers(modulus, size=count, dtype=np.uint64), modulus).log_p == 0


def test_one_wrong_prediction_withdraws_the_claim():
    values = states(generator("lgm"))
    values[-1] ^= 1
    assert recover(values, 2**31).log_p == 0


@pytest.mark.parametrize("values", [[0] * 192, [5] * 192, [1, 9, 4] * 64, range(192)])
def test_streams_that_do_not_determine_an_lcg_are_left_to_other_checks(values):
    assert recover(values, 2**32).log_p == 0


def test_skips():
    with pytest.raises(Skip, match="known to be an LCG"):
        LcgRecovery().start(Origin(2**31, 1, generator("randu")))
    with pytest.raises(Skip, match="Needs 48 words"):
        recover(range(47), 2**32)
