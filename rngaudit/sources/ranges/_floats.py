"""Floats as integers at their real resolution: no source is failed for bits it never had."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._phrases import counted
from rngaudit.core._stream import Floats, word_dtype
from rngaudit.sources._options import Bounds, Options
from rngaudit.sources._reader import SAMPLE, Numbers, Reader
from rngaudit.sources.ranges._float_precision import (
    all_odd,
    exact_bits,
    finest_grid,
    is_underused,
    mantissa_bits,
    printed_decimals,
)
from rngaudit.sources.ranges._grid_ends import grid_ends, unsettled_ends
from rngaudit.sources.ranges._grids import (
    Grid,
    Rounded,
    decimals_shown,
    find_grid,
    hidden_scale,
    most_decimals,
    were_float32,
)
from rngaudit.sources.ranges._integers import refuse_any
from rngaudit.sources.ranges._plausibility import LARGEST_TRANSFORM, hidden_grid, is_cyclic

_UNIT = (0, 1)
_TIE_BREAK = 1e-4  # sends every ...5 up, whichever way the nearest double errs
_FINEST_WITH_ENDS = 2**28  # no run is long enough to see one cell of a finer grid
_LONG_SAMPLE = 2**20
_FEWEST_TO_SHOW_A_GRID = 10  # and on fewer, no rounding can make a check fail


@dataclass(frozen=True)
class FloatCoding:
    """floor(value * scale + shift), modulo the modulus.

    Rounding leaves half a cell at each end of the range. The modulo joins the two halves.
    """

    modulus: int
    scale: float
    shift: float = 0.0
    bounds: Bounds = _UNIT
    slack: float = 0.0  # how far rounding may carry a value past the bounds
    origin: float = 0.0
    dropped_bits: int = 0
    loose_ends: tuple[int, ...] = ()  # words whose share depends on how the ends were rounded

    def words(self, values: Numbers) -> Numbers:
        _require_within(values, self.bounds, self.slack)
        scaled = np.subtract(values, self.origin, dtype=np.float64) if self.origin else values
        scaled = np.multiply(scaled, self.scale, dtype=np.float64)
        if self.shift:
            scaled += self.shift
            np.floor(scaled, out=scaled)
        words = scaled.astype(np.int64)
        cells = self.modulus << self.dropped_bits
        if words.max() >= cells or ((self.shift < 0 or self.slack) and words.min() < 0):
            words %= cells
        if self.dropped_bits:
            words >>= self.dropped_bits
        return words.view(np.uint64).astype(word_dtype(self.modulus), copy=False)


def float_coding(sample: Numbers, reader: Reader, options: Options) -> FloatCoding:
    bounds = options.range or _UNIT
    slack = _rounding_at_ends(sample, bounds)
    _require_within(sample, bounds, slack)
    coding, note, on_grid = _real_coding(sample, bounds)
    coding = replace(coding, bounds=bounds, slack=slack, origin=bounds[0] + coding.origin)
    if not on_grid:
        coding, note = _past_a_hidden_grid(coding, note, sample, reader)
    reader.notes.append(note)
    if coding.modulus > _FINEST_WITH_ENDS:
        coding = replace(coding, loose_ends=())
    return coding if options.bits is None else _leading_bits(coding, options.bits, reader)


def _past_a_hidden_grid(
    coding: FloatCoding, note: str, sample: Numbers, reader: Reader
) -> tuple[FloatCoding, str]:
    """Wider cells, where the last digits are uneven just as a sound grid would leave them."""
    if len(sample) == SAMPLE and coding.modulus <= LARGEST_TRANSFORM:
        longer = reader.peek(_LONG_SAMPLE)
        sample = longer[(longer >= coding.bounds[0]) & (longer <= coding.bounds[1])]
    words = coding.words(sample)
    if len(words) < _FEWEST_TO_SHOW_A_GRID or is_cyclic(words):
        return coding, note
    points = hidden_grid(words, coding.modulus, coding.loose_ends)
    values, counts = np.unique(sample, return_counts=True)
    if (distinct := len(values)) >= 1000 and coding.modulus.bit_count() > 1:
        low, high = coding.bounds
        spikeless = np.repeat(values, np.minimum(counts, 4 * int(np.median(counts))))
        scale = hidden_scale((spikeless.astype(float) - low) / (high - low), coding.modulus)
        points = scale / coding.modulus if scale else points
    if not points:
        return coding, note
    needed = max(max(100, len(words) ** 0.5 / 2) / points, 2)
    decimal = (lead * 10**zeros for zeros in range(9) for lead in (1, 2, 5))
    widths = (2**bits for bits in range(30)) if coding.modulus.bit_count() == 1 else decimal
    joined = next(width for width in widths if width >= needed)
    cells = round(coding.modulus / joined)
    if cells < 8:
        raise InputError(
            f"The {distinct:,} distinct floats in {reader.name} are uneven just as an even grid is "
            "when it is rounded to too few digits, so they show neither a flaw nor that there is "
            "none. Save them with more digits."
        )
    # Half a narrow cell keeps the edges of the wide ones between the values that occur.
    coarse = replace(
        coding,
        modulus=cells,
        scale=coding.scale / joined,
        shift=coding.shift / joined,
        loose_ends=(0, cells - 1),
    )
    return coarse, (
        f"{note} They show a finer grid that this cannot restore, so they were cut shorter, to "
        f"{cells:,} values."
    )


def _rounding_at_ends(sample: Numbers, bounds: Bounds) -> float:
    """An end such as 2*pi is printed as 6.2832, which lies beyond it."""
    if bounds == _UNIT:
        return 0.0
    with np.errstate(invalid="ignore"):
        written = sample.astype(np.float64)
        inside = np.unique(written[(written >= bounds[0]) & (written <= bounds[1])])
    decimals = printed_decimals(inside, decimals_shown(inside)) if len(inside) else 300
    error = 2.0 ** (-10 if sample.itemsize == 2 else -23)
    return max(abs(end - round(end, decimals)) + abs(end) * error for end in bounds)


def _require_within(values: Numbers, bounds: Bounds, slack: float) -> None:
    low, high = bounds
    least, most = np.float64(low - slack), np.float64(high + slack)
    with np.errstate(invalid="ignore"):
        if values.min() >= least and values.max() <= most:
            return
        refuse_any(
            np.isnan(values), values, "stands where a number should be. Correct or remove it."
        )
        refuse_any(
            (values < least) | (values > most),
            values,
            f"is outside [{low}, {high}]. For uniform values on another interval give --range "
            "LO:HI; for any other law use `rngaudit validate FILE --target 'norm()'`.",
        )


def _real_coding(sample: Numbers, bounds: Bounds) -> tuple[FloatCoding, str, bool]:
    """The coding, a note, and whether the source's own grid was found."""
    low, span = bounds[0], bounds[1] - bounds[0]
    written = sample.astype(np.float64)
    uniforms = (written - low) / span
    if uniforms.min() == uniforms.max():
        constant = f"The first {len(sample):,} values are all {sample[0]}."
        return FloatCoding(2**32, 2**32 / span), constant, True
    if len(sample) < _FEWEST_TO_SHOW_A_GRID:
        return FloatCoding(2**32, (2**32 - 1) / span), "So few floats are taken as exact.", True
    precision = mantissa_bits(written, sample.dtype.itemsize)
    bits = exact_bits(uniforms, precision)
    if bits is not None and 2**bits <= finest_grid(precision, bounds):
        exact = Grid(2 ** (bits - 1), 0.5) if all_odd(uniforms, bits) else Grid(2**bits)
        if not is_underused(sample, exact):
            return *_on_grid(exact, uniforms, 0.0, span), True
    distinct = np.unique(written)
    shown = decimals_shown(distinct)
    decimals = printed_decimals(distinct, shown)
    quantum = 0.0 if decimals > most_decimals(distinct) else 10.0**-decimals / span
    sizes = (np.abs(distinct) + abs(low)) / span
    if precision == 53 and were_float32(distinct, 10.0**-shown):
        precision = 24
    # Zeros at the end were printed too, unless each value has just the digits that its type needs.
    last_digit = np.minimum(
        10.0**-shown / span, (quantum or np.inf) + sizes * 2.0 ** (1 - precision)
    )
    rounded = Rounded((distinct - low) / span, last_digit, sizes * 2.0**-52, quantum, len(sample))
    finest, grid = finest_grid(precision, bounds), find_grid(rounded)
    if grid is None or grid.scale > finest or is_underused(sample, grid):
        # It may have been divided in single precision.
        grid = (
            find_grid(replace(rounded, float_error=sizes * 2.0 ** (1 - min(precision, 24)))) or grid
        )
    if grid is not None and grid.scale <= finest:
        return *_on_grid(grid, uniforms, quantum, span), True
    if quantum * finest > 4:
        return *_in_decimals(decimals, written, bounds), False
    return *_in_leading_bits(precision, bounds, quantum), False


