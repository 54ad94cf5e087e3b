"""Rare events that need several successive values at once, as when parts fail together."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from rngaudit.checks._base import ENDLESS, BlockCheck, Outcome, parameter
from rngaudit.checks.laws._tails import among, log_binomial_two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._phrases import amount
from rngaudit.core._stream import Words, word_dtype
from rngaudit.results._figures import estimates

_SIZES = {2: "two", 3: "three", 4: "four"}
_ROUND = math.lcm(*_SIZES)  # words that make whole trials of every size
_ODDS = (2, *(step * 10**power for power in range(7) for step in (5, 10, 20)))
_FEWEST_EVENTS = 25  # expected; the odds are the longest that leave this many
_FEWEST_WORDS = _ROUND * math.ceil(_FEWEST_EVENTS * 4 * _ODDS[0] ** 4 / _ROUND)
_ENDS = ("lowest", "highest")
_OUTSIDE_INTERVAL = 1e-3
_TILE = 256  # trials, among which a rare event is still rare


@kernel
def _count_events(
    values: Words, members: tuple[int, ...], top: Any, widths: Words, counts: Any
) -> None:
    """``counts[rung]`` is of the trials wholly within ``widths[rung]`` of 0, and of ``top``."""
    size, narrow = len(members), values.dtype.type
    for begin in range(0, len(values), _TILE * size):
        tile = values[begin : begin + _TILE * size]
        for rung in range(len(widths)):
            width, low, high = widths[rung], np.uint32(0), np.uint32(0)
            for trial in range(len(tile) // size):
                least = most = tile[size * trial]
                for member in range(1, size):
                    value = tile[size * trial + member]
                    least, most = min(least, value), max(most, value)
                low = np.uint32(low + (most < width))
                high = np.uint32(high + (narrow(top - least) < width))
            if not low | high:
                break
            counts[rung, 0] += low
            counts[rung, 1] += high


@dataclass(kw_only=True)
class JointEvents(BlockCheck):
    """How often 2, 3 and 4 successive values are all very low, or all very high.

    Trials do not overlap, so each count is exactly binomial. How rare "very low" is depends only
    on the number of words read: 1 in 50 for triples at the default ``n``.
    """

    name = "joint-events"
    group = "dependence"
    meaning = "A simulation of several things going wrong at once gets the wrong risk."
    parts = ("pairs", "triples", "4-tuples")

    n: int = parameter(30_000_000, _FEWEST_WORDS, ENDLESS)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        # How many of the source's own values count as rare, so no chance needs rounding.
        widths = [max(origin.modulus // odds, 1) for odds in _ODDS]
        self._widths: Words = np.array(widths, word_dtype(origin.modulus))
        self._counts = {size: np.zeros((len(_ODDS), len(_ENDS)), np.int64) for size in _SIZES}
        self._used = 0
        self._left_over: Words | None = None

    @property
    def wanted(self) -> int:
        return self.n

    def absorb(self, block: Block) -> None:
        values = block.values
        if self._left_over is not None:
            missing = _ROUND - len(self._left_over)
            self._take(np.concatenate([self._left_over, values[:missing]]))
            values = values[missing:]
        if len(values):
            self._take(values)

    def _take(self, values: Words) -> None:
        whole = len(values) - len(values) % _ROUND
        self._left_over = values[whole:].copy() if whole < len(values) else None
        self._used += whole
        top, widths = values.dtype.type(self.origin.modulus - 1), self._widths
        for size, counts in self._counts.items():
            rung = self._rung(size)  # more words only lengthen the odds, so shorter ones are done
            _count_events(values[:whole], (0,) * size, top, widths[rung:], counts[rung:])

    def _rung(self, size: int) -> int:
        trials = self._used // size
        return sum(trials >= _FEWEST_EVENTS * odds**size for odds in _ODDS[1:])

    def report(self) -> list[Outcome]:
        self.require(_FEWEST_WORDS)
        outcomes = []
        for size, counts in self._counts.items():
            rung = self._rung(size)
            chance = int(self._widths[rung]) / self.origin.modulus
            outcomes.append(_outcome(size, chance, self._used // size, counts[rung].tolist()))
        return outcomes


def _interval(count: int, trials: int) -> tuple[float, float]:
    """Clopper and Pearson's, as counts."""
    side = _OUTSIDE_INTERVAL / 2
    low = special.betaincinv(count, trials - count + 1, side) if count else 0.0
    high = special.betaincinv(count + 1, trials - count, 1 - side) if count < trials else 1.0
    return float(low * trials), float(high * trials)


def _outcome(size: int, chance: float, trials: int, counts: list[int]) -> Outcome:
    truth = trials * chance**size
    log_ps = [log_binomial_two_sided(count, trials, chance**size) for count in counts]
    intervals = [_interval(count, trials) for count in counts]
    # Simulations mostly ask whether u < p, so the low end speaks unless the high one is worse.
    worst = int(log_ps[1] < min(log_ps[0], math.log(_OUTSIDE_INTERVAL)))
    share, parts = f"1/{amount(1 / chance)}", _SIZES[size]
    count = counts[worst]
    summary = (
        f"In {trials:,} trials, {parts} successive values all fall in the {_ENDS[worst]} {share} "
        f"of the range {count:,} time{'' if count == 1 else 's'}, where chance gives "
        f"{amount(truth)}."
    )
    figure = estimates(
        f"{parts.capitalize()} parts that each fail with chance {share}: how often all fail",
        f"joint failures in {trials:,} trials",
        [f"{end} values fail" for end in _ENDS],
        counts,
        ([low for low, _ in intervals], [high for _, high in intervals]),
        truth,
    )
    harm = {"parts": size, "chance": chance, "trials": trials, "end": _ENDS[worst]}
    harm |= {"count": count, "interval": intervals[worst], "truth": truth}
    return Outcome(
        summary=summary,
        statistic=count,
        log_p=among(min(log_ps), len(_ENDS)),
        details={"joint_event": harm, "counts": dict(zip(_ENDS, counts, strict=True))},
        figures=[figure],
    )
