"""What the 15 tests share: cutting sequences, NIST's line for each part, and our own verdict."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import BlockCheck, Clarity, Outcome, Skip, parameter
from rngaudit.checks.nist._criteria import criteria
from rngaudit.checks.nist._evidence import weigh
from rngaudit.checks.nist._rows import Cutter, Rows
from rngaudit.core._block import Block, Origin
from rngaudit.core._phrases import counted
from rngaudit.core._stream import Bytes, Floats
from rngaudit.results import _figures
from rngaudit.results._result import Figure

Measures = NDArray[Any]  # the first axis runs over sequences

_LOG_WORTH_DRAWING = math.log(1e-4)


def _histogram(details: dict[str, Any]) -> list[Figure]:
    """NIST's p-values by tenth, where they are uneven enough to show the flaw."""
    if "uniformity" not in details["flags"]:
        return []
    title, axes = f"NIST's p-values for {details['test']}", ("p-value", "sequences")
    even = np.full(10, details["applicable"] / 10)
    return [_figures.histogram(title, axes, np.arange(11) / 10, details["histogram"], even)]


@dataclass(kw_only=True)
class SequenceCheck(BlockCheck):
    """A test that measures each sequence, and has a line of p-values for each of ``parts``.

    NIST's p-values are reported. Many rest on limit laws, so the verdict rests on ``log_tails``.
    """

    title: ClassVar[str]  # the test's name in STS's final report
    shortest: ClassVar[int] = 100  # the bits of a sequence that fill the test
    flaws: ClassVar[tuple[str, ...]]  # what is wrong, for each side of ``log_tails``
    clarity: ClassVar[Clarity] = Clarity.SYMPTOM
    inapplicable: ClassVar[str] = ""  # why ``pvalues`` may be NaN throughout

    sequence_bits: int = parameter(1_000_000, 100, 100_000_000)
    sequences: int = parameter(1000, 1, 100_000)

    @abstractmethod
    def measure(self, rows: Rows) -> Measures:
        """What the test needs to know of each sequence."""

    @abstractmethod
    def pvalues(self, measures: Measures) -> Floats:
        """NIST's p-values by sequence and part; NaN where the test does not apply."""

    @abstractmethod
    def log_tails(self, measures: Measures, count: int) -> list[Floats]:
        """For each side, a valid ln p by measure and part. A measure pools ``count`` sequences."""

    @abstractmethod
    def describe(self, measure: Measures, count: int, part: int) -> str:
        """A clause that says what was seen in ``count`` sequences."""

    def pool(self, measures: Measures) -> Measures | None:
        """The measure of all the sequences together, if there is one."""
        return measures.sum(axis=0)

    def obstacle(self) -> str:
        """Why the test cannot run at this length, if it cannot."""
        if self.sequence_bits >= self.shortest:
            return ""
        return f"Needs sequences of {self.shortest:,} bits, and these have {self.sequence_bits:,}."

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._obstacle = self.obstacle()
        self._bits = 0
        self._position: int | None = None  # in the stream, until its tail has been taken
        self._cutter = Cutter(self.sequence_bits)
        self._measured: list[Measures] = []

    @property
    def wanted(self) -> int:
        return self._words(self.sequences)

    def _words(self, sequences: int) -> int:
        return -(-sequences * self.sequence_bits // self.origin.bits)

    def absorb(self, block: Block) -> None:
        self._take(block.bit_stream, len(block) * self.origin.bits)
        self._position = block.offset + len(block)

    def _take(self, packed: Bytes, bits: int) -> None:
        bits = min(bits, self.sequences * self.sequence_bits - self._bits)
        self._bits += bits
        if not self._obstacle:
            self._measured += map(self.measure, self._cutter.add(packed, bits))

    def report(self) -> list[Outcome]:
        if self._position is not None and len(tail := self.origin.tail_after(self._position)):
            self._take(np.packbits(tail), len(tail))
            self._position = None
        count = self._bits // self.sequence_bits
        if not count:
            shortage = Skip(
                f"Needs a sequence of {self.sequence_bits:,} bits and got "
                f"{counted(self._bits, 'bit')}; --sequence-bits sets a shorter one."
            )
            shortage.needed = self._words(1)
            raise shortage
        if self._obstacle:
            return self._skipped(self._obstacle, count)
        self._measured += map(self.measure, self._cutter.drain())
        measures = np.concatenate(self._measured)
        pvalues = self.pvalues(measures).reshape(count, -1).clip(0, 1)
        if np.isnan(pvalues).all():
            return self._skipped(self.inapplicable, count)
        return self._judged(measures, pvalues)

    def _details(self, pvalues: Floats) -> dict[str, Any]:
        return {"test": self.title, "sequence_bits": self.sequence_bits} | criteria(pvalues)

    def _skipped(self, why: str, count: int) -> list[Outcome]:
        details = self._details(np.full(count, np.nan))
        return [Outcome(summary=why, decided="skipped", details=details) for _ in self.parts]

    def _judged(self, measures: Measures, pvalues: Floats) -> list[Outcome]:
        count, total = len(measures), self.pool(measures)
        each = [side.reshape(count, -1) for side in self.log_tails(measures, 1)]
        pooled = [] if total is None else [s.ravel() for s in self.log_tails(total[None], count)]
        outcomes = []
        for part, line in enumerate(pvalues.T):
            found = weigh([side[:, part] for side in each], [side[part] for side in pooled])
            if found.scope == "all" and total is not None:
                where, seen = f"over {count:,} sequences", self.describe(total, count, part)
            else:
                where = f"in sequence {found.sequence + 1:,} of {count:,}"
                where = where if count > 1 else f"in a sequence of {self.sequence_bits:,} bits"
                seen = self.describe(measures[found.sequence], 1, part)
            proof = f", most of all {where}:" if found.scope == "several" else f": {where},"
            details = self._details(line)
            outcomes.append(
                Outcome(
                    summary=f"{where.capitalize()}, {seen}.",
                    flaw=f"{self.flaws[found.side]}{proof} {seen}.",
                    log_p=found.log_p,
                    log_p_shown=math.log(line[0]) if count == 1 and line[0] > 0 else None,
                    clarity=self.clarity if found.side == 0 else Clarity.SYMPTOM,
                    details=details,
                    figures=_histogram(details) if found.log_p < _LOG_WORTH_DRAWING else [],
                )
            )
        return outcomes
