"""Runs the checks of shuffles and subsets on a table of rows."""

from collections.abc import Callable

import numpy as np

from rngaudit.checks._registry import check_class
from rngaudit.checks.rows._base import Items, Rows, RowsCheck
from rngaudit.checks.rows._whole_rows import ImpossibleRows
from rngaudit.engine._judge import Judged, judge

_OF_BOTH = ("whole-rows", "successive-rows")
_OF_ONE_ORDER = ("inversions", "parity", "fixed-points", "successions", "cycles")
OF_ORDERS = ("item-by-position", "neighbours", *_OF_ONE_ORDER, *_OF_BOTH)
OF_SUBSETS = ("item-inclusion", "pair-inclusion", "spread", *_OF_BOTH)
_FEWEST_ROWS = 2


def judge_rows(
    given: Items, n: int, alpha: float, *, show: Callable[[int], str] = str, first: int = 0
) -> list[Judged]:
    """Rows of ``n`` numbers are orders of 0 to n - 1, and shorter ones are subsets."""
    with np.errstate(invalid="ignore"):
        items = given.astype(np.int64)
        items[(items != given) | (items < 0) | (items >= n)] = -1
    rows = Rows(items.astype(np.min_scalar_type(-n - 1)), n, show, first)
    names = OF_ORDERS if rows.width == n else OF_SUBSETS
    level = alpha / len(names)
    outcome = ImpossibleRows().of_rows(rows, given)
    judged = [judge(ImpossibleRows(), outcome, level, rows.count)]
    if not outcome.statistic and rows.count >= _FEWEST_ROWS:
        for name in names:
            check = check_class(name, RowsCheck)()
            if found := check.examine(rows):
                judged.append(judge(check, found, level, rows.count))
    return judged
