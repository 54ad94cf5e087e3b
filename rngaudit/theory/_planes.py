"""A family of parallel planes through the unit cube, as data and as a sentence."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from rngaudit.core._phrases import tuples
from rngaudit.theory._harm import lattice_is_coarse
from rngaudit.theory._wording import count_text

_BELOW_ONE = 1 - 2.0**-53


def describe_planes(coefficients: Iterable[int], offset: float | Fraction) -> dict[str, Any]:
    """The planes on which ``coefficients . (u[n], u[n+1], ...) - offset`` is an integer.

    The sign is chosen so that the last coefficient that is not 0 is positive.
    """
    normal = [int(coefficient) for coefficient in coefficients]
    if next(coefficient for coefficient in reversed(normal) if coefficient) < 0:
        normal, offset = [-coefficient for coefficient in normal], -offset
    offset %= 1
    nu_squared = sum(coefficient**2 for coefficient in normal)
    return {
        "dimension": len(normal),
        "coefficients": normal,
        "offset": min(float(offset), _BELOW_ONE),
        "nu_squared": nu_squared,
        "spacing": (1 << 64) / math.isqrt(nu_squared << 128),  # nu_squared may exceed a float
        "planes": _count_planes(normal, through_corners=offset == 0),
        "equation": _equation(normal),
        "coarse": lattice_is_coarse(nu_squared, len(normal)),
    }


def planes_sentence(entry: dict[str, Any]) -> str:
    """For RANDU: Triples fall on 15 planes, 1/10.9 apart: 9x - 6y + z is always an integer."""
    dimension, planes, offset = entry["dimension"], entry["planes"], entry["offset"]
    flat = "line" if dimension == 2 else "plane"
    where = f"{count_text(planes)} {flat}s, {spacing_text(entry)} apart"
    if planes == 1:
        where = f"one {flat}"
    value = "an integer"
    if offset:
        value += f" plus {offset:.6g}" if offset < 0.999 else f" minus {1 - offset:.6g}"
    subject = tuples(dimension).capitalize()
    return f"{subject} fall on {where}: {entry['equation']} is always {value}."


def spacing_text(entry: dict[str, Any]) -> str:
    length_squared = sum(coefficient**2 for coefficient in entry["coefficients"])
    if length_squared < 100**2:
        return f"1/{math.sqrt(length_squared):.3g}"
    if length_squared < 10**18:
        return f"1/{math.sqrt(length_squared):.0f}"
    return f"2^-{math.log2(length_squared) / 2:.1f}"


def _count_planes(normal: list[int], *, through_corners: bool) -> int:
    """The planes that cut the cube. One that only touches a corner or an edge does not count."""
    span = sum(map(abs, normal))
    along_an_axis = span == max(normal)  # then the plane through 0 is a whole face
    return span - 1 if through_corners and not along_an_axis else span


def _equation(normal: list[int]) -> str:
    names = "xyzw" if len(normal) <= 4 else [f"u{index + 1}" for index in range(len(normal))]
    text = " ".join(
        f"{'-' if weight < 0 else '+'} {abs(weight) if abs(weight) > 1 else ''}{name}"
        for weight, name in zip(normal, names, strict=False)
        if weight
    )
    return text[2:] if text[0] == "+" else f"-{text[2:]}"
