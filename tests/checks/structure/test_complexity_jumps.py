import itertools
import math

import numpy as np
import pytest
import specimens
from harness import outcomes
from scipy import stats

from rngaudit.checks.structure._linear_complexity import complexity_profile


@pytest.mark.parametrize(
    ("name", "r", "status", "flaw"),
    [
        ("mt19937", 0, "structure", "Bit 31 is linear over GF(2) with degree 19937."),
        ("mt19937", 29, "structure", "Bit 2 is linear over GF(2) with degree 19937."),
        ("xorshift32", 0, "fail", "Bit 31 is linear over GF(2) with degree 32."),
    ],
)
def test_a_recurrence_follows_the_harm_rule(name, r, status, flaw):
    jumps, sizes = outcomes("complexity-jumps", specimens.FLAWED[name](120_000, 1), r=r)
    assert jumps.log_p < math.log(1e-100)
    assert (jumps.on_reject, sizes.on_reject, jumps.flaw) == (status, status, flaw)


def test_a_constant_bit_is_called_so():
    jumps, _ = outcomes("complexity-jumps", np.zeros(1000))
    assert (jumps.on_reject, jumps.flaw) == ("fail", "Bit 31 never changes.")


@pytest.mark.parametrize("bits", [12, 13])
def test_binomial_tails_bound_the_number_of_jumps(bits):
    profiles = [complexity_profile(np.array(row)) for row in itertools.product((0, 1), repeat=bits)]
    jumps = np.count_nonzero(np.diff(profiles, prepend=0), axis=1)
    law = stats.binom(bits // 2, 0.5)
    for count in range(bits):
        assert np.mean(jumps <= count) <= law.cdf(count) + 1e-12
        assert np.mean(jumps >= count) <= law.sf(count - 2) + 1e-12
