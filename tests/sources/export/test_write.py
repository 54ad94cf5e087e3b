import io
import shutil
import subprocess

import numpy as np
import pytest
from source_support import integers, randu, read_all

from rngaudit import InputError
from rngaudit.core._stream import ArrayStream
from rngaudit.sources._open import open_source
from rngaudit.sources._options import FORMATS
from rngaudit.sources.export._write import read_back_flags, write_stream

KEPT_BITS = {"u8": 8, "u16": 16, "u32": 32, "f32": 24, "f64": 53}


def written(stream, **options):
    file = io.BytesIO()
    write_stream(stream, file, **options)
    return file.getvalue()


def read_back(modulus, format, count=3200):
    values = integers(modulus, 3200)
    stream = ArrayStream("two\nlines", modulus, values)
    flags = read_back_flags(stream, format)
    options = {flag[2:]: value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
    if "bits" in options:
        options["bits"] = int(options["bits"])
    return values.tolist(), read_all(written(stream, format=format, count=count), **options)[:2]


@pytest.mark.parametrize("bits", [15, 31, 32, 35, 64])
@pytest.mark.parametrize("format", [name for name in FORMATS if name != "dieharder"])
def test_every_format_round_trips_with_the_top_bits(format, bits):
    values, found = read_back(2**bits, format)
    if format == "bits":
        digits = "".join(f"{value:0{bits}b}" for value in values)
        assert found == (2**32, [int(digits[at : at + 32], 2) for at in range(0, len(digits), 32)])
        return
    kept = min(bits, KEPT_BITS.get(format.removesuffix("be"), 64))
    assert found == (2**kept, [value >> bits - kept for value in values])


@pytest.mark.parametrize("modulus", [6, 10**6, 2**31 - 1])
@pytest.mark.parametrize("format", [None, "u64", "f64", "npy", "text", "hex"])
def test_other_moduli_round_trip(format, modulus):
    values, found = read_back(modulus, format)
    assert found == (modulus, values)


@pytest.mark.parametrize("modulus", [2**15, 2**24, 2**31 - 1, 2**31, 2**32, 2**35, 2**64])
def test_dieharder_gets_values_end_to_end_and_they_are_read_back(modulus):
    bits = min(32, (modulus - 1).bit_length())
    values, found = read_back(modulus, "dieharder", 100 * bits)
    tops = [value // max(1, modulus >> 32) for value in values]
    assert found == (min(modulus, 2**32), tops)
    stream = ArrayStream("x", modulus, np.array(values, np.uint64))
    text = written(stream, format="dieharder", count=100 * bits).decode()
    assert f"count: {100 * bits}\nnumbit: 32\n" in text
    words = "".join(f"{int(word):032b}" for word in text.split("numbit: 32")[1].split())
    assert words == "".join(f"{top:0{bits}b}" for top in tops)


@pytest.mark.parametrize("modulus", [3, 6, 1000, 30269, 3 * 2**30, 10**10])
def test_dieharder_gets_even_bits_from_any_modulus(modulus):
    stream = ArrayStream("x", modulus, integers(modulus, 500_000))
    text = written(stream, format="dieharder", count=10_000)
    found, values, _ = read_all(text)
    assert found.bit_count() == 1
    assert np.mean(np.array(values) >= found // 2) == pytest.approx(0.5, abs=0.02)


@pytest.mark.skipif(not shutil.which("dieharder"), reason="needs dieharder")
@pytest.mark.parametrize("modulus", [2**24, 2**31, 10**6])
def test_dieharder_passes_sound_narrow_values(tmp_path, modulus):
    stream = ArrayStream("x", modulus, integers(modulus, 300_000))
    (tmp_path / "words").write_bytes(written(stream, format="dieharder", count=120_000))
    monobit = ["dieharder", "-g202", "-d100", "-t2000", "-p20", "-f", tmp_path / "words"]
    assert "FAILED" not in (report := subprocess.check_output(monobit, text=True))
    assert "sts_monobit" in report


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
        ({"format": "npy", "count": 5000}, "ended after 3,000 words"),
        ({"format": "bits"}, "biased"),
        ({"count": -1}, "negative"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=cause):
        written(ArrayStream("die", 6, integers(6)), **options)
