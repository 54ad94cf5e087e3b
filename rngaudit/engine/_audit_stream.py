"""From an open stream to its result."""

from typing import Any

from rngaudit.core._block import Origin
from rngaudit.core._phrases import byte_size, counted, lowered
from rngaudit.core._stream import Stream
from rngaudit.engine._doubling import History, OnLook
from rngaudit.engine._feed_in_turn import OnLine
from rngaudit.engine._settings import Settings
from rngaudit.engine._tape import Progress
from rngaudit.engine._verdict import conclude
from rngaudit.results._result import Result, provenance
from rngaudit.sources.ranges._rows import RowStream


def audit_stream(
    stream: Stream,
    settings: Settings,
    source: Any,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    on_look: OnLook | None = None,
    on_line: OnLine | None = None,
) -> Result:
    run = settings.run(stream, jobs=jobs, progress=progress, on_look=on_look, on_line=on_line)
    findings = [item.finding for item in run.judged]
    if run.interrupted and all(finding.status == "skipped" for finding in findings):
        raise KeyboardInterrupt
    verdict, reason = conclude(run.judged)
    history = run.history
    if history:
        reason = f"{_extent(history)}: {lowered(reason)}"
    elif verdict == "pass":
        reason = f"On {_amount(stream, run.words)}, {lowered(reason)}"
    interrupted = {"interrupted": True} if run.interrupted else {}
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
        partial=run.partial,
        notes=notes,
        details=(_lengths(history) if history else {}) | interrupted,
        figures=[history.figure()] if history else [],
        sample=run.sample,
        provenance=provenance(settings.command(source, stream.name, stream.seed)),
    )


def _amount(stream: Stream, words: int) -> str:
    """In the source's own symbols."""
    if isinstance(stream, RowStream):
        return counted(words // stream.width, "row")
    symbols = stream.symbols
    if symbols.packed_bits:
        bits = words * Origin(stream.modulus).bits + len(stream.tail())
        return counted(bits // symbols.packed_bits, symbols.noun)
    return counted(words, symbols.noun)


def _extent(history: History) -> str:
    if history.failed:
        return f"First failed at {byte_size(history.lengths[-1])}"
    return f"Passed up to {byte_size(history.passed_bytes)}"


def _lengths(history: History) -> dict[str, int | None]:
    failed_at = history.lengths[-1] if history.failed else None
    return {"passed_bytes": history.passed_bytes, "failed_at_bytes": failed_at}
