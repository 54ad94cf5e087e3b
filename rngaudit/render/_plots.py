"""Figures on two numbered axes: histograms, stems, points, curves and traces along the input."""

import math
from itertools import cycle

import numpy as np

from rngaudit.core._phrases import counted
from rngaudit.render import _picture
from rngaudit.render._canvas import BAR, BLUE, BLUSH, GREY, INK, RED, SHADE, Canvas
from rngaudit.render._picture import (
    CHANCE,
    DASHED,
    HEIGHT,
    LARGEST_VALUE,
    Key,
    Picture,
    Undrawable,
    column,
    extent,
    limits,
)
from rngaudit.render._words import listed, number_text, real
from rngaudit.results._result import Figure

_MOST_POINTS = 5000
_MOST_MARKED_POINTS = 40
_THINNEST_STRETCH = 0.012  # of the axis, so that a short fault in a long file still shows
# Colour and dashes, so that lines differ in grey too.
_PENS: list[tuple[str, tuple[float, ...]]] = [
    (BLUE, ()),
    (INK, DASHED),
    ("#b45f06", (1, 1.5)),
    ("#1b7a5a", (6, 1.5, 1, 1.5)),
    ("#7b4aa8", (2, 2)),
    (GREY, (9, 3)),
    (RED, (6, 1.5, 1, 1.5, 1, 1.5)),
]


def histogram(canvas: Canvas, figure: Figure) -> Picture:
    edges = column(figure.get("edges"))
    observed, expected = (column(figure.get(k), len(edges) - 1) for k in ("observed", "expected"))
    x_limits = limits(edges, margin=0.01)
    low, high = limits(observed, expected, 0.0, margin=0.08)
    steps = np.repeat(edges, 2)[1:-1]
    canvas.area(steps, np.zeros(len(steps)), np.repeat(np.nan_to_num(observed), 2), BAR)
    canvas.line(steps, np.repeat(expected, 2), INK, 0.9)
    image = canvas.plot(x_limits, (low if (observed < 0).any() else 0, high), height=HEIGHT)
    description = (
        f"{counted(len(observed), 'bar')} with {extent(observed)}, "
        f"where {extent(expected)} are expected."
    )
    keys = [Key("observed", BAR, filled=True), Key("expected", INK)]
    reading = "The bars show what was seen. From a sound source they follow the line."
    return Picture(image=image, alt=description, legend=keys, reading=reading)


def stems(canvas: Canvas, figure: Figure) -> Picture:
    x = column(figure.get("x"))
    y = column(figure.get("y"), len(x))
    band = min(abs(real(figure.get("band")) or 0.0), LARGEST_VALUE)
    x_limits, y_limits = limits(x), limits(y, -band, band, margin=0.12)
    canvas.area(np.array(x_limits), np.full(2, -band), np.full(2, band), SHADE)
    canvas.line(x_limits, (0, 0), GREY, 0.5)
    canvas.segments((x, x), (np.zeros(len(x)), y), BLUE, min(1.6, max(110 / len(x), 0.4)))
    outside = np.abs(y) > band
    canvas.points(x[outside], y[outside], BLUE, 4)
    far = np.abs(y) > 2 * band  # the band is for one stem, so chance takes a few just past it
    canvas.points(x[far], y[far], RED, 4.5)
    keys = [Key(CHANCE, SHADE, filled=True)]
    description = f"{outside.sum()} of {counted(len(x), 'stem')} leave the range of chance."
    image = canvas.plot(x_limits, y_limits, height=HEIGHT)
    reading = "From a sound source, the stems stay in or close to the shaded band."
    return Picture(image=image, alt=description, legend=keys, reading=reading)


def scatter(canvas: Canvas, figure: Figure) -> Picture:
    x = column(figure.get("x"))
    y = column(figure.get("y"), len(x))
    x_limits, y_limits = limits(x), limits(y)
    if figure.get("unit_square"):  # zoomed in, the values of a stuck source would look random
        x_limits = y_limits = limits(0.0, 1.0)
    keys = []
    if figure.get("diagonal"):
        x_limits = y_limits = limits(x, y)
        canvas.line(x_limits, y_limits, GREY, 0.9, dashes=DASHED)
        keys = [Key("perfect agreement", GREY, DASHED)]
    step = math.ceil(len(x) / _MOST_POINTS)
    canvas.points(x[::step], y[::step], BLUE, 2.8 if len(x) <= 400 else 1.6)
    description = f"{counted(len(x), 'point')} with {extent(y)}."
    image = canvas.plot(x_limits, y_limits, height=HEIGHT)
    looks = "follow the dashed line" if keys else "form no pattern"
    reading = f"From a sound source, the points {looks}."
    return Picture(image=image, alt=description, legend=keys, reading=reading)


