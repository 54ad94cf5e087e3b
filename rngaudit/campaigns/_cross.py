"""What a check between streams is, and how it is judged."""

from abc import ABC, abstractmethod
from contextlib import suppress
from typing import ClassVar

from rngaudit._judge import Judged, judge, rejudge
from rngaudit.campaigns._siblings import Siblings
from rngaudit.checks._base import Outcome, Skip


class CrossCheck(ABC):
    """The null hypothesis is that the streams are uniform and independent of each other."""

    name: ClassVar[str]
    meaning: ClassVar[str]

    @abstractmethod
    def examine(self, siblings: Siblings) -> tuple[Outcome, int]:
        """The outcome, and the words that it took from each stream. May raise Skip."""

    def judged(self, siblings: Siblings, level: float) -> Judged:
        try:
            outcome, words = self.examine(siblings)
        except Skip as skip:
            outcome, words = Outcome(summary=str(skip), decided="skipped"), 0
        first = judge(
            outcome,
            label=self.name,
            family=self.name,
            group="streams",
            meaning=self.meaning,
            level=level,
            words=words * siblings.count,
        )
        if first.finding.status == "suspect":
            with suppress(Skip):
                return rejudge(first, self.examine(siblings.after(words))[0])
        return first
