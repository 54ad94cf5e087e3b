"""NIST's p-values, against its program STS 2.1.2 and against the publication."""

import json
from pathlib import Path

import mpmath
import numpy as np
import pytest
from checks.nist.streams import lines, sound_bits, tilted_bits

import rngaudit
from rngaudit.checks.nist._criteria import criteria
from rngaudit.engine._battery import load_battery

DATA = Path(__file__).parents[2] / "data"
REFERENCE = json.loads((DATA / "nist.json").read_text())["lines"]
ODD_CASES = json.loads((DATA / "nist-odd-cases.json").read_text())["cases"]
APPENDIX_B = {
    "Frequency": 0.953749,
    "BlockFrequency": 0.211072,
    "CumulativeSums forward": 0.669887,
    "CumulativeSums reverse": 0.724266,
    "Runs": 0.561917,
    "LongestRun": 0.718945,
    "Rank": 0.306156,
    "FFT": 0.847187,
    "NonOverlappingTemplate 000000001": 0.078790,
    "OverlappingTemplate": 0.110434,
    "Universal": 0.282568,
    "ApproximateEntropy": 0.700073,
    "RandomExcursions +1": 0.786868,
    "RandomExcursionsVariant -1": 0.826009,
    "Serial 1": 0.766182,
    "LinearComplexity": 0.826335,
}


def write_text(path, bits):
    path.write_bytes((bits + ord("0")).tobytes())
    return path


def pvalues(result):
    return [finding.details["pvalues"] for finding in result.findings]


def test_the_188_lines_of_sts(tmp_path):
    np.packbits(sound_bits(10**7, 2024)).tofile(tmp_path / "capture.bin")
    result = rngaudit.audit(tmp_path / "capture.bin", battery="nist")
    assert result.verdict == "pass"
    for finding, line in zip(result.findings, REFERENCE, strict=True):
        details = finding.details
        assert details["test"] == line["test"]
        assert details["pvalues"] == pytest.approx(line["pvalues"], abs=1e-6)
        assert details["uniformity"] == pytest.approx(line["uniformity"], abs=1e-6)
        assert f"{details['passed']}/{details['applicable']}" == line["passed"]


def test_appendix_b_on_the_binary_digits_of_e(tmp_path):
    digits = mpmath.libmp.libelefun.e_fixed(10**6 + 62) >> 64
    (tmp_path / "e.txt").write_text(f"{digits:b}")
    result = rngaudit.audit(tmp_path / "e.txt", battery="nist")
    found = {f.check: f.details["pvalues"][0] for f in result.findings if f.check in APPENDIX_B}
    assert found == pytest.approx(APPENDIX_B, abs=2e-6)
    assert result.findings[0].pvalue == pytest.approx(found["Frequency"])
    assert result.verdict == "pass"


@pytest.mark.parametrize("case", ODD_CASES, ids=lambda case: str(case["bits"]))
def test_short_odd_and_biased_sequences(case):
    count, seed, rarity = case["bits"] * case["sequences"], case["seed"], case["rarity"]
    bits = tilted_bits(count, seed, rarity) if rarity else sound_bits(count, seed)
    for entry in load_battery("nist").entries:
        found = lines(entry.family, bits, case["bits"])
        ours = np.array([line.details["pvalues"] for line in found]).T
        if entry.label in case["pvalues"]:
            ours = np.nan_to_num(ours) if "Excursions" in entry.label else ours
            kept = ours[:, ::21] if len(found) == 148 else ours
            assert kept == pytest.approx(np.array(case["pvalues"][entry.label]), abs=1e-6)
        else:
            assert np.isnan(ours).all()
            assert all(line.decided == "skipped" for line in found)
            assert f"these have {case['bits']:,}" in found[0].summary


@pytest.mark.parametrize(("length", "count"), [(1000, 10), (100, 2), (1031, 8)])
def test_bytes_and_text_give_the_same_sequences_to_the_last_bit(tmp_path, length, count):
    bits = sound_bits(length * count)
    np.packbits(bits).tofile(tmp_path / "bits.bin")
    expected = lines("nist-runs", bits, length)[0].details["pvalues"].tolist()
    for path in (tmp_path / "bits.bin", write_text(tmp_path / "bits.txt", bits)):
        assert pvalues(rngaudit.audit(path, battery="nist", sequence_bits=length))[4] == expected


def test_a_thousand_sequences_unless_max_bytes_says_otherwise():
    for max_bytes, count in [(None, 1000), (16 * 1200, 1200), (16 * 7, 7)]:
        result = rngaudit.audit("pcg64", battery="nist", sequence_bits=128, max_bytes=max_bytes)
        assert {len(line) for line in pvalues(result)} == {count}


def test_less_than_one_sequence_names_the_option(tmp_path):
    np.packbits(sound_bits(80_000)).tofile(tmp_path / "short.bin")
    with pytest.raises(rngaudit.InputError, match="got 80,000 bits; --sequence-bits"):
        rngaudit.audit(tmp_path / "short.bin", battery="nist")


@pytest.mark.parametrize(
    ("count", "failing", "flagged"),
    [(1, 0, False), (1, 1, True), (10, 2, False), (10, 3, True), (100, 4, False), (100, 5, True),
     (1000, 20, False), (1000, 21, True), (1000, 0, True)],
)  # fmt: skip
def test_the_proportion_that_sts_accepts(count, failing, flagged):
    line = np.linspace(0.011, 0.999, count)
    line[:failing] = 0.009
    assert criteria(line)["flags"] == ["proportion"] * flagged


@pytest.mark.parametrize("count", [1, 19, 100])
def test_the_chance_of_a_flag(count):
    found = [criteria(line) for line in np.random.default_rng(1).random((4000, count))]
    share = np.mean([bool(line["flags"]) for line in found])
    assert share == pytest.approx(found[0]["flag_chance"], rel=0.15, abs=0.005)
