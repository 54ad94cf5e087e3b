"""Units of work. Each is run whole by one worker, from its recipe alone."""

import math
import threading
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rngaudit.campaigns._seeded_source import Subject, fingerprint
from rngaudit.campaigns._unit_record import Record
from rngaudit.checks._base import Skip
from rngaudit.checks._registry import check_class
from rngaudit.checks.streams._base import StreamsCheck
from rngaudit.checks.streams._siblings import Interleaved, Siblings
from rngaudit.core._errors import InputError
from rngaudit.core._stream import Stream
from rngaudit.engine._judge import Judged, judge, rejudge

CROSS_CHECKS = ("stream-overlap", "stream-sum", "stream-xor", "stream-correlation")
INTERLEAVED, ALONE = "interleaved", "alone"
FINGERPRINT_BITS = 512
_ILLUSTRATED_SEEDS = 4  # the others send no figures, which keeps a long campaign small

_shared_state = threading.Lock()


@dataclass(frozen=True)
class Unit:
    subject: Subject
    part: int | str  # the index of a seed, or a part of a streams campaign
    threads: int = 1

    def run(self) -> dict[str, Any]:
        """The record, in JSON's types."""
        with _shared_state if self.subject.shares_state else nullcontext():
            if isinstance(self.part, str):
                return self._between_streams(self.part).to_json()
            try:
                return self._one_seed(self.part).to_json()
            except InputError as error:
                raise InputError(f"Seed {self.subject.plan.seed + self.part}: {error}") from error

    def _one_seed(self, index: int) -> Record:
        """Half of alpha is shared among the seeds; the other half is for their combination."""
        with self.subject.open(index) as stream:
            record = self._battery(stream, 1 / (2 * self.subject.plan.count))
        if index < _ILLUSTRATED_SEEDS:
            return record
        passed = {
            item.finding.check: item.finding.log10_evidence
            for item in record.judged
            if item.finding.status == "pass"
        }
        notable = [
            Judged(replace(item.finding, figures=[]), item.outcome, item.level)
            for item in record.judged
            if item.finding.status not in ("pass", "skipped")
        ]
        return replace(record, judged=notable, passed=passed, sample=[])

    def _between_streams(self, part: str) -> Record:
        """A third of alpha each: the first stream alone, all interleaved, the cross checks."""
        subject, plan = self.subject, self.subject.plan
        if part == ALONE:
            with subject.open(0) as stream:
                return self._battery(stream, 1 / 3)
        siblings = Siblings.of(subject.open, plan.count, plan.settings.max_bytes)
        if part in CROSS_CHECKS:
            level = plan.settings.alpha / (3 * len(CROSS_CHECKS))
            item = judge_streams(check_class(part, StreamsCheck)(), siblings, level)
            return Record(judged=[item], words=item.finding.words)
        with ExitStack() as stack:
            streams = [stack.enter_context(siblings.open(index)) for index in range(plan.count)]
            record = self._battery(Interleaved(streams), 1 / 3)
        notes = dict.fromkeys(note for stream in streams for note in stream.notes)
        return replace(record, notes=[*notes, *record.notes])

    def _battery(self, stream: Stream, share: float) -> Record:
        settings = self.subject.plan.settings
        run = replace(settings, alpha=settings.alpha * share).run(stream, jobs=self.threads)
        if run.interrupted:
            raise KeyboardInterrupt  # half a unit is of no use
        return Record(
            judged=run.judged,
            words=run.words,
            bits=run.bits,
            notes=stream.notes + run.notes,
            sample=run.sample,
            fingerprint=_fingerprint(run.sample, stream.modulus),
        )


def judge_streams(check: StreamsCheck, siblings: Siblings, level: float) -> Judged:
    try:
        outcome, words = check.examine(siblings)
    except Skip as skip:
        outcome, words = skip.outcome(), 0
    first = judge(check, outcome, level, words * siblings.count)
    if first.finding.status == "suspect":
        with suppress(Skip):
            return rejudge(first, check.examine(siblings.after(words))[0])
    return first


def _fingerprint(sample: list[float], modulus: int) -> str:
    # The sample is rounded, and may be spread by noise within each value's own interval.
    cells = modulus if modulus <= 2**20 else 2**8
    needed = math.ceil(FINGERPRINT_BITS / math.log2(cells))
    return fingerprint(np.array(sample[:needed]) * cells) if len(sample) >= needed else ""


def parts(subject: Subject) -> list[int | str]:
    """The longest first."""
    if subject.plan.kind == "seeds":
        return list(range(subject.plan.count))
    return [*([] if subject.shares_state else [INTERLEAVED]), ALONE, *CROSS_CHECKS]
