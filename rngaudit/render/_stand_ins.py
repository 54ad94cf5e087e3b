"""Pictures for findings that bring none, made from the numbers that they hold."""

import math

from rngaudit.core._phrases import amount
from rngaudit.render import _details, _words
from rngaudit.render._picture import Picture
from rngaudit.render._rows import amounts
from rngaudit.results._result import Finding, Result
from rngaudit.theory._harm import SMALLEST_SAFE_SIZE, SMALLEST_SAFE_SIZE_TEXT

_VALUES_A_SECOND = 1e9
_UNITS = [("minutes", 60), ("seconds", 1), ("milliseconds", 1e-3), ("microseconds", 1e-6)]
_STRAY = 3.3  # standard deviations that chance exceeds once in a thousand
_MOST_CHECKS = 6
_LONGEST_BAR = 40  # zeros in a p-value


def _duration(values: int) -> str:
    seconds = values / _VALUES_A_SECOND
    fitting = ((name, size) for name, size in _UNITS if seconds >= 2 * size)
    name, size = next(fitting, ("nanoseconds", 1e-9))
    return f"{amount(float(f'{seconds / size:.2g}'))} {name}"


def short_period(finding: Finding) -> Picture | None:
    period = _details.period_of(finding)
    if period is None or period.length is None or period.status != "fail":
        return None
    length, safe = period.length, SMALLEST_SAFE_SIZE
    bars = [
        ("this source", length, f"{period.short_text}: {_duration(length)}", "fail"),
        ("the least that is safe", safe, f"{SMALLEST_SAFE_SIZE_TEXT}: {_duration(safe)}", ""),
    ]
    reading = "The bars are to scale. The times are for a billion values a second."
    return amounts("Values before the sequence starts over", bars, reading)


def against_chance(finding: Finding) -> Picture | None:
    """A count beside its expectation, or a chi-square beside its degrees of freedom."""
    seen, usual = (_words.real(finding.details.get(key)) for key in ("count", "expected"))
    title, variance = "The count, against that of a sound source", usual
    reading = "Too few is as telling as too many."
    if seen is None or usual is None:
        seen, usual = finding.statistic, _words.real(finding.details.get("degrees_of_freedom"))
        title, variance = "How far the counts are from their fair shares", 2 * (usual or 0)
        reading = (
            "The distance is chi-square. Chance alone makes some, so too little is a flaw too."
        )
    # A campaign's statistic counts seeds, and its details are those of one of them.
    if seen is None or usual is None or usual < 0 or "systematic" in finding.details:
        return None
    reach = _STRAY * math.sqrt(variance or 0)
    usual_text = f"{max(usual - reach, 0):,.0f} to {usual + reach:,.0f}"
    bars = [
        ("this source", seen, amount(seen), finding.status),
        ("a sound source", usual, usual_text if usual > 20 else f"about {amount(usual)}", ""),
    ]
    return amounts(title, bars, reading)


def evidence(result: Result) -> Picture | None:
    """The last resort, which any result allows: the checks that saw most."""
    ran = [f for f in result.findings if f.status != "skipped"]
    telling = [f for f in ran if f.status != "pass" or math.isfinite(_words.strength(f))]
    bars = [
        (f.check, min(_words.strength(f), _LONGEST_BAR), _words.pvalue_text(f) or "exact", f.status)
        for f in sorted(telling, key=lambda finding: -_words.strength(finding))[:_MOST_CHECKS]
    ]
    reading = (
        "Each number is the chance that a perfect source looks this bad to the check. "
        "The smaller the chance, the longer the bar."
    )
    return amounts("The checks that saw most", bars, reading) if bars else None
