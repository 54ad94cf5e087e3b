"""The source's own symbols and bits, from a reader to a block."""

import numpy as np
import pytest
from harness import sound

from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import ArrayStream
from rngaudit.core._symbols import Symbols
from rngaudit.engine._tape import Tape
from rngaudit.sources._open import open_source


@pytest.mark.parametrize("width", [1, 3, 8, 16, 24, 31, 32, 33, 53, 63, 64])
def test_the_bit_stream_spells_each_word_from_its_highest_bit(width):
    words = sound(131, width, 2**width)
    spelled = "".join(f"{word:0{width}b}" for word in words.tolist())
    bits = np.unpackbits(Block(words, Origin(2**width)).bit_stream)
    assert "".join(map(str, bits)) == spelled + "0" * (-len(spelled) % 8)


def test_bytes_beyond_the_last_whole_word_of_a_limit_are_the_tail():
    words = sound(40)
    tape = Tape(ArrayStream("words", 2**32, words), 31, spare_bytes=1)
    assert len(tape.take(100)) == 31
    assert np.packbits(tape.origin.tail_after(31)).tolist() == [words[31] >> 24]
    assert not len(tape.origin.tail_after(30))


@pytest.mark.parametrize(
    "values",
    [
        sound(500, 1, 6).astype(int) + 1,
        sound(500, 1, 2**16).astype(int) - 2**15,
        2 * sound(500, 1, 2).astype(int) - 1,
        sound(5000, 1, 100) / 100,
    ],
)
def test_values_are_shown_as_they_were_given(values):
    with open_source(values) as stream:
        shown = [stream.symbols.show(word) for word in stream.read(50)]
    assert shown == [str(value) for value in values[:50].tolist()]


def test_places_are_named_as_the_user_would():
    assert Symbols("byte", 8).place(50_001) == "byte offset 50,001"
    lines = Symbols("bit", 1, per_line=100, first_line=2)
    assert lines.place(100) == "bit 101 (line 3)"
    assert lines.stretch(0, 100) == "bits 1 to 100 (line 2)"
    assert lines.stretch(50, 101) == "bits 51 to 101 (lines 2 to 3)"
