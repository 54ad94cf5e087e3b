"""Pictures of how values depend on each other, for checks that only count it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._phrases import tuples
from rngaudit.core._stream import Floats
from rngaudit.results._figures import heat_map
from rngaudit.results._result import Figure

_POINTS = 2000  # in one window: enough to show a pattern, and not a solid blot
_FEWEST_VALUES = 1000
_MOST_VALUES = 2**20
_CELLS = 24  # along each side of a window
_VISIBLE_SCORE = 8.0  # standard deviations; the best of some thousands of even windows gives 4
_BLATANT_SCORE = 60.0  # no harder view is tried after this
_PAIRS_IN_A_CELL = 500
_PHASES = 2  # samplers often make their values in pairs, so odd and even places differ
_ORDINALS = ("first", "second", "third", "fourth")
# The two places drawn, and those that are held to a slice, from the simplest view on.
_VIEWS = [((0, 1), ()), ((0, 1), (2,)), ((0, 2), (1,)), ((1, 2), (0,)), ((0, 1), (2, 3))]


@dataclass(frozen=True)
class _Window:
    score: float
    drawn: tuple[int, int]
    spans: dict[int, tuple[float, float]]  # for each place in the tuple
    starts: NDArray[np.intp]


def close_up(uniforms: Floats) -> Figure | None:
    """The most uneven window on successive pairs, triples or 4-tuples; None if all look even.

    It illustrates a finding, and is no evidence of its own: the window was searched for.
    """
    values = np.clip(uniforms[:_MOST_VALUES], 0, 1 - 2.0**-53)
    if len(values) < _FEWEST_VALUES:
        return None
    seen = []
    for window in _windows(values):
        seen.append(window)
        if window.score > _BLATANT_SCORE:
            break
    best = max(seen, key=lambda window: window.score)
    if best.score < _VISIBLE_SCORE:
        return None
    starts = best.starts[: 2 * _POINTS]
    x, y = (values[starts + place].round(6).tolist() for place in best.drawn)
    held = [
        f"{_ORDINALS[place]} value is from {low:.3g} to {high:.3g}"
        for place, (low, high) in best.spans.items()
        if place not in best.drawn and high - low < 1
    ]
    subject = f"Successive {tuples(len(best.spans) if held else 2)}"
    if not held and best.drawn == (0, 2):
        subject = "Values two places apart"
    return {
        "kind": "close_up",
        "title": f"{subject} whose {' and whose '.join(held)}" if held else subject,
        "xlabel": f"{_ORDINALS[best.drawn[0]]} value, by rank",
        "ylabel": f"{_ORDINALS[best.drawn[1]]} value",
        "x": x,
        "y": y,
        "window": [edge for place in best.drawn for edge in best.spans[place]],
    }


def pairs_apart(uniforms: Floats, lag: int) -> Figure:
    """How often each part of the square holds a pair of values that are ``lag`` apart."""
    values = uniforms[: lag + _MOST_VALUES]
    first, second = values[:-lag], values[lag:]
    side = int(np.clip(math.isqrt(len(first) // _PAIRS_IN_A_CELL), 2, 2 * _CELLS))
    counts, _, _ = np.histogram2d(second, first, side, [[0, 1], [0, 1]])
    ranks = [f"{cell / side:.2f}" for cell in range(side)]
    return heat_map(
        f"Pairs of values that are {lag:,} apart",
        ("earlier value, by rank", "later value"),
        counts[::-1],
        len(first) / side**2,
        "pairs in each cell",
        columns=ranks,
        rows=ranks[::-1],
    )


def _windows(values: Floats) -> Iterator[_Window]:
    count = max((len(values) - 3) / _PHASES / _POINTS, 1)
    for drawn, held in _VIEWS:
        zooms = {1, math.isqrt(int(count))} if not held else {1, round(count ** (1 / 4))}
        for zoom in sorted(zooms):
            slices = max(round((count / zoom**2) ** (1 / len(held))), 1) if held else 1
            # Without a slice to thin them out, the opening values fill the window.
            used = values if held else values[: _PHASES * _POINTS * zoom**2 + 3]
            yield _worst_window(used, drawn, held, zoom, slices)


def _worst_window(
    values: Floats, drawn: tuple[int, int], held: tuple[int, ...], zoom: int, slices: int
) -> _Window:
    length = len(values) - 3
    parts = dict.fromkeys(drawn, zoom) | dict.fromkeys(held, slices)
    phases = _PHASES if length >= _PHASES * _POINTS else 1
    window, cell = np.arange(length) % phases, np.zeros(length, np.intp)
    for place, pieces in parts.items():
        window = window * pieces + (values[place : place + length] * pieces).astype(np.intp)
    fine = (values * (zoom * _CELLS)).astype(np.intp) % _CELLS
    for place in drawn:
        cell = cell * _CELLS + fine[place : place + length]
    shape = (phases, *parts.values())
    counts = np.bincount(window * _CELLS**2 + cell, minlength=math.prod(shape) * _CELLS**2)
    table = counts.reshape(-1, _CELLS**2)
    means = np.maximum(table.mean(axis=1), 1)  # a nearly empty window makes no picture
    dof = _CELLS**2 - 1
    scores = (table.var(axis=1) * _CELLS**2 / means - dof) / math.sqrt(2 * dof)
    worst = int(scores.argmax())
    corner = np.unravel_index(worst, shape)[1:]
    spans = {
        place: (int(index) / pieces, (int(index) + 1) / pieces)
        for (place, pieces), index in zip(parts.items(), corner, strict=True)
    }
    return _Window(float(scores[worst]), drawn, spans, np.flatnonzero(window == worst))
