"""Figures as data. Checks describe a picture here; the renderer draws it, now or from JSON."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rngaudit.results._result import Figure, plain


def _short(values: ArrayLike) -> list[Any]:
    """Six significant digits are more than a picture shows, and halve the JSON."""
    array = np.asarray(values)
    if array.dtype.kind != "f":
        return plain(array)
    return plain([float(f"{value:.6g}") for value in array.tolist()])


def _figure(kind: str, title: str, axes: tuple[str, str], **data: Any) -> Figure:
    return {"kind": kind, "title": title, "xlabel": axes[0], "ylabel": axes[1], **data}


def histogram(
    title: str, axes: tuple[str, str], edges: ArrayLike, observed: ArrayLike, expected: ArrayLike
) -> Figure:
    """Bars of observed heights between ``edges``, under the outline of the expected ones."""
    heights = {"observed": _short(observed), "expected": _short(expected)}
    return _figure("histogram", title, axes, edges=plain(np.asarray(edges)), **heights)


def stems(title: str, axes: tuple[str, str], x: ArrayLike, y: ArrayLike, band: float) -> Figure:
    """A deviation from 0 at each ``x``; chance stays within ``band`` of 0."""
    return _figure("stems", title, axes, x=_short(x), y=_short(y), band=plain(band))


def scatter(
    title: str, axes: tuple[str, str], x: ArrayLike, y: ArrayLike, *, diagonal: bool = False
) -> Figure:
    """Points; with ``diagonal``, beside the line y = x, as in a Q-Q plot."""
    x, y = (plain(np.asarray(values)) if diagonal else _short(values) for values in (x, y))
    return _figure("scatter", title, axes, x=x, y=y, diagonal=diagonal)


def curves(
    title: str,
    axes: tuple[str, str],
    x: ArrayLike,
    series: dict[str, ArrayLike],
    *,
    band: tuple[ArrayLike, ArrayLike] | None = None,
    log_x: bool = False,
    log_y: bool = False,
) -> Figure:
    """Labelled lines over a common ``x``, and the lower and upper edge of a shaded band."""
    return _figure(
        "curves",
        title,
        axes,
        x=_short(x),
        series={label: _short(y) for label, y in series.items()},
        band=None if band is None else [_short(edge) for edge in band],
        log_x=log_x,
        log_y=log_y,
    )
