"""The share of ones, and of changes, in the whole stream of bits."""

import math
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import ENDLESS, BlockCheck, Outcome, TooLittleData, parameter
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE, Cause, Direct, share_gain
from rngaudit.checks.laws._runs_of_ones import log_runs_of_ones
from rngaudit.checks.laws._tails import log_binomial_two_sided
from rngaudit.checks.symbols._bit_counts import BitCounter
from rngaudit.checks.symbols._entropy import entropy_details
from rngaudit.checks.symbols._views import BitsView, percent, require_bits
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import NO_BITS
from rngaudit.results import _figures
from rngaudit.results._result import Figure

_FEWEST_BITS = 100
_IMAGE_SIDE = 128
_VISIBLE = 0.05  # a share this far from fair shows in an image


@dataclass(kw_only=True)
class BitBalance(BlockCheck):
    """Whether half of all bits are ones, and half differ from the bit before.

    The changes are judged given the number of ones, so biased bits are not called dependent.
    """

    name = "bit-balance"
    group = "bits"
    meaning = "Bits that lean to one side, or follow their neighbour, are partly predictable."
    parts = ("ones", "changes")

    n: int = parameter(2**25, 64, ENDLESS)

    @property
    def wanted(self) -> int:
        return self.n

    def start(self, origin: Origin) -> None:
        super().start(origin)
        require_bits(origin)
        self._view, self._counter = BitsView(origin), BitCounter(origin)
        self._ones = self._changes = 0
        self._opening = NO_BITS

    def absorb(self, block: Block) -> None:
        if not len(block):
            return
        ones, changes = self._counter.totals(block.words)
        self._ones += ones
        self._changes += changes
        if (missing := _IMAGE_SIDE**2 - len(self._opening)) > 0:
            shown = self._view.read(block[: -(-missing // self.origin.bits)])
            self._opening = np.concatenate((self._opening, shown[:missing]))

    def report(self) -> list[Outcome]:
        tail = NO_BITS if self.done else self.origin.tail_after(self.seen)
        bits = self.seen * self.origin.bits + len(tail)
        if bits < _FEWEST_BITS:
            raise TooLittleData(-(-_FEWEST_BITS // self.origin.bits), self.seen)
        ending = np.append(self._counter.last_bit, tail)
        ones = self._ones + int(tail.sum())
        changes = self._changes + int(np.count_nonzero(np.diff(ending)))
        runs_of_ones = (changes + int(ending[-1])) // 2
        changes -= self._counter.first_bit or 0
        return [self._of_ones(ones, bits), self._of_changes(changes, runs_of_ones, ones, bits)]

    def _of_ones(self, ones: int, bits: int) -> Direct:
        view, counts = self._view, np.array([bits - ones, ones])
        seen = f"Of {bits:,} {view.noun}s, {percent(ones / bits, 0.5)} are {view.plural(1)}"
        if self.origin.symbols.labels:
            seen += f" and {percent(1 - ones / bits, 0.5)} are {view.plural(0)}"
        outcome = Direct(
            summary=f"{seen}.",
            flaw=f"{seen}, where chance stays within about {_margin(bits)} of 50%.",
            statistic=ones / bits,
            log_p=log_binomial_two_sided(ones, bits, 0.5),
            cause=Cause.ONES,
            gain=float(share_gain(ones, bits, 0.5)),
            details={"ones": ones, "bits": bits} | entropy_details(counts, view.noun),
        )
        names = [view.plural(0), view.plural(1)]
        return self._drawn(outcome, f"{names[0]} and {names[1]}", names, counts, 0.5)

    def _of_changes(self, changes: int, runs_of_ones: int, ones: int, bits: int) -> Direct:
        noun, share, pairs = self._view.noun, changes / (bits - 1), bits - 1
        fair = 2 * ones * (bits - ones) / bits / pairs
        seen = f"of {bits:,} {noun}s, {percent(share, fair)} differ from the one before"
        due = f"independent {noun}s would give {percent(fair, share)}"
        if abs(ones / bits - 0.5) > 3 / math.sqrt(bits):
            due += f" with these {percent(ones / bits, 0.5)} of {self._view.plural(1)}"
        log_p = log_runs_of_ones(runs_of_ones, ones, bits - ones)
        habit = "alternate too often" if share > fair else "change too seldom"
        outcome = Direct(
            summary=f"O{seen[1:]}, and {due}.",
            flaw=f"The {noun}s {habit}: {seen}, where {due}.",
            statistic=share,
            log_p=log_p,
            cause=Cause.CHANGES,
            gain=-log_p,
            details={"changes": changes},
        )
        counts = np.array([pairs - changes, changes])
        names = ["same as the one before", "different"]
        return self._drawn(outcome, f"changes between neighbouring {noun}s", names, counts, fair)

    def _drawn(
        self, outcome: Direct, title: str, names: list[str], counts: np.ndarray, fair: float
    ) -> Direct:
        if (outcome.log_p or 0) < LOG_WORTH_A_FIGURE:
            count = int(counts.sum())
            expected, spread = [count * (1 - fair), count * fair], math.sqrt(count) / 2
            axes = ("", f"{self._view.noun}s")
            bars = _figures.bars(f"Counts of {title}", axes, names, counts, expected, spread=spread)
            visible = abs(counts[1] / count - fair) > _VISIBLE
            outcome.figures = [self._image(), bars] if visible else [bars, self._image()]
        return outcome

    def _image(self) -> Figure:
        side, noun = math.isqrt(len(self._opening)), self._view.noun
        title = f"The first {side**2:,} {noun}s, with the {self._view.plural(1)} dark"
        square = self._opening[: side**2].reshape(side, side)
        return _figures.bit_image(title, (f"{noun} in the row", "row"), square)


def _margin(bits: int) -> str:
    """Three standard deviations of the share."""
    points = 150 / math.sqrt(bits)
    return f"{points:.{max(0, 1 - math.floor(math.log10(points)))}f} points"
