"""A dump reads as the file that it was made from. The real tools write the dumps."""

import shutil
import subprocess

import numpy as np
import pytest
from source_support import Pipe, integers, lines, randu, read_all

from rngaudit import InputError
from rngaudit.sources._sample_files import read_numbers

RNG = np.random.default_rng(1)
REPEATS = RNG.bytes(1000) + bytes(803) + RNG.bytes(400) + b"\xff" * 200
WITH_OFFSETS = [
    *(f"xxd {flags}" for flags in ("", "-a", "-e", "-u -g1", "-g0", "-g3 -c7", "-b", "-d")),
    *(f"hexdump {flags}" for flags in ("", "-C", "-x", "-b", "-c", "-o")),
    *(f"od {flags}" for flags in ("", "-x", "-c", "-Ax -tx1z", "-Ad -tx4", "-to4", "-tx1c")),
]
OTHERS = [
    *(f"xxd {flags}" for flags in ("-p", "-i", "-p -u -c32", "-e -g8")),
    *(f"od {flags}" for flags in ("-d", "-i", "-Ad -tu1", "-tu8", "-tu4 -w4")),
    *(f"od -An {flags}" for flags in ("", "-tx1", "-tx2", "-tx4", "-tu1", "-tu4", "-b", "-c")),
]


def dump(command, data):
    if not shutil.which(command.split()[0]):
        pytest.skip(f"needs {command}")
    done = subprocess.run(command.split(), input=data, capture_output=True)
    if done.returncode:
        pytest.skip(f"this system has no {command}")
    return done.stdout


@pytest.mark.parametrize("command", WITH_OFFSETS + OTHERS)
def test_randu_is_restored(command):
    assert read_all(Pipe(dump(command, randu(600).tobytes())))[:2] == (2**31, randu(600).tolist())


@pytest.mark.parametrize("command", WITH_OFFSETS)
def test_repeated_lines_and_a_short_last_line(command):
    assert bytes(read_all(dump(command, REPEATS), format="u8")[1]) == REPEATS
    assert bytes(read_all(dump(command, bytes(9000)), format="u8", bits=8)[1]) == bytes(9000)


@pytest.mark.parametrize("command", ["xxd", "xxd -p", "od -tf8", "hexdump -C"])
def test_floats(command, tmp_path):
    floats = RNG.normal(size=500)
    (tmp_path / "dump").write_bytes(dump(command, floats.tobytes()))
    assert read_numbers(tmp_path / "dump")[0].tolist() == floats.tolist()


def test_a_long_dump_under_a_title_and_dumps_in_a_row():
    data = RNG.bytes(200_000)
    text = b"$ xxd capture.bin\r\n" + 2 * dump("xxd", data).replace(b"\n", b"\r\n")
    assert bytes(read_all(text, format="u8")[1]) == 2 * data


def test_lost_lines_and_uncounted_repeats_are_refused():
    rows = dump("xxd", RNG.bytes(4000)).splitlines(keepends=True)
    with pytest.raises(InputError, match="line 101: the offset 00000650 does not follow"):
        read_all(b"".join(rows[:100] + rows[101:]))
    with pytest.raises(InputError, match="line 101: 'Timeout' is not like"):
        read_all(b"".join([*rows[:100], b"Timeout\n", *rows[100:]]))
    for command in ("od -An", "od -An -tu4"):
        with pytest.raises(InputError, match="od -v"):
            read_all(dump(command, REPEATS))


def test_a_table_with_a_padded_index_is_no_dump():
    pairs = integers(90, 3000) + 10
    rows = [(at, *pairs[at : at + 4]) for at in range(0, 3000, 4)]
    assert read_all(lines(rows, "%06d %d %d %d %d"))[1] == (pairs - 10).tolist()
