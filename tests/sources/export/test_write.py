import io

import numpy as np
import pytest
from source_support import integers, randu, read_all

from rngaudit import InputError
from rngaudit.core._stream import ArrayStream
from rngaudit.sources._open import open_source
from rngaudit.sources._options import FORMATS
from rngaudit.sources.export._write import read_back_flags, write_stream

KEPT_BITS = {"u8": 8, "u16": 16, "u32": 32, "f32": 24, "f64": 53, "dieharder": 32}


def written(stream, **options):
    file = io.BytesIO()
    write_stream(stream, file, **options)
    return file.getvalue()


def read_back(modulus, format):
    values = integers(modulus, 3200)
    stream = ArrayStream("two\nlines", modulus, values)
    flags = read_back_flags(stream, format)
    options = {flag[2:]: value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
    if "bits" in options:
        options["bits"] = int(options["bits"])
    return values.tolist(), read_all(written(stream, format=format, count=3200), **options)[:2]


@pytest.mark.parametrize("bits", [15, 31, 32, 35, 64])
@pytest.mark.parametrize("format", FORMATS)
def test_every_format_round_trips_with_the_top_bits(format, bits):
    values, found = read_back(2**bits, format)
    if format == "bits":
        digits = "".join(f"{value:0{bits}b}" for value in values)
        assert found == (2**32, [int(digits[at : at + 32], 2) for at in range(0, len(digits), 32)])
        return
    kept = min(bits, KEPT_BITS.get(format.removesuffix("be"), 64))
    assert found == (2**kept, [value >> bits - kept for value in values])


@pytest.mark.parametrize("modulus", [6, 10**6, 2**31 - 1])
@pytest.mark.parametrize("format", [None, "u64", "f64", "npy", "text", "hex", "dieharder"])
def test_other_moduli_round_trip(format, modulus):
    values, found = read_back(modulus, format)
    assert found == (modulus, values)


def test_a_narrow_format_divides_any_modulus_evenly():
    values, found = read_back(10**6, "u8")
    assert found == (256, [value * 256 // 10**6 for value in values])


def test_defaults_are_right_aligned_words():
    assert written(open_source("randu"), count=100) == randu(100).astype("<u4").tobytes()
    assert read_back_flags(open_source("randu")) == ["--format", "u32", "--bits", "31"]
    assert read_back_flags(open_source("pcg64")) == ["--format", "u64"]


def test_numpy_loads_our_npy():
    data = written(open_source("randu"), format="npy", count=100)
    assert np.load(io.BytesIO(data)).tolist() == randu(100).tolist()


def test_without_a_count_writing_ends_with_the_stream():
    seen = []
    assert written(open_source(randu()), progress=seen.append) == randu().tobytes()
    assert seen[-1] == len(randu())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"format": "npy"}, "Give a count"),
        ({"format": "dieharder", "count": 5000}, "ended after 3,000 words"),
        ({"format": "bits"}, "biased"),
        ({"count": -1}, "negative"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=cause):
        written(ArrayStream("die", 6, integers(6)), **options)
