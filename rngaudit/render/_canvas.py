"""One reusable matplotlib figure that turns lines and points into a small SVG image.

Titles, axis labels and legends belong to the page, so matplotlib never sees a user's text.
"""

import base64
import io
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import FuncFormatter, MaxNLocator, ScalarFormatter
from numpy.typing import ArrayLike

INK = "#1d2733"
BLUE = "#1f5f9e"
RED = "#b3261e"
GREY = "#8a94a0"
SHADE = "#dce6f1"

Limits = tuple[float, float]

_FONT_SIZE = 9
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "rngaudit",  # fixes the ids, which are otherwise random
    "font.size": _FONT_SIZE,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-3, 5),
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": "#4d5866",
    "ytick.labelcolor": "#4d5866",
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.major.pad": 2,
    "ytick.major.pad": 2,
    "path.simplify": False,  # it would drop the segments of no length that stand for points
}
_WIDTH = 260  # in points, like the sizes below
_MARGINS = (38, 25, 12, 13)  # left, bottom, right, top
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STYLE_LOCK = threading.Lock()  # matplotlib's settings belong to the whole process


@contextmanager
def open_canvas() -> Iterator["Canvas"]:
    """A canvas that ignores the user's matplotlib settings, and leaves them as they were."""
    with _STYLE_LOCK, matplotlib.style.context(["default", _STYLE]), np.errstate(all="ignore"):
        yield Canvas()


class Canvas:
    """Collects marks until ``plot`` or ``sketch`` turns them into an image.

    Building axes and ticks costs several times as much as drawing them, so all share one set.
    """

    def __init__(self) -> None:
        self._figure = Figure(dpi=72, frameon=False)
        self._svg = FigureCanvasSVG(self._figure)
        self._axes = self._figure.add_axes((0, 0, 1, 1), facecolor="none")
        # Fixed places spare matplotlib from measuring every tick to position the empty labels.
        self._axes.xaxis.set_label_coords(0, 0)
        self._axes.yaxis.set_label_coords(0, 0)
        self._axes.set_title("", y=1)
        self._marks: list[Any] = []

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, width: float, **style: Any) -> None:
        self._add(Line2D(x, y, color=colour, linewidth=width, **style))

    def segments(
        self, x: tuple[Any, Any], y: tuple[Any, Any], colour: str, width: float, cap: str = "butt"
    ) -> None:
        """Many separate strokes as one path."""
        xs, ys = (np.column_stack([a, b, np.full(len(a), np.nan)]).ravel() for a, b in (x, y))
        self.line(xs, ys, colour, width, solid_capstyle=cap, snap=False)

    def points(self, x: ArrayLike, y: ArrayLike, colour: str, size: float) -> None:
        """Round caps on strokes of no length: a tenth of the bytes of markers."""
        self.segments((x, x), (y, y), colour, size, cap="round")

    def area(self, x: Any, low: Any, high: Any, colour: str) -> None:
        known = np.isfinite(x) & np.isfinite(low) & np.isfinite(high)
        if known.any():
            edges = (np.column_stack([x, y])[known] for y in (low, high))
            outline = np.concatenate([next(edges), next(edges)[::-1]])
            self._add(Polygon(outline, facecolor=colour, linewidth=0))

    def _add(self, mark: Any) -> None:
        mark.set_zorder(1)  # in the order of drawing
        self._marks.append(self._axes.add_artist(mark))

    def plot(
        self, x: Limits, y: Limits, *, logarithms: tuple[bool, bool] = (False, False), height: int
    ) -> str:
        """The marks within axes. ``logarithms`` says which coordinates are powers of ten."""
        left, bottom, right, top = _MARGINS
        inner = 1 - (left + right) / _WIDTH, 1 - (bottom + top) / height
        self._axes.set_position((left / _WIDTH, bottom / height, *inner))
        self._axes.set_axis_on()
        _set_ticks(self._axes.xaxis, logarithms[0])
        _set_ticks(self._axes.yaxis, logarithms[1])
        return self._image(x, y, height)

    def sketch(self, limits: Limits) -> str:
        """The marks in a square without axes."""
        self._axes.set_position((0, 0, 1, 1))
        self._axes.set_axis_off()
        return self._image(limits, limits, _WIDTH)

    def _image(self, x: Limits, y: Limits, height: int) -> str:
        self._figure.set_size_inches(_WIDTH / 72, height / 72)
        self._axes.set_xlim(x)
        self._axes.set_ylim(y)
        svg = io.StringIO()
        self._svg.print_svg(svg, metadata=_NO_METADATA)
        while self._marks:
            self._marks.pop().remove()
        encoded = base64.b64encode(_compact(svg.getvalue()).encode()).decode()
        return f"data:image/svg+xml;base64,{encoded}"


def superscript(exponent: int) -> str:
    return str(exponent).translate(_SUPERSCRIPTS)


def _power_of_ten(exponent: float, _position: int) -> str:
    if abs(exponent) <= 3 or (exponent % 1 and abs(exponent) < 300):
        return f"{10**exponent:.4g}"
    return f"10{superscript(round(exponent))}"


def _set_ticks(axis: Axis, logarithms: bool) -> None:
    axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=logarithms))
    axis.set_major_formatter(FuncFormatter(_power_of_ten) if logarithms else ScalarFormatter())


def _compact_path(match: re.Match[str]) -> str:
    path = re.sub(r"(\.\d)\d+", r"\1", " ".join(match[0].split()))
    path = re.sub(r"M (\S+ \S+) L \1(?= M| \")", r"M\1h.1", path)
    return re.sub(r" ?([MLCz]) ?", r"\1", path)


def _compact(svg: str) -> str:
    svg = re.sub(r'(?<= )d="[^"]*"', _compact_path, svg[svg.index("<svg") :])
    svg = re.sub(r' transform="rotate\(-?0 [^"]*"|(?<=<g) id="[^"]*"', "", svg)
    svg = re.sub(r'font[a-z-]*: [^;"]*;? ?', "", svg)  # said once, for the whole image
    svg = svg.replace("<svg", f'<svg style="font: {_FONT_SIZE}px system-ui, sans-serif"', 1)
    return re.sub(r">\s+<", "><", svg)
