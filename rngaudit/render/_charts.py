"""The four kinds of figure that results hold as data, drawn as pictures for the page."""

import math
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any

import numpy as np

from rngaudit.core._phrases import counted
from rngaudit.core._stream import Floats
from rngaudit.render._canvas import BLUE, GREY, INK, RED, SHADE, Canvas, Limits
from rngaudit.render._words import listed, number_text, real
from rngaudit.results._result import Figure

_HEIGHT = 175
_BAR = "#9dbcdc"
_LARGEST_VALUE = 1e300  # the span of two such values is still finite
_MOST_POINTS = 5000
_MOST_MARKED_POINTS = 40
_DASHED = (4, 2)
# Colour and dashes, so that lines differ in grey too.
_PENS: list[tuple[str, tuple[float, ...]]] = [
    (BLUE, ()),
    (INK, _DASHED),
    ("#b45f06", (1, 1.5)),
    ("#1b7a5a", (6, 1.5, 1, 1.5)),
    ("#7b4aa8", (2, 2)),
    (GREY, (9, 3)),
    (RED, (6, 1.5, 1, 1.5, 1, 1.5)),
]


@dataclass(frozen=True)
class Key:
    """An entry of a legend: a line with its dashes, or a filled area."""

    label: str
    colour: str
    dashes: tuple[float, ...] = ()
    filled: bool = False


@dataclass(frozen=True)
class Picture:
    title: str
    alt: str
    image: str = ""  # a data URL; empty when the figure could not be drawn
    xlabel: str = ""
    ylabel: str = ""
    legend: list[Key] = field(default_factory=list)


class _Undrawable(Exception):
    """The figure's data is missing or does not fit together. Raised before anything is drawn."""


Drawn = tuple[str, str, list[Key]]  # the image, its description and its legend


def draw(canvas: Canvas, figure: Figure, subject: str) -> Picture:
    """The picture of a figure. A malformed one gives a picture that says so."""
    kind, title, xlabel, ylabel = (
        text if isinstance(text := figure.get(key), str) else ""
        for key in ("kind", "title", "xlabel", "ylabel")
    )
    try:
        image, description, keys = _KINDS.get(kind, _unknown)(canvas, figure)
    except _Undrawable:
        return Picture(title, "This figure's data cannot be drawn.")
    alt = f"{title}, for {subject}: {ylabel} against {xlabel}. {description}"
    return Picture(title, alt, image, xlabel, ylabel, keys)


def _column(values: Any, length: int | None = None, *, logarithm: bool = False) -> Floats:
    """Numbers, with NaN for each that cannot be plotted."""
    if not isinstance(values, list) or not values or length not in (None, len(values)):
        raise _Undrawable
    column = np.array([real(value) for value in values], dtype=float)
    if logarithm:
        column = np.log10(column)
    return np.where(np.abs(column) < _LARGEST_VALUE, column, np.nan)


def _limits(*columns: Any, margin: float = 0.04) -> Limits:
    values = np.hstack(columns)
    values = values[np.isfinite(values)]
    if not values.size:
        raise _Undrawable
    low, high = float(values.min()), float(values.max())
    size = max(abs(low), abs(high))
    if high - low <= max(size * 1e-13, 1e-280):  # too narrow for ticks
        return low - max(size / 10, 0.5), high + max(size / 10, 0.5)
    return low - margin * (high - low), high + margin * (high - low)


def _extent(column: Floats) -> str:
    known = column[np.isfinite(column)]
    if not known.size:
        return "no values"
    return f"values from {number_text(known.min(), 3)} to {number_text(known.max(), 3)}"


def _unknown(_canvas: Canvas, _figure: Figure) -> Drawn:
    raise _Undrawable


def _histogram(canvas: Canvas, figure: Figure) -> Drawn:
    edges = _column(figure.get("edges"))
    observed, expected = (_column(figure.get(k), len(edges) - 1) for k in ("observed", "expected"))
    x_limits = _limits(edges, margin=0.01)
    low, high = _limits(observed, expected, 0.0, margin=0.08)
    steps = np.repeat(edges, 2)[1:-1]
    canvas.area(steps, np.zeros(len(steps)), np.repeat(np.nan_to_num(observed), 2), _BAR)
    canvas.line(steps, np.repeat(expected, 2), INK, 0.9)
    image = canvas.plot(x_limits, (low if (observed < 0).any() else 0, high), height=_HEIGHT)
    description = (
        f"{counted(len(observed), 'bar')} with {_extent(observed)}, "
        f"where {_extent(expected)} are expected."
    )
    return image, description, [Key("observed", _BAR, filled=True), Key("expected", INK)]


