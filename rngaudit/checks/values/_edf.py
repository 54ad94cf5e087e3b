"""Checks of the empirical distribution function: Kolmogorov-Smirnov and Anderson-Darling."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngaudit.checks._base import LARGEST_WINDOW, Outcome, WindowCheck, parameter
from rngaudit.checks.laws._anderson_darling import anderson_darling_outcome
from rngaudit.checks.laws._tails import LOG_2, two_sided
from rngaudit.core._block import Block
from rngaudit.core._stream import Floats
from rngaudit.results import _figures
from rngaudit.results._result import Figure

_LARGEST_EXACT = 10_000
_BAND_99 = 1.6276  # the 99% point of Kolmogorov's law
_MEANING = "Some ranges of values come up too often, which biases every average taken over them."


def kolmogorov_distances(ordered: Floats) -> tuple[float, float]:
    """D+ and D- of sorted uniforms."""
    n = len(ordered)
    excess = np.arange(n, dtype=float)
    excess /= n
    np.subtract(ordered, excess, out=excess)
    return 1 / n - float(excess.min()), float(excess.max())


def kolmogorov_log_tails(distance: float, n: int) -> tuple[float, float]:
    """ln P(D <= distance) and ln P(D >= distance)."""
    if n <= _LARGEST_EXACT:
        from scipy.stats import kstwo

        upper = float(kstwo.sf(distance, n))
        lower = 1 - upper if upper < 0.99 else float(kstwo.cdf(distance, n))
        if min(lower, upper) > 1e-290:
            return math.log(lower), math.log(upper)
    # The limit law with its terms in n**-0.5 and 1/n is within 1e-6 of the exact one here.
    x = math.sqrt(n) * distance
    x += 1 / (6 * math.sqrt(n)) + (x - 1) / (4 * n)
    if x < 0.4:
        log_lower = math.log(math.sqrt(2 * math.pi) / x) - math.pi**2 / (8 * x * x)
        return log_lower, math.log1p(-math.exp(log_lower))
    log_upper = LOG_2 - 2 * x * x if x > 4 else math.log(special.kolmogorov(x))
    return math.log1p(-math.exp(log_upper)), log_upper


def _ecdf_figure(ordered: Floats) -> Figure:
    grid = np.linspace(0, 1, 129)
    edge = np.full(len(grid), _BAND_99 / math.sqrt(len(ordered)))
    gap = np.searchsorted(ordered, grid) / len(ordered) - grid
    title = "ECDF less the uniform CDF, with its 99% band"
    return _figures.curves(title, ("u", "ECDF(u) - u"), grid, {"ECDF": gap}, band=(-edge, edge))


@dataclass(kw_only=True)
class _OrderCheck(WindowCheck):
    group = "uniformity"
    meaning = _MEANING

    n: int

    @property
    def wanted(self) -> int:
        return self.n


@dataclass(kw_only=True)
class KolmogorovSmirnov(_OrderCheck):
    """The largest gap between the empirical and the uniform distribution function."""

    name = "kolmogorov-smirnov"

    n: int = parameter(10_000, 4, LARGEST_WINDOW)

    @property
    def needed(self) -> int:
        return 4

    def analyse(self, block: Block) -> list[Outcome]:
        ordered, n = block.sorted_uniforms, len(block)
        above, below = kolmogorov_distances(ordered)
        distance = max(above, below)
        log_lower, log_upper = kolmogorov_log_tails(distance, n)
        gap = f"the distribution function of {n:,} values strays from uniform by {distance:.3g}"
        fault = "spread too evenly to be random" if log_lower < log_upper else "not uniform"
        stephens = distance * (math.sqrt(n) + 0.12 + 0.11 / math.sqrt(n))
        outcome = Outcome(
            summary=f"At most, {gap}.",
            flaw=f"Values are {fault}: {gap}, where {0.83 / math.sqrt(n):.2g} is typical.",
            statistic=distance,
            log_p=two_sided(log_lower, log_upper),
            log_p_shown=log_upper,
            details={"d_plus": above, "d_minus": below, "stephens": stephens},
            figures=[_ecdf_figure(ordered)],
        )
        return [outcome]


@dataclass(kw_only=True)
class AndersonDarling(_OrderCheck):
    """The distance from the uniform distribution function, weighted towards its ends."""

    name = "anderson-darling"

    n: int = parameter(10_000, 200, LARGEST_WINDOW)

    @property
    def needed(self) -> int:
        return 200

    def analyse(self, block: Block) -> list[Outcome]:
        return [anderson_darling_outcome(block.sorted_uniforms, f"{len(block):,} values")]
