"""What a check between streams is."""

from abc import abstractmethod

from rngaudit.checks._base import Check, Outcome
from rngaudit.checks.streams._siblings import Siblings


class StreamsCheck(Check):
    """The null hypothesis is that the streams are uniform and independent of each other."""

    group = "streams"

    @abstractmethod
    def examine(self, siblings: Siblings) -> tuple[Outcome, int]:
        """The outcome, and the words that it took from each stream. May raise Skip."""