def _on_grid(grid: Grid, uniforms: Floats, quantum: float, span: float) -> tuple[FloatCoding, str]:
    nudge = grid.truncated * quantum / 2
    if grid.offset and _is_multiplicative((uniforms + nudge) * 2 * grid.scale, 2 * grid.scale):
        grid = replace(grid, scale=2 * grid.scale, offset=0.0)
    divisor = _whole_divisor(grid.scale)
    # Near 2**53 a double has no room for the half, and exact multiples do not need it.
    shift = 0.0 if divisor > 2**50 else nudge * grid.scale + 0.5 - grid.offset
    first, modulus = 0, divisor
    if not grid.offset:
        first, modulus = grid_ends(np.floor(uniforms * grid.scale + shift), divisor)
    numerator = "(x + 1/2)" if grid.offset else "(x + 1)" if first else "x"
    note = (
        f"The floats are {numerator}/{_spelled(divisor)} for integers x, which were audited: "
        f"{math.log2(modulus):.3g} real bits."
    )
    ends = () if grid.offset else unsettled_ends(modulus, divisor, len(uniforms))
    return FloatCoding(modulus, grid.scale / span, shift - first, loose_ends=ends), note


def _whole_divisor(scale: float) -> int:
    power = 2 ** round(math.log2(scale))
    is_short_constant = scale != round(scale) and abs(scale / power - 1) < 2**-21
    return power if is_short_constant else round(scale)


