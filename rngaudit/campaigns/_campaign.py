"""A campaign from its sources to its results."""

import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from rngaudit.campaigns._checkpoint import Checkpoint, can_resume
from rngaudit.campaigns._plan import Plan
from rngaudit.campaigns._seeded_source import probe
from rngaudit.campaigns._seeds_result import seeds_result
from rngaudit.campaigns._streams_result import streams_result
from rngaudit.campaigns._unit_record import Record
from rngaudit.campaigns._units import Unit, parts
from rngaudit.campaigns._workers import require_executor, run_units
from rngaudit.core._errors import InputError
from rngaudit.core._files import PathLike
from rngaudit.engine._tape import Progress
from rngaudit.results._result import Result


class Campaign:
    def __init__(self, sources: Sequence[Any], plan: Plan) -> None:
        self._subjects = [probe(source, plan) for source in sources]
        self._follow(plan)
        self.records: dict[str, Record] = {}
        self._checkpoint: Checkpoint | None = None
        self._notes: list[str] = []

    def _follow(self, plan: Plan) -> None:
        self._plan = plan
        self._subjects = [replace(subject, plan=plan) for subject in self._subjects]
        self.units = {
            _key(number, part): Unit(subject, part)
            for number, subject in enumerate(self._subjects)
            for part in parts(subject)
        }

    def can_resume(self, path: Path) -> bool:
        return can_resume(path, self._settings(), self._plan.built_in)

    @property
    def digest(self) -> str:
        """Tells this campaign's default checkpoint from those of others in the same folder."""
        return hashlib.sha256(json.dumps(self._settings()).encode()).hexdigest()[:8]

    def _settings(self) -> dict[str, Any]:
        return {
            "sources": ", ".join(subject.name for subject in self._subjects),
            "outputs": [subject.fingerprint for subject in self._subjects],
            **self._plan.as_saved(),
        }

    @contextmanager
    def saving(self, path: PathLike | None, *, resume: bool, keep: bool = True) -> Iterator[None]:
        """Save units to ``path``. The checkpoint is finished only if the block ends well."""
        if path is None:
            yield
            return
        settings, built_in = self._settings(), self._plan.built_in
        with closing(Checkpoint(path, settings, resume=resume, built_in=built_in)) as checkpoint:
            self._checkpoint = checkpoint
            if (saved := checkpoint.settings["battery"]) != settings["battery"]:
                self._follow(self._plan.with_battery(saved))
                self._notes.append(
                    f"The battery {built_in!r} has changed since the checkpoint was made. All "
                    "runs used the earlier one, which the checkpoint holds."
                )
            self.records = {key: r for key, r in checkpoint.records.items() if key in self.units}
            try:
                yield
            except InputError:
                if not (self.records or checkpoint.resumed):
                    checkpoint.remove()  # it holds nothing, and would block the next try
                raise
            if keep:
                checkpoint.finish()
            else:
                checkpoint.remove()

    def run(self, executor: Any, jobs: int, progress: Progress | None = None) -> list[Result]:
        keys = [key for key in self.units if key not in self.records]
        report = progress or (lambda done, total: None)
        report(len(self.records), len(self.units))
        with closing(run_units([self.units[key] for key in keys], executor, jobs)) as finished:
            for index, record in finished:
                if self._checkpoint:
                    self._checkpoint.save(keys[index], record)
                self.records[keys[index]] = Record.from_json(record)
                report(len(self.records), len(self.units))
        results = map(self._result, range(len(self._subjects)))
        return [replace(result, notes=result.notes + self._notes) for result in results]

    def _result(self, number: int) -> Result:
        subject = self._subjects[number]
        records = {part: self.records[_key(number, part)] for part in parts(subject)}
        if self._plan.kind == "seeds":
            return seeds_result(subject, dict(zip(self._plan.seeds, records.values(), strict=True)))
        return streams_result(subject, {str(part): record for part, record in records.items()})


def _key(source_number: int, part: int | str) -> str:
    return f"{source_number}/{part}"


def audit_campaign(
    source: Any, plan: Plan, executor: Any, jobs: int, checkpoint: PathLike | None, resume: bool
) -> Result:
    require_executor(executor)
    if resume and checkpoint is None:
        raise InputError("resume=True needs checkpoint=PATH, the file to continue from.")
    if not isinstance(checkpoint, str | os.PathLike | None):
        raise InputError(f"checkpoint must be a path, not {type(checkpoint).__name__}.")
    campaign = Campaign([source], plan)
    with campaign.saving(checkpoint, resume=resume):
        return campaign.run(executor, jobs)[0]
