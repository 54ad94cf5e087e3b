"""The samples that searches keep, and the share of a stream that a costly check reads."""

import numpy as np
import pytest
from harness import fed, sound

import rngaudit
from rngaudit.checks import _sampling
from rngaudit.checks._search import Latest, Windows
from rngaudit.core._block import Block, Origin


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
        latest.add(Block(piece, Origin(2**32)))
    assert latest.block.words.tolist() == words[-100:].tolist()


SAMPLING = {
    "unit-gaps": {},
    "unit-counts": {},
    "repeats": {},
    "bit-patterns": {},
    "hamming-dependence": {},
    "block-weights": {"levels": 4},
}


@pytest.mark.parametrize("family", SAMPLING)
def test_a_share_is_read_as_if_it_were_the_whole(family, monkeypatch):
    monkeypatch.setattr(_sampling, "_STRETCH", 1000)
    words, keys = sound(30_500), SAMPLING[family]
    stretch = np.arange(len(words)) // 1000
    share = fed(family, words, cuts=[7, 8001, 12_003, 20_999], one_in=4, whole=8000, **keys)
    whole = fed(family, words[(stretch < 8) | (stretch % 4 == 0)], **keys)
    assert share.report() == whole.report()


@pytest.mark.parametrize("mode", ["sequential", "together"])
def test_a_share_is_counted_from_where_the_check_begins(mode, monkeypatch, tmp_path):
    monkeypatch.setattr(_sampling, "_STRETCH", 1000)
    line = '{ name = "repeats", n = 1000, one_in = 4, whole = 1, replications = 3 }'
    path = tmp_path / "battery.toml"
    path.write_text(f'mode = "{mode}"\ncheck = [{line}]\n')
    sampled = rngaudit.audit(sound(3000), battery=path).findings
    path.write_text(path.read_text().replace("one_in = 4", "one_in = 1"))
    assert sampled == rngaudit.audit(sound(3000), battery=path).findings


@pytest.mark.parametrize("cuts", [[], [3, 5000, 5001, 49_152]])
def test_rare_repeats_are_found_wherever_they_fall(cuts):
    words, lag = sound(150_000).copy(), 3
    places = [lag, 5001, 2**14, 3 * 2**14 + 1, 6 * 2**14 - 1, 8 * 2**14, len(words) - 1]
    words[places] = words[np.subtract(places, lag)]
    (found,) = fed("repeats", words, cuts=cuts).report()
    assert (found.statistic, found.details["lag"]) == (len(places), lag)


def test_a_full_store_of_collisions_does_not_depend_on_the_blocks():
    words = np.where(sound(20_000) % 3 == 0, sound(20_000), 0)
    reports = [
        fed("distant-collisions", words, cuts=cuts, kept=256).report()
        for cuts in ([], range(100, 20_000, 100), [511, 513, 9000])
    ]
    assert reports[0] == reports[1] == reports[2]
