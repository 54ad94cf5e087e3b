"""Any check run several times on consecutive stretches, and judged on all the runs together."""

from collections.abc import Callable, Sequence
from typing import Protocol, runtime_checkable

from rngaudit.checks._base import ENDLESS, BlockCheck, Outcome, Skip, TooLittleData
from rngaudit.checks.laws._second_level import second_level
from rngaudit.core._block import Block, Origin

MOST_REPLICATIONS = 1000


@runtime_checkable
class OwnSecondLevel(Protocol):
    """A check whose replications have more to say together than part by part."""

    @property
    def combined_parts(self) -> tuple[str, ...]: ...

    def combine(self, reports: Sequence[list[Outcome]]) -> list[Outcome]: ...


class Replicated(BlockCheck):
    """It can be fed like any check. To work on several replications at once, a caller takes each
    from ``fresh``, feeds it and hands it to ``settle``.
    """

    def __init__(self, build: Callable[[], BlockCheck], count: int) -> None:
        self.count = count
        self._build = build
        self._model = model = build()
        parts = model.combined_parts if isinstance(model, OwnSecondLevel) else model.parts
        vars(self).update(name=model.name, group=model.group, meaning=model.meaning, parts=parts)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._model.start(origin)
        self._reports: dict[int, list[Outcome] | Skip] = {}
        self._current: BlockCheck | None = None
        while self._model.done and not self.done:  # a check that reads nothing
            self.settle(len(self._reports), self._model)

    @property
    def wanted(self) -> int:
        return min(self.count * self._model.wanted, ENDLESS)

    @property
    def typical(self) -> int:
        return min(self.count * self._model.typical, ENDLESS)

    @property
    def memory(self) -> int:
        return self._model.memory

    @property
    def done(self) -> bool:
        return len(self._reports) == self.count

    def fresh(self) -> BlockCheck:
        replication = self._build()
        replication.start(self.origin)
        return replication

    def settle(self, index: int, replication: BlockCheck) -> None:
        try:
            self._reports[index] = replication.report()
        except Skip as skip:
            self._reports[index] = skip.with_traceback(None)

    def feed(self, block: Block) -> int:
        used = 0
        while used < len(block) and not self.done:
            if self._current is None:
                self._current = self.fresh()
                self._current.first_word = block.offset + used
            used += self._current.feed(block[used:])
            if self._current.done:
                self.settle(len(self._reports), self._current)
                self._current = None
        self.seen += used
        return used

    def report(self) -> list[Outcome]:
        if not self.done:
            raise TooLittleData(max(self.typical, self.seen * 101 // 100 + 1), self.seen)
        reports = []
        for _, report in sorted(self._reports.items()):
            if isinstance(report, Skip):
                raise report
            reports.append(report)
        if isinstance(self._model, OwnSecondLevel):
            return self._model.combine(reports)
        return [second_level(outcomes) for outcomes in zip(*reports, strict=True)]
