"""Wording and number formats that every renderer shares."""

import math
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import NormalDist
from typing import Any

from rngaudit.core._phrases import counted
from rngaudit.results._result import Finding, Result

STATUS_ORDER = ("fail", "structure", "suspect", "pass", "skipped")
PARTIAL = "The run was interrupted, so this covers only the data read until then."
NOT_CRYPTOGRAPHIC = (
    "A pass means that these checks found nothing in the data examined. "
    "It is no evidence of cryptographic strength."
)

_MOST_TOLD = 8
_MOST_NEEDS_TOLD = 3
_JOINERS = "\u200c\u200d"  # some scripts and emoji cannot be spelled without them


def printable(text: str) -> str:
    """``text`` on one line, with control and direction characters spelled out as escapes."""
    return text if text.isprintable() else "".join(map(_printable_character, text))


def _printable_character(character: str) -> str:
    if character in "\t\n\r":
        return " "
    if character.isprintable() or character in _JOINERS or unicodedata.category(character) == "Zs":
        return character
    return ascii(character)[1:-1]


def shorten(text: str, limit: int) -> str:
    return text if len(text) <= limit else f"{text[: limit - 3]}..."


def real(value: Any) -> float | None:
    """``value`` as a finite float, or None: details are free-form, and may hold anything."""
    if value is None or isinstance(value, bool | str | bytes):
        return None
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None


def whole(value: Any) -> int | None:
    return value if isinstance(value, int) and not isinstance(value, bool) else None


def detail_text(result: Result, key: str) -> str:
    value = result.details.get(key)
    return value if isinstance(value, str) else ""


