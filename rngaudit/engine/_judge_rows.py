"""Runs the checks of shuffles and subsets on a table of rows."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from rngaudit.checks._registry import check_class
from rngaudit.checks.rows._base import Items, Rows, RowsCheck
from rngaudit.checks.rows._whole_rows import ImpossibleRows
from rngaudit.core._errors import InputError
from rngaudit.engine._battery import Battery
from rngaudit.engine._judge import Judged, judge
from rngaudit.engine._runner import Run, read_on
from rngaudit.engine._tape import Tape
from rngaudit.sources.ranges._rows import RowStream

_OF_BOTH = ("whole-rows", "successive-rows")
_OF_ONE_ORDER = ("inversions", "parity", "fixed-points", "successions", "cycles")
OF_ORDERS = ("item-by-position", "neighbours", *_OF_ONE_ORDER, *_OF_BOTH)
OF_SUBSETS = ("item-inclusion", "pair-inclusion", "spread", *_OF_BOTH)
_FEWEST_ROWS = 2
_MOST_VALUES = 2**24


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


def run_rows(
    stream: RowStream,
    battery: Battery,
    *,
    alpha: float,
    max_words: int | None = None,
    min_words: int = 0,
    **unused: Any,
) -> Run:
    """What stands in for ``battery`` where the input is a table of shuffles or subsets."""
    tape = Tape(stream, min(_MOST_VALUES, max_words or _MOST_VALUES))
    values = np.concatenate([tape.opening.values[:0], *_blocks(tape)])
    rows = values[: len(values) - len(values) % stream.width].reshape(-1, stream.width)
    if len(rows) < _FEWEST_ROWS:
        raise InputError(
            "The checks of rows need two at least. Give more, or a larger --max-bytes."
        )
    notes = [f"The checks of rows ran in place of the battery {battery.name!r}."]
    if len(values) == _MOST_VALUES:
        notes.append(f"They took the first {len(rows):,} rows.")
    return Run(
        judged=judge_rows(rows, stream.modulus, alpha, show=stream.symbols.show, first=1),
        words=rows.size,
        bits=tape.origin.bits,
        sample=[],
        notes=notes,
        history=None,
        interrupted=False,
        partial=False,
        arrived=read_on(tape, stream, min_words),
    )


def _blocks(tape: Tape) -> Iterator[Items]:
    while len(block := tape.take(tape.limit)):
        yield block.values
