"""Tables whose rows are the samples: vectors, shuffles and lottery draws."""

import io

import numpy as np
import pandas as pd
import pytest

from rngaudit import InputError
from rngaudit.sources._options import Options
from rngaudit.sources._sample_files import read_numbers
from rngaudit.sources.objects._readers import object_reader

RNG = np.random.default_rng(1)
DRAWS = np.sort([RNG.choice(49, 6, replace=False) + 1 for _ in range(300)])
BALLS = pd.DataFrame(DRAWS, columns=[f"ball{n}" for n in range(1, 7)])
DATES = pd.date_range("2001-01-06", periods=300, freq="7D")


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def csv(frame, **options):
    return frame.to_csv(index=False, **options).encode()


TABLES = {
    "array": DRAWS,
    "frame": BALLS,
    "npy": npy(DRAWS),
    "npy stored by column": npy(np.asfortranarray(DRAWS)),
    "bare": csv(BALLS, header=False, sep=" "),
    "dated": BALLS.set_index(DATES.rename("date")).to_csv().encode(),
    "latest first": BALLS.set_index(pd.RangeIndex(1300, 1000, -1, name="draw")).to_csv().encode(),
    "bonus from another drum": csv(BALLS.assign(bonus=RNG.integers(1, 11, 300))),
    "prize": csv(BALLS.assign(prize=RNG.integers(10**5, 10**6, 300))),
}


@pytest.mark.parametrize("name", TABLES)
def test_draws_are_read_as_rows(name):
    reader = object_reader(TABLES[name], name, Options())
    assert (reader.columns, reader.read(10**4).tolist()) == (6, DRAWS.ravel().tolist())


def test_named_columns_with_repeats_are_not_guessed():
    table = csv(pd.DataFrame(RNG.integers(1, 50, (300, 6)), columns=BALLS.columns))
    with pytest.raises(InputError, match="several columns"):
        object_reader(table, "table", Options())


@pytest.mark.parametrize("column", ["2:4", "ball2:ball4", "ball2, ball3,4"])
def test_several_columns_can_be_named(column):
    reader = object_reader(csv(BALLS), "table", Options(column=column))
    assert (reader.columns, reader.read(10**4).tolist()) == (3, DRAWS[:, 1:4].ravel().tolist())


def test_samples_as_rows(tmp_path):
    path, vectors = tmp_path / "vectors", RNG.normal(size=(500, 3)).round(4)
    table = pd.DataFrame(vectors, columns=list("xyz")).to_csv().encode()
    for data in (table, npy(vectors), npy(np.asfortranarray(vectors))):
        path.write_bytes(data)
        samples, _, resolution = read_numbers(path, rows=True, limit=400)
        assert (samples.tolist(), resolution.decimals) == (vectors[:400].tolist(), 4)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"4 1 7\n" * 90_000 + b"4 1\n4 1 7 7\n", "line 90,001 has 2 values"),
        (b"4\n1\n7\n", "no table of rows"),
    ],
    ids=["ragged", "one column"],
)
def test_rows_must_have_one_length(tmp_path, data, cause):
    (tmp_path / "rows").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_numbers(tmp_path / "rows", rows=True)