def curves(canvas: Canvas, figure: Figure) -> Picture:
    log_x, log_y = bool(figure.get("log_x")), bool(figure.get("log_y"))
    x = column(figure.get("x"), logarithm=log_x)
    series, band = figure.get("series"), figure.get("band") or []
    if not (series and isinstance(series, dict) and isinstance(band, list) and len(band) in (0, 2)):
        raise Undrawable
    lines = {label: column(y, len(x), logarithm=log_y) for label, y in series.items()}
    edges = [column(edge, len(x), logarithm=log_y) for edge in band]
    x_limits, y_limits = limits(x), limits(*lines.values(), *edges, margin=0.06)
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
        keys.append(Key(str(figure.get("band_label", CHANCE)), SHADE, filled=True))
    description = listed(
        f"{label} has {extent(10**y if log_y else y)}" for label, y in lines.items()
    )
    image = canvas.plot(x_limits, y_limits, logarithms=(log_x, log_y), height=HEIGHT)
    of_chance = edges and "band_label" not in figure
    reading = "A sound source stays in or close to the shaded band." if of_chance else ""
    return Picture(image=image, alt=f"The line for {description}.", legend=keys, reading=reading)


def along(canvas: Canvas, figure: Figure) -> Picture:
    x = column(figure.get("x"))
    y, fair = column(figure.get("y"), len(x)), column([figure.get("fair")])
    low, high = _picture.edges(figure.get("band"), len(x))
    stretch = column(figure["stretch"], 2) if figure.get("stretch") else np.empty(0)
    x_limits, y_limits = limits(x, stretch, margin=0.02), limits(y, fair, low, high, margin=0.1)
    keys, description = [Key("fair", INK, DASHED)], f"The line has {extent(y)}."
    reading = "The input is read from left to right. A sound one keeps close to the dashed line."
    if (high > low).any():
        canvas.area(x, low, high, SHADE)
        keys.append(Key(CHANCE, SHADE, filled=True))
    if stretch.size:
        reach = max(np.ptp(stretch), _THINNEST_STRETCH * (x_limits[1] - x_limits[0])) / 2
        sides = stretch.mean() + np.array([-reach, reach])
        canvas.area(sides, np.full(2, y_limits[0]), np.full(2, y_limits[1]), BLUSH)
        name = str(figure.get("stretch_label", "the fault"))
        keys.insert(0, Key(name, BLUSH, filled=True))
        start, end = map(number_text, stretch)
        description += f" Marked from {start} to {end}: {name}."
    canvas.line(x_limits, np.repeat(fair, 2), INK, 0.7, dashes=DASHED)
    canvas.line(x, y, BLUE, 1.1 if len(x) <= 300 else 0.7)
    outside = (high > low) & ((y < low) | (y > high))
    canvas.points(x[outside], y[outside], RED, 2.6)
    image = canvas.plot(x_limits, y_limits, height=HEIGHT)
    return Picture(image=image, alt=description, legend=keys, reading=reading)


def close_up(canvas: Canvas, figure: Figure) -> Picture:
    x = column(figure.get("x"))
    y, window = column(figure.get("y"), len(x)), column(figure.get("window"), 4)
    x_limits, y_limits = limits(window[:2], margin=0.01), limits(window[2:], margin=0.01)
    sound = bool(figure.get("sound"))
    size = 5 if len(np.unique(x)) < 100 else 1.8
    canvas.points(x[:_MOST_POINTS], y[:_MOST_POINTS], BLUE if sound else RED, size)
    return Picture(
        image=canvas.plot(x_limits, y_limits, height=250),
        alt=f"{counted(len(x), 'point')} that {'fill the square' if sound else 'form a pattern'}.",
        reading="Each point is made of successive values. Independent ones fill the square evenly.",
    )
