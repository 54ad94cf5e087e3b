"""A table of outcomes and their probabilities. Outcomes may be numbers, text or other keys."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._rounding import Rounding, Stated, Values
from rngaudit.distributions._target import Bound, Law, Target, as_numbers

_SUM_TOLERANCE = 1e-6


class TableLaw(Law):
    """Values are the positions of outcomes in the table."""

    exact_integers = True

    def __init__(self, outcomes: list[Any], chances: Floats, numeric: bool) -> None:
        self._outcomes = outcomes
        self._numeric = numeric
        self.chances = chances
        whole = numeric and all(item % 1 == 0 and abs(item) < 2**63 for item in outcomes)
        self.integers = np.array([int(item) for item in outcomes], np.int64) if whole else None
        self._sums = np.append(0.0, np.minimum(np.cumsum(chances), 1.0))

    def cells(self, values: Values) -> tuple[Floats, Floats]:
        return self._sums[values], self._sums[values + 1]

    def is_end(self, value: Any) -> bool:
        return value in (0, len(self._outcomes) - 1)

    def number(self, values: Values) -> Floats:
        return np.array(self._outcomes, dtype=float)[values] if self._numeric else values * 1.0

    def show(self, value: Any) -> str:
        return f"{self._outcomes[value]!r:.60}"


class Table(Target):
    def __init__(self, outcomes: Sequence[Any], chances: Any) -> None:
        chances = _checked_chances(chances, len(outcomes))
        outcomes = [item.item() if isinstance(item, np.generic) else item for item in outcomes]
        merged: dict[Any, float] = {}
        try:
            for outcome, chance in zip(outcomes, chances.tolist(), strict=True):
                if chance:
                    merged[outcome] = merged.get(outcome, 0.0) + chance
        except TypeError as error:
            raise InputError(f"The table's outcomes are invalid: {error}. Use tuples.") from None
        if any(isinstance(key, float) and math.isnan(key) for key in merged):
            raise InputError("The table's outcomes are invalid: one is NaN. Leave it out.")
        self._numeric = all(isinstance(key, Real) and math.isfinite(key) for key in merged)
        self._outcomes = sorted(merged) if self._numeric else list(merged)
        self._chances = np.array([merged[outcome] for outcome in self._outcomes])
        self.name = f"a table of {len(outcomes):,} outcomes"

    def __repr__(self) -> str:
        return self.name

    def takes_keys(self, values: Values) -> bool:
        """Whether each draw is one outcome, although it is a row or a complex number."""
        kind = tuple if values.ndim == 2 else complex
        return values.ndim <= 2 and any(isinstance(outcome, kind) for outcome in self._outcomes)

    def bind(self, raw: Values, stated: Stated) -> Bound:
        if self._numeric:
            return self._bind_numbers(as_numbers(raw), stated)
        places = {outcome: place for place, outcome in enumerate(self._outcomes)}
        if raw.dtype.kind == "U":  # numpy turns a mixture of text and numbers into text
            places = {str(outcome): place for outcome, place in places.items()} | places
        items = map(tuple, raw.tolist()) if raw.ndim > 1 else raw.tolist()
        try:
            codes = np.array([places.get(item, -1) for item in items])
        except TypeError as error:
            raise InputError(f"The samples have the wrong type for a table: {error}.") from None
        if raw.dtype.kind in "biuf" and all(isinstance(key, str) for key in self._outcomes):
            raise InputError(
                "The samples have the wrong type: they are numbers, and the table's outcomes are "
                "text. Return the outcomes themselves."
            )
        if raw.ndim == 1 and (codes < 0).all():
            self._require_known_type(raw[:1].tolist()[0])
        return Bound(TableLaw(self._outcomes, self._chances, False), codes, codes < 0)

    def quantiles(self, chances: Floats) -> Values:
        places = np.cumsum(self._chances)[:-1].searchsorted(chances, "right")
        return np.array(self._outcomes)[places]

    def _require_known_type(self, item: Any) -> None:
        kinds = tuple(Real if isinstance(key, Real) else type(key) for key in self._outcomes)
        if not isinstance(item, kinds):
            raise InputError(
                f"The samples have the wrong type: {item!r:.60} is {type(item).__name__}, and no "
                "outcome of the table is. Return the outcomes themselves."
            )

    def _bind_numbers(self, values: Values, stated: Stated) -> Bound:
        """Each sample goes to the nearest outcome, which must be within rounding of it."""
        rounding, printed = Rounding.of(values, stated), stated.printed
        listed = as_numbers(np.array(self._outcomes, dtype=object))
        if not rounding.whole:
            listed, values = rounding.format.nearest(listed), values.astype(float)
        grid, first, place = np.unique(listed, return_index=True, return_inverse=True)
        upper = np.minimum(np.searchsorted(grid, values), len(grid) - 1)
        if rounding.whole:
            codes, impossible = upper, grid[upper] != values
        else:
            lower = np.maximum(upper - 1, 0)
            codes = np.where(values - grid[lower] < grid[upper] - values, lower, upper)
            tolerance = 4 * rounding.format.spacing(grid)
            tolerance += np.spacing(np.abs(grid).max()) + (printed.step(grid) / 2 if printed else 0)
            impossible = ~(np.abs(values - grid[codes]) <= tolerance[codes])
        outcomes = [self._outcomes[index] for index in first]
        chances = np.bincount(place, self._chances).astype(float)
        return Bound(TableLaw(outcomes, chances, True), codes, impossible)


def weighted_table(weights: Any) -> Table:
    """The outcomes are the keys of a mapping or a Series, and otherwise 0, 1, ..."""

    def invalid(fault: str) -> InputError:
        return InputError(
            f"The weights are invalid: {fault}. Give a list of numbers, none below 0."
        )

    outcomes = list(weights.keys()) if hasattr(weights, "keys") else None
    try:
        numbers = np.array(weights if outcomes is None else [weights[k] for k in outcomes], float)
    except (TypeError, ValueError, OverflowError):
        raise invalid("they are not all numbers") from None
    if numbers.ndim != 1 or not numbers.size:
        raise invalid(f"their shape is {numbers.shape}")
    if not (usable := (numbers >= 0) & np.isfinite(numbers)).all():
        raise invalid(f"weight {usable.argmin():,} is {numbers[~usable][0]}")
    if not numbers.any():
        raise invalid("all are 0")
    numbers /= numbers.max()  # their sum may overflow
    return Table(outcomes or range(len(numbers)), numbers / numbers.sum())


def _checked_chances(given: Any, count: int) -> Floats:
    def invalid(fault: str) -> InputError:
        return InputError(
            f"The target's table of probabilities is invalid: {fault}. "
            "Give one probability for each outcome, with a sum of 1. "
            "For weights, give rngaudit.targets.weights(w)."
        )

    try:
        chances = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise invalid("they are not all numbers") from None
    if chances.shape != (count,) or not count:
        raise invalid(f"it has {count:,} outcomes and {chances.size:,} probabilities")
    if not (chances >= 0).all():
        raise invalid(f"one of them is {chances[~(chances >= 0)][0]}")
    if not abs(chances.sum() - 1) <= _SUM_TOLERANCE:
        raise invalid(f"they sum to {chances.sum():.8g}")
    return chances / chances.sum()
