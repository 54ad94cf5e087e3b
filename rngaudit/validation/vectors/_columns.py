"""Independent coordinates, each with a target of its own or all with the same."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from rngaudit.checks._base import Outcome
from rngaudit.checks.samples._pairs import Pairs, rank_codes
from rngaudit.core._errors import InputError
from rngaudit.distributions._target import Mask, Target
from rngaudit.validation.vectors._base import Vectors, VectorTarget, View
from rngaudit.validation.vectors._layout import Layout

_MOST_POOLED = 2**21


class Columns(VectorTarget):
    """``member`` gives the target at each index of ``shape``, which is broadcast over a draw."""

    def __init__(
        self, name: str, shape: tuple[int, ...], member: Callable[[tuple[int, ...]], Target]
    ) -> None:
        self.name, self._shape, self._member = name, shape, cache(member)

    def meet(self, vectors: Vectors) -> None:
        layout = vectors.layout
        sizes = zip(self._shape[::-1], layout.shape[::-1], strict=False)
        if len(self._shape) > len(layout.shape) or any(a not in (1, b) for a, b in sizes):
            raise layout.wrong_shape(f"several distributions, in an array of shape {self._shape}")
        if layout.is_complex and not vectors.rows[:, 1::2].any():
            raise InputError(
                "The samples have the wrong type: they are complex with no imaginary part, where "
                "the target needs real numbers. Return their real parts."
            )
        parts = "real and imaginary parts" if layout.is_complex else "coordinates"
        if layout.is_complex or not self._shape:
            vectors.notes.append(
                f"The {layout.width:,} {parts} of each draw were taken to be independent, "
                "each following the target."
            )

    def impossible(self, vectors: Vectors) -> Mask:
        """Each coordinate's own target knows, and it may allow an overflow."""
        return np.zeros(len(vectors.rows), bool)

    def coordinate(self, column: int, layout: Layout) -> Target:
        index = layout.index(column)[len(layout.shape) - len(self._shape) :]
        return self._member(tuple(i % size for i, size in zip(index, self._shape, strict=True)))

    def pairs(self, vectors: Vectors) -> Outcome | None:
        noise = vectors.options.noise
        codes = [
            rank_codes(np.ascontiguousarray(column), noise) for column in vectors.chosen_rows.T
        ]
        return Pairs().of_independent(np.array(codes), vectors.pair)

    def sums(self, vectors: Vectors) -> Iterator[View]:
        """A fault that all the coordinates share shows best when they are pooled."""
        if not self._shape:
            values = vectors.rows.ravel()[:_MOST_POOLED]
            starts = np.zeros(1, int) if vectors.starts is None else vectors.starts
            starts = starts * vectors.layout.width
            name, stated = "all coordinates in turn", vectors.options.stated
            yield View(name, values, self._member(()), stated, starts[starts < len(values)])
