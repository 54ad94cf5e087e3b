import struct

import numpy as np
import pytest
from scipy.io import FortranFile
from source_support import Pipe, integers, randu, read_all

from rngaudit import InputError
from rngaudit.sources._sample_files import read_numbers

WORDS = integers(2**53, 60_000)
FLOATS = WORDS / 2**53


def records(parts, marker="<i"):
    marks = [struct.pack(marker, len(bytes(part))) for part in parts]
    return b"".join(mark + bytes(part) + mark for mark, part in zip(marks, parts, strict=True))


@pytest.mark.parametrize("marker", ["<i", ">i", "<q"])
@pytest.mark.parametrize("each", [1, 7, 1000, 60_000])
def test_doubles_in_records_of_any_length(marker, each):
    doubles = FLOATS.astype(f"{marker[0]}f8")
    data = records([doubles[at : at + each].tobytes() for at in range(0, 60_000, each)], marker)
    assert read_all(data)[:2] == (2**53, WORDS.tolist())
    if marker != "<q":
        assert read_all(Pipe(data))[:2] == (2**53, WORDS.tolist())


def test_a_file_by_scipy_with_a_count_before_the_values(tmp_path):
    with FortranFile(tmp_path / "records", "w") as file:
        file.write_record(np.int32(len(FLOATS)))
        file.write_record(FLOATS)
    for source in (tmp_path / "records", Pipe((tmp_path / "records").read_bytes())):
        _, words, notes = read_all(source)
        assert words == WORDS.tolist()
        assert "Skipped short records" in notes
    assert read_numbers(tmp_path / "records")[0].tolist() == FLOATS.tolist()


@pytest.mark.parametrize("order", "<>")
def test_integers(order):
    for values, modulus in ((randu(), 2**31), (integers(2**32), 2**32)):
        parts = [part.tobytes() for part in np.split(values.astype(f"{order}u4"), 30)]
        assert read_all(records(parts, f"{order}i"))[:2] == (modulus, values.tolist())


def test_damage_and_mixed_fields():
    data = records([part.tobytes() for part in np.split(FLOATS, 60)])
    assert "cut short in record 60" in read_all(data[:-100])[2]
    with pytest.raises(InputError, match="record 60: the lengths"):
        read_all(data[:-4] + b"abcd")
    with pytest.raises(InputError, match="Fortran records that start with a counter"):
        read_all(records([struct.pack("<id", *pair) for pair in enumerate(FLOATS[:500])]))


@pytest.mark.parametrize("high", [2, 7, 10, 100, 1000])
def test_small_integers_are_not_taken_for_markers(high):
    for seed in range(40):
        values = np.random.default_rng(seed).integers(0, high, 2000).astype("<u4")
        assert read_all(values.tobytes(), range=(0, high - 1))[1] == values.tolist()


@pytest.mark.parametrize("word", [b"\xff" * 4, b"\4\0\0\0", b"\0\0\0\x08", b"\xfc\xff\xff\xff"])
def test_a_stuck_source_is_not_taken_for_records(word):
    _, words, notes = read_all(word * 30_000, format="u32")
    assert (len(words), "Fortran" in notes) == (30_000, False)
