"""What a check is. Those fed a sample or parallel streams have a base in their own folder."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, ClassVar, Literal

from rngaudit.core._block import Block, Origin
from rngaudit.results._result import Figure, Group, Status

ENDLESS = 2**62
LARGEST_WINDOW = 2**26  # words that one check may hold in memory


class Clarity(IntEnum):
    """How well a flaw explains a verdict. The clearest one becomes the result's reason."""

    SYMPTOM = 0  # a statistic is off
    LOCATED = 1  # the bit or the lag is named
    MECHANISM = 2  # a linear relation is named
    PERIOD = 3
    ROOT_CAUSE = 4  # explains every other finding


class Work(IntEnum):
    """What a report spends its time on. Those that fall due together begin in this order."""

    LOCKED = 0  # long calls that hold the interpreter, beside which only kernels get on
    KERNELS = 1
    LIGHT = 2


@dataclass(kw_only=True)
class Outcome:
    """What a check saw, before it is judged against the false-alarm budget."""

    summary: str  # one sentence that is true whether or not the check rejects
    flaw: str = ""  # replaces the summary on rejection: what is wrong, in plain words
    flaw_in_part: str = ""  # the flaw without what would hold only if the whole input had it
    statistic: float | None = None
    # ln p that the verdict rests on. Under the null P(p <= x) <= x, far into the tail too.
    log_p: float | None = None
    # ln of the customary one-sided p-value, where that differs from the two-sided log_p.
    log_p_shown: float | None = None
    on_reject: Literal["fail", "structure"] = "fail"
    decided: Status | None = None  # for exact arguments, which have no p-value
    clarity: Clarity = Clarity.SYMPTOM
    details: dict[str, Any] = field(default_factory=dict)
    figures: list[Figure] = field(default_factory=list)


class Skip(Exception):
    """Raised by ``start`` or ``report`` with the reason why the check cannot run."""

    needed = 0

    def outcome(self) -> Outcome:
        details = {"needs_words": self.needed} if self.needed else {}
        return Outcome(summary=str(self), decided="skipped", details=details)


class TooLittleData(Skip):
    def __init__(self, needed: int, got: int) -> None:
        super().__init__(f"Needs {needed:,} words and got {got:,}.")
        self.needed = needed


def parameter(default: Any, low: float, high: float) -> Any:
    """A field that a battery may set, with the limits within which the null law holds."""
    return field(default=default, metadata={"limits": (low, high)})


@dataclass(kw_only=True)
class Check(ABC):
    """Subclasses are dataclasses whose fields are the parameters that a battery may set.

    The first line of the docstring is shown by ``rngaudit list``. ``__post_init__`` raises
    ValueError for parameters that do not fit together.
    """

    name: ClassVar[str]
    group: ClassVar[Group]
    meaning: ClassVar[str]  # what a rejection means for a simulation


@dataclass(kw_only=True)
class BlockCheck(Check):
    """An accumulator that is fed blocks of a stream, and can report at any time."""

    parts: ClassVar[tuple[str, ...]] = ("",)  # a suffix for each outcome of report()
    work: ClassVar[Work] = Work.LIGHT

    def start(self, origin: Origin) -> None:
        """Reset, to receive a stream. Raises Skip if the check does not apply to it."""
        self.origin = origin
        self.seen = 0
        self.first_word = 0  # its place in the stream, which whoever feeds it later sets

    @property
    @abstractmethod
    def wanted(self) -> int:
        """The most words that the check will take. Valid after ``start``."""

    @property
    def typical(self) -> int:
        """The words that it takes from a sound source, for the progress bar."""
        return self.wanted

    @property
    def memory(self) -> int:
        """The most bytes that it holds, where that is much. Valid after ``start``."""
        return 0

    @property
    def examined(self) -> int:
        """The words that its report rests on."""
        return getattr(self, "seen", 0)  # a check may be skipped before it starts

    @property
    def done(self) -> bool:
        return self.seen >= self.wanted

    def feed(self, block: Block) -> int:
        """Take words from the front of ``block``, and return how many."""
        block = block[: self.wanted - self.seen]
        self.absorb(block)
        self.seen += len(block)
        return len(block)

    def absorb(self, block: Block) -> None:
        raise NotImplementedError

    @abstractmethod
    def report(self) -> list[Outcome]:
        """One outcome for each of ``parts``, on all that was fed so far."""

    def require(self, words: int) -> None:
        if self.seen < words:
            raise TooLittleData(words, self.seen)


@dataclass(kw_only=True)
class WindowCheck(BlockCheck):
    """A check that holds its words and analyses them at once. It makes do with ``needed``."""

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._blocks: list[Block] = []

    @property
    @abstractmethod
    def needed(self) -> int:
        """The fewest words on which the null law holds."""

    def absorb(self, block: Block) -> None:
        self._blocks.append(block)

    def report(self) -> list[Outcome]:
        self.require(self.needed)
        return self.analyse(Block.join(self._blocks))

    @abstractmethod
    def analyse(self, block: Block) -> list[Outcome]: ...
