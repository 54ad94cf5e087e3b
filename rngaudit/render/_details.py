"""Typed views of the free-form details of findings. What is malformed is left out."""

import math
from dataclasses import dataclass
from typing import Any

from rngaudit.core._phrases import amount
from rngaudit.render._words import real, whole
from rngaudit.results._result import Finding, Result
from rngaudit.theory._harm import period_is_short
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
    length: int | None  # None where only a bound is known, or it is too long to store
    short_text: str
    published_in: str
    status: str
    run_in: int | None
    conditions: list[tuple[str, bool]]

    @property
    def text(self) -> str:
        exact = self.length is not None and self.length < 10**20 and "^" in self.short_text
        return f"{self.length:,} ({self.short_text})" if exact else self.short_text

    @property
    def basis(self) -> str:
        return f"as published in {self.published_in}" if self.published_in else "computed"


@dataclass(frozen=True)
class JointEvent:
    """How often all of some simulated parts failed together, against the right answer."""

    finding: Finding
    parts: int
    chance: float
    trials: int
    count: int
    interval: tuple[float, float]
    truth: float
    high_end: bool  # parts fail on high values, not on low ones

    @property
    def setting(self) -> str:
        parts = {2: "Two", 3: "Three", 4: "Four"}.get(self.parts, self.parts)
        return f"{parts} parts each fail with chance 1/{amount(1 / self.chance)}"

    @property
    def sentence(self) -> str:
        return (
            f"{self.setting}. In {self.trials:,} trials they should all fail together "
            f"{amount(self.truth)} times, and this source gives {self.count:,}."
        )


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


def period_of(finding: Finding) -> Period | None:
    details = finding.details
    length = max(whole(details.get("period")) or 0, 0) or None
    text, source = (details.get(key) for key in ("period_text", "published_in"))
    if not isinstance(text, str):
        if length is None:
            return None
        text = count_text(length)
    conditions = [
        (condition["text"], bool(condition.get("holds")))
        for condition in _tables(details.get("conditions"))
        if isinstance(condition.get("text"), str)
    ]
    # A recovered LCG can fail on its lattice alone, so the finding's status is not the period's.
    status = "fail" if length is not None and period_is_short(length) else "pass"
    source = source if isinstance(source, str) else ""
    return Period(length, text, source, status, whole(details.get("run_in")), conditions)


def period(result: Result) -> Period | None:
    return next(filter(None, map(period_of, result.findings)), None)


def _joint_event(finding: Finding) -> JointEvent | None:
    for known in _tables([finding.details.get("joint_event")]):
        parts, trials, count = (whole(known.get(key)) for key in ("parts", "trials", "count"))
        chance, truth = real(known.get("chance")), real(known.get("truth"))
        interval = known.get("interval")
        ends = [real(end) for end in interval] if isinstance(interval, list) else []
        if parts and trials and count is not None and chance and truth and len(ends) == 2:
            low, high = (end or 0.0 for end in ends)
            high_end = known.get("end") == "highest"
            return JointEvent(finding, parts, chance, trials, count, (low, high), truth, high_end)
    return None


def joint_events(result: Result) -> list[JointEvent]:
    """All that were counted, or none: those that pass must not speak for one that lost its count.

    A campaign has none, as each of its findings stands for many runs.
    """
    ran = [f for f in result.findings if f.family == "joint-events" and f.status != "skipped"]
    found = list(filter(None, map(_joint_event, ran)))
    return found if result.kind == "generator" and len(found) == len(ran) else []


def harm(result: Result) -> JointEvent | None:
    """Of the joint events that were measured to be wrong, the one with the fewest parts."""
    wrong = [event for event in joint_events(result) if event.finding.status == "fail"]
    return min(wrong, key=lambda event: event.parts, default=None)


def entropy(result: Result) -> list[str]:
    """A sentence for each kind of symbol whose entropy was estimated."""
    sentences = {}
    for known in _tables([finding.details.get("entropy") for finding in result.findings]):
        shannon, least, most = (real(known.get(key)) for key in ("shannon", "min_entropy", "most"))
        symbol = known.get("symbol")
        if isinstance(symbol, str) and least is not None and None not in (shannon, most):
            sentences[symbol] = (
                f"{shannon:.6f} bits per {symbol}, of {most:.7g} possible; min-entropy at least "
                f"{least * 1e4 // 1 / 1e4:.4f}, assuming independence."
            )
    return list(sentences.values())
