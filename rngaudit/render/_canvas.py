"""One reusable matplotlib figure that turns lines and points into a small SVG image.

Titles, labels and legends belong to the page, so matplotlib never sees a user's text.
"""

import base64
import io
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import EngFormatter, FuncFormatter, MaxNLocator, NullLocator, ScalarFormatter
from numpy.typing import ArrayLike

INK = "#1d2733"
BLUE = "#1f5f9e"
RED = "#b3261e"
GREY = "#8a94a0"
SHADE = "#dce6f1"
BAR = "#9dbcdc"
BLUSH = "#f6c9c4"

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
_ENLARGEMENT = 1.3
_SHORTEST_NAME, _LONGEST_NAME = 6, 24  # letters to which labels may be cut
_MOST_UPRIGHT_NAMES = 13
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STYLE_LOCK = threading.Lock()  # matplotlib's settings belong to the whole process


@dataclass(frozen=True)
class Label:
    """Text that the page lays over an image. Its place and size are percentages of the image."""

    text: str
    side: str  # where it stands from its place: "below", "left", "above" and so on
    left: float
    top: float
    size: float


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
        self._zoom = 1.0

    @contextmanager
    def enlarged(self) -> Iterator[None]:
        """For pictures that are shown large, whose lettering would otherwise grow with them."""
        self._zoom = _ENLARGEMENT
        try:
            yield
        finally:
            self._zoom = 1.0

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

    def raster(self, colours: Any) -> None:
        """Cells of red, green and blue bytes. Cell [row, column] is centred on (column, row)."""
        rows, columns, _ = colours.shape
        extent = (-0.5, columns - 0.5, rows - 0.5, -0.5)
        image = AxesImage(self._axes, interpolation="none", origin="upper", extent=extent)
        image.set_data(colours)
        self._add(image)

    def _add(self, mark: Any) -> None:
        mark.set_zorder(1)  # in the order of drawing
        self._marks.append(self._axes.add_artist(mark))

    def plot(
        self,
        x: Limits,
        y: Limits,
        *,
        logarithms: tuple[bool, bool] = (False, False),
        named: tuple[bool, bool] = (False, False),
        height: int,
    ) -> str:
        """The marks within axes. ``logarithms`` says which coordinates are powers of ten, and
        ``named`` which get labels from the page in the place of numbers."""
        left, bottom, right, top = _MARGINS
        wide, high = _WIDTH * self._zoom, height * self._zoom
        inner = 1 - (left + right) / wide, 1 - (bottom + top) / high
        self._axes.set_position((left / wide, bottom / high, *inner))
        self._axes.set_axis_on()
        for index, axis in enumerate((self._axes.xaxis, self._axes.yaxis)):
            _set_ticks(axis, (x, y)[index], logarithms[index])
            if named[index]:
                axis.set_major_locator(NullLocator())
        return self._image(x, y, height)

    def label(self, text: str, x: float, y: float, side: str) -> Label:
        """``text`` at a point of the latest plot."""
        left, bottom = (self._axes.transData - self._figure.transFigure).transform((x, y))
        size = 100 * _FONT_SIZE / (_WIDTH * self._zoom)
        return Label(
            text, side, *(round(float(v), 2) for v in (100 * left, 100 - 100 * bottom, size))
        )

    def names(self, texts: Sequence[str], *, upright: bool = False) -> list[Label]:
        """Labels for the places 0, 1, ... of a named axis of the latest plot: as many as fit."""
        left, _, right, _ = _MARGINS
        room = int((_WIDTH * self._zoom - left - right) / (0.62 * _FONT_SIZE))  # in letters
        longest = min(max(map(len, texts)), _LONGEST_NAME)
        most = _MOST_UPRIGHT_NAMES if upright else room // (longest + 1)
        if not upright and most < len(texts) <= room // _SHORTEST_NAME:
            longest, most = room // len(texts) - 1, len(texts)
        step = next(step for step in _steps(len(texts)) if step * most >= len(texts))
        x, y = self._axes.get_xlim()[0], self._axes.get_ylim()[0]
        return [
            self.label(_cut(text, _SHORTEST_NAME), x, place, "left")
            if upright
            else self.label(_cut(text, longest), place, y, "below")
            for place, text in list(enumerate(texts))[::step]
        ]

    def sketch(self, limits: Limits) -> str:
        """The marks in a square without axes."""
        self._axes.set_position((0, 0, 1, 1))
        self._axes.set_axis_off()
        return self._image(limits, limits, _WIDTH)

    def _image(self, x: Limits, y: Limits, height: int) -> str:
        self._figure.set_size_inches(_WIDTH * self._zoom / 72, height * self._zoom / 72)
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


def _set_ticks(axis: Axis, limits: Limits, logarithms: bool) -> None:
    axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=logarithms))
    size = max(map(abs, limits))
    if logarithms:
        axis.set_major_formatter(FuncFormatter(_power_of_ten))
    elif 1e4 < size < 1e15 and abs(limits[1] - limits[0]) > size / 1000:
        axis.set_major_formatter(EngFormatter(sep=""))  # 250k, where a newcomer may miss "1e5"
    else:
        axis.set_major_formatter(ScalarFormatter())


def _steps(count: int) -> list[int]:
    """Round steps between labels: powers of two for bytes and bits, and tens for the rest."""
    if count.bit_count() == 1:
        return [2**power for power in range(count.bit_length())]
    return [step * 10**power for power in range(len(str(count)) + 1) for step in (1, 2, 5)]


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}\N{HORIZONTAL ELLIPSIS}"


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
