"""A source that can give many streams, and the proof that it can."""

import copy
import hashlib
import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rngaudit.campaigns._plan import Plan
from rngaudit.core._errors import InputError
from rngaudit.core._stream import Stream, Words
from rngaudit.generators._base import BaseGenerator
from rngaudit.results._result import Result, provenance
from rngaudit.sources._open import resolve_source
from rngaudit.sources._reader import SAMPLE
from rngaudit.sources.objects._calls import blaming
from rngaudit.sources.objects._readers import build, object_name

_NUMPY_OBJECTS = (np.random.Generator, np.random.BitGenerator)
_UNREPEATABLE = "The same seed gives another stream each time, so this result cannot be repeated."
_FINGERPRINTED = 1024
_PROBED = 3 * SAMPLE  # beyond what a stream reads ahead when it is opened


@dataclass(frozen=True)
class Subject:
    """A recipe for the streams of a campaign. Workers get this, and never the streams."""

    source: Any
    plan: Plan
    name: str = ""
    description: str = ""
    fingerprint: str | None = None  # of the first stream; None if it differs on every call
    shares_state: bool = False  # opening one stream reseeds the others

    def open(self, index: int) -> Stream:
        """The stream with this index, from 0."""
        plan = self.plan
        if plan.split == "seeds":
            return plan.settings.open(self.source, plan.seed + index)
        stream = plan.settings.open(self._offspring(index), None)
        stream.seed = plan.seed
        return stream

    def result(self, *, notes: list[str], **fields: Any) -> Result:
        plan = self.plan
        return Result(
            source=self.name,
            description=self.description,
            kind=plan.kind,
            seed=plan.seed,
            battery=plan.settings.battery.name,
            alpha=plan.settings.alpha,
            notes=notes if self.fingerprint else [*notes, _UNREPEATABLE],
            provenance=provenance(plan.command(self.source, self.name)),
            **fields,
        )

    def _offspring(self, index: int) -> Any:
        parent = self._numpy_parent()
        if self.plan.split == "jumped" and not hasattr(parent, "jumped"):
            raise InputError(f"numpy's {type(parent).__name__} cannot jump. Use --split spawn.")
        with blaming(f"{self.plan.split} on {self.name}"):
            if self.plan.split == "spawn":
                return parent.spawn(index + 1)[index]
            return parent.jumped(index) if index else parent

    def _numpy_parent(self) -> Any:
        made = resolve_source(self.source)
        if callable(made):
            made, _ = build(made, self.plan.seed, self.name)
        if isinstance(made, BaseGenerator):
            made = made.bit_generator(self.plan.seed)
        if not isinstance(made, _NUMPY_OBJECTS):
            raise InputError(
                f"--split {self.plan.split} needs one of numpy's generators, such as pcg64, and "
                f"{self.name} is none. Leave --split out, to use consecutive seeds."
            )
        return copy.deepcopy(getattr(made, "bit_generator", made))  # spawning changes it


def fingerprint(values: Words) -> str:
    return hashlib.sha256(values[:_FINGERPRINTED].astype("<u8").tobytes()).hexdigest()[:32]


def probe(source: Any, plan: Plan) -> Subject:
    """Open the first stream, so that a source that does not suit shows before any long work."""
    found = resolve_source(source)
    if isinstance(found, str | os.PathLike):
        raise _unseedable("Standard input" if found == "-" else f"The file {str(found)!r}", plan)
    if isinstance(found, BaseGenerator):
        subject = Subject(source, plan, found.name, found.description)
        with subject.open(0) as stream:
            return replace(subject, fingerprint=fingerprint(stream.read(_FINGERPRINTED)))
    name = source.strip() if isinstance(source, str) else object_name(source)
    if plan.split == "seeds" and not callable(found):
        raise _unseedable(f"The object {name}", plan, splittable=isinstance(found, _NUMPY_OBJECTS))
    return _probe_function(Subject(source, plan, name))


def _probe_function(subject: Subject) -> Subject:
    with subject.open(0) as first, subject.open(0) as twin:
        if first.seed is None:
            raise _unseedable(subject.name, subject.plan)
        values = first.read(_PROBED)
        if np.array_equal(values, twin.read(_PROBED)):
            return replace(subject, fingerprint=fingerprint(values))
    with subject.open(0) as alone:
        if np.array_equal(values, alone.read(_PROBED)):
            return replace(subject, fingerprint=fingerprint(values), shares_state=True)
    return subject


def _unseedable(what: str, plan: Plan, *, splittable: bool = False) -> InputError:
    advice = (
        "Give a generator's name, a recurrence, or a function whose parameter is named `seed` "
        "and that returns a generator."
    )
    if splittable and plan.kind == "streams":
        advice = "Choose --split spawn or jumped, or give a function from a seed to a generator."
    return InputError(f"{what} cannot be seeded, which --{plan.kind} needs. {advice}")
