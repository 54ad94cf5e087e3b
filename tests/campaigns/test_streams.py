"""Parallel streams, from the source to the verdict."""

import numpy as np
import pytest
from campaigns.parallel import SMALL, global_state, leading_bits_of_an_lcg, offset_by, sound, words

import rngaudit
from rngaudit import InputError
from rngaudit.campaigns._plan import Plan
from rngaudit.campaigns._seeded_source import probe
from rngaudit.checks.streams._siblings import Interleaved
from rngaudit.core._stream import ArrayStream
from rngaudit.engine._settings import Settings


def audit(source, **options):
    return rngaudit.audit(source, **{"battery": SMALL, "jobs": 1, "max_bytes": "1MiB", **options})


@pytest.mark.parametrize(
    ("name", "split"),
    [
        (name, split)
        for name in ("pcg64", "philox", "sfc64")
        for split in ("seeds", "spawn", "jumped")
        if (name, split) != ("sfc64", "jumped")
    ],
)
def test_sound_generators_pass_in_every_mode(name, split):
    result = audit(name, streams=8, split=split)
    assert result.kind == "streams"
    assert {finding.status for finding in result.findings} == {"pass"}


@pytest.mark.parametrize("source", ["pcg64", sound, np.random.PCG64, np.random.default_rng(5)])
def test_spawn_and_jumped_are_numpys_own(source):
    settings = Settings.checked(SMALL, 1e-6, None)
    expected = {"spawn": np.random.PCG64(5).spawn(3)[2], "jumped": np.random.PCG64(5).jumped(2)}
    for split, generator in expected.items():
        subject = probe(source, Plan.checked(settings, 5, None, 3, split))
        assert subject.open(2).read(9).tolist() == generator.random_raw(9).tolist()


def test_modes_that_a_generator_lacks():
    with pytest.raises(InputError, match="SFC64 cannot jump"):
        audit("sfc64", streams=2, split="jumped")
    with pytest.raises(InputError, match="needs one of numpy's generators"):
        audit("tausworthe", streams=2, split="spawn")


def test_interleaving_does_not_depend_on_the_size_of_reads():
    rows = [np.arange(0, 30, 3), np.arange(1, 30, 3), np.arange(2, 60, 3)]
    woven = Interleaved([ArrayStream("row", 64, row) for row in rows])
    assert np.concatenate([woven.read(n) for n in (1, 0, 7, 2, 99, 5)]).tolist() == [*range(30)]


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        (1, "offset by 1 step: s2[n] = s1[n+1]"),
        (-1, "offset by 1 step: s1[n] = s2[n+1]"),
        (10**6, "offset by 1,000,000 steps: s2[n] = s1[n+1000000]"),
        (0, "s1 and s2 are identical"),
    ],
)
def test_one_sequence_at_several_offsets(steps, words):
    result = audit(offset_by(steps), streams=3, max_bytes="32MiB")
    assert result.verdict == "fail"
    assert words in result.reason


@pytest.mark.parametrize("source", [leading_bits_of_an_lcg(32), "randu", "mrg32k3a"])
def test_linear_generators_on_consecutive_seeds(source, tmp_path):
    result = audit(source, streams=4)
    assert result.verdict == "fail"
    assert "s1 + s4 = s2 + s3" in result.reason
    result.to_json(tmp_path / "result.json")
    assert rngaudit.load_results(tmp_path / "result.json") == [result]


def test_the_battery_sees_what_only_interleaving_shows():
    def make(seed):
        values = words(seed, 4000).astype(np.uint32)
        return values >> 1 | np.uint32(2**31) if seed == 2 else values

    result = audit(make, streams=2, bits=32)
    assert result.reason.startswith("With the streams interleaved")


def test_a_flaw_that_interleaving_hides_is_still_found(tmp_path):
    battery = tmp_path / "linear.toml"
    battery.write_text('check = [{ name = "linear-complexity", n = 50_000 }]')
    result = audit("mt19937", streams=5, battery=battery)
    assert result.verdict == "predictable"
    assert result.reason.startswith("In s1 alone")


def test_a_global_generator_is_read_one_stream_at_a_time():
    result = audit(global_state, streams=3, jobs=2)
    assert result.verdict == "pass"
    assert any("one global state" in note for note in result.notes)
    assert result == audit(global_state, streams=3)


def test_streams_of_different_ranges():
    wide = audit(lambda seed: words(seed, 9000, 32 - seed % 2).astype(np.uint32), streams=2)
    assert (wide.verdict, wide.bits) == ("pass", 31)
    with pytest.raises(InputError, match="different ranges"):
        audit(lambda seed: sound(seed).integers(5 + seed, size=9000), streams=2)


def test_no_verdict_without_a_check_between_streams():
    with pytest.raises(InputError, match="No check between streams"):
        audit("pcg64", streams=4, max_bytes=256)
