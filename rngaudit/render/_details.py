"""Typed views of the free-form details of findings. What is malformed is left out."""

import math
from dataclasses import dataclass
from typing import Any

from rngaudit.render._words import real, whole
from rngaudit.results._result import Finding, Result
from rngaudit.theory._planes import spacing_text
from rngaudit.theory._wording import count_text

_LARGEST_DIMENSION = 64
_LARGEST_COEFFICIENT = 2**400  # its square still fits in a float


@dataclass(frozen=True)
class Planes:
    """Parallel planes: ``coefficients . (u[n], u[n + stride], ...) - offset`` is an integer."""

    coefficients: tuple[int, ...]
    offset: float
    count: int | None
    equation: str
    merit: float | None
    coarse: bool
    stride: int
    low_bits: bool

    @property
    def dimension(self) -> int:
        return len(self.coefficients)

    @property
    def nu_squared(self) -> int:
        return sum(h * h for h in self.coefficients)

    @property
    def nu(self) -> float:
        """One over the distance between neighbouring planes."""
        return math.sqrt(self.nu_squared)

    @property
    def log2_size(self) -> float:
        """log2 of nu**dimension, which the harm rule judges."""
        return self.dimension * math.log2(self.nu)

    @property
    def spacing_text(self) -> str:
        return spacing_text({"coefficients": self.coefficients})

    @property
    def count_text(self) -> str:
        return "" if self.count is None else count_text(self.count).removeprefix("about ")

    @property
    def value_text(self) -> str:
        """What the equation always comes to."""
        shift = self.offset if self.offset < 0.999 else self.offset - 1
        sign = "minus" if shift < 0 else "plus"
        return f"an integer {sign} {abs(shift):.6g}" if shift else "an integer"


@dataclass(frozen=True)
class Period:
    length: int
    run_in: int | None
    conditions: list[tuple[str, bool]]

    @property
    def text(self) -> str:
        short = count_text(self.length)
        exact = self.length < 10**20 and "^" in short
        return f"{self.length:,} ({short})" if exact else short


def _tables(value: Any) -> list[dict[str, Any]]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def _planes(entry: dict[str, Any]) -> Planes | None:
    coefficients = entry.get("coefficients")
    if not isinstance(coefficients, list | tuple) or not any(coefficients):
        return None
    if not 2 <= len(coefficients) <= _LARGEST_DIMENSION:
        return None
    if any(whole(h) is None or abs(h) > _LARGEST_COEFFICIENT for h in coefficients):
        return None
    equation = entry.get("equation")
    return Planes(
        coefficients=tuple(coefficients),
        offset=(real(entry.get("offset")) or 0.0) % 1,
        count=whole(entry.get("planes")),
        equation=equation if isinstance(equation, str) else "",
        merit=real(entry.get("merit")),
        coarse=entry.get("coarse") is True,
        stride=min(max(whole(entry.get("stride")) or 1, 1), 2**32),
        low_bits=entry.get("view") == "low",
    )


def lattice(finding: Finding) -> list[Planes]:
    """The planes that a finding reports, one entry a dimension."""
    return list(filter(None, map(_planes, _tables(finding.details.get("lattice")))))


def spectrum(result: Result) -> list[Planes]:
    """The exact spectral test, whether the recurrence was given or recovered."""
    exact = (lattice(f) for f in result.findings if f.family != "hyperplanes")
    return next(filter(None, exact), [])


def recurrence(result: Result) -> tuple[int, int, int] | None:
    """The a, c and m of an LCG."""
    for known in _tables([finding.details.get("lcg") for finding in result.findings]):
        a, c, m = (whole(known.get(key)) for key in "acm")
        if a is not None and c is not None and m is not None and 2 <= m < _LARGEST_COEFFICIENT:
            return a % m, c % m, m
    return None


def period(result: Result) -> Period | None:
    for finding in result.findings:
        length = whole(finding.details.get("period"))
        if length is not None and length > 0:
            conditions = [
                (condition["text"], bool(condition.get("holds")))
                for condition in _tables(finding.details.get("conditions"))
                if isinstance(condition.get("text"), str)
            ]
            return Period(length, whole(finding.details.get("run_in")), conditions)
    return None
