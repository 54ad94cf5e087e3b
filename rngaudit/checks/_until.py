"""A base for checks that read until they have seen a number of events."""

from abc import abstractmethod
from dataclasses import dataclass

from rngaudit.checks._base import BlockCheck
from rngaudit.core._block import Block


@dataclass(kw_only=True)
class UntilCheck(BlockCheck):
    """Stops on the very word that it needs last, though ``absorb`` never has to look for it.

    ``wanted`` is where it gives up on a source that does not bring the events.
    """

    @property
    @abstractmethod
    def owed(self) -> int:
        """Words that it needs whatever they hold: at least 1, until it has had enough."""

    @property
    def done(self) -> bool:
        return super().done or not self.owed

    def feed(self, block: Block) -> int:
        used = 0
        while used < len(block) and not self.done:
            used += super().feed(block[used : used + self.owed])
        return used
