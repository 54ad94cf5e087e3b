"""Figures whose axes carry the user's own labels: bars, heat maps and images of bits."""

from typing import Any

import numpy as np
from matplotlib.colors import to_rgb

from rngaudit.core._phrases import counted
from rngaudit.core._stream import Floats
from rngaudit.render._canvas import BAR, BLUE, GREY, INK, RED, SHADE, Canvas, Label
from rngaudit.render._picture import (
    CHANCE,
    HEIGHT,
    Key,
    Picture,
    Undrawable,
    column,
    edges,
    extent,
    limits,
    texts,
)
from rngaudit.render._words import number_text, shorten
from rngaudit.results._result import Figure

_VISIBLE_SHARE = 0.08  # of the tallest bar; smaller departures are drawn from the fair line
_MOST_SEPARATE_BARS = 64
_MOST_PLAIN_BARS = 2  # whose notes need not repeat their labels
_PAPER = "#f7f7f7"  # figures.css draws the scale of a heat map in the same colours


def bars(canvas: Canvas, figure: Figure) -> Picture:
    names = texts(figure.get("labels"))
    observed, fair = (column(figure.get(key), len(names)) for key in ("observed", "fair"))
    low, high = edges(figure.get("band"), len(names))
    excess = np.nan_to_num(observed - fair)
    outside = (observed < low) | (observed > high)
    slight = bool(np.abs(excess).max() < _VISIBLE_SHARE * np.abs(np.nan_to_num(fair)).max())
    zoomed = slight or len(names) > _MOST_SEPARATE_BARS  # a gap in a dense comb does not show
    # Small departures from unequal shares show only once the shares are taken away.
    shift = fair if slight and np.ptp(fair) > 0 else np.zeros(len(names))
    tops, fair, low, high = (values - shift for values in (observed, fair, low, high))
    feet = fair if zoomed else np.zeros(len(names))
    margin = 1.2 if len(names) == 1 else 0.6
    x_limits = (-margin, len(names) - 1 + margin)
    bottom, top = limits(tops, feet, fair, low, high, margin=0.14)
    from_zero = not zoomed and not (np.minimum(tops, low) < 0).any()
    places = np.arange(len(names))
    steps = np.column_stack([places - 0.5, places + 0.5]).ravel()
    canvas.area(steps, np.repeat(low, 2), np.repeat(high, 2), SHADE)
    for chosen, colour in [(~outside, BAR), (outside, RED)]:
        _draw_bars(canvas, places[chosen], feet[chosen], tops[chosen], len(names), colour)
    canvas.line(steps, np.repeat(fair, 2), INK, 0.9)
    canvas.points(places[outside & (tops == feet)], feet[outside & (tops == feet)], RED, 5)
    y_limits = (0 if from_zero else bottom, top)
    image = canvas.plot(x_limits, y_limits, named=(True, False), height=HEIGHT)
    beyond = np.where(outside, excess / np.maximum(np.nan_to_num(high - low), 1e-300), 0)
    extremes = dict.fromkeys(int(i) for i in (beyond.argmax(), beyond.argmin()) if beyond[i])
    named = len(names) > _MOST_PLAIN_BARS
    notes = {i: f"{shorten(names[i], 16)}: " * named + number_text(observed[i]) for i in extremes}
    notes = {} if shift.any() else notes  # the axis no longer shows these numbers
    labels = [
        canvas.label(note, i, tops[i], _side((i + 0.5) / len(names), down=tops[i] < feet[i]))
        for i, note in notes.items()
    ]
    keys = [Key("fair share", INK), Key(CHANCE, SHADE, filled=True)]
    return Picture(
        image=image,
        alt=f"{outside.sum()} of {counted(len(names), 'bar')} leave the range of chance. "
        + "; ".join(notes.values()),
        ylabel=f"{figure.get('ylabel', '')}, less the fair share" if shift.any() else "",
        legend=[Key("beyond chance", RED, filled=True), *keys] if outside.any() else keys,
        labels=canvas.names(names) + labels,
        reading=(
            "Bars start at the fair share, and point up for more and down for less. "
            if zoomed
            else ""
        )
        + "From a sound source, every bar ends in the shaded band.",
    )


