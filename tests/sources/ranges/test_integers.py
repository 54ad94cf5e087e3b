import numpy as np
import pytest
from source_support import integers, lines, randu, read_all

from rngaudit import InputError
from rngaudit.sources._open import open_source


@pytest.mark.parametrize("bits", [3, 8, 10, 15, 20, 31, 32, 35, 48, 63, 64])
def test_text_that_fills_a_width(bits):
    modulus, words, notes = read_all(lines(integers(2**bits)))
    assert (modulus, words) == (2**bits, integers(2**bits).tolist())
    assert f"--bits {bits}" in notes


@pytest.mark.parametrize("bits", [32, 64])
def test_signed_integers_keep_their_bits(bits):
    unsigned = integers(2**bits)
    signed = unsigned.astype(f"u{bits // 8}").view(f"i{bits // 8}")
    for source in (lines(signed), signed, signed.tolist()):
        assert read_all(source)[:2] == (2**bits, unsigned.tolist())
        assert read_all(source, bits=bits)[1] == unsigned.tolist()


@pytest.mark.parametrize(("low", "high"), [(1, 6), (0, 9), (1, 8), (1, 100), (-5, 5)])
def test_small_ranges_are_evident(low, high):
    values = integers(high - low + 1).astype(int)
    for source in (lines(values + low), lines(values + low, "%.1f")):
        modulus, words, notes = read_all(source)
        assert (modulus, words) == (high - low + 1, values.tolist())
        assert f"--range {low}:{high}" in notes


@pytest.mark.parametrize(
    ("low", "high", "count"),
    [(0, 999_999, 3000), (0, 999, 3000), (1, 100, 200), (1, 6, 20), (0, 10**9 - 1, 3000)],
)
def test_other_ranges_are_asked_for(low, high, count):
    values = integers(high - low + 1, count)
    with pytest.raises(InputError, match="Give --range"):
        open_source(lines(values + low))
    assert read_all(lines(values + low), range=f"{low}:{high}")[1] == values.tolist()


def test_a_decimal_range_in_binary_words_is_asked_for_too():
    with pytest.raises(InputError, match="--range 0:999999"):
        open_source(integers(10**6).astype("<u4").tobytes(), format="u32")


def test_coin_tosses_are_packed_unless_a_range_is_given():
    tosses = integers(2, 3200).astype(np.uint8)
    packed = np.packbits(tosses).view(">u4").tolist()
    assert read_all(lines(tosses))[:2] == read_all(tosses.astype(bool))[:2] == (2**32, packed)
    assert read_all(lines(tosses), range=(0, 1))[:2] == (2, tosses.tolist())
    assert read_all(2 * tosses.astype(int) - 1)[:2] == (2, tosses.tolist())


def test_left_aligned_values():
    padded = randu() << 1
    modulus, words, notes = read_all(padded, bits=31)
    assert (modulus, words) == (2**31, randu().tolist())
    assert "left-aligned" in notes
    modulus, words, notes = read_all(padded)
    assert (modulus, words) == (2**32, padded.tolist())
    assert "always 0" in notes
    assert "--bits 31" in notes


@pytest.mark.parametrize("options", [{}, {"bits": 31}, {"range": "0:2**31-1"}])
def test_a_late_value_that_does_not_fit_is_located(options):
    values = integers(2**31, 100_000)
    values[90_000] = 2**31
    with pytest.raises(InputError, match="value 90,001: 2147483648"):
        read_all(values.astype("<u4").tobytes(), **options)
    with pytest.raises(InputError, match="line 90,003: 2147483648"):
        read_all(b"title\n\n" + lines(values), **options)


def test_plainly_bad_streams_keep_their_width_and_reach_the_checks():
    counter = np.arange(200_000, dtype="<u4")
    assert read_all(counter.tobytes(), format="u32")[:2] == (2**32, counter.tolist())
    assert read_all(bytes(4000))[:2] == (2**32, [0] * 1000)
    assert read_all(b"7\n" * 1000)[:2] == (2**32, [7] * 1000)
    assert read_all(lines([3_000_000_000, 17, 2_000_000_000] * 1000))[0] == 2**32


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (lines(integers(2**32), "%.5E"), "lost their last digits"),
        (integers(2**32).astype(np.float32), "lost their last digits"),
        (lines(integers(2**64), "%.18e"), "too large to be exact"),
        (lines([*randu(100), 0.5, *randu(100)]), "line 101: 0.5 is not an integer"),
        (lines([5, 2**64]), "line 2: '18446744073709551616' does not fit 64 bits"),
        (lines([-5, 2**63]), "line 1: -5 is negative"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damaged_integers(source, cause):
    with pytest.raises(InputError, match=cause):
        read_all(source)


@pytest.mark.parametrize(("bits", "dtype"), [(32, "<i8"), (16, "<i4"), (24, ">i4"), (8, "<i2")])
def test_signed_integers_in_wider_words(bits, dtype):
    values = integers(2**bits).astype("i8") - 2 ** (bits - 1)
    for options in ({}, {"bits": bits}):
        found = read_all(values.astype(dtype).tobytes(), **options)
        assert found[:2] == (2**bits, (values % 2**bits).tolist())


def test_words_that_stop_short_are_a_range_unless_that_fails_too():
    assert read_all(integers(200, 9000).astype("u1"))[0] == 200
    with pytest.raises(InputError, match="Give --range"):
        read_all(integers(3 * 10**9).astype("u4"))
    assert read_all(integers(255, 9000).astype("u1"))[0] == 256
    assert read_all(integers(250, 90_000).astype("u1").tobytes())[0] == 2**32
    assert read_all(integers(2**31).astype("u4") | 2**31)[0] == 2**32


def test_integers_in_steps_are_ambiguous_without_a_range():
    with pytest.raises(InputError, match="in steps of 5"):
        read_all(lines(5 * integers(21)))
    assert read_all(lines(5 * integers(21)), range="0:100")[0] == 101
