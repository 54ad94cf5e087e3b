"""The result of one battery over many seeds: a finding for each check, and whose fault it is."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from rngaudit.campaigns._combined_pvalue import log_combined
from rngaudit.campaigns._seed_figures import by_seed, distribution
from rngaudit.campaigns._seeded_source import Subject
from rngaudit.campaigns._unit_record import Record, brief
from rngaudit.campaigns._units import FINGERPRINT_BITS
from rngaudit.checks._base import Check, Clarity, Outcome
from rngaudit.core._phrases import counted, lowered
from rngaudit.engine._judge import Judged, judge
from rngaudit.engine._verdict import conclude
from rngaudit.results._result import Result, Verdict

_LOG_10 = math.log(10)
_LOG_UNUSUAL = math.log(1e-5)  # only says whose fault a rejection is, and never causes one
_LOG_WORTH_A_REMARK = math.log(1e-4)
_MOST_NAMED = 8
_REJECTED = ("fail", "structure")
_SAME_RUN = "Runs with different seeds are the same run, so they cannot show the true spread."


class _Reported(Check):
    def __init__(self, name: str, group: str, meaning: str) -> None:
        vars(self).update(name=name, group=group, meaning=meaning)


@dataclass(frozen=True)
class _Column:
    """What one check saw on each seed."""

    template: Judged
    log_p: dict[int, float | None]  # for the seeds on which it ran
    notable: dict[int, Judged]  # the findings that were kept whole

    def having(self, *statuses: str) -> list[int]:
        return [seed for seed, item in self.notable.items() if item.finding.status in statuses]

    def combined(self, seeds: Iterable[int]) -> float | None:
        known = [log for seed in seeds if (log := self.log_p.get(seed)) is not None]
        return log_combined(known) if known else None


@dataclass(frozen=True)
class _Verdict:
    """One check over all seeds."""

    judged: Judged
    systematic: bool = False
    culprits: tuple[int, ...] = ()
    witness: int | None = None  # the seed whose finding is quoted


def seeds_result(subject: Subject, records: dict[int, Record]) -> Result:
    plan = subject.plan
    twins = _twins(records)
    distinct = [seed for seed in records if seed not in twins]
    columns = _columns(records)
    level = plan.settings.alpha / 2 / (len(columns) + 1)
    verdicts = [_over_seeds(column, records, distinct, level) for column in columns]
    if twins:
        verdicts.append(_same_streams(twins, len(records), level))
    verdict, reason, decisive = _conclude(verdicts, plan.count)
    witness = decisive.witness if decisive and decisive.witness is not None else plan.seed
    notes = _notes(records)
    details: dict[str, Any] = {"seeds": plan.count}
    if decisive:
        repeat = plan.settings.command(subject.source, subject.name, witness)
        if decisive.culprits:
            notes.insert(0, f"To repeat seed {witness} alone: {repeat}")
        bad = sorted({seed for v in verdicts if not v.systematic for seed in v.culprits})
        details |= {"systematic": decisive.systematic, "bad_seeds": bad, "repeat": repeat}
    return subject.result(
        verdict=verdict,
        reason=reason,
        findings=[item.judged.finding for item in verdicts],
        bits=records[plan.seed].bits,
        words=sum(record.words for record in records.values()),
        notes=notes,
        details=details,
        figures=by_seed([column.log_p for column in columns], plan.seeds),
        sample=records[witness].sample,
    )


def _named(seeds: Sequence[int]) -> str:
    if len(seeds) == 1:
        return f"seed {seeds[0]}"
    if len(seeds) > _MOST_NAMED:
        more = len(seeds) - _MOST_NAMED
        return f"seeds {', '.join(map(str, seeds[:_MOST_NAMED]))} and {more:,} more"
    return f"seeds {', '.join(map(str, seeds[:-1]))} and {seeds[-1]}"


def _columns(records: dict[int, Record]) -> list[_Column]:
    first = next(iter(records.values()))
    columns = {item.finding.check: _Column(item, {}, {}) for item in first.judged}
    for seed, record in records.items():
        logs = dict(record.passed)
        for item in record.judged:
            if item.finding.status != "skipped":
                columns.setdefault(item.finding.check, _Column(item, {}, {})).notable[seed] = item
                logs[item.finding.check] = item.finding.log10_evidence
        for check in logs.keys() & columns.keys():
            log10 = logs[check]
            columns[check].log_p[seed] = None if log10 is None else log10 * _LOG_10
    return list(columns.values())


def _over_seeds(
    column: _Column, records: dict[int, Record], distinct: list[int], level: float
) -> _Verdict:
    if not column.log_p:
        return _Verdict(column.template)
    log_p = column.combined(distinct)
    rejecting = column.having("fail") or column.having("structure")
    by_combination = log_p is not None and log_p <= math.log(level)
    if not (rejecting or by_combination):
        return _Verdict(_judged(column, _nothing_found(column, log_p), records, level))
    culprits = _outliers(column, rejecting) if by_combination else rejecting
    rest = column.combined(set(distinct).difference(culprits)) or 0.0
    systematic = not culprits or 2 * len(culprits) > len(column.log_p) or rest < _LOG_UNUSUAL
    # A note marks a degenerate seed, which would make a poor example of a general flaw.
    witness = min(rejecting, key=lambda seed: len(records[seed].notes), default=_worst(column))
    quoted = column.notable.get(witness, column.template)
    outcome = Outcome(
        summary=_blame(column, rejecting, culprits, systematic, witness),
        statistic=len(rejecting),
        log_p=log_p,
        decided=quoted.finding.status if rejecting else quoted.outcome.on_reject,
        clarity=quoted.outcome.clarity if rejecting else Clarity.SYMPTOM,
        details=(quoted.finding.details if rejecting else {}) | {"systematic": systematic},
        figures=quoted.finding.figures if rejecting else [],
    )
    if not systematic:
        outcome.figures = [*outcome.figures, *by_seed([column.log_p], list(records))]
    return _Verdict(_judged(column, outcome, records, level), systematic, tuple(culprits), witness)


def _worst(column: _Column) -> int:
    return min(column.log_p, key=lambda seed: column.log_p[seed] or 0.0)


def _outliers(column: _Column, rejecting: list[int]) -> list[int]:
    """The seeds that reject, or that are far beyond what the worst of so many should be."""
    bound = _LOG_UNUSUAL - math.log(len(column.log_p))
    return sorted({seed for seed, log in column.log_p.items() if (log or 0) < bound} | {*rejecting})


def _nothing_found(column: _Column, log_p: float | None) -> Outcome:
    seeds = counted(len(column.log_p), "seed")
    if log_p is None:
        example = next(iter(column.notable.values()), column.template).finding
        summary = f"Passes on {seeds}. {example.summary}"
        return Outcome(summary=summary, decided="pass", details=example.details)
    worst = _worst(column)
    smallest = math.exp(column.log_p[worst] or 0.0)
    summary = f"The smallest p-value of {seeds} is {smallest:.2g}"
    summary += f", on seed {worst}." if smallest < 1 else "."
    if log_p <= _LOG_WORTH_A_REMARK:
        summary += " Together they are unusually small, and more seeds would settle it."
    return Outcome(summary=summary, statistic=0, log_p=log_p)


def _blame(
    column: _Column, rejecting: list[int], culprits: list[int], systematic: bool, witness: int
) -> str:
    total, check = len(column.log_p), column.template.finding.check
    if not rejecting and systematic:
        small = sum((log or 0.0) <= math.log(0.05) for log in column.log_p.values())
        return (
            f"The flaw is systematic but weak: no seed fails {check} alone, yet its p-values are "
            f"too small together, with {small:,} of {total:,} below 0.05."
        )
    if systematic:
        extent = f"{len(rejecting):,} of {total:,} seeds"
        if len(rejecting) == total:
            extent = f"all {total:,} seeds" if total > 1 else "the one seed tried"
        elif 2 * len(rejecting) <= total:
            extent += " and weakly in the rest"
        opening = f"It is systematic, seen in {extent}" if total > 1 else f"It is seen in {extent}"
        return f"{column.notable[witness].finding.summary} {opening}."
    blame = f"The flaw belongs to {_named(culprits)}, out of {total:,} tried"
    if not rejecting:
        return f"{blame}: their p-values for {check} are too small together."
    return f"{blame}. On seed {witness}, {lowered(column.notable[witness].finding.summary)}"


def _judged(column: _Column, outcome: Outcome, records: dict[int, Record], level: float) -> Judged:
    logs = [column.log_p.get(seed) for seed in records]
    outcome.details = outcome.details | {
        "pvalues": [None if log is None else math.exp(log) for log in logs],
        "log10_pvalues": [None if log is None else log / _LOG_10 for log in logs],
        "rejecting_seeds": column.having(*_REJECTED),
    }
    known = [math.exp(log) for log in logs if log is not None]
    spread = len(known) > 1 and min(known) < 1 and max(known) > 1e-9
    if spread and outcome.details.get("systematic", True):
        outcome.figures = [*outcome.figures, distribution(column.template.finding.check, known)]
    example = next(iter(column.notable.values()), column.template).finding
    check = _Reported(example.family, example.group, example.meaning)
    # judge keeps half of a level for a retest, and there is none.
    return judge(check, outcome, 2 * level, example.words * len(column.log_p), example.check)


def _twins(records: dict[int, Record]) -> dict[int, int]:
    """For each seed that repeats the stream of an earlier one, that earlier seed."""
    firsts: dict[str, int] = {}
    for seed, record in records.items():
        firsts.setdefault(record.fingerprint, seed)
    pairs = ((seed, firsts[r.fingerprint]) for seed, r in records.items() if r.fingerprint)
    return {seed: first for seed, first in pairs if seed != first}


def _same_streams(twins: dict[int, int], total: int, level: float) -> _Verdict:
    seed, first = next(iter(twins.items()))
    outcome = Outcome(
        summary=f"Seeds {first} and {seed} give the same stream, and the {total:,} seeds give "
        f"only {counted(total - len(twins), 'distinct stream')}.",
        statistic=len(twins),
        log_p=2 * math.log(total) - FINGERPRINT_BITS * math.log(2),
        details={"repeating_seeds": list(twins)},
    )
    judged = judge(_Reported("distinct-seeds", "streams", _SAME_RUN), outcome, 2 * level, words=0)
    return _Verdict(judged, 2 * len(twins) >= total, (), seed)


def _conclude(verdicts: list[_Verdict], count: int) -> tuple[Verdict, str, _Verdict | None]:
    """A systematic failure explains more than a bad seed does, so it gives the reason."""
    verdict, reason = conclude([item.judged for item in verdicts])
    if verdict == "pass":
        return verdict, f"Over {counted(count, 'seed')}, {lowered(reason)}", None
    status = "fail" if verdict == "fail" else "structure"
    deciding = [item for item in verdicts if item.judged.finding.status == status]
    deciding = [item for item in deciding if item.systematic] or deciding
    deciding = [item for item in deciding if item.culprits] or deciding
    _, reason = conclude([item.judged for item in deciding])
    decisive = next(item for item in deciding if item.judged.finding.summary == reason)
    others = sorted({seed for item in deciding for seed in item.culprits} - {*decisive.culprits})
    if others and not decisive.systematic:
        reason += f" Other checks reject {_named(others)}."
    return verdict, reason, decisive


def _notes(records: dict[int, Record]) -> list[str]:
    seeds_by_note: dict[str, list[int]] = {}
    for seed, record in records.items():
        for note in dict.fromkeys(record.notes):
            seeds_by_note.setdefault(note, []).append(seed)
    return brief(
        [
            note
            if len(seeds) == len(records) or note.startswith(f"Seed {seeds[0]} ")
            else f"For {_named(seeds)}: {lowered(note)}"
            for note, seeds in seeds_by_note.items()
        ]
    )
