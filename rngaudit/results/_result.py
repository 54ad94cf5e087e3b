"""Results: plain data that holds everything a report needs, and its JSON form."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from rngaudit.core._files import PathLike, write_text

if TYPE_CHECKING:
    import pandas

SCHEMA = 1

Status = Literal["pass", "suspect", "fail", "structure", "skipped"]
Verdict = Literal["pass", "predictable", "fail"]
Group = Literal["theory", "uniformity", "dependence", "bits", "structure", "sampler", "streams"]
Figure = dict[str, Any]  # the kinds are in docs/formats.md


@dataclass(frozen=True, kw_only=True)
class Finding:
    """What one check found."""

    check: str  # its label in the battery, unique within a result
    status: Status
    summary: str
    statistic: float | None = None
    pvalue: float | None = None
    log10_pvalue: float | None = None  # still informative where pvalue underflows to 0
    log10_evidence: float | None = None  # the p-value that was judged: too good a fit counts too
    family: str = ""  # the check's name in ``rngaudit list``
    group: Group = "uniformity"
    meaning: str = ""  # what a rejection means for a simulation
    words: int = 0
    details: dict[str, Any] = field(default_factory=dict, repr=False)
    figures: list[Figure] = field(default_factory=list, repr=False)


@dataclass(frozen=True, kw_only=True)
class Result:
    """The verdict on one generator or sampler, with its evidence."""

    source: str
    seed: int | None
    battery: str
    verdict: Verdict
    reason: str  # one sentence of why
    findings: list[Finding] = field(repr=False)
    kind: Literal["generator", "sampler", "seeds", "streams"] = "generator"
    description: str = ""
    alpha: float = 1e-6
    bits: int | None = None
    words: int = 0  # or draws, for a sampler
    partial: bool = False  # the run was interrupted
    notes: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict, repr=False)
    figures: list[Figure] = field(default_factory=list, repr=False)
    sample: list[float] = field(default_factory=list, repr=False)  # the first uniforms
    provenance: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)

    def __str__(self) -> str:
        return f"{self.source}: {self.verdict}. {self.reason}"

    def to_frame(self) -> "pandas.DataFrame":
        """One row for each finding."""
        from rngaudit.render._table import to_frame

        return to_frame([self])

    def to_html(self, path: PathLike) -> None:
        """Write a self-contained report."""
        from rngaudit.render._html import to_html

        write_text(path, to_html([self]))

    def to_json(self, path: PathLike) -> None:
        """Write the JSON that ``load_results`` and ``rngaudit report`` read."""
        write_text(path, to_json([self]))


def plain(value: Any) -> Any:
    """``value`` in the types of strict JSON: numpy's become Python's, and NaN becomes None."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def to_json(results: Sequence[Result]) -> str:
    document = {"schema": SCHEMA, "audits": [plain(asdict(result)) for result in results]}
    return json.dumps(document, allow_nan=False) + "\n"


def provenance(command: str) -> dict[str, Any]:
    """The line that reproduces a result, and the versions that made it."""
    import platform

    import numpy
    import scipy

    from rngaudit._version import __version__

    versions = {
        "rngaudit": __version__,
        "python": platform.python_version(),
        "numpy": numpy.__version__,
        "scipy": scipy.__version__,
    }
    return {"command": command, "versions": versions}
