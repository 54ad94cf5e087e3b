"""The spectral test as two questions: is the modulus large enough, and is the multiplier good?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from rngaudit.render import _details
from rngaudit.render._details import Planes
from rngaudit.results._result import Result
from rngaudit.theory._harm import POOR_MERIT, SMALLEST_SAFE_SIZE

SAFE_EXPONENT = SMALLEST_SAFE_SIZE.bit_length() - 1

Judgement = tuple[str, str]  # a status, which gives the colour, and the words


def poor(planes: Planes) -> bool:
    return planes.merit is not None and planes.merit < POOR_MERIT


def beyond_help(planes: Planes) -> bool:
    """Whether the best lattice that the modulus allows would be too coarse as well."""
    if not planes.coarse or not planes.merit or planes.merit < 0:
        return False
    return planes.log2_size - planes.dimension * math.log2(planes.merit) < SAFE_EXPONENT


def cause(planes: Planes) -> str:
    """What makes one dimension too coarse."""
    causes = ["small modulus"] * beyond_help(planes) + ["bad multiplier"] * poor(planes)
    return ", ".join(causes) or "both fall a little short"


def modulus(spectrum: Sequence[Planes]) -> Judgement:
    if any(map(beyond_help, spectrum)):
        return "suspect", "too small"
    if any(planes.coarse and not poor(planes) for planes in spectrum):
        return "suspect", "marginal"
    return "pass", "large enough"


def multiplier(spectrum: Sequence[Planes]) -> Judgement:
    if any(planes.coarse and poor(planes) for planes in spectrum):
        return "fail", "bad"
    return ("suspect", "weak") if any(map(poor, spectrum)) else ("pass", "fair")


@dataclass(frozen=True)
class Spectra:
    """The spectral test of every source that has one, side by side."""

    dimensions: list[int]
    rows: list[tuple[str, dict[int, Planes]]]


def compare(named: Sequence[tuple[str, Result]]) -> Spectra | None:
    rows = [
        (name, {planes.dimension: planes for planes in spectrum})
        for name, result in named
        if (spectrum := _details.spectrum(result))
    ]
    dimensions = sorted({dimension for _, row in rows for dimension in row})
    return Spectra(dimensions, rows) if rows else None
