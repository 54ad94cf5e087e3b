"""Which integers a source can give: as the options say, or as its first values make plain."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import word_dtype
from rngaudit.sources._options import Bounds, Options
from rngaudit.sources._reader import SAMPLE, Numbers, Reader
from rngaudit.sources.ranges._integer_extent import (
    FEWEST_VALUES,
    as_fractions,
    distinct_due,
    fills_steadily,
    fills_words,
    is_signed,
    low_zeros,
    repeats_itself,
    span_of,
    spans_width,
    stops_short,
    width_of,
)
from rngaudit.sources.ranges._plausibility import is_cyclic, is_level

_VISITS = 15  # a value that is expected so often is missed 3 times in 10**7
_LONG_SAMPLE = 2**21


class BadValue(Exception):
    def __init__(self, index: int, problem: str) -> None:
        self.index = index
        self.problem = problem


def refuse_any(bad: Numbers, values: Numbers, problem: str) -> None:
    if bad.any():
        index = int(bad.argmax())
        raise BadValue(index, f"{values[index]} {problem}")


@dataclass(frozen=True)
class IntegerCoding:
    low: int
    high: int
    misfit: str = ""  # completes "<value> ..." for a value out of bounds
    twos_complement: bool = False
    shift: int = 0  # low bits that only pad
    signed_words: bool = False  # the reader takes for unsigned what was stored with a sign

    @property
    def modulus(self) -> int:
        return ((self.high - self.low) >> self.shift) + 1

    def words(self, values: Numbers) -> Numbers:
        values = _signed(values) if self.signed_words else _as_integers(values)
        possible = np.iinfo(values.dtype)
        if (self.low > possible.min and int(values.min()) < self.low) or (
            self.high < possible.max and int(values.max()) > self.high
        ):
            refuse_any((values < self.low) | (values > self.high), values, self.misfit)
        if self.twos_complement:
            return np.bitwise_and(values.astype(word_dtype(self.modulus)), self.modulus - 1)
        given = values
        if self.low:
            values = values.astype(np.uint64) - np.uint64(self.low % 2**64)
        if self.shift:
            words = values >> self.shift
            refuse_any(words << self.shift != values, given, self.misfit)
            return words
        return values


def integer_coding(sample: Numbers, reader: Reader, options: Options) -> IntegerCoding:
    integers = _as_integers(sample)
    if sample.dtype.kind == "f":
        _refuse_rounded(integers, sample.dtype.itemsize, reader.name)
    if reader.bounds and not (options.range or options.bits):
        return IntegerCoding(*reader.bounds, "is not among the first values.")
    if options.whole and reader.width and not (options.range or options.bits):
        return _full_width(reader.width, False, "")
    if _were_signed(integers, reader, options):
        reader.notes.append(f"Read the words as signed {reader.width}-bit integers.")
        return replace(_coding(_signed(integers), reader, options), signed_words=True)
    return _coding(integers, reader, options)


def _signed(words: Numbers) -> Numbers:
    return words.view(f"i{words.itemsize}")


def _were_signed(sample: Numbers, reader: Reader, options: Options) -> bool:
    """Whether the top bits of whole words only repeat a sign, or the range says that they do."""
    if sample.dtype.kind != "u" or reader.width != 8 * sample.itemsize:
        return False
    if options.range is not None:
        return options.range[0] < 0
    signed = _signed(sample)
    if signed.min() >= 0 or len(sample) < FEWEST_VALUES or sample.min() == sample.max():
        return False
    if options.bits is not None:
        return width_of(signed) <= options.bits < reader.width
    narrower = width_of(signed) < reader.width and is_level(
        as_fractions(signed), 0.5 / span_of(signed)
    )
    return narrower or stops_short(signed, reader.width)


def _coding(integers: Numbers, reader: Reader, options: Options) -> IntegerCoding:
    if options.range is not None:
        return _given_range(integers, options.range, reader)
    if options.bits is not None:
        coding = _given_width(integers, options.bits, reader)
    else:
        coding = _evident_coding(integers, reader)
    if not coding.shift and not coding.low:
        _note_low_zeros(integers, coding, reader)
    return coding


def _as_integers(values: Numbers) -> Numbers:
    if values.dtype.kind == "b":
        return values.astype(np.uint8)
    if values.dtype.kind != "f":
        return values
    with np.errstate(invalid="ignore"):
        refuse_any(
            ~np.isfinite(values) | (values != np.rint(values)),
            values,
            "is not an integer, as the others are.",
        )
        refuse_any(
            np.abs(values.astype(np.float64)) > 2**53,
            values,
            "is too large to be exact as a float. Save the integers with all their digits.",
        )
    return values.astype(np.int64)


def end_in_zeros(integers: Numbers) -> bool:
    """Whether the large values have lost their last digits, as in 1.23457E+09."""
    large = np.unique(integers[np.abs(integers) > 1000])
    return len(large) >= FEWEST_VALUES and bool(np.mean(large % 10 == 0) > 0.6)


def _refuse_rounded(integers: Numbers, float_bytes: int, name: str) -> None:
    """Integers that passed through short floats would fail for the digits that they lost."""
    largest = int(np.abs(integers).max())
    if end_in_zeros(integers) or largest > {2: 2**11, 4: 2**24}.get(float_bytes, 2**53):
        raise InputError(
            f"The integers in {name} were rounded as floats, such as {largest:.7g}, and lost "
            "their last digits. Save them with all their digits."
        )


def _given_range(sample: Numbers, bounds: Bounds, reader: Reader) -> IntegerCoding:
    low, high = bounds
    if not (isinstance(low, int) and isinstance(high, int) and high - low < 2**64):
        raise InputError(
            f"{reader.name} holds integers, so --range needs whole ends, less than 2**64 apart."
        )
    if len(sample) >= _VISITS * (high - low + 1) and int(sample.max()) == high - 1:
        reader.notes.append(f"{high} does not occur at first. --range includes both of its ends.")
    return IntegerCoding(low, high, f"is outside --range {low}:{high}.")


def _given_width(sample: Numbers, bits: int, reader: Reader) -> IntegerCoding:
    if reader.width is not None and bits > reader.width:
        raise InputError(
            f"--bits {bits} is more than the {reader.width} bits in a word of {reader.name}. "
            "Give a wider --format, or fewer bits."
        )
    misfit = f"does not fit in --bits {bits}. Give more bits, or leave the option out."
    needed = width_of(sample)
    if is_signed(sample):
        return _full_width(bits, True, misfit)
    if needed > bits and low_zeros(sample) >= needed - bits and len(sample) >= FEWEST_VALUES:
        reader.notes.append(
            f"The values are left-aligned: audited the top {bits} of {needed} bits."
        )
        return IntegerCoding(0, 2**needed - 1, misfit, shift=needed - bits)
    if needed < bits and fills_steadily(sample):
        reader.notes.append(f"The first values use only {needed} bits. Try --bits {needed}.")
    return _full_width(bits, False, misfit)


def _evident_coding(sample: Numbers, reader: Reader) -> IntegerCoding:
    if len(sample) == SAMPLE and span_of(sample) < 2 ** width_of(sample) <= 2**17:
        # A range just short of a power of two would pass for it here, and fail further on.
        longer = reader.peek(_LONG_SAMPLE)
        sample = (
            longer
            if longer.dtype == sample.dtype and width_of(longer) == width_of(sample)
            else sample
        )
    low, high, bits = int(sample.min()), int(sample.max()), width_of(sample)
    misfit = "is outside the range that the first values showed. Give --bits B or --range LO:HI."
    if low == high and len(sample) > 1:
        reader.notes.append(f"The first {len(sample):,} values are all {low}.")
        return _full_width(max(bits, reader.width or (32 if bits <= 32 else 64)), low < 0, misfit)
    if reader.width and low >= 0 and fills_words(sample, reader.width):
        if bits == reader.width and len(sample) * math.log((high + 1) / 2**bits) < -25:
            reader.notes.append(
                f"The first values reach only {high}, which counts as a flaw. If they are meant to "
                "stop there, give --range LO:HI."
            )
        misfit = f"does not fit in a word of {reader.width} bits."
        return _full_width(reader.width, False, misfit)
    if (low, high) == (-1, 1) and sample.all():
        reader.notes.append("Assumed that -1 and 1 are the two sides of a coin.")
        return IntegerCoding(low, high, misfit, shift=1)
    is_small_range = len(sample) >= _VISITS * (high - low + 1) and fills_steadily(sample)
    if (is_small_range or repeats_itself(sample)) and not is_cyclic(sample):
        _refuse_steps(sample, reader.name)
    if is_small_range and high - low + 1 < 2**bits:
        reader.notes.append(f"Assumed --range {low}:{high}, from the smallest and largest values.")
        return IntegerCoding(low, high, misfit)
    if not (spans_width(sample, bits) or repeats_itself(sample)):
        raise _unknown_range(reader.name, low, high)
    reader.notes.append(_width_note(bits, low < 0, reader.width))
    return _full_width(bits, low < 0, misfit)


def _refuse_steps(sample: Numbers, name: str) -> None:
    low, high = int(sample.min()), int(sample.max())
    step = int(np.gcd.reduce(sample.astype(np.uint64) - np.uint64(low % 2**64)))
    if step > 1 and len(np.unique(sample)) > distinct_due(sample // step) / 2:
        raise InputError(
            f"The integers in {name} go from {low} to {high} in steps of {step}. If no others are "
            f"meant to occur, divide them by {step}. If all are, give --range LO:HI."
        )


def _width_note(bits: int, signed: bool, declared: int | None) -> str:
    if signed:
        return f"Assumed signed {bits}-bit integers, and audited their two's complement."
    if declared is None:
        return f"Assumed {bits}-bit integers, which the values fill. --bits {bits} says so."
    unused = "bit" if declared - bits == 1 else f"{declared - bits} bits"
    return (
        f"Audited as {bits}-bit values: no word of {declared} bits sets its top {unused}. "
        f"Give --bits {bits} to say so, or --bits {declared} if all should be random."
    )


def _unknown_range(name: str, low: int, high: int) -> InputError:
    guess = f"{low if low < 2 else 0}:{high}"
    ceiling = 10 ** len(str(high - 1))
    if low >= 0 and 0.9 * ceiling < high:
        guess = f"{min(low, 1)}:{high}" if high == ceiling else f"0:{ceiling - 1}"
    return InputError(
        f"The integers in {name} run from {low} to {high}, which does not show what range they "
        f"were drawn from. Give --range LO:HI with both ends included (perhaps --range {guess}), "
        "or --bits B. For a law that is not uniform, use `rngaudit validate FILE --target`."
    )


def _full_width(bits: int, signed: bool, misfit: str) -> IntegerCoding:
    low = -(2 ** (bits - 1)) if signed else 0
    return IntegerCoding(low, low + 2**bits - 1, misfit, twos_complement=signed)


def _note_low_zeros(sample: Numbers, coding: IntegerCoding, reader: Reader) -> None:
    zeros = low_zeros(sample)
    if zeros > 0 and len(sample) >= FEWEST_VALUES and sample.min() < sample.max():
        low_bits = "bit is" if zeros == 1 else f"{zeros} bits are"
        reader.notes.append(
            f"The lowest {low_bits} always 0, which counts as a flaw. If that is only padding, "
            f"give --bits {coding.high.bit_length() - zeros}."
        )
