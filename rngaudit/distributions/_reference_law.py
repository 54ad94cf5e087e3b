"""A target that is known only by samples from it."""

from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._rounding import Printed, Rounding, Values
from rngaudit.distributions._target import Bound, Law, Target, as_numbers

_PROBED = 1000
_NEAR_STEPS, _FAR_STEPS = 4, 1024


class ReferenceLaw(Law):
    """The empirical law of the reference. It is noisy, so two-sample checks must judge it."""

    def __init__(self, draws: Values, labels: list[Any] | None = None) -> None:
        self.draws = draws
        self.ordered = np.sort(draws)
        self.exact_integers = draws.dtype.kind != "f"
        self._labels = labels

    def counts(self, values: Values) -> tuple[Values, Values]:
        """How many of the reference's draws are below each value, and how many at most it."""
        return self.ordered.searchsorted(values), self.ordered.searchsorted(values, "right")

    def cells(self, values: Values) -> tuple[Floats, Floats]:
        below, through = self.counts(values)
        return below / len(self.draws), through / len(self.draws)

    def show(self, value: Any) -> str:
        return super().show(value) if self._labels is None else f"{self._labels[value]!r:.60}"


class Reference(Target):
    def __init__(self, name: str, draws: Values) -> None:
        self.name = name
        self._draws = draws

    def bind(self, raw: Values, printed: Printed | None) -> Bound:
        if isinstance(self._draws[0], str) and isinstance(raw[0], str):
            both = np.concatenate([raw.astype(str), self._draws.astype(str)])
            labels, codes = np.unique(both, return_inverse=True)
            law = ReferenceLaw(codes[len(raw) :], labels.tolist())
            return Bound(law, codes[: len(raw)], np.zeros(len(raw), bool))
        values, draws = as_numbers(raw), as_numbers(self._draws)
        if not np.isfinite(draws).all():
            raise InputError("The reference is invalid: it holds NaN or infinity. Mend it first.")
        impossible = ~np.isfinite(values)
        values, draws = _on_one_grid(np.where(impossible, 0, values), draws, printed)
        return Bound(ReferenceLaw(draws), values, impossible)


def _on_one_grid(values: Values, draws: Values, printed: Printed | None) -> tuple[Values, Values]:
    """Both samples, rounded to the coarser of their two precisions."""
    if _are_whole(values) and _are_whole(draws):
        wide = np.uint64 in (values.dtype, draws.dtype) and min(values.min(), draws.min()) >= 0
        kind = np.uint64 if wide else np.int64
        return values.astype(kind), draws.astype(kind)
    if values.dtype.kind != "f":
        return values.astype(float), np.rint(draws).astype(float)
    dtypes = [Rounding.of(part).dtype for part in (values, draws) if part.dtype.kind == "f"]
    coarser = min(dtypes, key=lambda dtype: dtype.itemsize)
    largest = np.finfo(coarser).max
    both = np.concatenate([values, draws]).astype(coarser).clip(-largest, largest).astype(float)
    if printed is not None:
        step = np.maximum(printed.step(both), np.spacing(np.abs(both)))
        both = np.rint(both / step) * step
    if len(np.unique(values[:_PROBED])) < len(values[:_PROBED]):
        both = _near_twins_merged(both, coarser)
    return both[: len(values)], both[len(values) :]


def _near_twins_merged(pooled: Floats, dtype: np.dtype[Any]) -> Floats:
    """3 * 0.1 and 3 / 10 are one outcome, provided that all others lie far apart."""
    distinct = np.unique(pooled)
    steps = np.diff(distinct) / np.spacing(np.abs(distinct[1:]).astype(dtype))
    apart = steps > _FAR_STEPS
    if apart.all() or not apart.any() or (steps[~apart] > _NEAR_STEPS).any():
        return pooled
    lowest = distinct[np.append(True, apart)]
    return lowest[lowest.searchsorted(pooled, "right") - 1]


def _are_whole(values: Values) -> bool:
    if values.dtype.kind != "f":
        return True
    exact = 2.0 ** np.finfo(values.dtype).nmant
    return all(
        (part % 1 == 0).all() and np.abs(part).max() < exact for part in (values[:9], values)
    )
