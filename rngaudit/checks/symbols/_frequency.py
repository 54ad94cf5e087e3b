"""How often each byte, face, digit or label occurs."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Clarity
from rngaudit.checks._causes import Cause, Direct, share_gain, simplest, table_gain
from rngaudit.checks.laws._equal_chances import equal_chances
from rngaudit.checks.laws._tails import (
    among,
    log_binomial_at_least,
    log_binomial_at_most,
    log_binomial_two_sided,
    log_normal_two_sided,
)
from rngaudit.checks.symbols._byte_counts import count_elements
from rngaudit.checks.symbols._entropy import entropy_details
from rngaudit.checks.symbols._tallies import Tally, TallyCheck
from rngaudit.checks.symbols._views import (
    PartsView,
    View,
    counted_views,
    fair_share,
    listed,
    percent,
)
from rngaudit.core._block import Block, Origin
from rngaudit.core._phrases import amount, counted
from rngaudit.core._stream import Words
from rngaudit.results import _figures
from rngaudit.results._result import Figure

_MOST_BARS = 256
_SURELY_DUE = 5.0  # times, for an absent value to be worth a mention


class _Counts(Tally):
    def __init__(self, view: View) -> None:
        super().__init__(view)
        self._counts = np.zeros(view.size, np.int64)

    def read(self, block: Block) -> None:
        if len(block):
            self._counts += self.view.counts(block)
            self.count += len(block) * self.view.per_word

    def add(self, elements: Words) -> None:
        self._counts += count_elements(elements, self.view.size)

    def outcomes(self) -> list[Direct]:
        view, counts, n = self.view, self._counts, self.count
        chance, fit = 1 / view.size, equal_chances(counts)
        below = np.cumsum(counts)[:-1]
        split = 1 + int(np.argmax(share_gain(below, n, np.arange(1, view.size) * chance)))
        log_least = log_binomial_at_most(counts.min(), n, chance)
        log_most = log_binomial_at_least(counts.max(), n, chance)
        log_split = log_binomial_two_sided(int(below[split - 1]), n, split * chance)
        logs = [among(min(log_least, log_most), 2 * view.size)]
        if view.size > 2:
            logs += [among(log_split, view.size - 1), self._log_mean(), fit.log_p if fit else 0.0]
        outcome = Direct(
            summary=view.say(f"Among {n:,} {view.noun}s, {self._extremes()}."),
            statistic=fit.statistic if fit else None,
            log_p=among(min(logs), len(logs)),
            cause=Cause.VALUES,
            details={"rarest": view.name(counts.argmin()), "commonest": view.name(counts.argmax())},
            figures=[self._bars()],
        )
        if fit and fit.too_good and fit.log_p == min(logs):
            flaw = f"The counts of {n:,} {view.noun}s are too even for chance: {self._extremes()}."
            outcome.flaw, outcome.clarity = view.say(flaw), Clarity.SYMPTOM
        else:
            outcome.gain, flaw = self._explanation(split)
            outcome.flaw = view.say(flaw)
        if not isinstance(view, PartsView) and view.size > 2 and n >= view.size:
            noun = "group of 8" if view.noun == "group" else view.noun
            outcome.details |= entropy_details(counts, noun)
        return [outcome]

    def _log_mean(self) -> float:
        """A sum of uniform values has lighter tails than the normal law."""
        size, n = self.view.size, self.count
        excess = abs(float(self._counts @ (np.arange(size) - (size - 1) / 2)))
        return log_normal_two_sided(max(excess - 0.5, 0) / math.sqrt(n * (size**2 - 1) / 12))

    def _extremes(self) -> str:
        view, counts = self.view, self._counts
        most, least = (
            f"{view.name(index)} ({counted(int(counts[index]), 'time')})"
            for index in (counts.argmax(), counts.argmin())
        )
        fair = amount(self.count / view.size)
        kinds = f" of {view.size} {view.kinds}" if isinstance(view, PartsView) else ""
        return f"the commonest{kinds} is {most} and the rarest is {least}, where {fair} is fair"

    def _explanation(self, split: int) -> tuple[float, str]:
        """The simplest account of the counts, and the gain of the best."""
        view, counts, n = self.view, self._counts, self.count
        size, chance, elements = view.size, 1 / view.size, f"{n:,} {view.noun}s"
        choice = math.log(size)
        accounts = []
        absent = np.flatnonzero(counts == 0)
        if len(absent) and n * chance >= _SURELY_DUE and len(absent) < size - 1:
            stretches = np.split(absent, np.flatnonzero(np.diff(absent) > 1) + 1)
            ways = min(
                len(absent) * math.log(math.e * size / len(absent)), 2 * len(stretches) * choice
            )
            gain = -n * math.log1p(-len(absent) * chance) - ways
            accounts.append((gain, self._absence(absent, stretches)))
        gains = share_gain(counts, n, chance)
        odd = int(gains.argmax())
        share = f"{percent(counts[odd] / n, chance)} are {view.name(odd)}"
        sentence = f"Of {elements}, {share}, where {fair_share(chance)} is fair"
        other = counts.argmin() if counts[odd] > n * chance else counts.argmax()
        which = "rarest" if counts[odd] > n * chance else "commonest"
        aside = f"; the {which} is {view.name(other)}, at {percent(counts[other] / n, chance)}"
        accounts.append((gains[odd] - choice, f"{sentence}{aside * (size > 2)}."))
        if not view.origin.symbols.labels:
            low = int(counts[:split].sum())
            lower, upper = view.span(0, split - 1), view.span(split, size - 1)
            sentence = (
                f"Of {elements}, {percent(low / n, split * chance)} are {lower}, where "
                f"{fair_share(split * chance)} is fair, and the rest are {upper}; "
                f"{self._extremes()}."
            )
            accounts.append((share_gain(low, n, split * chance) - choice, sentence))
        sentence = f"The {elements} are uneven: {self._extremes()}."
        accounts.append((table_gain(counts, n * chance), sentence))
        gains = [float(gain) for gain, _ in accounts]
        return max(gains), accounts[simplest(gains)][1]

    def _absence(self, absent: NDArray[np.intp], stretches: list[NDArray[np.intp]]) -> str:
        view, n = self.view, self.count
        if view.origin.symbols.labels or len(stretches) > 6:
            names = listed([view.name(index) for index in absent])
        else:
            names = listed([view.span(stretch[0], stretch[-1]) for stretch in stretches])
        verb, each = ("occurs", "it") if len(absent) == 1 else ("occur", "each")
        if isinstance(view, PartsView):
            return f"None of {n:,} {view.noun}s lies in {len(absent)} of 256 {view.kinds}: {names}."
        return (
            f"Of the {view.size:,} {view.kinds}, {len(absent):,} never {verb} in {n:,} "
            f"{view.noun}s: {names}, where {each} is due about {amount(n / view.size)} times."
        )

    def _bars(self) -> Figure:
        view = self.view
        starts = np.arange(0, view.size, -(-view.size // _MOST_BARS))
        widths = np.diff(starts, append=view.size)
        names = [view.span(a, a + width - 1) for a, width in zip(starts, widths, strict=True)]
        observed, fair = np.add.reduceat(self._counts, starts), widths * self.count / view.size
        title = f"How often each {view.noun} occurs"
        return _figures.bars(title, (view.noun, "times"), names, observed, fair)


@dataclass(kw_only=True)
class SymbolFrequency(TallyCheck):
    """Whether each byte, face, digit or label occurs equally often.

    It judges the largest and the smallest count, the share below each value, the mean, and
    Pearson's statistic. A wide range is cut into 256 equal parts.
    """

    name = "symbol-frequency"
    group = "uniformity"
    meaning = (
        "Some values come up more often than others, so whatever is drawn with them is unfair."
    )
    fewest = 16

    def tallies(self, origin: Origin) -> list[Tally]:
        return [_Counts(view) for view in counted_views(origin)]
