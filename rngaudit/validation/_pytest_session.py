"""What the pytest plugin tells ``assert_distribution``. It imports nothing heavy."""

from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from rngaudit.results._result import Result


class Session(Protocol):
    def next_call(self) -> tuple[int, float]:
        """The seed and the share of the false-alarm budget for one more assertion."""

    def rerun_line(self) -> str | None:
        """The command that repeats the running test."""

    def record(self, result: "Result") -> None:
        """Keep a result for the summary and the report."""


current: Session | None = None
