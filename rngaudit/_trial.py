"""One line of a battery on its way from a fresh check to judged findings."""

from rngaudit._battery import Entry
from rngaudit._block import Origin
from rngaudit._judge import Judged, judge, rejudge
from rngaudit.checks._base import Check, Outcome, Skip, TooLittleData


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
        self.check: Check = self._entry.build()
        try:
            self.check.start(self._origin)
        except Skip as skip:
            self.skip(skip)

    def skip(self, why: Skip) -> None:
        if not self.retesting:
            self._judge(self._skipped(why))
        self.closed = True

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
            outcomes = self._skipped(skip)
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

    def _skipped(self, skip: Skip) -> list[Outcome]:
        details = {"needs_words": skip.needed} if isinstance(skip, TooLittleData) else {}
        outcome = Outcome(summary=str(skip), decided="skipped", details=details)
        return [outcome] * len(self.check.parts)

    def _judge(self, outcomes: list[Outcome]) -> None:
        check = self.check
        self.judged = [
            judge(
                outcome,
                label=f"{self._entry.label} {part}".strip(),
                family=check.name,
                group=check.group,
                meaning=check.meaning,
                level=self._level / len(outcomes),
                words=getattr(check, "seen", 0),
            )
            for part, outcome in zip(check.parts, outcomes, strict=True)
        ]
