import bz2
import gzip
import io
import lzma
import shutil
import subprocess
import tarfile
import tracemalloc
import zipfile
import zlib

import numpy as np
import pytest
from source_support import Pipe, integers, lines, randu, read_all

from rngaudit import InputError
from rngaudit.sources._open import open_source

RANDU = (2**31, randu().tolist())
RAW = integers(2**32, 5000).astype("<u4").tobytes()


def zipped(*members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in members:
            archive.writestr(name, data)
    return file.getvalue()


STREAMS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "lzma": lambda data: lzma.compress(data, lzma.FORMAT_ALONE),
    "zlib": zlib.compress,
}
PACKERS = STREAMS | {
    "zip": lambda data: zipped(("values", data)),
    "stored zip": lambda data: zipped(("values", data), method=zipfile.ZIP_STORED),
    "macOS zip": lambda data: zipped(("a/", b""), ("a/b", data), ("__MACOSX/a/._b", b"x")),
    "zip in gzip": lambda data: gzip.compress(zipped(("values", data))),
}


@pytest.mark.parametrize("name", PACKERS)
def test_the_content_is_read_from_files_and_pipes(name, tmp_path):
    for content in (lines(randu()), randu().tobytes()):
        packed = PACKERS[name](content)
        (tmp_path / "packed").write_bytes(packed)
        assert read_all(tmp_path / "packed")[:2] == read_all(Pipe(packed))[:2] == RANDU


@pytest.mark.parametrize("name", STREAMS)
def test_streams_may_follow_one_another(name):
    packed = STREAMS[name](RAW)
    assert read_all(packed + packed + bytes(8))[1] == 2 * read_all(RAW)[1]


@pytest.mark.parametrize("name", PACKERS)
def test_damage_is_reported(name):
    packed = PACKERS[name](lines(integers(2**32, 20_000)))
    for damaged in (packed[:-100], packed[:50_000] + bytes(8) + packed[50_008:]):
        with pytest.raises(InputError, match=r"cut short|corrupt|, line "):
            read_all(damaged)


@pytest.mark.parametrize("name", ["gzip", "xz", "zip"])
def test_little_is_unpacked_at_a_time(name):
    packed = PACKERS[name](RAW[:16] * 2**21)
    tracemalloc.start()
    with open_source(packed) as stream:
        stream.read(100_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**24


def test_an_npz_of_one_array():
    file = io.BytesIO()
    np.savez_compressed(file, draws=randu())
    assert read_all(file.getvalue())[:2] == RANDU


def tar(data):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        member = tarfile.TarInfo("values.txt")
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped(("a.txt", b"1"), ("b.txt", b"2")), "2 files: 'a.txt', 'b.txt'"),
        (zipped(), "no file in it"),
        (gzip.compress(tar(lines(randu()))), "tar archive"),
        (b"\x89PNG\r\n\x1a\n" + RAW, "PNG image"),
        (b"RIFF\0\1\0\0WAVEfmt " + RAW, "WAV recording"),
        (b"\x28\xb5\x2f\xfd\x20\xc8\x41\x06\x00" + RAW[:200], "zstd archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_read_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        read_all(data, format="u32")


@pytest.mark.skipif(not shutil.which("zstd"), reason="needs zstd")
@pytest.mark.parametrize("content", [RAW * 30, lines(randu()), bytes(10**6)], ids=len)
def test_real_zstd_files_are_named(content):
    packed = subprocess.run(["zstd", "-c"], input=content, capture_output=True, check=True).stdout
    for source in (packed, Pipe(packed), packed + packed):
        with pytest.raises(InputError, match="zstd archive"):
            open_source(source)


@pytest.mark.parametrize(
    "start",
    [b"x\x9c", b"x\x01", b"x\xda", b"\x1f\x8b\x08", b"BZh9", b"]\0\0", b"PK\3\4", b"(\xb5/\xfd"],
)
def test_random_bytes_that_start_like_an_archive_are_still_words(start):
    for seed in range(60):
        data = start + np.random.default_rng(seed).bytes(4000 - len(start))
        assert read_all(data)[1] == np.frombuffer(data, "<u4").tolist()
