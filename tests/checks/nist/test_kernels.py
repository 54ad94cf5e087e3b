"""The fast routines, against the plain way of doing the same."""

import math

import numpy as np
import pytest
from checks.nist.streams import sound_bits, tilted_bits

from rngaudit.checks.nist import _heights
from rngaudit.checks.nist._complexities import complexities
from rngaudit.checks.nist._rows import Cutter, window_counts
from rngaudit.checks.structure._linear_complexity import complexity_profile


def rows_of(bits, length):
    cutter = Cutter(length)
    return np.concatenate([*cutter.add(np.packbits(bits), len(bits)), *cutter.drain()])


@pytest.mark.parametrize("length", [100, 128, 1031])
def test_cutting_at_any_bit(length):
    bits, cutter, batches = sound_bits(300 * length + 17), Cutter(length), []
    edges = np.sort(np.random.default_rng(1).integers(len(bits), size=30))
    for index, piece in enumerate(np.split(bits, edges)):
        batches += cutter.add(np.packbits(np.append(piece, [1] * 9)), len(piece))
        if index == 2:
            batches += cutter.drain()
    rows = np.concatenate([*batches, *cutter.drain()])
    found = np.unpackbits(rows.astype(">u8").view(np.uint8), axis=1)
    assert np.array_equal(found[:, :length].ravel(), bits[: 300 * length])
    assert not found[:, length:].any()


@pytest.mark.parametrize("width", [9, 11, 16])
@pytest.mark.parametrize("places", [31, 32, 1000])
def test_window_counts(width, places):
    bits = sound_bits(1100)
    windows = np.lib.stride_tricks.sliding_window_view(bits, width)[:places]
    expected = np.bincount(windows @ 2 ** np.arange(width)[::-1], minlength=2**width)
    assert np.array_equal(window_counts(rows_of(bits, 1100), places, width)[0], expected)


@pytest.mark.parametrize("length", [127, 128, 500])
def test_complexities(length):
    blocks = sound_bits(300 * length).reshape(300, length)
    for index in range(100):
        blocks[index, : index * length // 99] = 0
        blocks[100 + index] = np.resize(blocks[100 + index, : index + 1], length)
    expected = [complexity_profile(block)[-1] for block in blocks]
    assert complexities(rows_of(blocks.ravel(), length), length).tolist() == expected


@pytest.mark.parametrize("length", [1000, 1001, 1009, 1024, 2 * 1009, 3 * 1009, 99_225])
@pytest.mark.parametrize("rounding", [3e-6, 1e-3, 0.5])
def test_heights_below_a_limit(length, rounding, monkeypatch):
    """A wider margin sends more heights, and then all of them, through double precision."""
    monkeypatch.setattr(_heights, "_ROUNDING", rounding)
    spectrum, limit = _heights.Spectrum(length), math.sqrt(3 * length)
    for bits in (sound_bits(length), tilted_bits(length, 1, 1), np.arange(length) % 2):
        heights = np.abs(np.fft.fft(2.0 * bits - 1))[: length // 2]
        assert spectrum.count_below(rows_of(bits, length)[0], limit) == np.sum(heights < limit)


def test_a_height_that_single_precision_cannot_place():
    bits, spectrum = sound_bits(10**5), _heights.Spectrum(10**5)
    heights = np.sort(np.abs(np.fft.rfft(2.0 * bits - 1))[:-1])
    row = rows_of(bits, 10**5)[0]
    for rank in range(47_000, 47_020):
        assert spectrum.count_below(row, heights[rank] * (1 - 1e-10)) == rank
        assert spectrum.count_below(row, heights[rank] * (1 + 1e-10)) == rank + 1
