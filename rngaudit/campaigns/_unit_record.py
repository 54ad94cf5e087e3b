"""What a unit of work sends back, and its form in JSON."""

from dataclasses import asdict, dataclass, field
from typing import Any

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.engine._judge import Judged
from rngaudit.results._loading import _finding, _Malformed
from rngaudit.results._result import plain

_LEAST_LOG = -1e301
_MOST_NOTES = 3


@dataclass(frozen=True, kw_only=True)
class Record:
    judged: list[Judged] = field(default_factory=list)
    # Most seeds keep only the log10 p of a check that saw nothing: None for an exact one.
    passed: dict[str, float | None] = field(default_factory=dict)
    words: int = 0
    bits: int = 0
    notes: list[str] = field(default_factory=list)
    sample: list[float] = field(default_factory=list)
    fingerprint: str = ""  # equal for two seeds that give one stream; empty if it is too short

    def to_json(self) -> dict[str, Any]:
        return plain({**vars(self), "judged": [_judged_to_json(item) for item in self.judged]})

    @staticmethod
    def from_json(table: Any) -> "Record":
        """Raises ValueError for anything that ``to_json`` cannot have written."""
        try:
            record = Record(
                judged=[_judged_from_json(item) for item in _typed(table["judged"], list)],
                passed=_typed(table["passed"], dict),
                words=_typed(table["words"], int),
                bits=_typed(table["bits"], int),
                notes=[_typed(note, str) for note in _typed(table["notes"], list)],
                sample=[_typed(value, float) for value in _typed(table["sample"], list)],
                fingerprint=_typed(table["fingerprint"], str),
            )
            logs = [*record.passed.values(), *(j.finding.log10_evidence for j in record.judged)]
            if not all(log is None or _LEAST_LOG < log < 1e-9 for log in logs):
                raise ValueError("a p-value is out of range")
        except (TypeError, KeyError, _Malformed) as error:
            raise ValueError(f"not a record: {error}") from None
        return record


def _typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise TypeError(f"expected {kind.__name__}")
    return value


def _judged_to_json(item: Judged) -> dict[str, Any]:
    finding = {key: value for key, value in asdict(item.finding).items() if value is not None}
    return finding | {"clarity": item.outcome.clarity.name, "on_reject": item.outcome.on_reject}


def _judged_from_json(table: Any) -> Judged:
    finding = _finding(_typed(table, dict), "")
    outcome = Outcome(
        summary=finding.summary,
        clarity=Clarity[table["clarity"]],
        on_reject="structure" if table["on_reject"] == "structure" else "fail",
    )
    return Judged(finding, outcome, level=0.0)


def brief(notes: list[str]) -> list[str]:
    """Every seed may have a note of its own, and a few show the pattern."""
    if len(notes) <= _MOST_NOTES + 1:
        return notes
    return [*notes[:_MOST_NOTES], f"{len(notes) - _MOST_NOTES:,} more notes are left out."]
