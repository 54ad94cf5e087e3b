"""Rows from a reference sampler. Both samples go through the same functions."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rngaudit.checks._base import Outcome
from rngaudit.checks.samples._pairs import Pairs, rank_codes
from rngaudit.core._phrases import counted
from rngaudit.distributions._float_formats import FLOAT64, coarser
from rngaudit.distributions._reference_law import (
    Reference,
    common_format,
    require_finite,
    rounding_error,
)
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._target import Target
from rngaudit.validation._drawing import Draws
from rngaudit.validation.vectors._base import Vectors, VectorTarget, View
from rngaudit.validation.vectors._layout import Layout, as_rows

_PICKED = 2000


class VectorReference(VectorTarget):
    def __init__(self, name: str, draws: Draws) -> None:
        self.name, self._made_in = name, draws.made_in
        self._draws = as_rows(draws.values)[0]
        self.dimension = self._draws.shape[1]
        require_finite(self._draws)

    def meet(self, vectors: Vectors) -> None:
        super().meet(vectors)
        ours, theirs, stated = vectors.rows, self._draws, vectors.options.stated
        if ours.dtype.kind != "f":
            return
        stated = replace(stated, made_in=coarser(stated.made_in, self._made_in))
        common = common_format(ours, theirs, stated)
        if common is not FLOAT64:
            ours, theirs = (
                np.where(np.isinf(part), part, common.nearest(part)).astype(np.float32)
                for part in (ours, theirs)
            )
        low, middle, high = np.quantile(theirs[:_PICKED], [0.1, 0.5, 0.9], axis=0, method="lower")
        errors = rounding_error(common) * np.maximum(np.abs(middle), np.max(high - low))
        level = [np.ptp(part, axis=0) for part in (ours, theirs)]
        constant = (np.fmin(*level) <= 2 * errors) & ((np.fmax(*level) > 0) | (ours[0] != middle))
        constant &= (level[1] <= 2 * errors) | (np.abs(ours[0] - middle) <= errors)
        if constant.any():
            ours, theirs = (
                np.where(constant & (np.abs(part - middle) <= errors), middle, part)
                for part in (ours, theirs)
            )
            vectors.notes.append(
                f"In {counted(int(constant.sum()), 'coordinate')} that rounding alone keeps from "
                f"being constant, such as {vectors.layout.name(int(constant.argmax()))}, "
                "differences of that size were ignored."
            )
        vectors.rows, self._draws = ours, theirs

    def coordinate(self, column: int, layout: Layout) -> Target:
        return Reference(self.name, np.ascontiguousarray(self._draws[:, column]), self._made_in)

    def pairs(self, vectors: Vectors) -> Outcome | None:
        pooled = (np.append(vectors.rows[:, i], self._draws[:, i]) for i in vectors.chosen)
        codes = np.array([rank_codes(column, vectors.options.noise) for column in pooled])
        return Pairs().against_reference(codes, len(vectors.rows), vectors.pair)

    def sums(self, vectors: Vectors) -> Iterator[View]:
        if self.dimension < 2:
            return
        # Scales come from the pooled rows, which keeps the two samples exchangeable.
        both, size = np.concatenate([vectors.rows, self._draws]), len(vectors.rows)
        picked = both[vectors.options.noise.integers(len(both), size=_PICKED)]
        low, middle, high = np.quantile(picked, [0.1, 0.5, 0.9], axis=0, method="lower") * 1.0
        scaled = both - middle.astype(float)
        scaled /= np.where(high > low, high - low, 1.0)
        sums: dict[str, Values] = {
            "scaled sum": scaled.sum(axis=1),
            "alternating sum": scaled[:, ::2].sum(axis=1) - scaled[:, 1::2].sum(axis=1),
            "scaled distance from the middle": np.sqrt(np.einsum("ij,ij->i", scaled, scaled)),
        }
        for name, values in sums.items():
            values = values.round(10)  # where the sum is constant, only rounding error is left
            yield View(name, values[:size], Reference(self.name, values[size:]))