def _is_multiplicative(numerators: Floats, scale: float) -> bool:
    """Tells the odd states of an LCG such as RANDU from the midpoints (2x + 1) / 2m."""
    states = [round(numerator) for numerator in numerators[:64]]
    modulus = _whole_divisor(scale)
    triples = list(zip(states, states[1:], states[2:], strict=False))
    return len(triples) > 4 and all((y * y - x * z) % modulus == 0 for x, y, z in triples)


def _spelled(divisor: int) -> str:
    bits = round(math.log2(divisor))
    if bits < 17 or abs(divisor - 2**bits) > 1:
        return str(divisor)
    return f"2**{bits}" if divisor == 2**bits else f"(2**{bits} {'+-'[divisor < 2**bits]} 1)"


def _in_decimals(decimals: int, written: Floats, bounds: Bounds) -> tuple[FloatCoding, str]:
    """On every last digit, or on those that are an even step apart, as 0.05, 0.15, ... are."""
    digits = np.rint(written * 10.0**decimals).astype(np.int64)
    step = max(int(np.gcd.reduce(digits - digits[0])), 1)
    low, high = ((end * 10.0**decimals - digits[0] % step) / step for end in bounds)
    if (high - low) < 2:
        step, (low, high) = 1, (end * 10.0**decimals for end in bounds)
    scale, cells = 10.0**decimals / step, max(2, round(high) - round(low))
    offset = (round(low) - low) / scale  # from the lower bound to the nearest point
    shift = 0.5 + (_TIE_BREAK if cells < 10**12 else 0.0)
    first, modulus = grid_ends(np.floor((written - bounds[0] - offset) * scale + shift), cells)
    aligned = all(abs(end - round(end)) < 1e-3 for end in (low, high))
    ends = unsettled_ends(modulus, cells, len(written)) if aligned else (0, modulus - 1)
    coding = FloatCoding(modulus, scale, shift - first, origin=offset, loose_ends=ends)
    printing = f"are {1 / scale:g} apart"
    if step == 1 and decimals > 0:
        printing = f"are printed to {counted(decimals, 'decimal')}"
    return coding, f"The floats {printing}: about {math.log2(cells):.0f} real bits."


def _in_leading_bits(precision: int, bounds: Bounds, quantum: float) -> tuple[FloatCoding, str]:
    """Rounding to nearest even skews the last bits, and stretching to a range skews more."""
    low, high = bounds
    lost = 2 if bounds == _UNIT else 10 + round(math.log2(max(abs(low), abs(high)) / (high - low)))
    # Digits too many to show the floats' rounding, and too few to restore it, skew them as well.
    printed = math.floor(-math.log2(quantum)) - 10 if quantum * 2.0**precision > 0.5 else 32
    bits = min(32, precision - lost, printed)
    if bits < 1:
        raise InputError(
            f"The floats have too few digits to resolve the range {low}:{high}. Save them in a "
            "wider type, or before they are moved to that range."
        )
    type_name = {11: "float16", 24: "float32", 53: "float64"}[precision]
    note = (
        f"The floats are rounded to {type_name}, on no exact grid: audited their top {bits} bits."
    )
    # Printing moves a float32 off the edge of its cell, to either side. This keeps it inside.
    shift = 2.0 ** (bits - precision - 1) if precision == 24 else 0.0
    return FloatCoding(2**bits, 2.0**bits / (high - low), shift), note


def _leading_bits(coding: FloatCoding, bits: int, reader: Reader) -> FloatCoding:
    real_bits = math.log2(coding.modulus)
    if coding.modulus.bit_count() == 1 and bits <= real_bits:
        narrowed = replace(coding, modulus=2**bits, dropped_bits=round(real_bits) - bits)
    elif bits + 10 <= real_bits:
        ratio = 2**bits / coding.modulus
        narrowed = replace(
            coding, modulus=2**bits, scale=coding.scale * ratio, shift=coding.shift * ratio
        )
    else:
        if abs(bits - real_bits) > 0.01:
            reader.notes.append(
                f"--bits {bits} was not applied: the floats cannot fill them evenly."
            )
        return coding
    if narrowed != coding:
        reader.notes.append(f"Kept the top {bits} bits, as --bits asks.")
        return replace(narrowed, loose_ends=())
    return narrowed
