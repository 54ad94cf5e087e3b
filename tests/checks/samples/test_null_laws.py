"""The laws behind the sampler checks, against independent oracles and under the null."""

import math
from collections import defaultdict

import mpmath
import numpy as np
import pytest
from scipy import special, stats
from validation.more_cases import COVARIANCE, MULTINORMAL, NORMAL, censored_cdf, correlated, normal

import rngaudit
from rngaudit.checks.laws._tails import log_binomial_at_least, log_binomial_at_most, log_signed_sum
from rngaudit.checks.samples._frequencies import count_scores
from rngaudit.checks.samples._moments import log_shape_p, shape_terms
from rngaudit.checks.samples._two_sample import log_share_p
from rngaudit.distributions._reference_law import Reference
from rngaudit.distributions._rounding import Printed, Stated
from rngaudit.distributions._sample import Sample
from rngaudit.validation._check_sample import (
    COMMON_CHECKS,
    FIT_CHECKS,
    TWO_SAMPLE,
    Options,
    run_sampler_checks,
)
from rngaudit.validation._drawing import call_sizes, drawer_for
from rngaudit.validation._target_kinds import resolve_target
from rngaudit.validation.vectors._base import Vectors
from rngaudit.validation.vectors._layout import as_rows


def cells(target, values, printed=None):
    with np.errstate(all="ignore"):
        bound = resolve_target(target).bind(np.asarray(values), Stated(printed))
        return np.array(bound.law.cells(bound.values))


def finding(values, target, check):
    return next(f for f in rngaudit.validate(values, target).findings if f.check == check)


@pytest.mark.parametrize("count", [0, 1, 40, 200, 1000])
def test_binomial_tails_match_scipy_or_bound_it(count):
    exact = special.logsumexp(stats.binom.logpmf(np.arange(count, 1001), 1000, 0.03))
    assert (
        exact - 1e-9
        <= log_binomial_at_least(count, 1000, 0.03)
        <= exact + (1e-9 if exact > -600 else 5)
    )
    assert log_binomial_at_most(count, 1000, 0.03) == pytest.approx(
        stats.binom.logcdf(count, 1000, 0.03)
    )


@pytest.mark.parametrize("ours", [0, 5, 20, 45, 100])
def test_the_hypergeometric_bound_is_safe_and_close(ours):
    law = stats.hypergeom(5000, 1000, 100)
    exact = min(0, math.log(2 * min(law.cdf(ours), law.sf(ours - 1))))
    assert exact - 1e-9 <= log_share_p(ours, 100, 1000, 5000) <= exact + 0.2


