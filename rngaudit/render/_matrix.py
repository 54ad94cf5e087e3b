"""Overview tables: checks by generators, and samplers by generators."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from rngaudit.render import _words
from rngaudit.results._result import Finding, Result

_GROUP_TITLES = {
    "theory": "Exact theory",
    "uniformity": "One value at a time",
    "dependence": "Dependence between values",
    "bits": "Bits",
    "structure": "Hidden structure",
    "sampler": "Distribution",
    "streams": "Between streams",
}


@dataclass(frozen=True)
class Entry:
    """A result with its place among the others."""

    result: Result
    name: str  # unique within the report
    anchor: str


def entries(results: Sequence[Result]) -> list[Entry]:
    """Results that share a title are told apart by seed, by battery, or else by number."""
    names = [_words.title(result) for result in results]
    for suffixes in (
        ["" if r.seed is None else f", seed {r.seed}" for r in results],
        [r.battery and f", {r.battery}" for r in results],
        [f" #{number}" for number in range(1, len(results) + 1)],
    ):
        variants = Counter(name for name, _ in set(zip(names, suffixes, strict=True)))
        names = [n + s * (variants[n] > 1) for n, s in zip(names, suffixes, strict=True)]
    return [
        Entry(result, name, f"result-{number}")
        for number, (result, name) in enumerate(zip(results, names, strict=True), 1)
    ]


def check_matrix(columns: Sequence[Entry]) -> dict[str, dict[str, list[Finding | None]]]:
    """For each group and each check in it, the finding of each column."""
    groups: dict[str, dict[str, list[Finding | None]]] = {group: {} for group in _GROUP_TITLES}
    for index, entry in enumerate(columns):
        for finding in entry.result.findings:
            rows = groups.setdefault(finding.group, {})
            rows.setdefault(finding.check, [None] * len(columns))[index] = finding
    return {_GROUP_TITLES.get(group, group): rows for group, rows in groups.items() if rows}


def sampler_matrix(samplers: Sequence[Entry]) -> tuple[list[str], dict[str, list[list[Entry]]]]:
    """The generators, and for each sampler its results on each of them."""
    generators = [_words.detail_text(entry.result, "generator") for entry in samplers]
    columns = list(dict.fromkeys(generators))
    rows: dict[str, list[list[Entry]]] = {}
    for entry, generator in zip(samplers, generators, strict=True):
        cells = rows.setdefault(entry.result.source, [[] for _ in columns])
        cells[columns.index(generator)].append(entry)
    return columns, rows


def failures_by_reason(samplers: Sequence[Entry]) -> list[list[Entry]]:
    """A bad generator often fails many samplers in the very same way."""
    reasons: dict[tuple[str, str], list[Entry]] = {}
    for entry in samplers:
        if entry.result.verdict != "pass":
            reasons.setdefault((entry.result.verdict, entry.result.reason), []).append(entry)
    return list(reasons.values())
