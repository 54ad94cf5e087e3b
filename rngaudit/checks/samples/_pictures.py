"""Figures that open the report when a check of a sample rejects."""

import math
from collections.abc import Callable

import numpy as np

from rngaudit.checks._base import Outcome
from rngaudit.distributions._rounding import Values
from rngaudit.results import _figures
from rngaudit.results._result import Figure

_LOG_WORTH_DRAWING = math.log(1e-4)
_STRETCHES = 200
_POINTS = 1500


def pictured(outcome: Outcome, draw: Callable[[], Figure]) -> Outcome:
    if (outcome.log_p or 0.0) < _LOG_WORTH_DRAWING:
        outcome.figures.append(draw())
    return outcome


def marked_along(title: str, marked: Values) -> Figure:
    """How many draws are marked in each stretch, where none should be."""
    starts = np.unique(np.arange(_STRETCHES) * len(marked) // _STRETCHES)
    counts = np.add.reduceat(marked, starts, dtype=np.intp)
    return _figures.along(title, ("draw", "count in each stretch"), starts, counts, 0.0, spread=0.0)


def pair_scatter(names: tuple[str, str], rows: Values) -> Figure:
    x, y = rows[:_POINTS].astype(float).T
    return _figures.scatter(f"{names[1].capitalize()} against {names[0]}", names, x, y)
