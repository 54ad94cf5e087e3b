"""Monte Carlo estimates of numbers that are known."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngaudit.checks._base import Outcome, WindowCheck, parameter
from rngaudit.checks.laws._saddlepoint import Summand
from rngaudit.checks.laws._tails import log_binomial_two_sided, two_sided
from rngaudit.core._block import Block
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Floats
from rngaudit.generators._integration import estimate_mean
from rngaudit.results._figures import curves
from rngaudit.results._result import Figure

_FEWEST_WORDS = 200
_LOG_MARGIN = math.log(1.01)  # exceeds the saddlepoint's error from _FEWEST_WORDS upwards
_POINTS_IN_FIGURE = 60


@dataclass(kw_only=True)
class MonteCarlo(WindowCheck):
    """Estimates pi, e and two integrals, and compares them with the true values.

    The hits for pi are binomial. The other three are sums of independent terms, whose tails come
    from the saddlepoint method. All four read the same ``n`` uniforms.
    """

    name = "monte-carlo"
    group = "dependence"
    meaning = "Even a simple simulation gets a wrong answer, by more than its error bars allow."
    parts = ("pi", "e", "sine", "power")

    n: int = parameter(10_000, _FEWEST_WORDS, 2**24)

    @property
    def wanted(self) -> int:
        return self.n

    @property
    def needed(self) -> int:
        return _FEWEST_WORDS

    def analyse(self, block: Block) -> list[Outcome]:
        uniforms = block.uniforms
        return [
            _pi(uniforms),
            _e(uniforms),
            _integral("sin(x)", np.sin, 1 - math.cos(1), uniforms),
            _integral("(1-x^2)^1.5", _power, 3 * math.pi / 16, uniforms),
        ]


def _power(x: Floats) -> Floats:
    base = 1 - x * x
    return base * np.sqrt(base)


def _pi(uniforms: Floats) -> Outcome:
    x, y = uniforms[:-1:2], uniforms[1::2]
    hits = (x * x + y * y < 1).astype(float)
    log_p = log_binomial_two_sided(int(hits.sum()), len(hits), math.pi / 4)
    deviation = math.sqrt(math.pi * (4 - math.pi))
    return _outcome("pi from points in a quarter circle", 4 * hits, math.pi, deviation, log_p)


def _e(uniforms: Floats) -> Outcome:
    lengths = _lengths_to_pass_one(uniforms)
    law, words, trials = _length_law(), len(uniforms), len(lengths)
    # The words are fixed and the trials vary: k or more finish if k lengths fit in the words.
    log_this_many = law.log_at_most(words, trials) if trials else 0.0
    log_this_few = law.log_at_least(words + 1, trials + 1)
    if trials < 2:
        lengths = np.full(2, words / (trials + 1))  # a lower bound: the last trial never ended
    return _outcome(
        "e from sums that pass 1",
        lengths,
        math.e,
        math.sqrt(math.e * (3 - math.e)),
        two_sided(log_this_many + _LOG_MARGIN, log_this_few + _LOG_MARGIN),
    )


@kernel
def _lengths_to_pass_one(uniforms: Floats) -> Floats:
    """The lengths of consecutive trials, each of which adds uniforms until the sum passes 1."""
    lengths = np.empty(len(uniforms) // 2 + 1)
    trials, total, length = 0, 0.0, 0.0
    for value in uniforms:
        total, length = total + value, length + 1
        if total > 1:
            lengths[trials] = length
            trials, total, length = trials + 1, 0.0, 0.0
    return lengths[:trials]


@functools.cache
def _length_law() -> Summand:
    lengths = np.arange(2.0, 80.0)
    chances = (lengths - 1) / special.factorial(lengths)
    return Summand(lengths, chances, largest_tilt=3.0, whole_numbers=True)


@functools.cache
def _integrand_law(f: Callable[[Floats], Floats]) -> Summand:
    nodes, weights = np.polynomial.legendre.leggauss(128)
    return Summand(f((nodes + 1) / 2), weights / weights.sum(), largest_tilt=100.0)


def _integral(text: str, f: Callable[[Floats], Floats], truth: float, uniforms: Floats) -> Outcome:
    values, law = f(uniforms), _integrand_law(f)
    total, count = float(values.sum()), len(values)
    log_p = two_sided(
        law.log_at_most(total, count) + _LOG_MARGIN, law.log_at_least(total, count) + _LOG_MARGIN
    )
    deviation = math.sqrt(law.weights @ (law.points - truth) ** 2)
    return _outcome(f"the integral of {text} on [0, 1]", values, truth, deviation, log_p)


def _outcome(subject: str, values: Floats, truth: float, deviation: float, log_p: float) -> Outcome:
    result = estimate_mean([values])
    errors = abs(result.estimate - truth) / deviation * math.sqrt(result.n)
    return Outcome(
        summary=(
            f"The estimate of {subject} is {result.estimate:.6f}, {errors:.1f} standard errors "
            f"from the true {truth:.6f}."
        ),
        statistic=result.estimate,
        log_p=log_p,
        details={"estimate": result.estimate, "interval": result.interval, "true_value": truth},
        figures=[_convergence(subject, values, truth, deviation)],
    )


def _convergence(subject: str, values: Floats, truth: float, deviation: float) -> Figure:
    first = min(30, len(values))
    counts = np.unique(np.geomspace(first, len(values), _POINTS_IN_FIGURE).round().astype(int))
    totals = np.add.reduceat(values, np.append(0, counts[:-1])).cumsum()
    reach = 1.96 * deviation / np.sqrt(counts)
    return curves(
        f"Running estimate of {subject}, with the 95% band around the true value",
        ("trials", "estimate"),
        counts,
        {"estimate": totals / counts},
        band=(truth - reach, truth + reach),
        log_x=True,
    )