def _stems(canvas: Canvas, figure: Figure) -> Drawn:
    x = _column(figure.get("x"))
    y = _column(figure.get("y"), len(x))
    band = min(abs(real(figure.get("band")) or 0.0), _LARGEST_VALUE)
    x_limits, y_limits = _limits(x), _limits(y, -band, band, margin=0.12)
    canvas.area(np.array(x_limits), np.full(2, -band), np.full(2, band), SHADE)
    canvas.line(x_limits, (0, 0), GREY, 0.5)
    canvas.segments((x, x), (np.zeros(len(x)), y), BLUE, min(1.6, max(110 / len(x), 0.4)))
    outside = np.abs(y) > band
    canvas.points(x[outside], y[outside], BLUE, 4)
    keys = [Key("range of chance", SHADE, filled=True)]
    description = f"{outside.sum()} of {counted(len(x), 'stem')} leave the range of chance."
    return canvas.plot(x_limits, y_limits, height=_HEIGHT), description, keys


def _scatter(canvas: Canvas, figure: Figure) -> Drawn:
    x = _column(figure.get("x"))
    y = _column(figure.get("y"), len(x))
    x_limits, y_limits = _limits(x), _limits(y)
    if figure.get("unit_square"):  # zoomed in, the values of a stuck source would look random
        x_limits = y_limits = _limits(0.0, 1.0)
    keys = []
    if figure.get("diagonal"):
        x_limits = y_limits = _limits(x, y)
        canvas.line(x_limits, y_limits, GREY, 0.9, dashes=_DASHED)
        keys = [Key("perfect agreement", GREY, _DASHED)]
    step = math.ceil(len(x) / _MOST_POINTS)
    canvas.points(x[::step], y[::step], BLUE, 2.8 if len(x) <= 400 else 1.6)
    description = f"{counted(len(x), 'point')} with {_extent(y)}."
    return canvas.plot(x_limits, y_limits, height=_HEIGHT), description, keys


def _curves(canvas: Canvas, figure: Figure) -> Drawn:
    log_x, log_y = bool(figure.get("log_x")), bool(figure.get("log_y"))
    x = _column(figure.get("x"), logarithm=log_x)
    series, band = figure.get("series"), figure.get("band") or []
    if not (series and isinstance(series, dict) and isinstance(band, list) and len(band) in (0, 2)):
        raise _Undrawable
    lines = {label: _column(y, len(x), logarithm=log_y) for label, y in series.items()}
    edges = [_column(edge, len(x), logarithm=log_y) for edge in band]
    x_limits, y_limits = _limits(x), _limits(*lines.values(), *edges, margin=0.06)
    keys = []
    if edges:
        # On a logarithmic axis an edge at 0 lies below everything.
        low = np.nan_to_num(edges[0], nan=y_limits[0]) if log_y else edges[0]
        canvas.area(x, low, edges[1], SHADE)
    for (label, y), (colour, dashes) in zip(lines.items(), cycle(_PENS)):
        canvas.line(x, y, colour, 1.2, linestyle=(0, dashes) if dashes else "-")
        if len(x) <= _MOST_MARKED_POINTS and not dashes:
            canvas.points(x, y, colour, 3.2)
        keys.append(Key(label, colour, dashes))
    if edges:
        keys.append(Key(str(figure.get("band_label", "range of chance")), SHADE, filled=True))
    description = listed(
        f"{label} has {_extent(10**y if log_y else y)}" for label, y in lines.items()
    )
    image = canvas.plot(x_limits, y_limits, logarithms=(log_x, log_y), height=_HEIGHT)
    return image, f"The line for {description}.", keys


_KINDS = {"histogram": _histogram, "stems": _stems, "scatter": _scatter, "curves": _curves}
