"""The samples in a file as they were written, for validation against a target."""

import os
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.sources._byte_input import open_path, open_stdin
from rngaudit.sources._detect_format import open_reader
from rngaudit.sources._options import checked_options
from rngaudit.sources._reader import SAMPLE, Numbers, Reader, join
from rngaudit.sources.ranges._grids import EXACT_DECIMALS, were_float32
from rngaudit.sources.ranges._integers import end_in_zeros
from rngaudit.sources.text._columns import EVERY_COLUMN

DEFAULT_LIMIT = 10**7
_FEWEST_VALUES = 10


@dataclass(frozen=True)
class Resolution:
    """How floats were rounded when they were printed. Exactly one of the two is set."""

    decimals: int | None = None  # as by %.6f
    significant_digits: int | None = None  # as by %g, R and Excel


def read_numbers(
    path_or_dash: str | os.PathLike[str],
    *,
    format: str | None = None,
    column: str | int | None = None,
    limit: int = DEFAULT_LIMIT,
    rows: bool = False,
) -> tuple[Numbers, list[str], Resolution | None]:
    """The first ``limit`` samples, notes on what was assumed, and how the samples were rounded.

    Integers have an integer dtype, and float32 stays float32. NaN and infinities are kept. The
    resolution is None for integers and for floats with all their digits. With ``rows`` the
    samples are the rows of a table, as a 2-D array of all its columns of values.
    """
    column = EVERY_COLUMN if rows and column is None else column
    options = checked_options(format=format, column=column)
    input = open_stdin() if path_or_dash == "-" else open_path(Path(path_or_dash))
    with closing(open_reader(input, options, samples=True)) as reader:
        width = _row_length(reader) if rows else 1
        samples = _read_up_to(reader, min(limit, max(limit, DEFAULT_LIMIT) // width) * width)
    samples, resolution = _as_made(samples, reader.notes)
    if rows:
        samples = samples[: len(samples) - len(samples) % width].reshape(-1, width)
    return samples, reader.notes, resolution


def _row_length(reader: Reader) -> int:
    if reader.columns is None:
        raise InputError(
            f"{reader.name} is no table of rows of one length. Put one sample on each line of a "
            "text, or save a 2-D array as npy."
        )
    reader.insist_on_rows()
    return reader.columns


def _as_made(samples: Numbers, notes: list[str]) -> tuple[Numbers, Resolution | None]:
    if samples.dtype.kind == "b":
        samples = samples.astype(np.int64)
    if samples.dtype != np.float64:
        return samples, None
    if _are_counts(samples):
        return samples.astype(np.int64), None
    if _were_float32(samples[:SAMPLE]):
        notes.append("The values are float32 numbers, and were read as such.")
        with np.errstate(over="ignore"):
            return samples.astype(np.float32), None
    return samples, _resolution(samples[:SAMPLE])


def _read_up_to(reader: Reader, limit: int) -> Numbers:
    batches = []
    while len(batch := reader.read(min(2**20, limit - reader.position))):
        batches.append(batch)
    if not batches:
        raise InputError(f"{reader.name} holds no values: it is empty, or shorter than a word.")
    if len(reader.peek(1)):
        reader.notes.append(f"Read only the first {limit:,} values.")
    return join(batches, reader.name)


def _are_counts(samples: Numbers) -> bool:
    """Integers written as 3.0 or 1e+05, unlike large measurements cut short to 1.23457e+09."""
    with np.errstate(invalid="ignore"):
        if not ((np.abs(samples) <= 2**53) & (samples == np.rint(samples))).all():
            return False
    return not end_in_zeros(samples[:SAMPLE])


def _printed_digits(samples: Numbers) -> tuple[Numbers, Numbers, Numbers]:
    """The distinct sizes, the exponent of each, and the digits in its shortest decimal form."""
    sizes = np.unique(np.abs(samples[np.isfinite(samples) & (samples != 0)]))
    sizes = sizes[:: len(sizes) // 4096 + 1]
    forms = [np.format_float_scientific(size, trim="-").split("e") for size in sizes]
    exponents = np.array([int(exponent) for _, exponent in forms])
    return sizes, exponents, np.array([len(digits.replace(".", "")) for digits, _ in forms])


def _were_float32(samples: Numbers) -> bool:
    """Whether each value is a float32, printed with enough digits to tell it from the next."""
    sizes, exponents, digits = _printed_digits(samples)
    if not len(sizes) or not 1e-37 < sizes[0] <= sizes[-1] < 1e38:
        return False
    uses_every_bit = (
        np.count_nonzero(sizes.astype(np.float32).view(np.uint32) & 15) > len(sizes) / 2
    )
    fits = were_float32(sizes, 10.0 ** (exponents + 1 - digits))
    resolution = _resolution(samples)
    return bool(fits and uses_every_bit and not (resolution and resolution.decimals))


def _resolution(samples: Numbers) -> Resolution | None:
    sizes, exponents, digits = _printed_digits(samples)
    if len(sizes) < _FEWEST_VALUES:
        return None
    decimals = digits - 1 - exponents
    # Nine values in ten show their last digit, so the true rule is the one that most values reach.
    most_decimals, most_digits = int(decimals.max()), int(digits.max())
    if most_digits > EXACT_DECIMALS:
        return None
    reach = np.count_nonzero(decimals == most_decimals), np.count_nonzero(digits == most_digits)
    if most_decimals > 0 and reach[0] >= reach[1]:
        return Resolution(decimals=most_decimals)
    return Resolution(significant_digits=most_digits)
