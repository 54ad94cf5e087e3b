"""NIST's final report, read from the findings of the SP 800-22 checks."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import quote

from rngaudit.core._phrases import counted
from rngaudit.render._words import STATUS_ORDER, listed, printable, real, whole
from rngaudit.results._result import Finding, Result

_BINS = 10


@dataclass(frozen=True)
class Line:
    """One of the 188 lines."""

    finding: Finding
    test: str
    histogram: list[int]
    passed: int
    uniformity: float | None
    pvalue: float | None  # of the only sequence
    flags: list[str]

    @property
    def applicable(self) -> int:
        return sum(self.histogram)

    @property
    def proportion(self) -> str:
        return f"{self.passed}/{self.applicable}" if self.applicable else ""

    @property
    def shown_pvalue(self) -> str:
        """That of the only sequence, or else the uniformity of them all."""
        pvalue = self.uniformity if self.pvalue is None else self.pvalue
        return "" if pvalue is None else f"{pvalue:.6f}"

    @property
    def bars(self) -> list[int]:
        """Heights in percent. An even share fills half, unless a bin would then overflow."""
        full = max(2 * self.applicable / _BINS, *self.histogram, 1)
        return [round(100 * count / full) for count in self.histogram]

    @property
    def columns(self) -> dict[str, Any]:
        return {f"C{index}": count for index, count in enumerate(self.histogram, 1)} | {
            "uniformity": self.uniformity,
            "passed": self.passed,
            "applicable": self.applicable,
            "proportion": self.passed / self.applicable if self.applicable else None,
            "nist_flags": " ".join(self.flags),
        }


def line(finding: Finding) -> Line | None:
    """None for the finding of another check, and for details that are not as they were written."""
    details = finding.details
    test, histogram, pvalues, flags = map(details.get, ("test", "histogram", "pvalues", "flags"))
    passed = whole(details.get("passed"))
    if not (isinstance(histogram, list) and isinstance(pvalues, list) and isinstance(flags, list)):
        return None
    counts = [count for count in histogram if whole(count) is not None and 0 <= count < 2**53]
    if not isinstance(test, str) or passed is None or len(counts) != _BINS:
        return None
    return Line(
        finding,
        test,
        counts,
        min(max(passed, 0), sum(counts)),
        real(details.get("uniformity")),
        real(pvalues[0]) if len(pvalues) == 1 else None,
        [flag for flag in ("uniformity", "proportion") if flag in flags],
    )


def columns(findings: Sequence[Finding]) -> dict[str, list[Any]]:
    """NIST's columns for a table of findings; none unless one of them is a line."""
    rows = [found.columns if (found := line(finding)) else {} for finding in findings]
    return {name: [row.get(name) for row in rows] for name in max(rows, key=len, default={})}


@dataclass(frozen=True)
class Test:
    """The lines of one test, and the worst figure of each kind among them."""

    name: str
    lines: list[Line]

    @property
    def finding(self) -> Finding:
        return min(
            (line.finding for line in self.lines),
            key=lambda f: (STATUS_ORDER.index(f.status), real(f.log10_evidence) or 0),
        )

    @property
    def proportion(self) -> str:
        return min(self.lines, key=lambda line: line.passed).proportion

    @property
    def pvalue(self) -> str:
        return min(filter(None, (line.shown_pvalue for line in self.lines)), default="")

    @property
    def flagged(self) -> int:
        return sum(bool(line.flags) for line in self.lines)


@dataclass(frozen=True)
class Table:
    tests: list[Test]

    @property
    def lines(self) -> list[Line]:
        return [line for test in self.tests for line in test.lines]

    @property
    def title(self) -> str:
        details = [line.finding.details for line in self.lines]
        shapes = {(len(d["pvalues"]), whole(d.get("sequence_bits")) or 0) for d in details}
        extents = (f"{counted(n, 'sequence')} of {bits:,} bits" for n, bits in sorted(shapes))
        return f"NIST SP 800-22, on {listed(extents)}"

    @property
    def single(self) -> bool:
        return all(len(line.finding.details["pvalues"]) == 1 for line in self.lines)

    @property
    def headings(self) -> list[str]:
        figures = [">least p-value"] if self.single else [">least passed", ">least uniformity"]
        return ["test", ">lines", *figures, ">flagged"]

    def row(self, test: Test) -> list[str]:
        """A test in one row of a terminal."""
        figures = [test.pvalue] if self.single else [test.proportion, test.pvalue]
        flagged = str(test.flagged) if test.proportion else ""
        return [test.name, str(len(test.lines)), *figures, flagged]

    @property
    def criteria(self) -> str:
        """What NIST's criteria say, beside what they say of a perfect source."""
        ran = [line for line in self.lines if line.applicable]
        flagged = sum(test.flagged for test in self.tests)
        expected = sum(real(line.finding.details.get("flag_chance")) or 0 for line in ran)
        rule = (
            "a p-value below 0.01"
            if self.single
            else "a proportion passing out of range, or a uniformity p-value below 0.0001"
        )
        return (
            f"NIST's criteria flag {flagged} of {counted(len(ran), 'line')} ({rule}). Chance alone "
            f"flags {expected:.2g} on average, and more where NIST's laws are approximate, as "
            "on short sequences. "
            "The status rests on exact laws and safe bounds instead. Passing is no certification, "
            "and no evidence of cryptographic strength."
        )

    @property
    def csv_address(self) -> str:
        """The table as a file that a page can offer."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(["line", *self.lines[0].columns, "status"])
        for number, row in enumerate(self.lines, 1):
            label = f"{number}. {printable(row.finding.check)}"  # so never a formula
            writer.writerow([label, *row.columns.values(), row.finding.status])
        return f"data:text/csv;charset=utf-8,{quote(text.getvalue())}"


def table(result: Result) -> Table | None:
    tests: list[Test] = []
    for found in filter(None, map(line, result.findings)):
        if not tests or tests[-1].name != found.test:
            tests.append(Test(found.test, []))
        tests[-1].lines.append(found)
    return Table(tests) if tests else None


def condensed(result: Result) -> Result:
    """``result`` with one finding for each of NIST's tests, for lists that stand by the table."""
    found = table(result)
    if found is None:
        return result
    worst = [
        replace(test.finding, check=test.name) if len(test.lines) > 1 else test.finding
        for test in found.tests
    ]
    return replace(result, findings=[f for f in result.findings if line(f) is None] + worst)
