"""The base of the checks that keep a running tally of one or more views of the stream."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from rngaudit.checks._base import ENDLESS, BlockCheck, Outcome, parameter
from rngaudit.checks._causes import Direct, simplest
from rngaudit.checks.laws._tails import among
from rngaudit.checks.symbols._views import View
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Words


class Tally(ABC):
    def __init__(self, view: View) -> None:
        self.view = view
        self.count = 0  # elements before those that ``add`` is given

    @abstractmethod
    def add(self, elements: Words) -> None:
        """Take at least one more element."""

    @abstractmethod
    def outcomes(self) -> list[Direct]:
        """One for each way of looking at the elements so far, from the simplest on."""

    def read(self, block: Block) -> None:
        self.feed(self.view.read(block))

    def feed(self, elements: Words) -> None:
        if len(elements):
            self.add(elements)
            self.count += len(elements)


def best_of(outcomes: Sequence[Direct]) -> Direct:
    """The p-value of the strongest outcome, told by the simplest that explains about as much."""
    logs = [outcome.log_p or 0.0 for outcome in outcomes]
    strongest = min(logs)
    telling = [o for o, log in zip(outcomes, logs, strict=True) if log <= max(strongest / 2, -25)]
    told = telling[simplest([outcome.gain for outcome in telling])]
    shared = {key: o.details[key] for o in outcomes[::-1] for key in {"entropy"} & o.details.keys()}
    return replace(told, log_p=among(strongest, len(logs)), details=told.details | shared)


@dataclass(kw_only=True)
class TallyCheck(BlockCheck):
    fewest: ClassVar[int] = 32  # elements of its first view

    n: int = parameter(2**25, 64, ENDLESS)

    @property
    def wanted(self) -> int:
        return self.n

    @abstractmethod
    def tallies(self, origin: Origin) -> Sequence[Tally]: ...

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._tallies = self.tallies(origin)
        self._has_tail = False

    def absorb(self, block: Block) -> None:
        for tally in self._tallies:
            if (room := self.reach(tally.view) - self.seen) > 0:
                tally.read(block[:room])

    def reach(self, view: View) -> int:
        """The words that the tally of this view takes."""
        return self.n

    def report(self) -> list[Outcome]:
        self.require(max(2, -(-self.fewest // self._tallies[0].view.per_word)))
        if not (self.done or self._has_tail) and len(tail := self.origin.tail_after(self.seen)):
            self._has_tail = True
            for tally in self._tallies:
                if self.seen < self.reach(tally.view):
                    tally.feed(tally.view.of_tail(tail))
        return [best_of([found for tally in self._tallies for found in tally.outcomes()])]


@dataclass(kw_only=True)
class LocalCheck(TallyCheck):
    """Past the first ``bytewise`` words it looks at whole words only, which is much faster."""

    bytewise: int = parameter(2**25, 64, ENDLESS)

    def reach(self, view: View) -> int:
        return self.bytewise if view.per_word > 1 and len(self._tallies) > 1 else self.n


class Tiles:
    """Cuts arrays of any length into tiles of one size, and holds back what is left over."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.held: Words = np.empty(0, np.uint8)

    def cut(self, elements: Words) -> Iterator[Words]:
        """Arrays of whole tiles. Only the tile across the seam is copied."""
        if len(self.held):
            missing = self.size - len(self.held)
            self.held, elements = (
                np.concatenate((self.held, elements[:missing])),
                elements[missing:],
            )
            if len(self.held) < self.size:
                return
            yield self.held
        whole = len(elements) - len(elements) % self.size
        self.held = elements[whole:].copy()
        if whole:
            yield elements[:whole]
