"""Any SOURCE, expression or file content gives a result or an InputError."""

import base64
import gzip
import io
import json
import lzma
import uuid
from contextlib import chdir, suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from source_support import integers, lines, read_all

from rngaudit import InputError
from rngaudit.core._arithmetic import parse_integer, parse_number, parse_size
from rngaudit.core._stream import word_dtype
from rngaudit.sources._open import open_source
from rngaudit.sources._options import FORMATS, READ_ONLY_FORMATS
from rngaudit.sources._sample_files import read_numbers

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
fuzz = settings(
    max_examples=200,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


def spliced(*fragments, max_size=12):
    return st.lists(st.sampled_from(fragments) | st.text(max_size=2), max_size=max_size).map(
        "".join
    )


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def damaged(data, at, patch, cut):
    return (data[:at] + patch + data[at + len(patch) :])[:cut]


EXPRESSIONS = spliced(*"0129+-*/^().e_ ", "**", "<<", "0x", "31", "pi", "1e308", "GiB", "kb")
PARAMETERS = st.lists(
    st.tuples(st.sampled_from(["a", "c", "m", "a1", "a3", "x"]), EXPRESSIONS | st.integers()),
    max_size=4,
).map(lambda pairs: ",".join(f"{name}={value}" for name, value in pairs))
# Texts stay inside an empty folder, and name no module that could be imported.
SOURCES = (
    st.builds("{}:{}".format, st.sampled_from(["lcg", "mrg"]), PARAMETERS)
    | st.builds("py:absent_{}".format, spliced(":", ".", "x", ".py"))
    | spliced("lcg:", "mrg:", "randu", "a=", "m=", "[", "]", ",", ".", "\0", "7")
).filter(lambda text: not set(text) & set("/\\~") and text != "-")
TEXTS = spliced(
    *"\n\n\n\r,;\t |\"'#.-e01[]()",
    *("0.5", "0,25", "17", "1,000", "ff", "0x1f", "nan", "1e999", "5e-324", "9" * 20, "x", "NA"),
    *("type: d\n", "numbit: 8\n", "count: 3\n", "\ufeff"),
    max_size=30,
).flatmap(lambda text: st.sampled_from([text, text * 40]))
ARRAYS = arrays.arrays(
    arrays.scalar_dtypes(), arrays.array_shapes(min_dims=0, min_side=0, max_side=40, max_dims=2)
)
BLOCKS = [block.tobytes() for block in integers(2**64, 80).reshape(-1, 2)]
VALID = [
    lines(((16 * at, block.hex(" ", 2)) for at, block in enumerate(BLOCKS)), "%08x: %s  text"),
    lines(uuid.UUID(bytes=block, version=4) for block in BLOCKS),
    lines(integers(2**32, 100), "I (7) rng: %#x"),
    lines(enumerate("HT"[flip] for flip in integers(2, 100)), "%d,%s"),
    base64.encodebytes(b"".join(BLOCKS)),
    json.dumps({"ok": True, "data": integers(256, 100).tolist()}).encode(),
    lzma.compress(lines(integers(6, 300)), lzma.FORMAT_ALONE, preset=0),
    b"".join(b"\x10\0\0\0%b\x10\0\0\0" % block for block in BLOCKS),
    lines(integers(2**31, 100)),
    lines(integers(2**31, 100) / 2**31),
    lines(enumerate(integers(10**6, 100) / 10**6), "%d,%f"),
    lines(integers(2**32, 100), "%08x"),
    npy(integers(2**64, 100).reshape(-1, 2)),
    gzip.compress(lines(integers(6, 300)), mtime=0),
    (integers(2**53, 100) / 2**53).tobytes(),
]
CONTENTS = (
    st.binary(max_size=300)
    | st.builds(str.encode, TEXTS, st.sampled_from(["utf-8", "utf-16"]))
    | st.builds(lines, st.lists(st.floats(0, 1)) | st.lists(st.floats()) | st.lists(st.integers()))
    | ARRAYS.map(npy)
    | st.builds(
        damaged,
        st.sampled_from(VALID),
        st.integers(0, 200),
        st.binary(max_size=4),
        st.none() | st.integers(0, 900),
    )
)
ENDS = st.integers(-(2**65), 2**65) | st.integers(-2, 9) | st.floats()
LAYOUT = {
    "format": st.sampled_from(FORMATS + READ_ONLY_FORMATS),
    "column": st.sampled_from(["1", "2", "x", "all", ""]),
}
OPTIONS = (
    st.just({})
    | st.fixed_dictionaries({"bits": st.integers(1, 64)})
    | st.fixed_dictionaries({"range": st.tuples(ENDS, ENDS).map(sorted)})
    | st.fixed_dictionaries({}, optional=LAYOUT)
)


def check_stream(source, **options):
    with suppress(InputError), open_source(source, **options) as stream:
        words = stream.read(200)
        assert 2 <= stream.modulus <= 2**64
        assert words.dtype == word_dtype(stream.modulus)
        assert words.flags.c_contiguous
        assert all(word < stream.modulus for word in words.tolist())


@fuzz
@given(EXPRESSIONS)
def test_expressions(text):
    for parse, kind in ((parse_number, int | float), (parse_integer, int), (parse_size, int)):
        with suppress(InputError):
            assert isinstance(parse(text), kind)


@fuzz
@given(SOURCES)
def test_source_texts(tmp_path, monkeypatch, text):
    monkeypatch.syspath_prepend(tmp_path)
    with chdir(tmp_path):
        check_stream(text)


@settings(fuzz, max_examples=3 * fuzz.max_examples)
@given(CONTENTS, OPTIONS)
def test_file_contents(content, options):
    check_stream(content, **options)


@fuzz
@given(ARRAYS, OPTIONS)
def test_arrays(array, options):
    check_stream(array, **options)


@fuzz
@given(CONTENTS, st.fixed_dictionaries({}, optional=LAYOUT))
def test_sample_files(tmp_path, content, options):
    (tmp_path / "samples").write_bytes(content)
    with suppress(InputError):
        samples = read_numbers(tmp_path / "samples", **options)[0]
        assert samples.ndim == 1
        assert samples.dtype.kind in "iuf"


@settings(fuzz, max_examples=fuzz.max_examples // 2)
@given(
    st.integers(1, 9),
    st.sampled_from([",", ", ", ";", "\t", " ", "   ", "|"]),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    st.sampled_from(["", "Output of run 7", "# seed = 1"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.booleans(),
)
def test_any_layout_gives_the_same_words(width, delimiter, line_end, title, encoding, indexed):
    table = integers(2**32, 60 * width).reshape(-1, width).tolist()
    rows = [delimiter.join(map(str, [i] * indexed + row)) for i, row in enumerate(table)]
    content = line_end.join([title, *rows]).encode(encoding)
    assert read_all(content, column="all")[1] == [word for row in table for word in row]
