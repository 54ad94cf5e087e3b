"""``audit``: one source, one battery, one result. Campaigns are loaded only when asked for."""

import os
import shlex
from dataclasses import dataclass, field
from typing import Any

from rngaudit._battery import Battery, load_battery
from rngaudit._doubling import History, OnLook
from rngaudit._errors import InputError
from rngaudit._feeding import worker_count
from rngaudit._files import PathLike
from rngaudit._judge import DEFAULT_ALPHA, checked_alpha, conclude
from rngaudit._phrases import byte_size, counted, lowered
from rngaudit._results import Result, provenance
from rngaudit._runner import Run, run_battery
from rngaudit._stream import Stream
from rngaudit._tape import Progress
from rngaudit.sources._expression import parse_size
from rngaudit.sources._open import open_source


@dataclass(frozen=True)
class Settings:
    """Everything but the source and the seed that decides an audit's result."""

    battery: Battery
    alpha: float = DEFAULT_ALPHA
    max_bytes: int | None = None
    reading: dict[str, Any] = field(default_factory=dict)  # format, bits, range, column

    @staticmethod
    def checked(
        battery: PathLike | Battery, alpha: float, max_bytes: int | str | None, **reading: Any
    ) -> "Settings":
        if isinstance(max_bytes, str):
            max_bytes = parse_size(max_bytes)
        if max_bytes is not None and not 1 <= max_bytes < 2**63:
            raise InputError(f"max_bytes is {max_bytes!r}. Give a positive size, such as 1GiB.")
        return Settings(
            load_battery(battery),
            checked_alpha(alpha),
            None if max_bytes is None else int(max_bytes),
            {option: value for option, value in reading.items() if value is not None},
        )

    def open(self, source: Any, seed: int | None) -> Stream:
        return open_source(source, seed=seed, **self.reading)

    def run(self, stream: Stream, **running: Any) -> Run:
        words = None if self.max_bytes is None else self.max_bytes // stream.word_bytes
        return run_battery(stream, self.battery, alpha=self.alpha, max_words=words, **running)

    def command(self, source: Any, name: str, seed: int | None, **more: Any) -> str:
        """A shell line, or for a Python object a call, that repeats the audit."""
        options: dict[str, Any] = {"battery": self.battery.name, "seed": seed}
        options["max_bytes"] = self.max_bytes
        options |= (
            self.reading | more | ({} if self.alpha == DEFAULT_ALPHA else {"alpha": self.alpha})
        )
        options = {key: value for key, value in options.items() if value is not None}
        if not isinstance(source, str | os.PathLike):
            arguments = "".join(f", {key}={value!r}" for key, value in options.items())
            return f"rngaudit.audit(source{arguments})  # source: {name}"
        words = ["rngaudit", "audit", os.fspath(source)]
        for key, value in options.items():
            text = ":".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
            words += [f"--{key.replace('_', '-')}", text]
        return shlex.join(words)


def audit(
    source: Any,
    *,
    battery: PathLike = "standard",
    seed: int | None = None,
    alpha: float = DEFAULT_ALPHA,
    jobs: int | None = None,
    format: str | None = None,
    bits: int | None = None,
    range: str | tuple[int, int] | None = None,
    column: str | int | None = None,
    max_bytes: int | str | None = None,
    seeds: int | None = None,
    streams: int | None = None,
    split: str | None = None,
    executor: Any = None,
    checkpoint: PathLike | None = None,
    resume: bool = False,
) -> Result:
    """Run a battery of checks on a generator.

    ``source`` is a name, a recurrence, a path, ``-``, or a Python object such as an LCG, a numpy
    generator, a callable or an array. ``battery`` is a name or the path of a TOML file. ``alpha``
    bounds the chance that the whole audit rejects a perfect source. ``seed`` is 1 unless given.
    Raises InputError where no verdict is possible.

    A campaign repeats the battery on ``seeds`` consecutive seeds, or checks ``streams`` parallel
    streams against each other. ``split`` makes them by "seeds" (the default), "spawn" or "jumped".
    The source may be a function from a seed to a generator. The work runs on ``jobs`` local cores,
    or on ``executor``: a concurrent.futures.Executor or a Dask Client. Each finished unit is saved
    to the file ``checkpoint``, from which ``resume`` continues.
    """
    reading = {"format": format, "bits": bits, "range": range, "column": column}
    settings = Settings.checked(battery, alpha, max_bytes, **reading)
    workers = worker_count(jobs)
    if is_campaign(
        seeds, streams, split=split, executor=executor, checkpoint=checkpoint, resume=resume
    ):
        from rngaudit.campaigns._campaign import audit_campaign
        from rngaudit.campaigns._plan import Plan

        plan = Plan.checked(settings, seed, seeds, streams, split)
        return audit_campaign(source, plan, executor, workers, checkpoint, resume)
    with settings.open(source, seed) as stream:
        return audit_stream(stream, settings, source, jobs=workers)


def is_campaign(seeds: int | None, streams: int | None, **options: Any) -> bool:
    """Raises InputError if it is none, and one of the ``options`` of a campaign is given."""
    if seeds is not None or streams is not None:
        return True
    for option, value in options.items():
        if value is not None and value is not False:
            raise InputError(
                f"The option {option} is for a campaign. Add --seeds N or --streams K, or drop it."
            )
    return False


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
