import numpy as np
import pytest
from harness import sound

from rngaudit import InputError
from rngaudit.core._stream import ArrayStream
from rngaudit.sources._views import checked_view, viewed


def reverse(word, bits):
    return int(f"{word:0{bits}b}"[::-1], 2)


@pytest.mark.parametrize("bits", [64, 53, 32, 8])
def test_views_agree_with_plain_arithmetic_however_they_are_read(bits):
    words, half = sound(101, modulus=2**bits).tolist(), bits // 2
    low, high = [w % 2**half for w in words], [w >> bits - half for w in words]
    for view, expected in {
        "high": high,
        "low": low,
        "both": [part for pair in zip(low, high, strict=True) for part in pair],
        "reversed": [reverse(word, bits) for word in words],
        "Low, reversed": [reverse(word, half) for word in low],
    }.items():
        stream = viewed(ArrayStream("", 2**bits, np.array(words, "u8")), checked_view(view))
        assert [w for count in (1, 0, 1, 7, 999) for w in stream.read(count).tolist()] == expected


def test_a_die_has_no_halves():
    with pytest.raises(InputError, match="takes 6 values"):
        viewed(ArrayStream("die", 6, np.zeros(9)), "low")
