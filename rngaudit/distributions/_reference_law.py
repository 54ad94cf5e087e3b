"""A target that is known only by samples from it."""

from dataclasses import replace
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._float_formats import FLOAT64, FloatFormat, coarser
from rngaudit.distributions._rounding import Rounding, Stated, Values
from rngaudit.distributions._target import Bound, Law, Target, as_numbers

_PROBED = 1000
_NEAR_STEPS = 256
_MOST_ERROR = 4e-6
_FAR = 16  # times the rounding error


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
    def __init__(self, name: str, draws: Values, made_in: FloatFormat | None = None) -> None:
        self.name = name
        self._draws, self._made_in = draws, made_in

    def bind(self, raw: Values, stated: Stated) -> Bound:
        if isinstance(self._draws[0], str) and isinstance(raw[0], str):
            both = np.concatenate([raw.astype(str), self._draws.astype(str)])
            labels, codes = np.unique(both, return_inverse=True)
            law = ReferenceLaw(codes[len(raw) :], labels.tolist())
            return Bound(law, codes[: len(raw)], np.zeros(len(raw), bool))
        values, draws = as_numbers(raw), as_numbers(self._draws)
        require_finite(draws)
        impossible = ~np.isfinite(values)
        stated = replace(stated, made_in=coarser(stated.made_in, self._made_in))
        values, draws = _on_one_grid(np.where(impossible, 0, values), draws, stated)
        return Bound(ReferenceLaw(draws), values, impossible)


def require_finite(draws: Values) -> None:
    if not np.isfinite(draws).all():
        raise InputError("The reference is invalid: it holds NaN or infinity. Mend it first.")


def common_format(values: Values, draws: Values, stated: Stated) -> FloatFormat:
    return coarser(*(Rounding.of(part, stated).format for part in (values, draws))) or FLOAT64


def _on_one_grid(values: Values, draws: Values, stated: Stated) -> tuple[Values, Values]:
    """Both samples, rounded to the coarser of their two precisions."""
    if _are_whole(values) and _are_whole(draws):
        wide = np.uint64 in (values.dtype, draws.dtype) and min(values.min(), draws.min()) >= 0
        kind = np.uint64 if wide else np.int64
        return values.astype(kind), draws.astype(kind)
    if values.dtype.kind != "f":
        return values.astype(float), np.rint(draws).astype(float)
    common = common_format(values, draws, stated)
    both = np.concatenate([values, draws], dtype=float)
    if common is not FLOAT64:
        both = common.nearest(both)
    if stated.printed is not None:
        step = np.maximum(stated.printed.step(both), np.spacing(np.abs(both)))
        both = np.rint(both / step) * step
    if len(np.unique(values[:_PROBED])) < len(values[:_PROBED]):
        both = _near_twins_merged(both, common)
    return both[: len(values)], both[len(values) :]


def rounding_error(common: FloatFormat) -> float:
    """How far, relatively, a chain of operations may carry a result from its exact value."""
    return min(_NEAR_STEPS * common.eps, max(_MOST_ERROR, 2 * common.eps))


def _near_twins_merged(pooled: Floats, common: FloatFormat) -> Floats:
    """3 * 0.1 and 3 / 10 are one outcome, provided that all others lie far apart.

    So are the values of a constant that was computed with rounding error.
    """
    distinct = np.unique(pooled)
    error = rounding_error(common) * np.abs(distinct)
    apart = np.diff(distinct) > _FAR * error[1:]
    first, last = np.append(True, apart), np.append(apart, True)
    if apart.all() or (distinct[last] - distinct[first] > error[last]).any():
        return pooled
    middles = distinct[(np.flatnonzero(first) + np.flatnonzero(last)) // 2]
    return middles[distinct[first].searchsorted(pooled, "right") - 1]


def _are_whole(values: Values) -> bool:
    if values.dtype.kind != "f":
        return True
    exact = 2.0 ** np.finfo(values.dtype).nmant
    return all(
        (part % 1 == 0).all() and np.abs(part).max() < exact for part in (values[:9], values)
    )
