"""From a figure's data to its picture, whatever its kind."""

from dataclasses import replace

from rngaudit.render import _named_plots, _plots, _rows
from rngaudit.render._canvas import Canvas
from rngaudit.render._picture import Picture, Undrawable
from rngaudit.results._result import Figure, plain

_KINDS = {
    "histogram": _plots.histogram,
    "stems": _plots.stems,
    "scatter": _plots.scatter,
    "curves": _plots.curves,
    "along": _plots.along,
    "close_up": _plots.close_up,
    "bars": _named_plots.bars,
    "heat_map": _named_plots.heat_map,
    "bit_image": _named_plots.bit_image,
    "estimates": lambda _canvas, figure: _rows.estimates(figure),
}


def draw(canvas: Canvas, figure: Figure, subject: str) -> Picture:
    """The picture of a figure. A malformed one gives a picture that says so."""
    kind, title, xlabel, ylabel, reading = (
        text if isinstance(text := figure.get(key), str) else ""
        for key in ("kind", "title", "xlabel", "ylabel", "reading")
    )
    try:
        if kind not in _KINDS:
            raise Undrawable
        picture = _KINDS[kind](canvas, plain(figure))
    except Undrawable:
        return Picture(title=title, alt="This figure's data cannot be drawn.")
    ylabel, reading = picture.ylabel or ylabel, reading or picture.reading
    alt = f"{title}, for {subject}: {ylabel} against {xlabel}. {picture.alt}"
    return replace(picture, title=title, alt=alt, xlabel=xlabel, ylabel=ylabel, reading=reading)
