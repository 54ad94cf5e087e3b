import math

import numpy as np
import pytest
from scipy import optimize, stats

from rngaudit.checks._base import TooLittleData
from rngaudit.checks.values import _monte_carlo
from rngaudit.checks.values._monte_carlo import MonteCarlo
from rngaudit.core._block import Block, Origin

ORIGIN = Origin(2**32)
FEWEST = 200


def outcomes(uniforms, n=2**20):
    check = MonteCarlo(n=n)
    check.start(ORIGIN)
    check.feed(Block((np.asarray(uniforms) * 2**32).astype(np.uint32), ORIGIN))
    return dict(zip(check.parts, check.report(), strict=True))


def test_estimates_equal_plain_loops():
    uniforms = np.random.default_rng(1).random(5001).tolist()
    hits = sum(x * x + y * y < 1 for x, y in zip(uniforms[::2], uniforms[1::2], strict=False))
    total, trials, used = 0, 0, 0
    for count, u in enumerate(uniforms, 1):
        total += u
        if total > 1:
            total, trials, used = 0, trials + 1, count
    found = outcomes(uniforms)
    assert found["pi"].statistic == pytest.approx(4 * hits / 2500)
    assert found["e"].statistic == pytest.approx(used / trials)
    assert found["sine"].statistic == pytest.approx(sum(map(math.sin, uniforms)) / 5001)
    assert found["power"].statistic == pytest.approx(
        sum((1 - u * u) ** 1.5 for u in uniforms) / 5001
    )
    law = stats.binom(2500, math.pi / 4)
    assert math.exp(found["pi"].log_p) == pytest.approx(2 * min(law.cdf(hits), law.sf(hits - 1)))


def test_the_law_of_e_agrees_with_exact_convolution_at_the_smallest_size():
    chances = [0, 0] + [(length - 1) / math.factorial(length) for length in range(2, 60)]
    law, totals = _monte_carlo._length_law(), np.array([1.0])
    for trials in range(1, FEWEST // 2 + 1):
        totals = np.convolve(totals, chances)
        exact = totals[: FEWEST + 1].sum(), totals[FEWEST + 1 :].sum()
        ours = law.log_at_most(FEWEST, trials), law.log_at_least(FEWEST + 1, trials)
        for p, log_p in zip(exact, ours, strict=True):
            assert p <= math.exp(log_p + _monte_carlo._LOG_MARGIN)
            if p > 1e-15:
                assert math.exp(log_p) < 1.02 * p


def tail_by_inversion(f, mean, count, side):
    """P(side * (sample mean - mean) >= 0), by Laplace inversion along a vertical line."""
    excess = side * (f((np.arange(4000) + 0.5) / 4000) - mean)
    tilt = optimize.minimize_scalar(lambda t: np.exp(t * excess).mean(), bounds=(0.05, 50)).x
    s = tilt + 1j * (np.arange(400) + 0.5) * 0.01
    transform = np.exp(np.outer(s, excess)).mean(axis=1) ** count
    return (transform / s).real.sum() * 0.01 / math.pi


@pytest.mark.parametrize("z", [-8, -6, -3, -1, 1, 3, 6, 8])
@pytest.mark.parametrize("f", [np.sin, _monte_carlo._power])
def test_the_laws_of_the_integrals_agree_with_inversion_at_the_smallest_size(f, z):
    law = _monte_carlo._integrand_law(f)
    centre = law.weights @ law.points
    mean = centre + z * math.sqrt(law.weights @ (law.points - centre) ** 2 / FEWEST)
    tail = law.log_at_least if z > 0 else law.log_at_most
    exact = tail_by_inversion(f, mean, FEWEST, np.sign(z))
    assert math.exp(tail(mean * FEWEST, FEWEST)) == pytest.approx(exact, rel=0.002, abs=0)


@pytest.mark.parametrize("z", [0, 0.005, 0.02, 1, 6])
def test_the_saddlepoint_keeps_its_digits_at_the_largest_size(z):
    law, count, mean = _monte_carlo._integrand_law(np.sin), 2**24, 1 - math.cos(1)
    total = count * mean + z * math.sqrt(count * (0.5 - math.sin(2) / 4 - mean**2))
    assert math.exp(law.log_at_least(total, count)) == pytest.approx(stats.norm.sf(z), rel=0.009)


def test_p_values_are_calibrated():
    rng, runs = np.random.default_rng(2), 500
    found = [outcomes(rng.random(2000)) for _ in range(runs)]
    for part in MonteCarlo.parts:
        p = np.exp([run[part].log_p for run in found])
        for level in (0.01, 0.1, 0.5):
            assert (p <= level).sum() <= stats.binom.isf(1e-5, runs, level)
            assert (p <= level).sum() >= stats.binom.ppf(1e-5, runs, 0.85 * level)


def test_a_small_bias_spoils_every_estimate():
    found = outcomes(np.random.default_rng(3).random(2**18) ** 1.04)
    assert max(outcome.log_p for outcome in found.values()) < math.log(1e-9)


def test_dependence_spoils_only_the_estimates_that_combine_values():
    uniforms = np.random.default_rng(4).random(10_000)
    found = outcomes(np.sort(uniforms))
    assert max(found["pi"].log_p, found["e"].log_p) < math.log(1e-9)
    assert found["sine"].log_p == pytest.approx(outcomes(uniforms)["sine"].log_p, abs=1e-6)


@pytest.mark.parametrize("value", [0, 0.006, 1 - 2**-32])
def test_a_constant_stream_gets_finite_evidence(value):
    for outcome in outcomes([value] * FEWEST).values():
        assert -math.inf < outcome.log_p < math.log(1e-9)
        assert math.isfinite(outcome.statistic)


def test_too_little_data_is_skipped():
    with pytest.raises(TooLittleData):
        outcomes([0.5] * (FEWEST - 1))