def test_the_bound_on_signed_sums_covers_the_binomial():
    for terms in (2, 10, 100):
        for heads in range(terms // 2 + 1, terms + 1):
            exact = math.log(2) + stats.binom.logsf(heads - 1, terms, 0.5)
            assert log_signed_sum((2 * heads - terms) / math.sqrt(terms)) >= exact


def test_the_shape_bounds_match_chernoff_by_quadrature():
    def rate(slope, mean=0.5):
        def term(z):
            return mpmath.exp(slope * (z**4 - 6 * z**2 + 3))

        inside = mpmath.quad(lambda z: term(z) * mpmath.npdf(z), [0, 2, 4])
        return slope * mean - mpmath.log(2 * inside + 2 * term(4) * mpmath.ncdf(-4))

    best = float(max(rate(slope) for slope in np.linspace(0.01, 0.025, 16)))
    assert log_shape_p((0, 0.5), 10_000)[1] == pytest.approx(math.log(2) - 10_000 * best, rel=0.01)
    z = normal(np.random.default_rng(1), 1000)
    hermite = [special.eval_hermitenorm(order, z.clip(-4, 4)).mean() for order in (3, 4)]
    assert shape_terms(z) == pytest.approx(hermite)


def test_scores_of_counts_are_normal():
    rng = np.random.default_rng(1)
    scores = count_scores(rng.binomial(3, 0.2, 20_000), 3, 0.2, rng.random(20_000))
    assert stats.kstest(scores, "norm").pvalue > 1e-4


@pytest.mark.parametrize(
    ("target", "tolerance"),
    [(stats.norm(1e9, 2e-7), 1e-12), (lambda x: special.ndtr((x - 1e9) / 2e-7), 1e-9)],
)
def test_cells_end_halfway_to_the_next_float(target, tolerance):
    steps, ulp = np.arange(-5, 6), np.spacing(1e9)
    exact = special.ndtr((steps + np.array([[-0.5], [0.5]])) * ulp / 2e-7)
    assert cells(target, 1e9 + steps * ulp) == pytest.approx(exact, abs=tolerance)


def test_cells_of_other_grids():
    assert cells(NORMAL, np.float16([1]))[:, 0] == pytest.approx(
        NORMAL.cdf([1 - 2**-12, 1 + 2**-11])
    )
    assert cells(NORMAL, [1])[:, 0] == pytest.approx(NORMAL.cdf([0.5, 1.5]))
    assert cells(NORMAL, [1.0], Printed(1))[:, 0] == pytest.approx(NORMAL.cdf([0.95, 1.05]))
    assert cells(NORMAL, [1.0], Printed(digits=2))[:, 0] == pytest.approx(NORMAL.cdf([0.995, 1.05]))
    assert cells(censored_cdf, [0, 1.1, 2.0])[:, 0] == pytest.approx([0, 0.3])


def test_summed_and_integrated_cdfs():
    k = np.array([1, 7, 10**5, 10**7, 10**15])
    beyond = special.zeta(1.5, k + 1.0) / special.zeta(1.5)
    assert cells(stats.zipf(1.5), k)[1] == pytest.approx(1 - beyond, abs=1e-9)

    class Logistic(stats.rv_continuous):
        def _pdf(self, x):
            return stats.logistic.pdf(x)

    x = np.append(np.linspace(-9.1, 9.1, 40), 1e4)
    assert cells(Logistic(), x)[1] == pytest.approx(special.expit(x), abs=1e-5)


def test_uniforms_follow_the_cdf_to_within_a_segment():
    rng = np.random.default_rng(1)
    values = normal(rng, 100_000)
    sample = Sample(values, resolve_target(NORMAL).bind(values, Stated()).law, rng, bits=20)
    assert np.abs(sample.uniforms - special.ndtr(values)).max() < 2 / 2048


def test_statistics_agree_with_direct_counts():
    rng = np.random.default_rng(1)
    x = normal(rng, 3000)
    ordered = np.sort(x)
    assert finding(x, NORMAL, "moments").details["variance"] == pytest.approx(x.var(), rel=1e-3)
    widest = 3000 * np.diff(special.ndtr(ordered)).max()
    assert finding(x, NORMAL, "gaps").statistic == pytest.approx(widest)
    rises = stats.binomtest(int((x[::2] < x[1::2]).sum()), 1500)
    assert finding(x, NORMAL, "order").pvalue == pytest.approx(rises.pvalue)
    signs = np.sign(x)
    sums = np.correlate(signs, signs, "full")[3000:5250] / np.sqrt(np.arange(2999, 749, -1))
    strongest = finding(x, NORMAL, "long-lags").statistic
    assert abs(strongest) * math.sqrt(750) <= np.abs(sums).max() + 0.2 <= 0.4 + abs(strongest) * 55
    paired = np.repeat(np.abs(x[:1500]), 2) * signs
    sizes = special.ndtr(np.abs(paired))
    oracle = np.corrcoef(sizes[1:], sizes[:-1])[0, 1]
    assert finding(paired, NORMAL, "clustering").statistic == pytest.approx(oracle, abs=0.03)
    level = np.repeat(rng.normal(0, 0.5, 3), 1000) + x
    between = 1000 * level.reshape(3, -1).mean(axis=1).var(ddof=1)
    assert finding(level, NORMAL, "balance").statistic == pytest.approx(between, rel=0.02)
    x[2000:2010], x[500] = x[100:110], x[499]
    assert finding(x, NORMAL, "repeated-runs").details == {"index": 100, "offset": 1900}
    assert finding(x, NORMAL, "repeats").statistic == 1
    pairs = (x[:, None] == x).sum() - 3000
    assert finding(x, NORMAL, "resolution").statistic == pytest.approx(
        math.log2(3000 * 2999 / pairs)
    )
    assert (
        "beyond 2.0 on either side, where 137 were"
        in finding(x.clip(-2, 2), NORMAL, "tails").summary
    )


def test_integer_statistics_agree_with_scipy():
    k, law = np.random.default_rng(1).integers(0, 64, 50_000) % 20, stats.randint(0, 20)
    counts = np.bincount(k)
    fair = np.random.default_rng(1).integers(0, 20, 50_000)
    pearson = stats.chisquare(np.bincount(fair)).statistic
    assert finding(fair, law, "frequencies").statistic == pytest.approx(pearson, abs=8)
    assert finding(k, law, "atoms").statistic == counts.max()
    assert finding(k, law, "modulo-bias").statistic == counts[:4].sum()
    assert finding(k | 1, law, "low-digits").statistic in (0, 50_000)


NULLS = {
    "continuous": (normal, NORMAL),
    "coarse": (lambda r, n: normal(r, n).astype(np.float16), NORMAL),
    "discrete": (lambda r, n: r.integers(0, 50, n), stats.randint(0, 50)),
    "two-sample": (lambda r, n: r.poisson(30, n), None),
}


@np.errstate(all="ignore")
def test_every_check_keeps_its_rate_under_the_null():
    rng, pvalues = np.random.default_rng(1), defaultdict(list)
    for kind, (draw, law) in NULLS.items():
        drawer, target = drawer_for(draw), law and resolve_target(law)
        for _ in range(150):
            against = target or Reference("", draw(rng, 1000))
            found = run_sampler_checks(drawer.draw(rng, 400), against, Options(1e-6, rng))
            for item in found.judged:
                pvalues[kind, item.finding.check].append(item.finding.pvalue)
    expected = {*FIT_CHECKS, *COMMON_CHECKS, *TWO_SAMPLE}
    assert {check for _, check in pvalues} >= expected
    for key, values in pvalues.items():
        for level in (0.01, 0.1):
            rejections = sum(p <= level for p in values)
            assert stats.binom.sf(rejections - 1, len(values), level) > 1e-6, key


def test_the_covariance_check_keeps_its_rate():
    rng, target = np.random.default_rng(1), resolve_target(MULTINORMAL)
    draws = (as_rows(correlated(COVARIANCE)(rng, 100)) for _ in range(400))
    samples = [Vectors(*rows, Options(1e-6, rng)) for rows in draws]
    target.meet(samples[0])
    log_ps = [target.joint_outcome(vectors).log_p for vectors in samples]
    assert 15 <= sum(log_p <= math.log(0.1) for log_p in log_ps) <= 70


@pytest.mark.parametrize("size", [100, 101, 3000, 10**6 + 1])
def test_calls_add_up_to_the_size(size):
    assert sum(call_sizes(size)) == size
    assert min(call_sizes(size)) > 1
