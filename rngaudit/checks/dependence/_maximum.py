"""Knuth's maximum-of-t test."""

import math
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import GroupedCheck
from rngaudit.checks.dependence._sorting import sort_in_place
from rngaudit.checks.laws._count_tables import fit_outcome
from rngaudit.checks.laws._tails import FEWEST_EXPECTED, multinomial
from rngaudit.checks.values._edf import anderson_darling_outcome
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Words

_FEWEST_GROUPS = 200


@dataclass(kw_only=True)
class MaximumOfT(GroupedCheck):
    """The largest of each ``t`` values, by chi-square on ``d`` cells and by Anderson-Darling."""

    name = "maximum-of-t"
    group = "dependence"
    meaning = "Extremes of neighbouring values are off, which distorts peak loads and records."
    parts = ("", "AD")

    # The limits keep the 2**-30 grid of the values too fine for either statistic to see.
    n: int = parameter(2_000_000, _FEWEST_GROUPS, 2**23)
    d: int = parameter(100_000, 2, 2**17)
    t: int = parameter(6, 2, 16)

    @property
    def group_words(self) -> int:
        return self.t

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._width = origin.bits if 30 <= origin.bits <= 32 else 32
        self._maxima: list[Words] = []

    def absorb_groups(self, block: Block) -> None:
        words, shift = block.field(0, self._width)
        largest = words[:: self.t].copy()
        for member in range(1, self.t):
            np.maximum(largest, words[member :: self.t], out=largest)
        self._maxima.append((largest >> shift).astype(np.uint32, copy=False))

    def report(self) -> list[Outcome]:
        self.require_groups(_FEWEST_GROUPS)
        maxima = np.concatenate(self._maxima)
        sort_in_place(maxima, self._width)
        uniforms = maxima * 2.0**-self._width
        np.power(uniforms, self.t, out=uniforms)
        np.maximum(uniforms, 1e-300, out=uniforms)
        cells = min(self.d, int(len(maxima) / FEWEST_EXPECTED))
        counts = np.diff(np.searchsorted(uniforms, np.arange(cells + 1) / cells))
        subject = f"The maxima of {self.t} values"
        spread = anderson_darling_outcome(uniforms, f"{subject}, raised to the power {self.t},")
        # TestU01 reports the left tail of this statistic.
        left_tail = -math.expm1(spread.log_p_shown or 0.0)
        spread.log_p_shown = math.log(left_tail) if left_tail > 1e-12 else spread.log_p
        fit = multinomial(counts, counts.mean())
        return [fit_outcome(fit, f"{subject}, in {cells:,} cells,"), spread]
