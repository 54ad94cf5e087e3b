"""Runs up and down, and runs above and below the median."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngaudit.checks._base import LARGEST_WINDOW, Outcome, WindowCheck, parameter
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE
from rngaudit.checks.laws._tails import log_binomial_two_sided, two_sided
from rngaudit.core._block import Block
from rngaudit.core._phrases import amount
from rngaudit.results import _figures


def _up_down_deviation(n: int) -> float:
    return math.sqrt((16 * n - 29) / 90)


def up_down_log_p(runs: int, n: int) -> float:
    """The normal law with corrections for continuity and skew."""
    deviation = _up_down_deviation(n)
    skew = -16 * (n + 1) / 945 / deviation**3

    def score(count: float) -> float:
        z = (count - (2 * n - 1) / 3) / deviation
        return z - skew * (z * z - 1) / 6

    return two_sided(special.log_ndtr(score(runs + 0.5)), special.log_ndtr(-score(runs - 0.5)))


def _outcome(runs: int, mean: float, spread: float, kind: str, log_p: float) -> Outcome:
    seen = f"{runs:,} runs {kind}, where {amount(mean)} are expected"
    habit = "alternate too often" if runs > mean else "keep their course too long"
    outcome = Outcome(
        summary=f"There are {seen}.", flaw=f"Values {habit}: {seen}.", statistic=runs, log_p=log_p
    )
    if log_p < LOG_WORTH_A_FIGURE:
        title, axes = f"Runs {kind}, against the number that is due", ("", "runs beyond those due")
        outcome.figures = [_figures.bars(title, axes, ["runs"], [runs - mean], 0, spread=spread)]
    return outcome


@dataclass(kw_only=True)
class _Runs(WindowCheck):
    group = "dependence"
    meaning = "Streaks are too long or too short, which distorts queues, walks and extremes."

    n: int = parameter(10_000, 100, LARGEST_WINDOW)

    @property
    def wanted(self) -> int:
        return self.n

    @property
    def needed(self) -> int:
        return 100


@dataclass(kw_only=True)
class RunsUpDown(_Runs):
    """The number of rising and falling stretches."""

    name = "runs-up-down"

    def analyse(self, block: Block) -> list[Outcome]:
        rising = block.uniforms[1:] > block.uniforms[:-1]
        runs, n = 1 + int(np.count_nonzero(rising[1:] != rising[:-1])), len(block)
        spread = _up_down_deviation(n)
        return [_outcome(runs, (2 * n - 1) / 3, spread, "up and down", up_down_log_p(runs, n))]


@dataclass(kw_only=True)
class RunsMedian(_Runs):
    """The number of stretches above and below one half, the median of the null."""

    name = "runs-median"

    def analyse(self, block: Block) -> list[Outcome]:
        above = block.uniforms >= 0.5
        changes, n = int(np.count_nonzero(above[1:] != above[:-1])), len(block)
        log_p = log_binomial_two_sided(changes, n - 1, 0.5)
        spread = math.sqrt(n - 1) / 2
        return [_outcome(changes + 1, (n + 1) / 2, spread, "above and below the median", log_p)]
