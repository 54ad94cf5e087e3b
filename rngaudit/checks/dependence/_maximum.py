"""Knuth's maximum-of-t test."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import SplitCheck
from rngaudit.checks.laws._anderson_darling import anderson_darling_outcome
from rngaudit.checks.laws._count_tables import fit_outcome
from rngaudit.checks.laws._tails import FEWEST_EXPECTED, multinomial
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._sorting import sort_in_place
from rngaudit.core._stream import Words

_FEWEST_GROUPS = 200


@kernel
def _find_maxima(groups: Words, shift: Any, out: Words) -> None:
    for index in range(len(groups)):
        largest = groups[index, 0]
        for member in range(groups.shape[1]):
            largest = max(largest, groups[index, member])
        out[index] = largest >> shift


@dataclass(kw_only=True)
class MaximumOfT(SplitCheck[Words]):
    """The largest of each ``t`` values, by chi-square on ``d`` cells and by Anderson-Darling."""

    name = "maximum-of-t"
    group = "dependence"
    meaning = "Extremes of neighbouring values are off, which distorts peak loads and records."
    parts = ("", "AD")

    # The limits keep the 2**-30 grid of the values too fine for either statistic to see.
    n: int = parameter(2_000_000, _FEWEST_GROUPS, 2**24)
    d: int = parameter(100_000, 2, 2**17)
    t: int = parameter(6, 2, 32)

    @property
    def group_words(self) -> int:
        return self.t

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._width = origin.bits if 30 <= origin.bits <= 32 else 32
        self._maxima: list[Words] = []

    @property
    def memory(self) -> int:
        return 20 * self.n

    def digest(self, block: Block) -> Words:
        words, shift = block.field(0, self._width)
        maxima = np.empty(len(block) // self.t, np.uint32)
        _find_maxima(words.reshape(-1, self.t), np.uint64(shift), maxima)
        return maxima

    def merge(self, digest: Words) -> None:
        self._maxima.append(digest)

    def report(self) -> list[Outcome]:
        self.require_groups(_FEWEST_GROUPS)
        maxima = np.concatenate(self._maxima)
        sort_in_place(maxima, self._width)
        uniforms = maxima * 2.0**-self._width
        np.power(uniforms, self.t, out=uniforms)
        cells = min(self.d, int(len(maxima) / FEWEST_EXPECTED))
        counts = np.diff(np.searchsorted(uniforms, np.arange(cells + 1) / cells))
        subject = f"The maxima of {self.t} values"
        powers = f"{subject}, raised to the power {self.t},"
        spread = anderson_darling_outcome(uniforms, powers, tabled=True)
        # TestU01 reports the left tail of this statistic.
        left_tail = -math.expm1(spread.log_p_shown or 0.0)
        spread.log_p_shown = math.log(left_tail) if left_tail > 1e-12 else spread.log_p
        fit = multinomial(counts, counts.mean())
        return [fit_outcome(fit, f"{subject}, in {cells:,} cells,"), spread]
