"""A record of local faults of one kind, such as long runs, and the outcome that they make."""

import copy
import math
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._causes import LOG_WORTH_A_FIGURE, Cause, Direct
from rngaudit.checks.laws._tails import among
from rngaudit.checks.symbols._views import View
from rngaudit.results import _figures
from rngaudit.results._result import Figure

Rows = NDArray[np.uint64]  # a fault in each: its start, its length, and what else describes it

_MOST_KEPT = 200
_BINS = 400


class Faults:
    """Each further element of a fault has the chance 1 / ``base``, after ``free`` of them."""

    def __init__(self, view: View, base: int, free: int) -> None:
        self._view, self._log_base, self._free = view, math.log(base), free
        self._lengths: Counter[int] = Counter()
        self._longest: Rows | None = None

    def add(self, rows: Rows) -> None:
        if len(rows):
            lengths, counts = np.unique(rows[:, 1], return_counts=True)
            found = dict(zip(lengths.tolist(), counts.tolist(), strict=True))
            self._lengths = self._lengths + Counter(found)
            rows = rows if self._longest is None else np.concatenate((self._longest, rows))
            if len(rows) > _MOST_KEPT:
                rows = rows[rows[:, 1] >= np.partition(rows[:, 1], -_MOST_KEPT)[-_MOST_KEPT]]
            order = np.lexsort((rows[:, 2], rows[:, 0], ~rows[:, 1]))
            self._longest = rows[order[:_MOST_KEPT]]

    def outcome(
        self, unfinished: Rows, count: int, tries: float, kind: str, describe: Callable[..., str]
    ) -> Direct:
        """On ``count`` elements, in which a fault could start in ``tries`` ways.

        ``kind`` is a plural noun, and ``describe`` makes a sentence of a row, with no stop.
        """
        record = copy.copy(self)  # ``add`` changes nothing in place
        record.add(unfinished)
        if record._longest is None:
            summary = self._view.say(f"No {kind} of any length to speak of were found.")
            return Direct(summary=summary, statistic=0, log_p=0.0, cause=Cause.LOCAL)
        start, length, *rest = record._longest[0].tolist()
        surprises = {
            size: (size - self._free) * self._log_base - math.log(tries) for size in record._lengths
        }
        notable = [size for size in sorted(surprises) if -surprises[size] < LOG_WORTH_A_FIGURE]
        others = sum(record._lengths[size] for size in notable) - 1
        sentence = describe(start, length, *rest)
        more = f", the longest of {others + 1:,} such {kind} found" if others > 0 else ""
        view = self._view
        outcome = Direct(
            summary=view.say(f"{sentence}{more or ', and no longer one was found'}."),
            flaw=view.say(f"{sentence}{more}."),
            statistic=length,
            log_p=among(-(length - self._free) * self._log_base, tries),
            cause=Cause.LOCAL,
            gain=sum(max(surprises[size], 0) * record._lengths[size] for size in sorted(surprises)),
            details={"start": view.own(start), "stop": -view.own(-start - length)},
        )
        if notable:
            shown = record._longest[record._longest[:, 1] >= notable[0]]
            outcome.figures = [_along(view, shown.astype(np.int64), count, kind, outcome.details)]
        return outcome


def _along(view: View, rows: NDArray[Any], count: int, kind: str, place: dict[str, int]) -> Figure:
    bins = min(_BINS, count)
    heights = np.zeros(bins, np.int64)
    for start, length in rows[::-1, :2].tolist():
        heights[start * bins // count : (start + length - 1) * bins // count + 1] = length
    symbols = view.origin.symbols
    places = [symbols.number(view.own((2 * bin + 1) * count // (2 * bins))) for bin in range(bins)]
    return _figures.along(
        f"Where the {kind} are",
        (symbols.axis, f"length in {view.noun}s"),
        places,
        heights,
        0,
        spread=0,
        stretch=(symbols.number(place["start"]), symbols.number(place["stop"] - 1)),
    )
