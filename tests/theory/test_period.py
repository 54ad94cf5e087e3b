import json
import math
from itertools import product
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from rngaudit import LCG, MRG, InputError, generator

REFERENCE = json.loads((Path(__file__).parents[1] / "data/spectral.json").read_text())["generators"]


def walk(step, state):
    """The period and run-in, by visiting every state."""
    seen = {}
    while state not in seen:
        seen[state] = len(seen)
        state = step(state)
    return len(seen) - seen[state], seen[state]


@pytest.mark.parametrize("name", REFERENCE)
def test_periods_equal_the_reference(name):
    lcg, known = generator(name), REFERENCE[name]
    assert (lcg.a, lcg.c, lcg.m) == (known["a"], known["c"], known["m"])
    assert type(lcg.period(seed=1)) is int
    assert lcg.period(seed=1) == known["period_from_seed_1"]
    assert all(condition.holds for condition in lcg.cycle().conditions)


def test_textbook_examples():
    lcg = LCG(a=17, c=43, m=100)
    assert lcg.integers(4, seed=27).tolist() == [2, 77, 52, 27]
    assert lcg.period(seed=27) == 4
    assert [holds for _, holds in lcg.cycle(27).conditions] == [True, False, True]
    assert LCG(a=4, c=1, m=64).period(seed=21) == 1
    assert LCG(a=4, c=1, m=64).cycle(0).run_in == 3


@pytest.mark.parametrize("m", [2, 3, 4, 8, 9, 12, 13, 16, 18, 24, 32])
def test_every_small_lcg_agrees_with_walking_it(m):
    for a, c in product(range(m), repeat=2):
        lcg = LCG(a=a, c=c, m=m)
        walks = [walk(lambda x, a=a, c=c: (a * x + c) % m, seed) for seed in range(m)]
        longest = max(period for period, _ in walks)
        possible = m if c else sympy.reduced_totient(m)
        for seed, (period, run_in) in enumerate(walks):
            cycle = lcg.cycle(seed)
            assert (cycle.period, cycle.run_in) == (period, run_in)
            assert bool(cycle.seed_warning) == (period < longest)
            if c or (math.gcd(seed, m) == math.gcd(a, m) == 1):
                assert all(holds for _, holds in cycle.conditions) == (period == possible)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.integers(2, 30_000), st.integers(0), st.integers(0), st.integers(0))
def test_larger_lcgs_agree_with_walking_them(m, a, c, seed):
    cycle = LCG(a=a, c=c, m=m).cycle(seed)
    assert (cycle.period, cycle.run_in) == walk(lambda x: (a * x + c) % m, seed % m)


@pytest.mark.parametrize("m", [2**64 - 59, 2**127 - 1, 2**128, 10**30 + 1])
def test_wide_moduli_agree_with_sympy(m):
    assert LCG(a=3**41, m=m).period() == sympy.n_order(3**41, m)


def test_a_hard_modulus_is_refused_unless_the_answer_needs_no_factors():
    hard = sympy.nextprime(3**100) * sympy.nextprime(5**80)
    with pytest.raises(InputError, match="the limit for such numbers is 180 bits"):
        LCG(a=7, m=hard).period()
    assert LCG(a=1, c=7, m=hard).period() == hard
    assert LCG(a=7, m=hard).period(seed=0) == 1
    assert "may be degenerate" in LCG(a=7, m=5 * hard).stream(5).notes[-1]


@pytest.mark.parametrize(
    ("name", "seed", "note"),
    [
        ("randu", 0, "every output is 0"),
        ("lgm", 2**31 - 1, "every output is 0"),
        ("randu", 8, "it is even, which cuts the period from 2^29 to 2^26"),
    ],
)
def test_a_degenerate_seed_is_explained(name, seed, note):
    assert note in generator(name).stream(seed).notes[-1]


def test_zero_and_even_seeds_are_fine_where_they_cost_nothing():
    assert generator("turbo-pascal").stream(0).notes == generator("lgm").stream(2).notes == []


@pytest.mark.parametrize(("m", "order"), [(2, 6), (3, 4), (5, 3), (11, 2), (13, 1)])
def test_every_small_mrg_agrees_with_walking_it(m, order):
    for seed, a in enumerate(product(*[range(m)] * (order - 1), range(1, m))):
        mrg = MRG(a=a, m=m)

        def step(state, a=a):
            return (*state[1:], sum(x * y for x, y in zip(a, state[::-1], strict=True)) % m)

        assert (mrg.period(seed), 0) == walk(step, tuple(mrg.initial_state(seed)))


def test_published_periods_of_higher_orders():
    assert generator("mrg32k3a").period() == (4294967087**3 - 1) * (4294944443**3 - 1) // 2
    assert generator("tausworthe").period() == 2**127 - 1
    assert MRG(a=[107374182, 0, 0, 0, 104480], m=2**31 - 1).period() == (2**31 - 1) ** 5 - 1


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (MRG(a=[1, 1], m=2**32), "prime modulus only"),
        (MRG(a=[1] * 47, m=2**31 - 1), "up to 1024 bits"),
        (generator("sfc64"), "only a lower bound is known: 2.64"),
    ],
)
def test_an_unknown_period_says_why(source, reason):
    with pytest.raises(InputError, match=reason):
        source.period()
