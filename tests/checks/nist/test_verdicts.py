"""Our own p-values: valid on sound bits, and small, for a true reason, on planted defects."""

import math
import re

import harness
import numpy as np
import pytest
from checks.nist.streams import FAMILIES, lines, sound_bits, tilted_bits, words_of
from scipy import stats

import rngaudit
from rngaudit.checks._registry import check_class
from rngaudit.checks.nist._rows import Cutter
from rngaudit.checks.nist._universal import _MOMENTS
from rngaudit.core._block import Block

MILLION = 10**6


def started(family, length):
    return harness.fed(family, [], sequence_bits=length)


def short_length(family):
    return 200_000 if "excursions" in family else check_class(family).shortest


def assert_valid(log_ps, chances):
    """P(p <= x) <= x under an exact law."""
    order = np.argsort(log_ps)
    assert np.all(np.cumsum(chances[order]) <= np.exp(log_ps[order]) * (1 + 1e-9) + 1e-280)


@pytest.mark.parametrize("family", FAMILIES)
def test_calibrated_at_a_short_length(family):
    length, count = short_length(family), 600
    check, cutter = started(family, length), Cutter(length)
    stream = np.random.default_rng(1).integers(256, size=length * count // 8, dtype=np.uint8)
    batches = [*cutter.add(stream, length * count), *cutter.drain()]
    measures = np.concatenate([check.measure(rows) for rows in batches])
    for side in check.log_tails(measures, 1):
        for level in (0.001, 0.01, 0.1, 0.5):
            hits = (side.reshape(count, -1) <= math.log(level)).sum(axis=0)
            assert hits.max() <= stats.binom.isf(1e-7, count, level)
    for side in check.log_tails(check.pool(measures)[None], count) if "sums" not in family else []:
        assert side.min() > math.log(1e-6)


@pytest.mark.parametrize("length", [100, 257])
def test_the_bounds_on_the_farthest_lead_hold(length):
    def stays_within(reach):
        step = (np.eye(2 * reach + 1, k=1) + np.eye(2 * reach + 1, k=-1)) / 2
        return np.linalg.matrix_power(step, length)[reach].sum()

    reaches = np.arange(1, 70)
    within = np.array([stays_within(reach) for reach in reaches])
    far, near = np.exp(started("nist-cumulative-sums", length).log_tails(reaches, 1))
    assert np.all(near >= within * (1 - 1e-9))
    assert np.all(far[1:] >= 1 - within[:-1] - 1e-13)
    assert far[30] == pytest.approx(1 - within[29], rel=1e-3)


def test_the_bound_on_a_template_count_holds():
    check = started("nist-non-overlapping-template", 20_544)
    laws = [np.eye(1, 120)[0]] * 9  # by the bits so far; an occurrence ends at the last or not
    for _ in range(20_544 // 8 - 8):
        laws.append(laws[-1] + np.diff(-laws[-9], prepend=0) / 512)
    assert laws[-1] @ np.arange(120) == pytest.approx(5)
    assert_valid(check._log_tail(np.arange(120), 1), laws[-1])


def test_the_bounds_on_block_frequency_hold():
    law = np.bincount((np.arange(129) - 64) ** 2, stats.binom.pmf(np.arange(129), 128, 0.5))
    law = np.convolve(np.convolve(law, law), law)
    for side in started("nist-block-frequency", 3 * 128).log_tails(np.arange(len(law)), 1):
        assert_valid(side, law)


def test_the_exact_chances_of_classes():
    overlapping = started("nist-overlapping-template", MILLION).classes.exact
    assert overlapping == pytest.approx(
        [0.364091, 0.185659, 0.139381, 0.100571, 0.0704323, 0.139865], abs=1e-6
    )
    for family, length in [("nist-longest-run", 128), ("nist-longest-run", 6272)]:
        classes = started(family, length).classes
        assert classes.exact == pytest.approx(classes.nist, abs=1e-6)
    chances = started("nist-linear-complexity", MILLION).classes.exact
    assert chances == pytest.approx([1 / 96, 1 / 32, 1 / 8, 1 / 2, 1 / 4, 1 / 16, 1 / 48])


@pytest.mark.parametrize("width", _MOMENTS)
def test_maurers_moments(width):
    gaps = np.arange(1, 40 * 2**width)
    chances = stats.geom.pmf(gaps, 2.0**-width)
    mean = chances @ np.log2(gaps)
    assert _MOMENTS[width][0] == pytest.approx(mean, abs=1e-6)
    assert _MOMENTS[width][1] == pytest.approx(chances @ (np.log2(gaps) - mean) ** 2, abs=1e-3)


def test_a_huge_prime_length_skips_the_transform():
    (line,) = lines("nist-spectral", sound_bits(10_000_019), 10_000_019)
    assert line.decided == "skipped"
    assert "prime factor" in line.summary


def test_the_excursion_martingales_have_no_drift():
    """Over every walk of 12 steps, where the unfinished cycle matters most."""
    rows = np.zeros((4096, 2), np.uint64)
    rows[:, 0] = np.arange(4096, dtype=np.uint64) << 52
    variant = started("nist-random-excursions-variant", 12).measure(rows)
    assert not variant[:, 2].sum(axis=0).any()
    assert np.array_equal((variant[:, 2] ** 2).sum(axis=0), variant[:, 3].sum(axis=0))
    reached, undecided = started("nist-random-excursions", 12).measure(rows).sum(axis=0)
    first = 1 / (2 * np.abs([-4, -3, -2, -1, 1, 2, 3, 4]))
    chances = np.column_stack([first, *[1 - first] * 4])
    assert reached[:, 1:] + undecided[:, :-1] == pytest.approx(reached[:, :-1] * chances)


def sticky(count=MILLION):
    return np.bitwise_xor.accumulate(1 - tilted_bits(count, 1, 5))


def lagged(lag, other, count=MILLION):
    """A shift register's output."""
    bits = sound_bits(count + other)
    for start in range(lag, count, other):
        bits[start:][:other] = bits[start - lag :][:other] ^ bits[start - other :][:other]
    return bits[:count]


def with_blocks(size, change):
    blocks = sound_bits(MILLION // size * size + size).reshape(-1, size)
    change(blocks)
    return blocks.ravel()[:MILLION]


def planted(pattern, every):
    return with_blocks(
        every, lambda blocks: np.copyto(blocks[:, : len(pattern)], pattern, "unsafe")
    )


def dependent_rows():
    return with_blocks(1024, lambda blocks: np.copyto(blocks[:, :64], blocks[:, 64:128]))


def balanced(size):
    halves = sound_bits(MILLION).reshape(-1, size // 2)
    return np.hstack([halves, 1 - halves]).ravel()


def turned_back():
    """Short walks, each followed by the steps that undo it, and kept above -2."""
    steps = 2 * balanced(50)[:MILLION].astype(int) - 1
    return (np.diff(np.abs(np.cumsum(steps) + 2), prepend=2) > 0).astype(np.uint8)


def muffled():
    """Each stretch is followed by itself, which empties half of the spectrum."""
    return np.tile(sound_bits(MILLION // 2), 2)


DEFECTS = [
    ("nist-frequency", lambda: tilted_bits(MILLION, 1, 6), "biased: .* are ones \\(50.[78]"),
    ("nist-block-frequency", lambda: planted([1] * 128, 12_800), "are unbalanced"),
    ("nist-block-frequency", lambda: balanced(64), "too balanced"),
    ("nist-cumulative-sums", lambda: tilted_bits(MILLION, 1, 6), "too far ahead"),
    ("nist-cumulative-sums", lambda: balanced(1000), "keep too close"),
    ("nist-runs", sticky, "differ from the one before \\(48"),
    ("nist-longest-run", lambda: planted([1] * 20, 20_000), "longest run of 16 or more"),
    ("nist-rank", dependent_rows, "976 of 976 matrices .* rank 30 or less"),
    ("nist-spectral", muffled, "frequencies reach"),
    ("nist-non-overlapping-template", lambda: planted([*map(int, "001011011")], 1500),
     "001011011"),
    ("nist-overlapping-template", lambda: planted([1] * 13, 4000), "5 or more"),
    ("nist-universal", lambda: tilted_bits(MILLION, 1, 3), "averages 6.1[0-5]"),
    ("nist-approximate-entropy", sticky, "are favoured"),
    ("nist-approximate-entropy", lambda: lagged(20, 17), "too even"),
    ("nist-random-excursions", turned_back, "cycles .* -[234]"),
    ("nist-random-excursions-variant", turned_back, "visits -"),
    ("nist-serial", muffled, "are favoured"),
    ("nist-linear-complexity", lambda: lagged(127, 97), "2,000 of 2,000 .* 247 or less"),
]  # fmt: skip


@pytest.mark.parametrize(("family", "defect", "reason"), DEFECTS, ids=[d[0] for d in DEFECTS])
def test_catches_a_planted_defect(family, defect, reason):
    worst = min(lines(family, defect(), MILLION), key=lambda line: line.log_p)
    assert worst.log_p < math.log(1e-12)
    assert re.search(reason, worst.flaw), worst.flaw


def test_faults_of_some_sequences_are_placed():
    bits = sound_bits(100 * 1000).reshape(100, 1000)
    bits[36] = tilted_bits(1000, 1, 1)
    assert "biased: in sequence 37 of 100" in lines("nist-frequency", bits.ravel(), 1000)[0].flaw
    bits = tilted_bits(100 * 1000, 1, 4).reshape(100, 1000)
    assert "biased: over 100 sequences" in lines("nist-frequency", bits.ravel(), 1000)[0].flaw
    bits[::2] ^= 1
    for stream, reason in [(bits.ravel(), "most of all in"), (balanced(1000), "too exactly")]:
        (line,) = lines("nist-frequency", stream[:100_000], 1000)
        assert line.log_p < math.log(1e-12)
        assert reason in line.flaw


def test_a_template_that_comes_and_goes():
    """Thinned in every second block, and made up for in the others."""
    text = sound_bits(MILLION).tobytes()
    template, other = bytes([0] * 8 + [1]), bytes([1, 0, 0, 0, 1, 0, 0, 0, 1])
    blocks = [text[start:][:125_000] for start in range(0, MILLION, 125_000)]
    blocks[::2] = [block.replace(template, other, 150) for block in blocks[::2]]
    blocks[1::2] = [block.replace(other, template, 110) for block in blocks[1::2]]
    bits = np.frombuffer(b"".join(blocks), np.uint8)
    line = lines("nist-non-overlapping-template", bits, MILLION)[0]
    assert line.log_p < math.log(1e-12)
    assert "in some stretches" in line.flaw


def test_bias_is_the_reason_for_all_that_it_upsets(tmp_path):
    np.packbits(tilted_bits(2 * MILLION, 1, 3)).tofile(tmp_path / "biased.bin")
    result = rngaudit.audit(tmp_path / "biased.bin", battery="nist")
    assert result.verdict == "fail"
    assert result.reason.startswith("The bits are biased: over 2 sequences")


@pytest.mark.parametrize("family", FAMILIES)
def test_blocks_and_early_reports_do_not_matter(family):
    length = short_length(family) + 3
    bits = sound_bits(3 * length, 6)
    words = words_of(bits)
    cuts = sorted({1, 2, *np.random.default_rng(4).integers(3, len(words), 9).tolist()})
    check = harness.fed(family, words[: 2 * len(words) // 3], sequence_bits=length, sequences=3)
    check.report()
    check.feed(Block(words[check.seen :], check.origin, check.seen))
    whole = repr(lines(family, bits, length))
    assert repr(lines(family, bits, length, cuts=cuts)) == whole
    assert repr(check.report()) == whole


@pytest.mark.parametrize("pattern", [[0], [1], [0, 1]])
@pytest.mark.parametrize("family", FAMILIES)
def test_degenerate_bits_give_a_number_or_a_skip(family, pattern):
    length = short_length(family)
    for line in lines(family, np.resize(np.uint8(pattern), 2 * length), length):
        assert line.decided == "skipped" or -math.inf < line.log_p <= 0


@pytest.mark.parametrize("modulus", [2, 6, 256, 2**31 - 1, 10**6, 2**35, 2**64])
def test_sound_sources_of_any_modulus_pass(modulus):
    values = harness.sound(70_000, 5, modulus)
    for family in ("nist-frequency", "nist-runs", "nist-approximate-entropy"):
        line = harness.outcome(family, values, modulus, sequence_bits=2**16)
        assert line.log_p > math.log(1e-6)
