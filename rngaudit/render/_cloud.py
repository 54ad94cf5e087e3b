"""Pictures of planes: triples in the unit cube, or each tuple's distance from the nearest plane."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.render._canvas import BLUE, GREY, RED, Canvas
from rngaudit.render._details import Planes
from rngaudit.render._picture import Picture

_MOST_TRIPLES = 3000
_MOST_FOLDED_TUPLES = 600
_FEWEST_TUPLES = 20
_FINEST_VISIBLE_NU = 45  # at 260 points to the picture, closer planes blur into one another
_RESOLUTION = 4096  # of the coordinates that the script receives
_PITCH = 0.3
_CUBE_RADIUS = 0.88
_CORNERS = list(product((0, 1), repeat=3))
_EDGES = np.array([(p, q) for p in _CORNERS for q in _CORNERS if p < q and math.dist(p, q) == 1])


@dataclass(frozen=True)
class Panel:
    """One source's half of a comparison."""

    picture: Picture
    colour: str
    points: str = ""  # for the script: the sample, as integers


@dataclass(frozen=True)
class Comparison:
    """A flawed source beside a sound one, seen in the same way."""

    flawed: Panel
    sound: Panel
    tuples: int
    direct: bool  # the tuples themselves are shown, not their distances from the planes
    edge_on: tuple[float, float] | None  # yaw and pitch, when there is a cloud to turn
    resolution: int = _RESOLUTION


def _tuples(sample: Floats, planes: Planes, most: int) -> Floats:
    count = min(max(len(sample) - planes.dimension + 1, 0), most)
    return sample[np.arange(count)[:, None] + np.arange(planes.dimension)]


def _distances(tuples: Floats, planes: Planes) -> Floats:
    """From the nearest plane, in units of the gap between two planes."""
    level = (tuples * np.array(planes.coefficients, dtype=float)).sum(axis=1) - planes.offset
    return level - np.round(level)


def values_on(planes: Planes, sample: Floats) -> Floats | None:
    """The values whose tuples lie on the planes; None if the sample is too short or too rounded.

    With a stride, the relation may hold from one starting place only, as in halves of long words.
    """
    phases = (sample[start :: planes.stride] for start in range(min(planes.stride, len(sample))))
    return next((values for values in phases if _shows(values, planes)), None)


def _shows(sample: Floats, planes: Planes) -> bool:
    tuples = _tuples(sample, planes, _MOST_FOLDED_TUPLES)
    if len(tuples) < _FEWEST_TUPLES or planes.nu > 2**45:  # beyond that, rounding hides the level
        return False
    return bool(abs(np.exp(2j * np.pi * _distances(tuples, planes)).mean()) > 0.7)


def visible_to_the_eye(planes: Planes) -> bool:
    return planes.dimension <= 3 and planes.nu <= _FINEST_VISIBLE_NU


def compare(
    canvas: Canvas, planes: Planes, flawed: tuple[str, Floats], sound: tuple[str, Floats]
) -> Comparison:
    """The picture that fits ``planes``, for two named samples."""
    direct = visible_to_the_eye(planes)
    cloud = direct and planes.dimension == 3
    draw = _cube if cloud else _square if direct else _folded
    count = len(_tuples(flawed[1], planes, _MOST_TRIPLES if direct else _MOST_FOLDED_TUPLES))
    panels = []
    for (name, sample), colour in [(flawed, RED), (sound, BLUE)]:
        picture = draw(canvas, _tuples(sample, planes, count), planes, name, colour)
        used = np.round(sample[: count + 2] * _RESOLUTION).astype(int)
        panels.append(Panel(picture, colour, ",".join(map(str, used)) if cloud else ""))
    return Comparison(panels[0], panels[1], count, direct, _edge_on(planes) if cloud else None)


def _edge_on(planes: Planes) -> tuple[float, float]:
    """A yaw and pitch at which the line of sight lies within the planes."""
    hx, hy, hz = planes.coefficients
    level = math.hypot(hx, hy)
    pitch = min(_PITCH, math.atan2(level, abs(hz)))
    turn = math.acos(max(-1, min(1, -math.tan(pitch) * hz / level))) if level else 0.0
    return round(math.atan2(hy, hx) + turn, 6), round(pitch, 6)


def _project(points: Floats, yaw: float, pitch: float) -> tuple[Floats, Floats]:
    """Parallel projection, as in report.js. Perspective would fan the planes out."""
    x, y, z = (points - 0.5).T
    towards = x * math.cos(yaw) + y * math.sin(yaw)
    return y * math.cos(yaw) - x * math.sin(yaw), z * math.cos(pitch) - towards * math.sin(pitch)


def _looks(colour: str, flawed: str) -> str:
    return flawed if colour == RED else "they fill the space evenly"


def _cube(canvas: Canvas, triples: Floats, planes: Planes, name: str, colour: str) -> Picture:
    view = _edge_on(planes)
    (x0, y0), (x1, y1) = _project(_EDGES[:, 0], *view), _project(_EDGES[:, 1], *view)
    canvas.segments((x0, x1), (y0, y1), GREY, 0.5)
    canvas.points(*_project(triples, *view), colour, 1.3)
    looks = _looks(colour, f"they fall on {planes.count_text} parallel planes with empty gaps")
    alt = f"Triples of {name} in the unit cube, seen edge-on: {looks}."
    return Picture(title=name, alt=alt, image=canvas.sketch((-_CUBE_RADIUS, _CUBE_RADIUS)))


def _square(canvas: Canvas, pairs: Floats, planes: Planes, name: str, colour: str) -> Picture:
    canvas.points(pairs[:, 0], pairs[:, 1], colour, 4 if len(np.unique(pairs)) < 300 else 1.4)
    alt = f"Pairs of {name} in the unit square: {_looks(colour, 'they fall on parallel lines')}."
    image = canvas.plot((-0.02, 1.02), (-0.02, 1.02), height=250)
    return Picture(title=name, alt=alt, image=image, xlabel="u[n]", ylabel=f"u[n+{planes.stride}]")


def _folded(canvas: Canvas, tuples: Floats, planes: Planes, name: str, colour: str) -> Picture:
    canvas.points(tuples[:, 0], _distances(tuples, planes), colour, 1.9)
    looks = _looks(colour, "they crowd onto one line")
    alt = f"Distances of the tuples of {name} from the nearest plane: {looks}."
    image = canvas.plot((-0.02, 1.02), (-0.52, 0.52), height=200)
    ylabel = "distance, in gaps between planes"
    return Picture(title=name, alt=alt, image=image, xlabel="first value", ylabel=ylabel)
