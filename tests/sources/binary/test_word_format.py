import numpy as np
import pytest

from rngaudit.sources._open import open_source
from rngaudit.sources.binary._word_format import float_format, narrow_word_format

RNG = np.random.default_rng(1)


@pytest.mark.parametrize(
    ("reach", "dtype", "format"),
    [
        (2**31, "<i8", "u64"),
        (2**15, "<i4", "u32"),
        (2**23, "<i4", "u32"),
        (2**23, ">i4", "u32be"),
        (2**7, "<i2", "u16"),
        (5, "i1", "u8"),
        (5, "<i4", "u32"),
        (5, ">i2", "u16be"),
        (5, "<i8", "u64"),
        (2**31, "<i4", None),
    ],
)
def test_sign_extension_shows_the_word(reach, dtype, format):
    assert narrow_word_format(RNG.integers(-reach, reach, 2000).astype(dtype).tobytes()) == format


@pytest.mark.parametrize("share", [0.001, 0.02, 0.3, 0.9, 0.999])
def test_biased_bits_show_no_format(share):
    head = np.packbits(RNG.random(2**17) < share).tobytes()
    assert (float_format(head), narrow_word_format(head)) == (None, None)


def test_a_few_byte_values_are_not_floats():
    assert float_format(RNG.choice([0x33, 0xCC], 4000).astype("u1").tobytes()) is None


def test_whole_words_are_not_narrowed():
    with open_source(RNG.integers(0, 128, 4000, "u1").tobytes(), whole=True) as stream:
        assert stream.word_bytes == 4


@pytest.mark.parametrize("form", [bytes, lambda data: data.hex().encode()])
def test_bytes_that_are_too_few_for_a_word_are_kept(form):
    with open_source(form(RNG.bytes(4000) + b"\x81\x02")) as stream:
        stream.read(2000)
        assert (stream.symbols.noun, np.packbits(stream.tail()).tolist()) == ("byte", [0x81, 2])
