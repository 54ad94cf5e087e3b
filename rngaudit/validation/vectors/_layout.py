"""Draws of any shape as rows of real numbers, whose columns keep the names that users know."""

import math
from dataclasses import dataclass

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._target import as_numbers


@dataclass(frozen=True)
class Layout:
    shape: tuple[int, ...]  # of one draw
    is_complex: bool = False

    @property
    def width(self) -> int:
        return math.prod(self.shape) * (1 + self.is_complex)

    def index(self, column: int) -> tuple[int, ...]:
        return tuple(map(int, np.unravel_index(column >> self.is_complex, self.shape)))

    def label(self, column: int) -> str:
        index = self.index(column)
        place = str(index[0] if len(index) == 1 else index) if index else ""
        return f"{('Re', 'Im')[column % 2]} {place}".strip() if self.is_complex else place or "0"

    def name(self, column: int) -> str:
        if not self.is_complex:
            return f"coordinate {self.label(column)}"
        part = f"the {('real', 'imaginary')[column % 2]} part"
        return f"{part} of {Layout(self.shape).name(column // 2)}" if self.shape else part

    def pair(self, first: int, second: int) -> str:
        if self.is_complex:
            return f"{self.name(first)} and {self.name(second)}"
        return f"coordinates {self.label(first)} and {self.label(second)}"

    def wrong_shape(self, wanted: str) -> InputError:
        kind = "is complex and " if self.is_complex else ""
        return InputError(
            f"The samples have the wrong shape: each draw {kind}has shape {self.shape}, "
            f"where the target gives {wanted}. Reshape them, or give a target that fits."
        )


def as_rows(values: Values) -> tuple[Values, Layout]:
    layout = Layout(values.shape[1:], values.dtype.kind == "c")
    if not layout.width:
        raise layout.wrong_shape("numbers")
    if layout.is_complex:
        values = np.ascontiguousarray(values).reshape(len(values), -1).view(values.real.dtype)
    return as_numbers(values).reshape(len(values), layout.width), layout
