"""A drawn figure as the page receives it, and the reading of a figure's free-form data."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.render._canvas import Label, Limits
from rngaudit.render._words import number_text, real

HEIGHT = 175
LARGEST_VALUE = 1e300  # the span of two such values is still finite
DASHED = (4, 2)
CHANCE = "range of chance"


@dataclass(frozen=True)
class Key:
    """An entry of a legend: a line with its dashes, or a filled area."""

    label: str
    colour: str
    dashes: tuple[float, ...] = ()
    filled: bool = False


@dataclass(frozen=True)
class Row:
    """A line of a chart that the page lays out itself. Places are percentages of its width."""

    label: str
    text: str
    span: tuple[float, float]
    status: str = ""  # colours the row
    dot: float | None = None  # with a dot the span is an interval, and without one a bar
    truth: float | None = None


@dataclass(frozen=True, kw_only=True)
class Picture:
    title: str = ""
    alt: str = ""
    image: str = ""  # a data URL; empty if the picture is made of rows, or could not be drawn
    xlabel: str = ""
    ylabel: str = ""
    legend: list[Key] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    scale: list[str] = field(default_factory=list)  # of colours: its name, then low, fair and high
    reading: str = ""  # how to read it, for a newcomer


class Undrawable(Exception):
    """The figure's data is missing or does not fit together. Raised before anything is drawn."""


def column(values: Any, length: int | None = None, *, logarithm: bool = False) -> Floats:
    """Numbers, with NaN for each that cannot be plotted."""
    if not isinstance(values, list) or not values or length not in (None, len(values)):
        raise Undrawable
    numbers = np.array([real(value) for value in values], dtype=float)
    if logarithm:
        numbers = np.log10(numbers)
    return np.where(np.abs(numbers) < LARGEST_VALUE, numbers, np.nan)


def edges(band: Any, length: int) -> tuple[Floats, Floats]:
    if not isinstance(band, list) or len(band) != 2:
        raise Undrawable
    return column(band[0], length), column(band[1], length)


def texts(values: Any, length: int | None = None) -> list[str]:
    if not isinstance(values, list) or not values or length not in (None, len(values)):
        raise Undrawable
    return [value if isinstance(value, str) else number_text(value) for value in values]


def limits(*columns: Any, margin: float = 0.04) -> Limits:
    values = np.hstack(columns)
    values = values[np.isfinite(values)]
    if not values.size:
        raise Undrawable
    low, high = float(values.min()), float(values.max())
    size = max(abs(low), abs(high))
    if high - low <= max(size * 1e-13, 1e-280):  # too narrow for ticks
        return low - max(size / 10, 0.5), high + max(size / 10, 0.5)
    return low - margin * (high - low), high + margin * (high - low)


def extent(numbers: Floats) -> str:
    known = numbers[np.isfinite(numbers)]
    if not known.size:
        return "no values"
    return f"values from {number_text(known.min(), 3)} to {number_text(known.max(), 3)}"
