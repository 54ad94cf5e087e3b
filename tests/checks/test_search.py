"""The samples that searches keep, and the share of a stream that a costly check reads."""

import numpy as np
import pytest
from harness import fed, sound

from rngaudit.checks import _sampling
from rngaudit.checks._search import Latest, Windows


def pieces(words, seed):
    cuts = np.random.default_rng(seed).integers(0, len(words), 12)
    return [piece for piece in np.split(words, np.sort(cuts)) if len(piece)]


@pytest.mark.parametrize("width", [1, 5, 16])
@pytest.mark.parametrize("length", [16, 129, 1024, 5003])
def test_windows_are_spread_over_the_whole_stream(width, length):
    windows = Windows(8, width, 32)
    for piece in pieces(np.arange(length, dtype=np.uint32), length):
        windows.add(piece)
    spacing = next(2**k for k in range(20) if 2**k >= width and 8 * 2**k >= length)
    starts = range(0, length - width + 1, spacing)
    assert windows.spacing == spacing
    assert windows.rows.tolist() == [list(range(start, start + width)) for start in starts]


@pytest.mark.parametrize("length", [20, 100, 999])
def test_latest_words(length):
    latest, words = Latest(100), sound(length)
    for piece in pieces(words, 1):
        latest.add(piece)
    assert latest.words.tolist() == words[-100:].tolist()


@pytest.mark.parametrize("family", ["unit-gaps", "hamming-dependence"])
def test_a_share_is_read_as_if_it_were_the_whole(family, monkeypatch):
    monkeypatch.setattr(_sampling, "_STRETCH", 1000)
    words = sound(30_500)
    stretch = np.arange(len(words)) // 1000
    share = fed(family, words, cuts=[7, 8001, 12_003, 20_999], one_in=4).report()
    assert share == fed(family, words[(stretch < 8) | (stretch % 4 == 0)]).report()
