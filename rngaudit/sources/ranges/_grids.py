"""The grid (x + offset) / scale on which floats in [0, 1] lie, to within their rounding."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rngaudit.core._stream import Floats

EXACT_DECIMALS = 15  # a double holds any decimal with so many digits

# Divisors that libraries use. With few digits to spare, only a known one can be recognised.
COMMON_SCALES = sorted(
    {2**bits + step for bits in range(1, 49) for step in (-1, 0, 1)} - {1}
    | {2147483563, 4294967087, 4294967088}
)
_EVIDENCE = 40  # a grid is accepted when chance would fit it once in e**40
_EVIDENCE_IN_FEW = 14  # or sooner in a few values, which a check might else fail for lying on it
_FEW = 400
_LARGEST_TRANSFORM = 2**22
_MISFITS = 0.002  # the share of values that may lie off the grid, such as edited ones
_FIRST_LOOK = 200
_MOST_STEPS_IN_A_GAP = 2**18


@dataclass(frozen=True)
class Grid:
    scale: float  # not whole when the source multiplies by a short constant, such as 4.656613e-10
    offset: float = 0.0
    truncated: bool = False  # whether printing cut the digits off instead of rounding them


@dataclass(frozen=True)
class Rounded:
    """Distinct floats in increasing order, and how far rounding may have moved each."""

    values: Floats
    last_digit: Floats  # the unit of the last printed digit
    float_error: Floats
    quantum: float  # the unit of the last digit where the printing is coarsest
    count: int  # of the values with their repeats

    def thinned(self, count: int) -> "Rounded":
        every = slice(None, None, len(self.values) // count + 1)
        return Rounded(
            self.values[every],
            self.last_digit[every],
            self.float_error[every],
            self.quantum,
            self.count,
        )


def most_decimals(values: Floats) -> int:
    """The decimals that give the largest value all the digits that a double holds."""
    return EXACT_DECIMALS - math.ceil(math.log10(max(float(np.abs(values).max()), 1e-200)))


def decimals_shown(values: Floats) -> Floats:
    """The fewest decimals that spell each value; one more than ``most_decimals`` if none do."""
    most = most_decimals(values)
    shown = np.full(len(values), most + 1.0)
    for decimals in range(most, most - EXACT_DECIMALS - 1, -1):
        # Arithmetic such as k * 0.001 misses the decimal by a rounding error or two.
        inexact = decimals <= most - 3 or not 0 <= decimals <= 22
        slack = 4 * np.spacing(np.abs(values)) if inexact else 0
        scaled = np.rint(values * 10.0**decimals)
        shown[np.abs(scaled / 10.0**decimals - values) <= slack] = decimals
    return shown


def were_float32(values: Floats, last_digit: Floats) -> bool:
    """Whether each value is a float32, printed with enough digits for that to be no accident."""
    with np.errstate(over="ignore", invalid="ignore"):
        nearest = values.astype(np.float32)
        reach = last_digit + 4 * np.spacing(np.abs(values))
        chances = np.minimum(1, 2 * reach / np.spacing(np.abs(nearest)))
        fits = (np.abs(values - nearest) <= reach).all()
    return bool(fits and -np.log(chances).sum() > _EVIDENCE)


def find_grid(rounded: Rounded) -> Grid | None:
    """The coarsest grid that the digits pin down, if there is one."""
    few = rounded.thinned(_FIRST_LOOK)
    for grid in _candidates(rounded):
        if _misfits(few, grid)[0] <= 3 and _is_evident(rounded, grid):
            return grid
    return None


def hidden_scale(values: Floats, cells: int) -> int | None:
    """A common grid that is finer than the ``cells`` of the printing, yet shows through them.

    2**24 values printed to 7 decimals put one value in some cells and two in others. That leaves
    a wave at the grid's frequency, whose mean over uniform values would be near 0.
    """
    for scale in COMMON_SCALES:
        if cells <= scale < 100 * cells and _is_near_common_width(scale):
            wave = np.exp(2j * np.pi * np.mod(values * scale, 1)).mean()
            if len(values) * abs(wave) ** 2 > 12:
                return scale
    return None


def _is_near_common_width(scale: int) -> bool:
    return any(abs(scale / 2**bits - 1) < 1e-4 for bits in (15, 16, 23, 24, 30, 31, 32, 48))


def _candidates(rounded: Rounded) -> Iterator[Grid]:
    measured = _measured_scale(rounded)
    resolved = rounded.quantum + 2 * float(rounded.float_error.max())
    proposed = {round(measured or 2), *_counted_scales(rounded), *_ringing(rounded, resolved)}
    scales = sorted({*COMMON_SCALES, *proposed})
    for scale in scales:
        if scale >= 2 and scale * resolved < 1:
            for truncated in (False, True):
                yield Grid(scale, 0.0, truncated)
                yield Grid(scale, 0.5, truncated)
    if measured and measured > 2**16:
        for offset in (0.0, 0.5):
            yield _refined(Grid(measured, offset), rounded.values)


def _misfits(rounded: Rounded, grid: Grid) -> tuple[int, Floats]:
    """How many values miss the grid, and for each the chance that it would fit by luck."""
    centres = rounded.values + grid.truncated * rounded.last_digit / 2
    steps = centres * grid.scale - grid.offset
    slack = 1.001 if grid.scale == round(grid.scale) else 1.5
    reach = (slack * rounded.last_digit / 2 + rounded.float_error) * grid.scale
    return int(np.count_nonzero(np.abs(steps - np.rint(steps)) > reach)), np.minimum(1, 2 * reach)


def _is_evident(rounded: Rounded, grid: Grid) -> bool:
    misfits, chances = _misfits(rounded, grid)
    # Each value must name its point of the grid, or the fit says nothing of the next value.
    needed = _EVIDENCE_IN_FEW if len(chances) <= _FEW else _EVIDENCE
    telling = -np.log(chances).sum() > needed + 50 * misfits
    if not (telling or misfits) and grid.scale in _counted_scales(rounded):
        centres = rounded.values + grid.truncated * rounded.last_digit / 2
        telling = np.diff(np.rint(centres * grid.scale - grid.offset)).all()
    return bool(telling and misfits <= _MISFITS * len(chances))


def _counted_scales(rounded: Rounded) -> range:
    """Where values come up often, their number is that of the grid, give or take its ends."""
    distinct = len(rounded.values)
    skips_a_digit = np.diff(rounded.values).max() > 1.5 * rounded.quantum
    telling = skips_a_digit and rounded.count >= 4 * distinct
    return range(distinct - 1, distinct + 4) if telling else range(0)


def _ringing(rounded: Rounded, resolved: float) -> list[int]:
    """The strongest frequency, which finds a grid that is only just coarser than the rounding."""
    if resolved * _LARGEST_TRANSFORM < 2:
        return []
    size = 2 ** math.ceil(math.log2(2 / resolved))
    counts = np.bincount(np.rint(rounded.values * size).astype(np.intp) % size, minlength=size)
    strengths = np.abs(np.fft.rfft(counts))[2 : int(1 / resolved)]
    strongest = np.flatnonzero(strengths >= 0.8 * strengths.max(initial=0))[:8]
    return (2 + strongest).tolist()


def _measured_scale(rounded: Rounded) -> float | None:
    """1 / step, for the largest step that divides all the gaps between values.

    The smallest gap holds some whole number of steps. Each guess at that number is tried on ever
    longer gaps, which either refute it or sharpen the step.
    """
    values = rounded.values
    error = rounded.quantum + 2 * float(rounded.float_error.max())
    gaps = np.unique(np.concatenate([np.diff(values), values - values[0]]))
    gaps = gaps[gaps > 4 * error]
    if len(gaps) < 3:
        return None
    counts = np.arange(1.0, min(_MOST_STEPS_IN_A_GAP, gaps[0] / (4 * error)) + 1)
    steps = gaps[0] / counts
    ladder = np.searchsorted(gaps, np.geomspace(gaps[0], gaps[-1], 200))
    for gap in gaps[np.union1d(np.arange(16), ladder).clip(max=len(gaps) - 1)]:
        longer = np.maximum(1, np.rint(gap / steps))
        fits = np.abs(gap - longer * steps) <= error * (1 + longer / counts)
        counts = longer[fits]
        steps = gap / counts
    return float(1 / steps[0]) if len(steps) else None


def _refined(grid: Grid, values: Floats) -> Grid:
    """The scale by least squares."""
    points = np.rint(values * grid.scale - grid.offset) + grid.offset
    excess = np.sum(points * (values * grid.scale - points)) / np.sum(points * points)
    return replace(grid, scale=float(grid.scale * (1 - excess)))
