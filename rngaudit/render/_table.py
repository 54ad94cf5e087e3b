"""Results as a table with one row for each finding: a DataFrame, or CSV."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rngaudit.render import _nist
from rngaudit.render._words import detail_text, printable, real
from rngaudit.results._result import Result

if TYPE_CHECKING:
    import pandas

_FORMULA_STARTS = ("=", "+", "-", "@")


def to_frame(results: Sequence[Result]) -> "pandas.DataFrame":
    import pandas

    rows = [(result, finding) for result in results for finding in result.findings]

    def text(values: list[str]) -> "pandas.Series":
        return pandas.Series([printable(value) for value in values], dtype=str)

    def floats(name: str) -> "pandas.Series":
        return pandas.Series([real(getattr(f, name)) for _, f in rows], dtype=float)

    return pandas.DataFrame(
        {
            "source": text([r.source for r, _ in rows]),
            "check": text([f.check for _, f in rows]),
            "status": text([f.status for _, f in rows]),
            "statistic": floats("statistic"),
            "pvalue": floats("pvalue"),
            "log10_pvalue": floats("log10_pvalue"),
            "summary": text([f.summary for _, f in rows]),
            "family": text([f.family for _, f in rows]),
            "group": text([f.group for _, f in rows]),
            "words": pandas.Series([f.words for _, f in rows], dtype="int64"),
            "verdict": text([r.verdict for r, _ in rows]),
            "partial": pandas.Series([r.partial for r, _ in rows], dtype=bool),
            "kind": text([r.kind for r, _ in rows]),
            "generator": text([detail_text(r, "generator") for r, _ in rows]),
            "battery": text([r.battery for r, _ in rows]),
            # A seed can be missing or longer than 64 bits, and must not become a float.
            "seed": pandas.Series([r.seed for r, _ in rows], dtype=object),
            **_nist.columns([f for _, f in rows]),
        }
    )


def _defuse(cell: object) -> object:
    """Spreadsheets show a cell that starts with an apostrophe as text, and do not evaluate it."""
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell


def to_csv(results: Sequence[Result]) -> str:
    frame = to_frame(results)
    for name in frame.select_dtypes(exclude=["number", "bool"]).columns.drop("seed"):
        frame[name] = frame[name].map(_defuse)
    return frame.to_csv(index=False, lineterminator="\n")
