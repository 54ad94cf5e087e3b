import gzip
import io
import os
import pickle
import subprocess
import sys
import threading

import numpy as np
import pytest
from source_support import integers, lines, randu, read_all

from rngaudit import InputError
from rngaudit.sources._open import open_source

WORDS = integers(2**32).astype("<u4")


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def test_words_are_assumed_to_be_u32():
    modulus, words, notes = read_all(WORDS.tobytes() + b"\1\2")
    assert (modulus, words) == (2**32, WORDS.tolist())
    assert "Assumed u32" in notes
    assert "last 2 bytes" in notes


@pytest.mark.parametrize(
    ("format", "dtype"), [("u8", "u1"), ("u16", "<u2"), ("u32be", ">u4"), ("u64be", ">u8")]
)
def test_declared_words(format, dtype):
    size = np.dtype(dtype).itemsize
    with open_source(WORDS.tobytes(), format=format) as stream:
        assert (stream.modulus, stream.word_bytes, stream.notes) == (256**size, size, [])
        words = stream.read(10**6)
    assert words.dtype == (np.uint64 if size == 8 else np.uint32)
    assert words.tolist() == WORDS.view(dtype).tolist()


@pytest.mark.parametrize(
    ("bits", "dtype"),
    [(31, "<u4"), (15, "<u4"), (48, "<u8"), (32, "<u8"), (15, "<u2"), (31, ">u4"), (7, "u1")],
)
def test_unused_top_bits_show_the_format_and_the_width(bits, dtype):
    values = integers(2**bits)
    modulus, words, notes = read_all(values.astype(dtype).tobytes())
    assert (modulus, words) == (2**bits, values.tolist())
    assert f"--bits {bits}" in notes


@pytest.mark.parametrize(("dtype", "bits"), [("<f4", 24), ("<f8", 53), (">f8", 15), ("<f8", 24)])
def test_floats_are_recognised_and_never_read_as_words(dtype, bits):
    values = integers(2**bits)
    data = (values / 2**bits).astype(dtype).tobytes()
    assert read_all(data)[:2] == (2**bits, values.tolist())
    with pytest.raises(InputError, match="floats, not u32"):
        open_source(data, format="u32")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_text_is_never_audited_as_binary(encoding):
    text = lines(WORDS).decode().encode(encoding)
    for data in (text, gzip.compress(text)):
        with pytest.raises(InputError, match="is text, not u32"):
            open_source(data, format="u32")


@pytest.mark.parametrize("mark", [b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf", b"\x1f\x8b"])
def test_random_words_that_start_like_a_mark_are_still_words(mark):
    data = mark + WORDS.tobytes()[len(mark) :]
    assert read_all(data, format="u32")[1] == np.frombuffer(data, "<u4").tolist()


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (b"", {}, "is empty"),
        (b"\0\1", {}, "shorter than a word"),
        (pickle.dumps(WORDS.tolist()), {}, "pickle"),
        (npy(np.array([1, None])), {}, "never loaded"),
        (npy(WORDS)[:40], {}, "npy header"),
        (WORDS.tobytes(), {"format": "npy"}, "npy header"),
        (WORDS.tobytes(), {"format": "text"}, "is binary"),
        (WORDS.tobytes(), {"column": 1}, "no columns"),
        (WORDS.tobytes(), {"format": "u32", "bits": 40}, "more than the 32 bits"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, options, cause):
    with pytest.raises(InputError, match=cause):
        read_all(data, **options)


def test_npy():
    assert read_all(npy(WORDS.astype(">u4")) + b"extra")[:2] == (2**32, WORDS.tolist())
    assert "cut short" in read_all(npy(WORDS)[:-40])[2]
    table = WORDS.reshape(-1, 3)
    assert read_all(npy(table))[1] == WORDS.tolist()
    for stored in (table, np.asfortranarray(table)):
        assert read_all(npy(stored), column=2)[1] == table[:, 1].tolist()


def test_nothing_is_read_beyond_the_request():
    file = io.BytesIO(integers(2**64, 2**18).tobytes())
    with open_source(file, format="u32") as stream:
        stream.read(100_000)
        assert file.tell() == 400_000


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_named_pipe_that_delivers_odd_pieces(tmp_path):
    path, data = tmp_path / "pipe", randu().tobytes()
    os.mkfifo(path)

    def produce():
        with open(path, "wb", buffering=0) as pipe:
            for start in range(0, len(data), 7):
                pipe.write(data[start : start + 7])

    producer = threading.Thread(target=produce)
    producer.start()
    assert read_all(path)[:2] == (2**31, randu().tolist())
    producer.join()


def test_reading_words_imports_nothing_heavy(tmp_path):
    WORDS.tofile(tmp_path / "words.bin")
    script = (
        "import sys; from rngaudit.sources._open import open_source;"
        "open_source(sys.argv[1]).read(9);"
        "print([name for name in ('pandas', 'scipy', 'numba') if name in sys.modules])"
    )
    command = [sys.executable, "-c", script, tmp_path / "words.bin"]
    assert subprocess.check_output(command, text=True).strip() == "[]"
