"""What ``rngaudit validate`` does: names and files in, results out."""

import os
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.distributions._rounding import Printed
from rngaudit.engine._judge import DEFAULT_ALPHA
from rngaudit.engine._tape import Progress
from rngaudit.results._result import Result, plain, provenance
from rngaudit.samplers._catalogue import CATALOGUE, named_sampler
from rngaudit.sources._resolve import resolve_source
from rngaudit.sources._sample_files import DEFAULT_LIMIT, read_numbers
from rngaudit.validation._draw_and_retest import validate_drawer
from rngaudit.validation._drawing import FEWEST_DRAWS, Drawer, drawer_for
from rngaudit.validation._row_targets import RowTarget
from rngaudit.validation._settings import DEFAULT_BITS, DEFAULT_GENERATOR, DEFAULT_SIZE, Settings
from rngaudit.validation._target_kinds import AnyTarget, resolve_target
from rngaudit.validation.vectors._base import VectorTarget

_MOST_MEASURED = 200_000


@dataclass(frozen=True)
class _Subject:
    name: str
    sampler: Any
    drawer: Drawer
    target: AnyTarget
    printed: Printed | None = None
    notes: list[str] = field(default_factory=list)


def validate_sources(
    names: Sequence[str],
    *,
    generators: Sequence[str] = (),
    target: str | None = None,
    seed: int | None = None,
    size: int | None = None,
    alpha: float = DEFAULT_ALPHA,
    format: str | None = None,
    column: str | None = None,
    dtype: str | None = None,
    progress: Progress | None = None,
) -> list[Result]:
    """One result for each sampler on each generator. No names means every built-in sampler.

    ``target`` is text such as ``gamma(1.3, scale=2)``, or ``py:module:name``.
    """
    if target is not None and not names:
        raise InputError("--target needs a sampler or a file of samples to compare with it.")
    runs = [
        Settings.checked(seed, size, alpha, generator, DEFAULT_BITS, dtype)
        for generator in dict.fromkeys(generators or [DEFAULT_GENERATOR])
    ]
    given = None if target is None else resolve_target(_python_or_text(target))
    reading = {"format": format, "column": column}
    subjects = [
        _subject(name, given, runs[0], reading) for name in dict.fromkeys(names or CATALOGUE)
    ]
    _check_generators(runs, subjects, explicit=bool(generators))
    work = [(subject, settings) for subject in subjects for settings in runs]
    results = []
    for done, (subject, settings) in enumerate(work):
        if progress:
            progress(done, len(work))
        command = _command_line(subject, settings, {"target": target, "dtype": dtype, **reading})
        results.append(replace(_validate(subject, settings), provenance=provenance(command)))
    if progress:
        progress(len(work), len(work))
    return results


def _python_or_text(text: str) -> Any:
    return resolve_source(text) if text.lower().startswith("py:") else text


def _is_file(name: str) -> bool:
    family = name.partition("(")[0]
    if family in CATALOGUE:
        return False
    return name == "-" or os.path.lexists(name) or any(mark in family for mark in "./\\~")


def _subject(
    name: str, target: AnyTarget | None, settings: Settings, reading: dict[str, Any]
) -> _Subject:
    from_python = name.lower().startswith("py:")
    if not from_python and _is_file(name):
        return _file_subject(name, target, settings, reading)
    sampler = resolve_source(name) if from_python else named_sampler(name)
    if target is None:
        if getattr(sampler, "target", None) is None:
            raise _needs_target(name)
        target = resolve_target(sampler.target)
    drawer = drawer_for(sampler)
    return _Subject(name, sampler, replace(drawer, name=name) if from_python else drawer, target)


def _file_subject(
    name: str, target: AnyTarget | None, settings: Settings, reading: dict[str, Any]
) -> _Subject:
    path = name if name == "-" else resolve_source(os.path.join(".", os.path.expanduser(name)))
    if target is None:
        raise _needs_target(name)
    limit, rows = settings.size or DEFAULT_LIMIT, _needs_rows(target)
    values, notes, rounded = read_numbers(path, limit=limit, rows=rows, **reading)
    printed = Printed(rounded.decimals, rounded.significant_digits) if rounded else None
    drawer = replace(drawer_for(values, f"file {name!r}"), name="stdin" if name == "-" else name)
    return _Subject(name, values, drawer, target, printed, notes)


def _needs_rows(target: AnyTarget) -> bool:
    if isinstance(target, Drawer) and (target.endless or target.fixed is not None):
        return target.draw(np.random.default_rng(0), FEWEST_DRAWS).values.ndim > 1
    return isinstance(target, VectorTarget) or (isinstance(target, RowTarget) and target.width > 1)


def _needs_target(name: str) -> InputError:
    return InputError(
        f"{name[:200]} has no target of its own. Say what it should follow, "
        "as in --target 'gamma(1.3, scale=2)'."
    )


def _check_generators(runs: list[Settings], subjects: list[_Subject], explicit: bool) -> None:
    for subject in subjects:
        if explicit and not subject.drawer.seeded:
            raise InputError(f"{subject.name[:200]} takes no generator. Leave out --generator.")
    for settings in runs:
        if settings.generator == "-":
            raise InputError("Standard input cannot drive a sampler. Save it, and give the file.")
        settings.rng()


def _validate(subject: _Subject, settings: Settings) -> Result:
    result = validate_drawer(subject.drawer, subject.target, settings, subject.printed)
    details = dict(result.details)
    if hasattr(subject.sampler, "known_approximation"):
        draws = min(settings.size or DEFAULT_SIZE, _MOST_MEASURED)
        details |= plain(subject.sampler.measure(settings.rng(), draws))
        details["known_approximation"] = subject.sampler.known_approximation
    return replace(result, details=details, notes=subject.notes + result.notes)


def _command_line(subject: _Subject, settings: Settings, more: dict[str, Any]) -> str:
    options = {
        "generator": settings.generator if subject.drawer.seeded else None,
        "seed": settings.seed,
        "size": settings.size,
        "alpha": None if settings.alpha == DEFAULT_ALPHA else settings.alpha,
    }
    words = ["rngaudit", "validate", subject.name]
    for key, value in (options | more).items():
        words += [] if value is None else [f"--{key}", str(value)]
    return shlex.join(words)
