import numpy as np
import pytest
from source_support import lines

from rngaudit import InputError
from rngaudit.sources._sample_files import Resolution, read_numbers

NORMAL = np.random.default_rng(1).normal(0, 30, 2000)


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        (tmp_path / "samples").write_bytes(data)
        return read_numbers(tmp_path / "samples", **options)

    return read


@pytest.mark.parametrize(
    ("form", "resolution"),
    [
        ("%s", None),
        ("%.18e", None),
        ("%.3f", Resolution(decimals=3)),
        ("%.1f", Resolution(decimals=1)),
        ("%.12f", Resolution(decimals=12)),
        ("%g", Resolution(significant_digits=6)),
        ("%.15g", Resolution(significant_digits=15)),
        ("%.2e", Resolution(significant_digits=3)),
    ],
)
def test_values_are_as_written_and_their_rounding_is_reported(read, form, resolution):
    samples, _, found = read(lines(NORMAL, form))
    assert samples.tolist() == [float(form % value) for value in NORMAL]
    assert found == resolution


def test_decimal_commas_in_one_column(read):
    assert read(lines(NORMAL, "%.4f").replace(b".", b","))[0].tolist() == list(NORMAL.round(4))


def test_float32_is_kept_and_restored(read):
    single = NORMAL.astype("f4")
    for data in (single.tobytes(), lines(single), lines(single, "%.18e")):
        samples, _, resolution = read(data)
        assert (samples.dtype, resolution) == (np.float32, None)
        assert samples.tolist() == single.tolist()


@pytest.mark.parametrize("values", [[0, 1] * 100, [10, 0, 1, 11] * 50, [-3, 2**62, 0], [1, 2**63]])
def test_integers_stay_integers(read, values):
    samples, _, resolution = read(lines(values))
    assert (samples.dtype.kind in "iu", samples.tolist(), resolution) == (True, values, None)


def test_whole_floats_are_counts_unless_they_lost_digits(read):
    assert read(b"3.0\n1e+05\n0.0\n")[0].dtype == np.int64
    assert read(lines(NORMAL * 1e5 + 1e9, "%g"))[2] == Resolution(significant_digits=6)


def test_impossible_values_are_kept_for_validation_to_report(read):
    samples = read(b"x\n1.5\nNaN\n-inf\nNA\n1e300\n")[0]
    np.testing.assert_array_equal(samples, [1.5, np.nan, -np.inf, np.nan, 1e300])


def test_limit(read):
    samples, notes, _ = read(NORMAL.tobytes(), limit=100)
    assert samples.tolist() == NORMAL[:100].tolist()
    assert "Read only the first 100 values." in notes


def test_binary_integers_need_their_format(read):
    counts = np.arange(100, dtype="<u4")
    assert read(counts.tobytes(), format="u32")[0].tolist() == counts.tolist()
    with pytest.raises(InputError, match="Give --format"):
        read(counts.tobytes())
