"""Whether the rows of a table are draws without replacement: shuffles, deals or a lottery."""

import math

import numpy as np

from rngaudit.sources._reader import Numbers

MOST_ITEMS = 2**62
LOG_CERTAIN = math.log(1e-12)

_LOG_PLAIN = math.log(1e-6)
_SHARE_OF_SLIPS = 0.1  # of the repeats that independent values would have


def avoid_repeats(rows: Numbers) -> bool:
    """Whether these are whole numbers that repeat in a row far less than independent ones would."""
    width = rows.shape[1]
    if len(rows) < 2 or width < 2 or not (np.isfinite(rows) & (rows == rows.round())).all():
        return False
    span = float(rows.max()) - float(rows.min()) + 1
    if not width <= span < MOST_ITEMS:
        return False
    ordered = np.sort(rows, axis=1)
    slips = np.count_nonzero((ordered[:, 1:] == ordered[:, :-1]).any(axis=1))
    log_distinct = float(np.log1p(-np.arange(width) / span).sum())
    # Independent values would repeat, or at least not come sorted.
    log_chance = log_distinct - math.lgamma(width + 1) * _are_sorted(rows)
    if not slips and len(rows) * log_chance < _LOG_PLAIN:
        return True
    due = -len(rows) * math.expm1(log_distinct)
    return bool(slips <= _SHARE_OF_SLIPS * due and due / 2 > -LOG_CERTAIN)


def are_draws(rows: Numbers) -> bool:
    """Whether, besides, no column is of another kind, as a year or a prize is."""
    if not avoid_repeats(rows):
        return False
    lows, highs = rows.min(axis=0), rows.max(axis=0)
    return bool(((lows[1:] <= highs[:-1]) & (lows[:-1] <= highs[1:])).all())


def _are_sorted(rows: Numbers) -> bool:
    """A counter or a slow trend is sorted too, but then rows do not overlap."""
    rising = rows[:, 1:] > rows[:, :-1]
    flat = rows.ravel()
    return bool((rising.all() or not rising.any()) and 0 < np.mean(flat[1:] > flat[:-1]) < 1) and (
        np.mean((rows[1:, 0] > rows[:-1, -1]) == rising[0, 0]) < 0.7
    )
