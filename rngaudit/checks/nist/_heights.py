"""Counting the low heights of a sequence's Fourier transform: exactly, in single precision.

A length of a times b is transformed as a grid, by columns and then by rows, which fits the cache
and the vector units. The few heights that rounding leaves in doubt are summed again in double.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from rngaudit.checks.nist._rows import Rows
from rngaudit.core._kernel import kernel

# Over ten times the usual error of a height, as a share of sqrt(n), and what the highest one adds.
_ROUNDING, _LEAKAGE = 3e-6, 3e-7
_MOST_DOUBTS = 256  # more than these cost more than a whole transform in double precision
_BYTE_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)).reshape(256, 8)


@kernel
def _write_signs(row: Rows, signs: NDArray[np.float32]) -> None:
    masks = np.uint64(1) << np.arange(63, -1, -1).astype(np.uint64)
    for index in range(len(signs)):
        word, target = row[index], signs[index]
        for bit in range(len(target)):
            target[bit] = np.float32(1) if word & masks[bit] else np.float32(-1)


@kernel
def _write_squares(parts: NDArray[np.float32], squares: NDArray[np.float32]) -> None:
    for index in range(len(squares)):
        real, imaginary = parts[2 * index], parts[2 * index + 1]
        squares[index] = real * real + imaginary * imaginary


@kernel
def _sum_phases(row: Rows, by_byte: NDArray[np.complex128], by_word: complex) -> complex:
    total = 0j
    for index in range(len(row) - 1, -1, -1):
        phases = 0j
        for byte in range(8):
            phases += by_byte[row[index] >> np.uint64(56 - 8 * byte) & np.uint64(255), byte]
        total = total * by_word + phases
    return total


def grid_shape(n: int) -> tuple[int, int]:
    """The two factors of ``n`` that are nearest each other, the smaller first."""
    a = next(a for a in range(math.isqrt(n), 0, -1) if n % a == 0)
    return a, n // a


class Spectrum:
    """The first n // 2 heights of sequences of n bits, taken as -1 and 1."""

    def __init__(self, n: int) -> None:
        self._n = n
        self._a, self._b = a, b = grid_shape(n)
        self._signs = np.empty((-(-n // 64), 64), np.float32)
        self._squares = np.empty((a // 2 + 1) * b, np.float32)
        lines = np.arange(a // 2 + 1)[:, None, None]
        coarse = self._phases(lines * np.arange(0, b, 32)[:, None]).astype(np.complex64)
        fine = self._phases(lines * np.arange(32)).astype(np.complex64)
        self._twiddles = (coarse * fine).reshape(len(lines), -1)[:, :b]
        self._surplus = self._unwanted_cells()

    def _phases(self, steps: Any) -> NDArray[np.complex128]:
        return np.exp(-2j * np.pi * (steps % self._n / self._n))

    def _unwanted_cells(self) -> NDArray[np.int64]:
        """Cell (i, j) has frequency i + a j, and stands for its mirror image too."""
        n, a, b = self._n, self._a, self._b
        symmetric = [0] if a % 2 else [0, a // 2]  # lines that hold their own mirror images
        upper = [np.arange(line, n, a) for line in symmetric]
        frequencies = np.concatenate([[n // 2, n - n // 2], *(k[k >= n // 2] for k in upper)])
        frequencies = frequencies[frequencies % a <= a // 2]
        return frequencies % a * b + frequencies // a

    def _height(self, row: Rows, frequency: int) -> float:
        phases = self._phases(frequency * np.arange(65))
        by_byte = np.einsum("vi,bi->vb", _BYTE_BITS, phases[:64].reshape(8, 8), order="C")
        return abs(2 * _sum_phases(row, by_byte, phases[64]) - (0 if frequency else self._n))

    def count_below(self, row: Rows, limit: float) -> int:
        n, a, b, squares = self._n, self._a, self._b, self._squares
        _write_signs(row, self._signs)
        signs = self._signs.ravel()[:n]
        grid = fft.rfft(signs.reshape(a, b), axis=0)
        grid *= self._twiddles
        _write_squares(fft.fft(grid, overwrite_x=True).view(np.float32).ravel(), squares)
        doubt = _ROUNDING * math.sqrt(n) + _LEAKAGE * math.sqrt(squares.max())
        squares[self._surplus] = np.inf
        below = squares < (limit - doubt) ** 2
        cells = np.flatnonzero((squares < (limit + doubt) ** 2) ^ below).tolist()
        if len(cells) > _MOST_DOUBTS:
            return int(np.count_nonzero(np.abs(fft.rfft(signs.astype(float))[: n // 2]) < limit))
        settled = sum(self._height(row, cell // b + cell % b * a) < limit for cell in cells)
        return int(np.count_nonzero(below)) + settled
