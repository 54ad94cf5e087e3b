"""One line of a battery on its way from a fresh check to judged findings."""

from collections.abc import Iterable

from rngaudit.checks._base import BlockCheck, Outcome, Skip
from rngaudit.core._block import Origin
from rngaudit.engine._battery import Entry
from rngaudit.engine._judge import Judged, judge, rejudge


class Trial:
    def __init__(self, entry: Entry, origin: Origin, level: float) -> None:
        self.judged: list[Judged] = []
        self.retesting = False
        self.closed = False  # its findings are final, unless it is retested
        self._entry = entry
        self._origin = origin
        self._level = level
        self._start()

    def _start(self) -> None:
        self.check: BlockCheck = self._entry.build()
        try:
            self.check.start(self._origin)
        except Skip as skip:
            self.skip(skip)

    def skip(self, why: Skip) -> None:
        if not self.retesting:
            self._judge([why.outcome()] * len(self.check.parts))
        self.closed = True

    @property
    def label(self) -> str:
        return self._entry.part_label("")

    @property
    def appetite(self) -> int:
        """The most words that it may still take."""
        return 0 if self.closed or self.check.done else self.check.wanted - self.check.seen

    @property
    def suspect(self) -> bool:
        return any(item.finding.status == "suspect" for item in self.judged)

    def allow_looks(self, count: int) -> None:
        """Divide the level equally among at most ``count`` looks."""
        self._level /= count

    def look(self) -> None:
        """Judge what was fed so far."""
        try:
            outcomes = self.check.report()
        except Skip as skip:
            outcomes = [skip.outcome()] * len(self.check.parts)
        if self.retesting:
            self.judged = [rejudge(*pair) for pair in zip(self.judged, outcomes, strict=True)]
        else:
            self._judge(outcomes)

    def close(self) -> None:
        if not self.closed:
            self.look()
            self.closed = True
            self.check = self._entry.build()  # frees the words that it held

    def begin_retest(self) -> None:
        self.retesting, self.closed = True, False
        self._start()

    def _judge(self, outcomes: list[Outcome]) -> None:
        level, words = self._level / len(outcomes), self.check.examined
        self.judged = [
            judge(self.check, outcome, level, words, self._entry.part_label(part))
            for part, outcome in zip(self.check.parts, outcomes, strict=True)
        ]


def longest_first(trials: Iterable[Trial]) -> list[Trial]:
    """The order in which to ask for reports, so that no core waits for the last."""
    return sorted(trials, key=lambda trial: trial.check.work)
