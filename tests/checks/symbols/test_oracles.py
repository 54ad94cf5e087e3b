"""The checks on symbols against plain counting, on every layout of bits and any cut into blocks."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from harness import sound
from scipy import stats

from rngaudit.checks.symbols._circle import CHANCE
from rngaudit.core._block import Block, Origin
from rngaudit.core._symbols import Symbols
from rngaudit.engine._battery import Entry

BYTES = Origin(2**32, symbols=Symbols("byte", 8, little_endian=True))
BITS = Origin(2**32, symbols=Symbols("bit", 1))
DIE = Origin(6, symbols=Symbols(value=lambda face: face + 1))
DATA = sound(40_000, 7, 256).astype(np.uint8)


def found(family, values, origin=BYTES, **parameters):
    """The outcomes, which must be the same in one block and in many."""
    words = values.view("<u4") if origin is BYTES else values
    cuts = np.random.default_rng(1).integers(0, len(words), 12).tolist()
    reports = []
    for ends in ([], sorted({1, 2, *cuts})):
        check = Entry(family, family, parameters).build()
        check.start(origin)
        for begin, end in itertools.pairwise([0, *ends, len(words)]):
            check.feed(Block(words[begin:end], origin, begin))
        reports.append(check.report())
        assert check.report() == reports[-1]
    assert reports[0] == reports[1]
    return reports[0] if len(reports[0]) > 1 else reports[0][0]


def longest_run(elements):
    starts = np.flatnonzero(np.r_[True, elements[1:] != elements[:-1], True])
    index = int(np.diff(starts).argmax())
    return {"start": int(starts[index]), "stop": int(starts[index + 1])}


@pytest.mark.parametrize("width", [1, 8, 31, 32, 64])
def test_ones_and_changes_of_words(width):
    words = sound(3001, 2, 2**width)
    text = "".join(f"{word:0{width}b}" for word in words.tolist())
    ones, changes = found("bit-balance", words, Origin(2**width))
    assert math.exp(ones.log_p) == pytest.approx(stats.binomtest(text.count("1"), len(text)).pvalue)
    assert changes.details["changes"] == text.count("01") + text.count("10")


@pytest.mark.parametrize("width", [16, 32, 64])
def test_changes_follow_the_order_of_a_file(width):
    origin = Origin(2**width, symbols=Symbols("word", little_endian=True))
    words = DATA.view(f"<u{width // 8}").astype(np.uint64 if width > 32 else np.uint32)
    _, changes = found("bit-balance", words, origin)
    assert changes.details["changes"] == np.count_nonzero(np.diff(np.unpackbits(DATA)))


def test_the_last_bytes_count_though_they_make_no_word():
    origin = Origin(2**32, symbols=BYTES.symbols, tails={9999: np.unpackbits(DATA[-4:-1])})
    words, bits = DATA.view("<u4")[:-1], np.unpackbits(DATA[:-1])
    ones, changes = found("bit-balance", words, origin)
    assert (ones.details["ones"], ones.details["bits"]) == (bits.sum(), len(bits))
    assert changes.details["changes"] == np.count_nonzero(np.diff(bits))
    assert "39,999 bytes" in found("symbol-frequency", words, origin).summary


def test_frequencies_and_entropy():
    counts, outcome = np.bincount(DATA), found("symbol-frequency", DATA)
    assert outcome.statistic == pytest.approx(stats.chisquare(counts).statistic)
    assert outcome.details["rarest"] == f"{counts.argmin():#04x}"
    assert outcome.details["commonest"] == f"{counts.argmax():#04x}"
    assert outcome.details["entropy"]["shannon"] == pytest.approx(stats.entropy(counts, base=2))


def test_min_entropy_is_that_of_the_example_in_sp_800_90b():
    sample = np.array([0, 1, 1, 2, 0, 1, 2, 2, 0, 1, 0, 1, 1, 0, 2, 2, 1, 0, 2, 1], np.uint32)
    entropy = found("symbol-frequency", sample, Origin(3)).details["entropy"]
    assert entropy["min_entropy"] == pytest.approx(0.5363, abs=2e-4)


def test_a_common_value_is_counted_beyond_the_opening():
    words = sound(300_000)
    words[::5000] = 77
    assert found("common-value", words, Origin(2**32)).statistic == 60


@pytest.mark.parametrize(("first", "divisor"), [(0, 2), (1, 3), (-500, 7), (10**6 + 1, 100)])
def test_remainders_are_those_of_the_users_values(first, divisor):
    values = first + sound(20_000, 3, 10**12).astype(np.int64)
    values[::2] += 1 - values[::2] % divisor
    origin = Origin(10**12, symbols=Symbols(value=lambda word: first + word))
    outcome = found("low-digits", (values - first).astype(np.uint64), origin)
    assert outcome.details == {"divisor": divisor, "remainder": 1}
    assert outcome.statistic == np.mean(values % divisor == 1)


def test_repeats_and_correlation_of_neighbours():
    stale = DATA.copy()
    stale[1::50] = stale[::50]
    assert found("symbol-neighbours", stale).details["repeats"] == np.sum(stale[1:] == stale[:-1])
    smooth = DATA // 2 + np.roll(DATA, 1) // 2
    pearson = stats.pearsonr(smooth[1:].astype(float), smooth[:-1].astype(float)).statistic
    assert found("symbol-neighbours", smooth).details["correlation"] == pytest.approx(pearson)


def test_pairs():
    rolls = sound(6001, 4, 6)
    rolls[1:][(rolls[:-1] == 2) & (rolls[1:] == 0)] = 5
    outcome = found("symbol-pairs", rolls, DIE)
    assert outcome.details["pair"] == ["3", "1"]
    pairs = Counter(itertools.pairwise(rolls.tolist()))
    assert outcome.figures[0]["values"] == [[pairs[a, b] for b in range(6)] for a in range(6)]


def test_pi_from_bytes():
    raw = DATA.tobytes()
    axes = [int.from_bytes(raw[at : at + 3]) for at in range(0, len(raw) // 6 * 6, 3)]
    inside = [x * x + y * y <= (2**24 - 1) ** 2 for x, y in zip(axes[::2], axes[1::2], strict=True)]
    assert found("byte-pi", DATA).statistic == pytest.approx(4 * np.mean(inside))


def test_the_chance_of_the_quarter_circle():
    points = 0
    for start in range(0, 2**24, 2**20):
        x = np.arange(start, start + 2**20, dtype=float)
        points += int((np.sqrt((2**24 - 1) ** 2 - x * x).astype(np.int64) + 1).sum())
    assert points / 2**48 == pytest.approx(CHANCE, abs=1e-10)


@pytest.mark.parametrize("start", [0, 1, 510, 511, 512, 20_477, 39_991])
def test_runs_of_bytes_and_of_faces(start):
    data, rolls = DATA.copy(), sound(40_021, 5, 6)
    data[start : start + 9], rolls[start : start + 30] = 0x5A, 3
    assert found("long-runs", data).details == longest_run(data)
    assert found("long-runs", rolls, DIE).details == longest_run(rolls)


@pytest.mark.parametrize("start", [0, 3, 4090, 77_777, 319_940])
@pytest.mark.parametrize("bit", [0, 1])
def test_runs_of_bits(start, bit):
    bits = np.unpackbits(DATA)
    bits[start : start + 60] = bit
    words = np.packbits(bits).view(">u4").astype(np.uint32)
    assert found("long-runs", words, BITS).details == longest_run(bits)


@pytest.mark.parametrize("start", [0, 5, 16, 5003, 9920, 9927])
@pytest.mark.parametrize(("width", "bit", "state"), [(8, 7, 0), (31, 0, 1), (64, 63, 1)])
def test_stuck_bits(start, width, bit, state):
    words = sound(9997, 6, 2**width)
    stuck = words[start : start + 70]
    stuck ^= ((stuck >> bit & 1) ^ state) << bit
    outcome = found("stuck-bits", words, Origin(2**width))
    assert outcome.details == longest_run(words >> bit & 1)
    assert f"bit {bit} stays {state}" in outcome.flaw


@pytest.mark.parametrize(("source", "target"), [(0, 300), (11, 20_002), (9000, 39_700)])
def test_copies_are_measured_exactly(source, target):
    for elements, origin in ((DATA.copy(), BYTES), (sound(40_000, 8, 6), DIE)):
        elements[target : target + 300] = elements[source : source + 300]
        same = elements[target - source :] == elements[: source - target]
        match = longest_run(np.where(same, -1, np.arange(len(same))))
        place = {end: index + target - source for end, index in match.items()}
        assert found("copies", elements, origin).details == place


def test_whole_words_are_watched_beyond_the_bytewise_limit():
    data = DATA.copy()
    data[30_000:30_400], data[36_000:36_016] = data[400:800], 0
    assert found("copies", data, bytewise=64).details == {"start": 30_000, "stop": 30_400}
    assert found("long-runs", data, bytewise=64).details == {"start": 36_000, "stop": 36_016}


@pytest.mark.parametrize(("words", "length"), [(5000, 300), (700_000, 32), (700_000, 90_000)])
def test_a_biased_stretch_is_counted_truly(words, length):
    data, start = sound(words, 9), words * 6 // 7
    data[start : start + length] |= sound(length, 10) & (0xFFFFFFFF if length < 100 else 0xFF0000)
    outcome = found("local-bias", data, Origin(2**32))
    first, stop = outcome.details["start"], outcome.details["stop"]
    assert abs(first - start) + abs(stop - start - length) <= max(length // 4, 32)
    assert outcome.statistic == np.unpackbits(data[first:stop].view(np.uint8)).mean()
    assert outcome.log_p < math.log(1e-12)
