"""Differences between words a power of two apart.

Where a state is stepped by sums and products modulo 2**w, its low bits have short periods. A
difference of high enough order at a long enough stride is then constant in the low bits of the
output, whatever the multiplier and however much of the state is hidden.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import Outcome
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE
from rngaudit.checks._search import LOG_BEYOND_DOUBT, SearchCheck, Windows
from rngaudit.checks.bits._bit_frequency import count_ones
from rngaudit.checks.laws._tails import among, log_binomial_two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Words
from rngaudit.results import _figures

_WINDOWS = 1024
_WIDTH = 256
_SCREENED_WIDTH = 33
_ORDERS = (1, 2, 3, 4, 8, 16)
_ORDERS_OF_STEPS = (1, 2, 3)
_HIGHEST_HARMFUL_ORDER = 2  # three outputs then tell each other's bits, as in a lagged relation


@dataclass(frozen=True)
class _Difference:
    order: int
    of_steps: bool  # of x[n+1] - x[n], not of x[n]
    apart: int  # the stride, in windows
    bit: int


def _differences(rows: Words, apart: int, orders: tuple[int, ...]) -> Iterator[tuple[int, Words]]:
    for order in range(1, min(orders[-1], (len(rows) - 1) // apart) + 1):
        rows = rows[apart:] - rows[:-apart]
        if order in orders:
            yield order, rows


def _changes(differences: Words, bits: int) -> Words:
    """How often each bit differs from the one below. Near 0, on either side, it hardly does."""
    words: Words = differences.ravel().astype(np.uint64 if bits > 32 else np.uint32, copy=False)
    return count_ones(words ^ words << 1)[:bits]


@dataclass(kw_only=True)
class Differences(SearchCheck):
    """Whether differences of order up to 16 between words 2**k apart have even bits."""

    name = "differences"
    group = "structure"
    meaning = (
        "Words a power of two apart predict each other, which matters to work that is laid out "
        "in blocks of such a size, as parallel work often is."
    )

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._windows = Windows(_WINDOWS, _WIDTH, origin.bits)

    @property
    def needed(self) -> int:
        return 4 * _WIDTH

    def absorb(self, block: Block) -> None:
        self._windows.add(block.words)

    def _candidates(self, rows: Words) -> list[_Difference]:
        """The most promising stride and bit for each order."""
        best: dict[tuple[int, bool], tuple[float, int, int]] = {}
        forms = (
            (False, np.ascontiguousarray(rows), _ORDERS),
            (True, np.diff(rows), _ORDERS_OF_STEPS),
        )
        for of_steps, values, orders in forms:
            for apart in (1 << power for power in range(len(rows).bit_length())):
                for order, differences in _differences(values, apart, orders):
                    excess = np.abs(2 * _changes(differences, self.origin.bits) - differences.size)
                    found = (excess.max() ** 2 / differences.size, apart, int(excess.argmax()))
                    best[order, of_steps] = max(found, best.get((order, of_steps), found))
        return [_Difference(*kind, *best[kind][1:]) for kind in sorted(best)]

    def _confirm(self, candidate: _Difference, rows: Words) -> tuple[float, Words, int]:
        values = np.diff(rows) if candidate.of_steps else rows
        ((_, differences),) = _differences(values, candidate.apart, (candidate.order,))
        changes = _changes(differences, self.origin.bits)
        log_p = log_binomial_two_sided(int(changes[candidate.bit]), differences.size, 0.5)
        return log_p, changes / differences.size, differences.size

    def search(self) -> Outcome:
        rows = self._windows.rows
        candidates = self._candidates(rows[:, :_SCREENED_WIDTH])
        trials = {each: self._confirm(each, rows[:, _SCREENED_WIDTH:]) for each in candidates}
        strongest = min(candidates, key=lambda each: trials[each][0])
        shown = next((each for each in trials if trials[each][0] < LOG_BEYOND_DOUBT), strongest)
        _, shares, cases = trials[shown]
        stride, bit = shown.apart * self._windows.spacing, shown.bit
        event = f"bit {bit} differs from bit {bit - 1}" if bit else "bit 0 is 1"
        seen = f"{event} in {shares[bit]:.1%} of {cases:,} fresh cases"
        terms = "the steps x[n+1] - x[n]" if shown.of_steps else "words"
        subject = f"differences of order {shown.order} between {terms} {stride:,} apart"
        log_p = among(trials[strongest][0], len(candidates))
        outcome = Outcome(
            summary=f"In the least even {subject}, {seen}.",
            flaw=f"In {subject}, {seen}, where chance gives 50%.",
            statistic=float(shares[bit]),
            log_p=log_p,
            on_reject="fail" if shown.order <= _HIGHEST_HARMFUL_ORDER else "structure",
        )
        if log_p < LOG_WORTH_A_FIGURE:
            outcome.details = {"order": shown.order, "stride": stride, "bit": bit}
            axes = ("bit", "share that differ from the bit below")
            title, spread = f"Bits of the {subject}", 0.5 / cases**0.5
            outcome.figures = [
                _figures.bars(title, axes, range(len(shares)), shares, 0.5, spread=spread)
            ]
        return outcome
