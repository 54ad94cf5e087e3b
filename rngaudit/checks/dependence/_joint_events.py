"""Rare events that need several successive values at once, as when parts fail together."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from rngaudit.checks._base import ENDLESS, BlockCheck, Outcome, parameter
from rngaudit.checks.laws._tails import among, log_binomial_two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._phrases import amount
from rngaudit.core._stream import Words
from rngaudit.results._figures import estimates

_SIZES = {2: "two", 3: "three", 4: "four"}
_ROUND = math.lcm(*_SIZES)  # words that make whole trials of every size
_ODDS = (2, *(step * 10**power for power in range(7) for step in (5, 10, 20)))
_FEWEST_EVENTS = 25  # expected; the odds are the longest that leave this many
_FEWEST_WORDS = _ROUND * math.ceil(_FEWEST_EVENTS * 4 * _ODDS[0] ** 4 / _ROUND)
_ENDS = ("lowest", "highest")
_OUTSIDE_INTERVAL = 1e-3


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
        self._widths = [max(origin.modulus // odds, 1) for odds in _ODDS]
        self._counts = {size: np.zeros((len(_ENDS), len(_ODDS)), np.int64) for size in _SIZES}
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
        top = self.origin.modulus - 1
        for size, counts in self._counts.items():
            trials = values[:whole].reshape(-1, size)
            rung = self._rung(size)  # more words only lengthen the odds, so shorter ones are done
            width = self._widths[rung]
            low = _all_flagged(trials, trials < width).max(axis=1)
            high = top - _all_flagged(trials, trials > top - width).min(axis=1)
            for row, depths in zip(counts, (low, high), strict=True):
                if len(depths):
                    row[rung:] += [np.count_nonzero(depths < w) for w in self._widths[rung:]]

    def _rung(self, size: int) -> int:
        trials = self._used // size
        return sum(trials >= _FEWEST_EVENTS * odds**size for odds in _ODDS[1:])

    def report(self) -> list[Outcome]:
        self.require(_FEWEST_WORDS)
        outcomes = []
        for size, counts in self._counts.items():
            rung = self._rung(size)
            chance = self._widths[rung] / self.origin.modulus
            outcomes.append(_outcome(size, chance, self._used // size, counts[:, rung].tolist()))
        return outcomes


def _all_flagged(trials: Words, flags: NDArray[np.bool_]) -> Words:
    """The rows that are flagged throughout. Whole runs are found first, as that vectorises."""
    size, flat = trials.shape[1], flags.ravel()
    run = flat[:-1] & flat[1:]
    for _ in range(size - 2):
        run = run[:-1] & run[1:]
    starts = np.flatnonzero(run)
    return trials[starts[starts % size == 0] // size]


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
