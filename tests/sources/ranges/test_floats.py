import numpy as np
import pytest
from scipy import stats
from source_support import integers, lines, randu, read_all

from rngaudit import InputError
from rngaudit.sources._open import open_source


def printed(floats, form):
    if form == "truncated":
        return "\n".join(f"{value:.30f}"[:13] for value in floats).encode()
    return floats if form is None else lines(floats, form)


@pytest.mark.parametrize("form", [None, "%s", "%.18e", "%.15g", "%.10f", "truncated"])
@pytest.mark.parametrize(
    ("modulus", "offset", "divisor"),
    [
        (2**15, 0, 2**15 - 1),
        (2**15, 1, 2**15 + 1),
        (2**31, 0, 2**31),
        (2**31 - 1, 0, 2**31 - 1),
        (2**32, 0.5, 2**32),
        (4294967088, 0, 4294967088),
        (714025, 0, 714025),
    ],
)
def test_exact_grids_give_back_their_integers(form, modulus, offset, divisor):
    values = integers(modulus)
    assert read_all(printed((values + offset) / divisor, form))[:2] == (modulus, values.tolist())


@pytest.mark.parametrize("form", [None, "%.15g", "%.16g", "%.17g", "%.10f"])
@pytest.mark.parametrize(
    "floats", [randu() / 2**31, (randu() + 0.5) / 2**31, randu() * 4.656613e-10]
)
def test_randu_keeps_its_odd_states(floats, form):
    assert read_all(printed(floats, form))[:2] == (2**31, randu().tolist())


@pytest.mark.parametrize("form", [None, "%s", "%.9g", "%.8f", "%.18e"])
def test_float32_multiples(form):
    values = integers(2**24)
    assert read_all(printed((values / 2**24).astype("f4"), form))[:2] == (2**24, values.tolist())


@pytest.mark.parametrize("form", [None, "%f", "%g", "%.12f"])
def test_a_15_bit_source_divided_in_single_precision(form):
    values = integers(2**15)
    floats = values.astype("f4") / np.float32(32767)
    assert read_all(printed(floats, form))[:2] == (2**15, values.tolist())


def test_doubles_keep_53_bits():
    values = integers(2**53)
    assert read_all(lines(values / 2**53))[:2] == (2**53, values.tolist())


def test_six_decimals_are_a_million_values_and_one_wraps_to_zero():
    values = integers(10**6)
    modulus, words, notes = read_all(lines([*(values / 10**6), 1.0], "%f"))
    assert (modulus, words) == (10**6, [*values.tolist(), 0])
    assert "about 20 real bits" in notes


SOUND = {
    "2 decimals": (lambda u: lines(u, "%.2f"), None),
    "3 digits": (lambda u: lines(u, "%.3g"), None),
    "%g": (lambda u: lines(u, "%g"), None),
    "truncated": (lambda u: np.floor(u * 1000) / 1000, None),
    "0 to 100 over 100": (lambda u: np.floor(u * 101) / 100, None),
    "3 decimals in float32": (lambda u: u.round(3).astype("f4"), None),
    "rounded to float32": (lambda u: u.astype("f4"), None),
    "rounded to float32, printed": (lambda u: lines(u.astype("f4")), None),
    "rounded to float16": (lambda u: u.astype("f2"), None),
    "24 bits in 7 decimals": (lambda u: lines(np.floor(u * 2**24) / 2**24, "%.7f"), None),
    "15 bits in 4 decimals": (lambda u: lines(np.floor(u * 2**15) / 32767, "%.4f"), None),
    "sum modulo 1": (lambda u: (u + np.random.default_rng(2).random(len(u))) % 1, None),
    "stretched": (lambda u: 3 * u, "0:3"),
    "stretched and printed": (lambda u: lines(95 * u + 5, "%.4g"), "5:100"),
    "a thin top decade": (lambda u: lines(20.2 * u - 10.1, "%.4g"), "-10.1:10.1"),
    "rounded past the end": (lambda u: lines(2 * np.pi * u, "%.3f"), "0:2*pi"),
    "stretched in float32": (lambda u: (2 * u - 1).astype("f4"), (-1, 1)),
}


@pytest.mark.parametrize("name", SOUND)
def test_sound_floats_are_uniform_down_to_single_values(name):
    make, bounds = SOUND[name]
    count = 250_000
    modulus, words, _ = read_all(make(np.random.default_rng(1).random(count)), range=bounds)
    words = np.array(words, dtype=np.uint64)
    if modulus <= count // 10:
        assert stats.chisquare(np.bincount(words.astype(int), minlength=modulus)).pvalue > 1e-6
        return
    tally = np.unique(words, return_counts=True)[1]
    pairs, expected = (tally * (tally - 1) // 2).sum(), count * (count - 1) / 2 / modulus
    assert abs(pairs - expected) < 5 * expected**0.5 + 3
    assert stats.chisquare(np.bincount((words % 8).astype(int), minlength=8)).pvalue > 1e-6
    assert stats.kstest(words / modulus, "uniform").pvalue > 1e-6


def test_a_bias_survives_the_conversion():
    words = read_all(lines(np.random.default_rng(1).random(3000) ** 2, "%f"))[1]
    assert np.mean(words) == pytest.approx(10**6 / 3, rel=0.06)


def test_one_long_value_does_not_raise_the_resolution():
    assert read_all(lines([0.123456789012, *(integers(10**4) / 10**4)]))[0] == 10**4


def test_bits_narrow_floats_but_never_widen_them():
    assert read_all(randu() / 2**31, bits=8)[:2] == (256, (randu() >> 23).tolist())
    modulus, _, notes = read_all(lines(integers(10**6) / 10**6, "%f"), bits=20)
    assert modulus == 10**6
    assert "not applied" in notes


@pytest.mark.parametrize(
    ("bad", "cause"), [(-0.25, "rngaudit validate FILE --target"), (np.nan, "nan"), (np.inf, "inf")]
)
def test_values_outside_the_unit_interval(bad, cause):
    with pytest.raises(InputError, match=f"line 3: .*{cause}"):
        read_all(lines([0.5, 0.25, bad, 0.125]))


@pytest.mark.parametrize(("first", "stop"), [(0, 4096), (0, 4097), (1, 4096), (1, 4097)])
def test_either_end_of_a_grid_may_be_missing(first, stop):
    values = np.random.default_rng(1).integers(first, stop, 10**6) / 4096
    modulus, words, _ = read_all(values)
    counts = np.bincount(words, minlength=modulus)
    assert np.abs(counts - counts.mean()).max() < 5.5 * counts.mean() ** 0.5
    with open_source(values) as stream:
        pieces = [stream.read(count) for count in (7, 70_000, 1, 10**6)]
    assert np.concatenate(pieces).tolist() == words


def test_a_flood_of_zeros_is_not_taken_for_a_loose_end():
    values = np.random.default_rng(1).integers(1, 4096, 400_000) / 4096
    values[300_000:301_000] = 0
    assert read_all(values)[1][300_000:301_000].count(0) > 700


@pytest.mark.parametrize(("points", "form"), [(20, "%f"), (500, "%f"), (777, "%.3f"), (6, "%.10f")])
def test_small_grids_are_restored(points, form):
    values = integers(points, 10_000)
    assert read_all(lines((values / points).astype("f4"), form))[:2] == (points, values.tolist())


def test_a_grid_behind_too_few_digits_is_cut_shorter_or_refused():
    assert read_all(lines(integers(14_321, 50_000) / 14_321, "%.4f"))[0] == 50
    with pytest.raises(InputError, match="more digits"):
        read_all(lines(integers(143, 50_000) / 143, "%.2f"))
