"""The compiled recurrences against Python's own integers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rngaudit import LCG, MRG, InputError

EDGES = [2**bits + step for bits in (2, 31, 32, 33, 63, 64, 128) for step in (-2, -1, 0, 1)]
moduli = st.one_of(*(st.integers(2 ** (bits - 2), 2**bits) for bits in (8, 32, 48, 64, 70, 200)))


def by_definition(a, c, m, state, count):
    values = list(state)
    for _ in range(count):
        values.append((sum(x * y for x, y in zip(a, reversed(values), strict=False)) + c) % m)
    return [x if m <= 2**64 else (x << 64) // m for x in values[len(state) :]]


@pytest.mark.parametrize("m", [*EDGES, 10**8, 10**19, 10**40, 3 * 2**64, 2**576 - 2**240 + 1])
def test_lcg_is_exact_at_the_edges_of_the_word_sizes(m):
    for a, c, seed in [
        (m - 1, m - 1, m - 2),
        (m - 3, 0, m - 1),
        (m // 3, m // 7, 1),
        (1, m // 3, 0),
    ]:
        a %= m
        values = LCG(a=a, c=c, m=m).integers(2100, seed=seed)
        assert values.tolist() == by_definition([a], c, m, [seed], 2100)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(moduli, st.randoms(use_true_random=False))
def test_any_lcg_is_exact(m, random):
    a, c, seed = (random.randrange(m) for _ in range(3))
    values = LCG(a=a, c=c, m=m).integers(1600, seed=seed)
    assert values.tolist() == by_definition([a], c, m, [seed], 1600)


@pytest.mark.parametrize("order", [1, 2, 5, 17])
@pytest.mark.parametrize("m", [2, 12, 2**31 - 1, 2**32, 2**64 - 59, 2**64, 2**64 + 13, 2**96])
def test_mrg_is_exact(m, order):
    a = [(-7) ** (lag + 30) * (lag % 3 != 1) for lag in range(order - 1)] + [-5]
    mrg = MRG(a=a, m=m)
    expected = by_definition(a, 0, m, mrg.initial_state(4), 2100)
    assert mrg.integers(2100, seed=4).tolist() == expected


def test_an_mrg_that_dies_out_gives_zeros():
    assert MRG(a=[2, 2], m=16).integers(2000)[20:].max() == 0


def test_an_mrg_never_starts_from_zeros():
    assert all(any(MRG(a=[1, 1], m=2).initial_state(seed)) for seed in range(50))


def test_numpy_integers_do_not_overflow_as_parameters():
    lcg = LCG(a=np.int64(5**13), c=np.int8(0), m=np.int64(2**35))
    assert repr(lcg) == "LCG(a=1220703125, c=0, m=2**35)"
    assert lcg.period() == 2**33


@pytest.mark.parametrize(
    ("kind", "parameters", "message"),
    [
        (LCG, {"a": 5, "m": 1}, r"from 2 to 2\*\*1024"),
        (LCG, {"a": 5, "m": -8}, "from 2 to"),
        (LCG, {"a": 5, "m": 2**100_000}, "from 2 to"),
        (LCG, {"a": 5, "m": 1e9}, "m must be an integer, not float"),
        (LCG, {"a": "5", "m": 8}, "a must be an integer"),
        (LCG, {"a": 5, "c": -1, "m": 8}, "it equals 7"),
        (MRG, {"a": 5, "m": 7}, "list of integers"),
        (MRG, {"a": [], "m": 7}, "from 1 to 50,000"),
        (MRG, {"a": range(10**12), "m": 7}, "from 1 to 50,000"),
        (MRG, {"a": [1, 0.5], "m": 7}, "must be an integer"),
        (MRG, {"a": [1, 7], "m": 7}, "last multiplier"),
        (MRG, {"a": [1] * 300, "m": 7}, "At most 256"),
        (MRG, {"a": [1] * 30, "m": 2**100}, "at most 2048"),
    ],
)
def test_bad_parameters_are_refused(kind, parameters, message):
    with pytest.raises(InputError, match=message):
        kind(**parameters)
