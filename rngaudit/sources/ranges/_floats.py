"""Floats as integers at their real resolution: no source is failed for bits it never had."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rngaudit.core._phrases import counted
from rngaudit.core._stream import Floats, word_dtype
from rngaudit.sources._options import Bounds, Options
from rngaudit.sources._reader import Numbers, Reader
from rngaudit.sources.ranges._grids import (
    EXACT_DECIMALS,
    Grid,
    Rounded,
    decimals_shown,
    find_grid,
    hidden_scale,
    were_float32,
)
from rngaudit.sources.ranges._integers import refuse_any

_UNIT = (0, 1)
_TIE_BREAK = 1e-4  # sends every ...5 up, whichever way the nearest double errs
_VISITS = 25  # an end of the grid that is expected so often and never seen does not occur
_MERSENNE_MODULUS = 2**31 - 1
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
    coding, note = _real_coding(sample, bounds)
    reader.notes.append(note)
    coding = replace(coding, bounds=bounds, slack=slack, origin=float(bounds[0]))
    return coding if options.bits is None else _leading_bits(coding, options.bits, reader)


def _rounding_at_ends(sample: Numbers, bounds: Bounds) -> float:
    """An end such as 2*pi is printed as 6.2832, which lies beyond it."""
    if bounds == _UNIT:
        return 0.0
    with np.errstate(invalid="ignore"):
        written = sample.astype(np.float64)
        inside = np.unique(written[(written >= bounds[0]) & (written <= bounds[1])])
    decimals = _printed_decimals(inside, decimals_shown(inside)) if len(inside) else EXACT_DECIMALS
    return max(abs(end - round(end, decimals)) + abs(end) * 2**-23 for end in bounds)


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


def _real_coding(sample: Numbers, bounds: Bounds) -> tuple[FloatCoding, str]:
    low, span = bounds[0], bounds[1] - bounds[0]
    written = sample.astype(np.float64)
    uniforms = (written - low) / span
    if uniforms.min() == uniforms.max():
        constant = f"The first {len(sample):,} values are all {sample[0]}."
        return FloatCoding(2**32, 2**32 / span), constant
    if len(sample) < _FEWEST_TO_SHOW_A_GRID:
        return FloatCoding(2**32, (2**32 - 1) / span), "So few floats are taken as exact."
    precision = _precision(written, sample.dtype.itemsize)
    if (bits := _exact_bits(uniforms, precision)) is not None:
        exact = Grid(2 ** (bits - 1), 0.5) if _all_odd(uniforms, bits) else Grid(2**bits)
        return _on_grid(exact, uniforms, 0.0, span)
    distinct = np.unique(written)
    shown = decimals_shown(distinct)
    decimals = _printed_decimals(distinct, shown)
    quantum = 0.0 if decimals > EXACT_DECIMALS else 10.0**-decimals / span
    sizes = (np.abs(distinct) + abs(low)) / span
    rounded = Rounded((distinct - low) / span, 10.0**-shown / span, sizes * 2.0**-52, quantum)
    if precision == 53 and were_float32(distinct, 10.0**-shown):
        precision = 24
    grid = find_grid(rounded)
    if grid is None or grid.scale > 2**precision:  # it may have been divided in single precision
        grid = find_grid(replace(rounded, float_error=sizes * 2.0 ** (1 - min(precision, 24))))
    if grid is not None:
        return _on_grid(grid, uniforms, quantum, span)
    if quantum * 2.0**precision > 4:
        return _in_decimals(decimals, uniforms, len(distinct), span)
    return _in_leading_bits(precision, bounds)


def _precision(values: Floats, float_bytes: int) -> int:
    """The bits in the mantissa of the narrowest type that the values can have come from."""
    if float_bytes == 2:
        return 11
    with np.errstate(over="ignore"):
        narrow = values.astype(np.float32)
    return 24 if np.array_equal(narrow, values) else 53


def _exact_bits(uniforms: Floats, precision: int) -> int | None:
    """k, if the values are multiples of 2**-k and bit k is not a mere effect of rounding."""
    scaled = uniforms * 2.0**53
    numerators = scaled.astype(np.int64)
    used = int(np.bitwise_or.reduce(numerators))
    if not used or not np.array_equal(numerators, scaled):
        return None
    lowest = used & -used
    bits = 54 - lowest.bit_length()
    odd = np.count_nonzero(numerators & lowest) / len(uniforms)
    is_rounding = bits >= precision - 3 and odd < 0.5 - 3 / math.sqrt(len(uniforms))
    return None if is_rounding or bits == 0 else bits


def _all_odd(uniforms: Floats, bits: int) -> bool:
    return bits > 1 and bool(((uniforms * 2.0**bits).astype(np.int64) & 1).all())


def _printed_decimals(distinct: Floats, shown: Floats) -> int:
    """The decimals of the largest values, which are the fewest when digits are significant ones."""
    sizes = np.abs(distinct)
    decade = 10.0 ** math.ceil(math.log10(max(float(sizes.max()), 1e-300)) - 1)
    largest = shown[sizes >= min(decade, sizes.max())]
    return int(np.quantile(largest, 0.8, method="higher"))


def _on_grid(grid: Grid, uniforms: Floats, quantum: float, span: float) -> tuple[FloatCoding, str]:
    nudge = grid.truncated * quantum / 2
    if grid.offset and _is_multiplicative((uniforms + nudge) * 2 * grid.scale, 2 * grid.scale):
        grid = replace(grid, scale=2 * grid.scale, offset=0.0)
    divisor = _whole_divisor(grid.scale)
    # Near 2**53 a double has no room for the half, and exact multiples do not need it.
    shift = 0.0 if divisor > 2**50 else nudge * grid.scale + 0.5 - grid.offset
    first, modulus = 0, divisor
    if not grid.offset:
        first, modulus = _ends(np.floor(uniforms * grid.scale + shift), divisor)
    numerator = "(x + 1/2)" if grid.offset else "(x + 1)" if first else "x"
    note = (
        f"The floats are {numerator}/{_spelled(divisor)} for integers x, which were audited: "
        f"{math.log2(modulus):.3g} real bits."
    )
    return FloatCoding(modulus, grid.scale / span, shift - first), note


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


def _ends(numerators: Floats, divisor: int) -> tuple[int, int]:
    """The least numerator and how many there are: 0 and the divisor may or may not occur.

    The counts at the ends decide where the sample is large enough, and custom does elsewhere.
    """
    zeros, ones = np.count_nonzero(numerators == 0), np.count_nonzero(numerators == divisor)
    expected = len(numerators) / divisor
    plain = expected >= _VISITS
    if not zeros and not ones and divisor > 2 and (plain or _is_round(divisor - 1)):
        return 1, divisor - 1
    if plain and not (zeros and ones):
        return int(not zeros), divisor
    if zeros + ones > max(1.45 * expected, expected + 5 * math.sqrt(expected) + 10):
        return 0, divisor + 1
    by_custom = _is_round(divisor + 1) and divisor != _MERSENNE_MODULUS
    return 0, divisor + int(by_custom and expected < 4 * _VISITS)


def _is_round(number: int) -> bool:
    return number.bit_count() == 1 or str(number).rstrip("0") == "1"


def _spelled(divisor: int) -> str:
    bits = round(math.log2(divisor))
    if bits < 17 or abs(divisor - 2**bits) > 1:
        return str(divisor)
    return f"2**{bits}" if divisor == 2**bits else f"(2**{bits} {'+-'[divisor < 2**bits]} 1)"


def _in_decimals(
    decimals: int, uniforms: Floats, distinct: int, span: float
) -> tuple[FloatCoding, str]:
    note = f"The floats are printed to {counted(decimals, 'decimal')}"
    cells = max(2, round(span * 10.0**decimals))
    if distinct >= 1000 and (scale := hidden_scale(uniforms, cells)):
        note += f", too few to restore the x/{_spelled(scale)} behind them, and were cut shorter"
        while 100 * cells > scale and cells >= 100:
            cells, decimals = round(cells / 10), decimals - 1
    shift = 0.5 + (_TIE_BREAK if cells < 10**12 else 0.0)
    first, modulus = _ends(np.floor(uniforms * span * 10.0**decimals + shift), cells)
    coding = FloatCoding(modulus, 10.0**decimals, shift - first)
    return coding, f"{note}: about {math.log2(cells):.0f} real bits."


def _in_leading_bits(precision: int, bounds: Bounds) -> tuple[FloatCoding, str]:
    """Rounding to nearest even skews the last bits, and stretching to a range skews more."""
    low, high = bounds
    lost = 2 if bounds == _UNIT else 10 + round(math.log2(max(abs(low), abs(high)) / (high - low)))
    bits = max(1, min(32, precision - lost))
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
    return narrowed
