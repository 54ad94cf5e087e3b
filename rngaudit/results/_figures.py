"""Figures as data. Checks describe a picture here; the renderer draws it, now or from JSON.

A finding's first figure is the one that opens the report when that finding gives the verdict.
The page then says how to read it: in general words, unless the figure has a ``reading`` of its own.
"""

from collections.abc import Sequence
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rngaudit.results._result import Figure, plain

_STRAY_CHANCE = 0.01  # that any mark of a sound source leaves the range of chance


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


def _chance(fair: ArrayLike, spread: ArrayLike | None, marks: int) -> list[list[Any]]:
    """The lower and upper edge of the range of chance, for the eye only: no verdict uses it."""
    centre = np.broadcast_to(np.asarray(fair, dtype=float), marks)
    z = -NormalDist().inv_cdf(_STRAY_CHANCE / (2 * max(marks, 1)))
    if spread is None:  # the root of a count is close to normal, for small counts too
        low, high = np.maximum(np.sqrt(centre) - z / 2, 0) ** 2, (np.sqrt(centre) + z / 2) ** 2
    else:
        low, high = (centre + side * z * np.asarray(spread) for side in (-1, 1))
    return [plain(low), plain(high)]


def bars(
    title: str,
    axes: tuple[str, str],
    labels: Sequence[object],
    observed: ArrayLike,
    fair: ArrayLike,
    *,
    spread: ArrayLike | None = None,
) -> Figure:
    """A bar for each label (a face, a byte, a coordinate) against its fair share.

    ``fair`` and ``spread``, its standard deviation by chance, are one number or one for each
    label. Without ``spread`` the bars are taken to be counts.
    """
    return _figure(
        "bars",
        title,
        axes,
        labels=[str(label) for label in labels],
        observed=plain(np.asarray(observed)),
        fair=plain(np.broadcast_to(fair, len(labels))),
        band=_chance(fair, spread, len(labels)),
    )


def heat_map(
    title: str,
    axes: tuple[str, str],
    values: ArrayLike,
    fair: float,
    scale: str,
    *,
    columns: Sequence[object] | None = None,
    rows: Sequence[object] | None = None,
    spread: float | None = None,
) -> Figure:
    """A table of ``values[row][column]``, coloured by the distance of each from ``fair``.

    ``scale`` names the values. Rows run downwards, and are numbered from 0 unless labelled, like
    the columns. NaN leaves a cell blank. ``spread`` is as in ``bars``.
    """
    table = np.asarray(values)
    low, high = _chance(fair, spread, table.size)
    return _figure(
        "heat_map",
        title,
        axes,
        values=[_short(row) for row in table],
        fair=plain(fair),
        band=[low[0], high[0]],
        scale=scale,
        columns=[str(c) for c in (range(table.shape[1]) if columns is None else columns)],
        rows=[str(r) for r in (range(table.shape[0]) if rows is None else rows)],
    )


def bit_image(
    title: str,
    axes: tuple[str, str],
    bits: ArrayLike,
    *,
    columns: Sequence[object] | None = None,
    rows: Sequence[object] | None = None,
) -> Figure:
    """``bits[row][column]`` as dark ones and light zeros, with labels as in ``heat_map``."""
    table = np.asarray(bits, dtype=bool)
    return _figure(
        "bit_image",
        title,
        axes,
        bits=[row.tobytes().decode() for row in table.astype(np.uint8) + ord("0")],
        columns=[str(c) for c in (range(table.shape[1]) if columns is None else columns)],
        rows=[str(r) for r in (range(table.shape[0]) if rows is None else rows)],
    )


def along(
    title: str,
    axes: tuple[str, str],
    x: ArrayLike,
    y: ArrayLike,
    fair: float,
    *,
    spread: ArrayLike | None = None,
    stretch: tuple[float, float] | None = None,
    stretch_label: str = "the fault",
) -> Figure:
    """A quantity at places ``x`` of the input, with the ``stretch`` from one place to another
    marked. ``fair`` and ``spread`` are as in ``bars``; a ``spread`` of 0 draws no range of chance.
    """
    places = np.asarray(x)
    return _figure(
        "along",
        title,
        axes,
        x=plain(places),
        y=_short(y),
        fair=plain(fair),
        band=[_short(edge) for edge in _chance(fair, spread, len(places))],
        stretch=plain(stretch),
        stretch_label=stretch_label,
    )


def estimates(
    title: str,
    axis: str,
    labels: Sequence[object],
    values: ArrayLike,
    interval: tuple[ArrayLike, ArrayLike],
    truth: ArrayLike,
    *,
    interval_label: str = "99.9% interval",
) -> Figure:
    """A row for each label: an estimate within its interval, against the ``truth``.

    ``truth`` is one number, or one for each label.
    """
    return _figure(
        "estimates",
        title,
        (axis, ""),
        labels=[str(label) for label in labels],
        values=plain(np.asarray(values)),
        interval=[plain(np.asarray(edge)) for edge in interval],
        truth=plain(np.broadcast_to(truth, len(labels))),
        interval_label=interval_label,
    )
