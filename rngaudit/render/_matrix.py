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


Groups = dict[str, dict[str, list[Finding | None]]]  # by group and check, a finding a column


@dataclass(frozen=True)
class CheckMatrix:
    telling: Groups  # the rows on which the sources differ or, of one source, that saw something
    folded: Groups
    folded_tally: str

    @property
    def statuses(self) -> set[str]:
        """Those in the rows that are shown."""
        rows = (row for group in self.telling.values() for row in group.values())
        return {finding.status for row in rows for finding in row if finding}


def check_matrix(columns: Sequence[Entry]) -> CheckMatrix | None:
    groups: Groups = {title: {} for title in _GROUP_TITLES.values()}
    for index, entry in enumerate(columns):
        for finding in entry.result.findings:
            rows = groups.setdefault(_GROUP_TITLES.get(finding.group, finding.group), {})
            rows.setdefault(finding.check, [None] * len(columns))[index] = finding
    telling: Groups = {}
    folded: Groups = {}
    agreed = []
    for group, rows in groups.items():
        for check, row in rows.items():
            found = [finding for finding in row if finding]
            ran = [finding for finding in found if finding.status != "skipped"]
            statuses = {finding.status for finding in ran}
            unanimous = len(ran) == len(columns) > 1 and len(statuses) == 1
            if unanimous or statuses <= {"pass"} or (len(columns) == 1 and _words.follows(ran[0])):
                folded.setdefault(group, {})[check] = row
                agreed.append((ran or found)[0])
            else:
                telling.setdefault(group, {})[check] = row
    return CheckMatrix(telling, folded, _words.tally(agreed)) if telling or folded else None


def by_verdict(everything: Sequence[Entry]) -> dict[str, list[Entry]]:
    groups = {
        verdict: [entry for entry in everything if entry.result.verdict == verdict]
        for verdict in ("fail", "predictable", "pass")
    }
    return {verdict: group for verdict, group in groups.items() if group}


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