def _side(share: float, *, down: bool) -> str:
    """Notes near either end of the axis lean inwards."""
    lean = " rightwards" if share < 0.1 else " leftwards" if share > 0.85 else ""
    return f"note {'below' if down else 'above'}{lean}"


def _draw_bars(
    canvas: Canvas, places: Any, feet: Floats, tops: Floats, count: int, colour: str
) -> None:
    if count > _MOST_SEPARATE_BARS:  # strokes keep a width that can be seen
        canvas.segments(
            (places, places), (feet, tops), colour, max(220 / count, 1.4 if colour == RED else 0.8)
        )
        return
    for place, foot, top in zip(places, feet, tops, strict=True):
        canvas.area(place + np.array([-0.36, 0.36]), np.full(2, foot), np.full(2, top), colour)


def _grid(canvas: Canvas, figure: Figure, colours: Any) -> tuple[str, list[Label]]:
    height, width, _ = colours.shape
    columns, rows = texts(figure.get("columns"), width), texts(figure.get("rows"), height)
    canvas.raster(np.round(255 * colours).astype(np.uint8))
    x_limits, y_limits = (-0.5, width - 0.5), (height - 0.5, -0.5)
    image = canvas.plot(x_limits, y_limits, named=(True, True), height=HEIGHT + 15)
    return image, canvas.names(columns) + canvas.names(rows, upright=True)


def heat_map(canvas: Canvas, figure: Figure) -> Picture:
    table = figure.get("values")
    if not isinstance(table, list) or not table:
        raise Undrawable
    width = len(column(table[0]))
    values = np.array([column(row, width) for row in table])
    (fair,), band = column([figure.get("fair")]), column(figure.get("band"), 2)
    # The scale reaches well past chance, so that a sound table stays pale.
    low, high = limits(values.ravel(), fair + 2 * (band - fair), margin=0)
    reach = max(fair - low, high - fair)
    if not reach > 0:
        raise Undrawable
    low, high = fair - reach, fair + reach
    if fair > 0 and not (values < 0).any():  # counts stop at 0
        low = max(low, 0)
    depth = np.nan_to_num(
        np.where(values < fair, (values - fair) / (fair - low), (values - fair) / reach)
    )
    paper, blue, red = (np.array(to_rgb(colour)) for colour in (_PAPER, BLUE, RED))
    colours = paper + np.abs(depth)[..., None] * (np.where(depth[..., None] < 0, blue, red) - paper)
    colours[np.isnan(values)] = to_rgb(GREY)
    image, labels = _grid(canvas, figure, colours)
    marks = [number_text(low), f"fair: {number_text(fair)}", number_text(high)]
    return Picture(
        image=image,
        alt=f"{len(table)} by {width} cells with {extent(values)}; {marks[1]}.",
        labels=labels,
        scale=[str(figure.get("scale", "")), *marks],
        reading="Red cells are above the fair value, and blue ones below it. "
        "From a sound source, all are pale and form no pattern.",
    )


def bit_image(canvas: Canvas, figure: Figure) -> Picture:
    rows = texts(figure.get("bits"))
    if not rows[0] or any(len(row) != len(rows[0]) or row.strip("01") for row in rows):
        raise Undrawable
    ones = np.array([list(row) for row in rows]) == "1"
    image, labels = _grid(canvas, figure, np.where(ones[..., None], to_rgb(INK), to_rgb(SHADE)))
    return Picture(
        image=image,
        alt=f"{len(rows)} rows of {counted(len(rows[0]), 'bit')}, {ones.mean():.0%} of them ones.",
        labels=labels,
        legend=[Key("1", INK, filled=True), Key("0", SHADE, filled=True)],
        reading="Each cell is one bit. Random bits look like static: half dark, with no pattern.",
    )
