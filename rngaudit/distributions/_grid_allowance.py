"""Where the cells of tied values end, when the sampler is allowed to blur them.

``ideal`` is where a perfect sample's own order statistics would put each edge. Edges follow it as
far as the allowance reaches, so that what a sound sampler may do leaves no trace in the uniforms.
All arrays have a row for each knot, with its lower and its upper edge.
"""

import numpy as np

from rngaudit.core._stream import Floats

_SMOOTHED_KNOTS = 33


def on_a_coarse_grid(cells: Floats, beside: Floats, ideal: Floats, grain: float) -> Floats:
    """A sampler may round down, to nearest or up, so an edge lies anywhere between two values.

    ``beside`` holds the middles of the neighbouring values' cells.
    """
    own = cells.mean(axis=1)
    reach = grain + np.diff(cells, axis=1)
    least = np.maximum(np.column_stack([beside[:, 0], own]), cells - reach)
    most = np.minimum(np.column_stack([own, beside[:, 1]]), cells + reach)
    wide = reach[:, 0] > 2 * grain  # a real atom, which only the grain can move
    least[wide], most[wide] = cells[wide] - grain, cells[wide] + grain
    return np.clip(ideal, least, np.maximum(least, most))


def rounded_twice(edges: Floats, ideal: Floats, blurs: Floats) -> Floats:
    """Arithmetic in 16 bits passes mass between neighbours. A shift that lasts is left as it is."""
    moves = ideal - edges
    sums = np.append(0, moves.mean(axis=1).cumsum())
    knots = np.arange(len(edges))
    half = np.minimum(np.minimum(knots, knots[::-1]), _SMOOTHED_KNOTS // 2)
    lasting = (sums[knots + half + 1] - sums[knots - half]) / (2 * half + 1)
    # Both sides of a boundary must move alike, or a hole would open.
    lasting, blurs = (_shared(per_knot) for per_knot in (lasting, blurs))
    return edges + np.clip(moves - lasting, -blurs, blurs)


def _shared(per_knot: Floats) -> Floats:
    between = np.pad((per_knot[1:] + per_knot[:-1]) / 2, 1)
    return np.column_stack([between[:-1], between[1:]])