def listed(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def number_text(value: Any, digits: int = 4) -> str:
    number = real(value)
    if number is None:
        return ""
    if abs(number) < 1e12 and (number.is_integer() or abs(number) >= 10**digits):
        return f"{number:,.0f}"
    return f"{number:.{digits}g}"


def pvalue_text(finding: Finding) -> str:
    pvalue, judged = real(finding.pvalue), real(finding.log10_evidence)
    if pvalue is not None and pvalue > 0.9999 and judged is not None and judged < -3:
        return f"1 (two-sided {_probability_text(10**judged, judged)})"  # too good a fit
    return _probability_text(pvalue, real(finding.log10_pvalue))


def _probability_text(value: float | None, log10: float | None) -> str:
    if log10 is not None and log10 < -300 and (value or 0) < 1e-300:
        return f"1e{log10:.0f}" if log10 > -1e12 else "0"
    if value is None:
        return ""
    return f"{value:.1e}" if 0 < value < 1e-4 else f"{value:.4g}"


def title(result: Result) -> str:
    """The source, with what tells it from other results on the same source."""
    generator = detail_text(result, "generator")
    if result.kind == "sampler":
        return f"{result.source} on {generator}" if generator else result.source
    return result.source if result.kind == "generator" else f"{result.source} ({result.kind})"


def settings(result: Result) -> str:
    """The battery, seed and amount of data, as far as they are known."""
    unit = "draw" if result.kind == "sampler" else "word"
    facts = [
        result.battery and f"battery {result.battery}",
        result.seed is not None and f"seed {result.seed}",
        result.words and counted(result.words, unit),
        result.bits and f"{counted(result.bits, 'bit')} each",
        f"alpha {result.alpha:g}",
    ]
    return ", ".join(fact for fact in facts if isinstance(fact, str) and fact)


def tally(findings: Iterable[Finding]) -> str:
    counts: Counter[str] = Counter(finding.status for finding in findings)
    return ", ".join(f"{counts[status]} {status}" for status in STATUS_ORDER if counts[status])


def gives_the_reason(finding: Finding, result: Result) -> bool:
    summary = finding.summary.rstrip(".").lower()
    return (
        finding.status in ("fail", "structure")
        and summary != ""
        and summary in result.reason.lower()
    )


def strength(finding: Finding) -> float:
    """The zeros in the p-value that was judged. An exact argument is beyond any."""
    log10 = real(finding.log10_evidence)
    log10 = real(finding.log10_pvalue) if log10 is None else log10
    return math.inf if log10 is None else -log10


def normal_score(zeros: float) -> float:
    """The normal deviate whose two-sided p-value is 10**-zeros."""
    if zeros > 300:  # p would underflow, and the tail's first terms are exact enough
        square = 2 * math.log(10) * min(zeros, 1e300)
        return math.sqrt(square - math.log(square * math.pi / 2))
    return -NormalDist().inv_cdf(10 ** -max(zeros, 0) / 2)


def follows(finding: Finding) -> bool:
    """Whether a flaw that another check names could explain all that it saw."""
    return isinstance(finding.details.get("explained_by"), str)


def consequences(result: Result) -> list[Finding]:
    return [f for f in result.findings if follows(f) and f.status in STATUS_ORDER[:3]]


def flagged(result: Result) -> list[Finding]:
    """The findings that saw something of their own: the reason's, then the worst first."""
    found = [f for status in STATUS_ORDER[:3] for f in result.findings if f.status == status]
    found = [finding for finding in found if not follows(finding)]
    return sorted(found, key=lambda finding: not gives_the_reason(finding, result))


def highlights(result: Result) -> tuple[list[Finding], list[Finding]]:
    """The flagged findings to tell in full, and those to name only.

    A bad generator fails most of a long battery, so there each family speaks once.
    """
    found = flagged(result)
    if len(found) <= _MOST_TOLD + 2:
        return found, []
    families: dict[str, Finding] = {}
    for finding in [found[0], *sorted(found, key=lambda f: (f.status == "suspect", -strength(f)))]:
        families.setdefault(finding.family or finding.check, finding)
    told = list(families.values())[:_MOST_TOLD]
    return told, [finding for finding in found if not any(finding is other for other in told)]


def some(names: Sequence[str], most: int) -> str:
    """The names, or the first of them and a count of the others."""
    comma = "; " if any("," in name for name in names) else ", "
    if len(names) <= most + 1:
        return comma.join(names)
    return f"{comma.join(names[:most])} and {len(names) - most} more"


def skips(result: Result) -> dict[str, list[str]]:
    """The checks that were skipped, gathered by reason. Many that lack data make one group."""
    skipped = [finding for finding in result.findings if finding.status == "skipped"]
    needs = {f.check: words for f in skipped if (words := whole(f.details.get("needs_words")))}
    if len(set(needs.values())) <= _MOST_NEEDS_TOLD:
        needs = {}
    reasons: dict[str, list[str]] = {}
    for finding in skipped:
        if finding.check not in needs:
            reasons.setdefault(finding.summary, []).append(finding.check)
    if needs:
        least, most = min(needs.values()), max(needs.values())
        reasons[f"These need more data: from {least:,} to {most:,} words each."] = list(needs)
    return reasons


def sampler_costs(result: Result) -> dict[str, str]:
    """A sampler's measurements as text, empty where unknown."""
    rate, expected, uniforms, speed = (
        real(result.details.get(key))
        for key in (
            "acceptance_rate",
            "expected_acceptance_rate",
            "uniforms_per_variate",
            "variates_per_second",
        )
    )
    return {
        "acceptance": "" if rate is None else f"{rate:.2%}",
        "expected": "" if expected is None else f"{expected:.2%}",
        "uniforms": number_text(uniforms, 3),
        "speed": "" if speed is None else number_text(speed / 1e6, 3),  # millions a second
    }


def cost_sentence(result: Result) -> str:
    costs = sampler_costs(result)
    expected = costs["expected"] and f" (expected {costs['expected']})"
    facts = [
        costs["acceptance"] and f"acceptance rate: {costs['acceptance']}{expected}",
        costs["uniforms"] and f"uniforms per variate: {costs['uniforms']}",
        costs["speed"] and f"speed: {costs['speed']} million variates a second",
    ]
    sentence = "; ".join(filter(None, facts))
    return sentence and f"{sentence.capitalize()}."


def command(result: Result) -> str:
    line = result.provenance.get("command")
    return line if isinstance(line, str) else ""


def versions(result: Result) -> str:
    known = result.provenance.get("versions")
    if not isinstance(known, dict):
        return ""
    return ", ".join(f"{name} {v}" for name, v in known.items() if isinstance(v, str))
