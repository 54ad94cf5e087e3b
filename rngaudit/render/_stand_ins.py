"""Pictures for findings that bring none, made from the numbers that they hold."""

import math

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._phrases import amount
from rngaudit.render import _details, _words
from rngaudit.render._picture import Picture
from rngaudit.render._rows import amounts
from rngaudit.results import _figures
from rngaudit.results._result import Figure, Finding, Result
from rngaudit.theory._harm import SMALLEST_SAFE_SIZE, SMALLEST_SAFE_SIZE_TEXT

_VALUES_A_SECOND = 1e9
_UNITS = [("minutes", 60), ("seconds", 1), ("milliseconds", 1e-3), ("microseconds", 1e-6)]
_STRAY = 3.3  # standard deviations that chance exceeds once in a thousand
_FINEST_BITS = 128
_MOST_CHECKS = 6
_IMAGE_WORDS, _LONGEST_CYCLE = 64, 16
_BITS_IN_SAMPLE = 38  # a sample is saved with 12 decimals
_LONGEST_BAR = 40  # zeros in a p-value


def _duration(values: int) -> str:
    seconds = values / _VALUES_A_SECOND
    fitting = ((name, size) for name, size in _UNITS if seconds >= 2 * size)
    name, size = next(fitting, ("nanoseconds", 1e-9))
    return f"{amount(float(f'{seconds / size:.2g}'))} {name}"


def short_period(finding: Finding) -> Picture | None:
    """A recovered generator's modulus bounds its period, where that is not known."""
    period, safe = _details.period_of(finding), SMALLEST_SAFE_SIZE
    recovered = finding.details.get("modulus") if finding.family.endswith("-recovery") else None
    length = period.length if period else _words.whole(recovered)
    if finding.status != "fail" or length is None or not 0 < length < safe:
        return None
    text = period.short_text if period else f"at most {length:,}"
    bars = [
        ("this source", length, f"{text}: {_duration(length)}", "fail"),
        ("the least that is safe", safe, f"{SMALLEST_SAFE_SIZE_TEXT}: {_duration(safe)}", ""),
    ]
    reading = "The bars are to scale. The times are for a billion values a second."
    return amounts("Values before the sequence starts over", bars, reading)


def resolution(finding: Finding) -> Picture | None:
    has, needs = (_words.real(finding.details.get(k)) for k in ("effective_bits", "required_bits"))
    if has is None or needs is None or not 0 <= has < needs <= _FINEST_BITS:
        return None
    bars = [
        ("this sampler", 2**has, f"{amount(2**has)} ({has:.1f} bits)", finding.status),
        ("required", 2**needs, f"{amount(2**needs)} ({needs:.3g} bits)", ""),
    ]
    return amounts(
        "Equally likely values that it can give, in effect", bars, "The bars are to scale."
    )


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


def rarity(finding: Finding) -> Picture | None:
    """Any p-value, as the normal deviate that is just as rare."""
    if not math.isfinite(strength := _words.strength(finding)):
        return None
    score = abs(_words.real(finding.details.get("z")) or _words.normal_score(strength))
    bars = [
        ("this source", score, amount(score), finding.status),
        ("a sound source", _STRAY, f"nearly always under {_STRAY}", ""),
    ]
    reading = "The longer the bar, the harder it is to put the result down to chance."
    return amounts("Distance from the expected, in standard deviations", bars, reading)


def repeating_bits(result: Result) -> dict[int, int]:
    """The bits that run in a short cycle through the sample, with the length of each cycle."""
    table = _bit_table(result)
    cycles = range(_LONGEST_CYCLE, 0, -1)  # the shortest is found last, and stays
    return {
        bit: cycle
        for cycle in cycles
        for bit, row in enumerate(table)
        if np.array_equal(row[cycle:], row[:-cycle])
    }


def _bit_table(result: Result) -> NDArray[np.int64]:
    """A row for each bit of the first words, from bit 0; none unless the sample holds them all."""
    bits, length = result.bits or 0, _IMAGE_WORDS + _LONGEST_CYCLE
    if result.kind != "generator" or bits > _BITS_IN_SAMPLE or len(result.sample) < length:
        return np.empty((0, length), np.int64)
    words = (np.array(result.sample[:length]) * 2.0**bits).astype(np.int64)
    return words >> np.arange(bits)[:, None] & 1


def bit_image(result: Result) -> Figure | None:
    """The first words as an image, if the eye would see a pattern in it."""
    cycles = repeating_bits(result)
    if not cycles:
        return None
    table = _bit_table(result)[::-1, :_IMAGE_WORDS]
    figure = _figures.bit_image(
        f"The bits of the first {_IMAGE_WORDS} words",
        ("word", "bit"),
        table,
        rows=range(len(table) - 1, -1, -1),
    )
    rows = _words.some([str(bit) for bit in sorted(cycles)], _MOST_CHECKS)
    reading = "Each column is one word. Random bits look like static, but here " + (
        f"row {rows} repeats itself." if len(cycles) == 1 else f"rows {rows} repeat themselves."
    )
    return figure | {"reading": reading}


def evidence(result: Result) -> Picture | None:
    """The last resort, which any result allows: the checks that saw most."""
    ran = [f for f in result.findings if f.status != "skipped" and not _words.follows(f)]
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
