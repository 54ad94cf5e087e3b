"""From an open stream to its result."""

from typing import Any

from rngaudit.core._phrases import byte_size, counted, lowered
from rngaudit.core._stream import Stream
from rngaudit.engine._doubling import History, OnLook
from rngaudit.engine._settings import Settings
from rngaudit.engine._tape import Progress
from rngaudit.engine._verdict import conclude
from rngaudit.results._result import Result, provenance


def audit_stream(
    stream: Stream,
    settings: Settings,
    source: Any,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    on_look: OnLook | None = None,
) -> Result:
    run = settings.run(stream, jobs=jobs, progress=progress, on_look=on_look)
    verdict, reason = conclude(run.judged)
    findings = [item.finding for item in run.judged]
    history = run.history
    if history:
        reason = f"{_extent(history)}: {lowered(reason)}"
    elif verdict == "pass":
        reason = f"On {counted(run.words, 'word')}, {lowered(reason)}"
    notes = stream.notes + run.notes
    if starved := sum("needs_words" in finding.details for finding in findings):
        notes.append(f"The input was too short for {starved} of the {len(findings)} checks.")
    return Result(
        source=stream.name,
        seed=stream.seed,
        battery=settings.battery.name,
        verdict=verdict,
        reason=reason,
        findings=findings,
        description=stream.description,
        alpha=settings.alpha,
        bits=run.bits,
        words=run.words,
        partial=bool(history and history.interrupted),
        notes=notes,
        details=_lengths(history) if history else {},
        figures=[history.figure()] if history else [],
        sample=run.sample,
        provenance=provenance(settings.command(source, stream.name, stream.seed)),
    )


def _extent(history: History) -> str:
    if history.failed:
        return f"First failed at {byte_size(history.lengths[-1])}"
    return f"Passed up to {byte_size(history.passed_bytes)}"


def _lengths(history: History) -> dict[str, int | None]:
    failed_at = history.lengths[-1] if history.failed else None
    return {"passed_bytes": history.passed_bytes, "failed_at_bytes": failed_at}
