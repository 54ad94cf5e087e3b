"""A battery over many seeds."""

import os
import random
import shlex

import numpy as np
import pytest
from campaigns.parallel import SMALL, bad_on_13, skewed, sound

import rngaudit
from rngaudit import InputError


def audit(source, **options):
    return rngaudit.audit(source, **{"battery": SMALL, "jobs": 1, **options})


def battery_of(tmp_path, *names):
    path = tmp_path / "battery.toml"
    path.write_text("".join(f'[[check]]\nname = "{name}"\n' for name in names))
    return path


def test_each_finding_keeps_the_p_values_of_the_single_audits():
    result = audit("pcg64", seeds=8, seed=11)
    assert (result.kind, result.verdict, result.seed) == ("seeds", "pass", 11)
    singles = [audit("pcg64", seed=seed) for seed in range(11, 19)]
    for index, finding in enumerate(result.findings):
        expected = [10 ** single.findings[index].log10_evidence for single in singles]
        assert finding.details["pvalues"] == pytest.approx(expected)
    assert result.words == sum(single.words for single in singles)


def test_whole_campaigns_stay_within_alpha():
    results = [audit("sfc64", seeds=6, seed=1 + 6 * run, alpha=0.2) for run in range(100)]
    assert sum(result.verdict == "fail" for result in results) <= 20


def test_a_bad_seed_is_named_with_a_command_that_repeats_it():
    result = audit("py:campaigns.parallel:bad_on_13", seeds=30)
    assert result.verdict == "fail"
    assert result.reason.startswith("The flaw belongs to seed 13, out of 30 tried.")
    assert (result.details["systematic"], result.details["bad_seeds"]) == (False, [13])
    assert shlex.split(result.details["repeat"]) == [
        *("rngaudit", "audit", "py:campaigns.parallel:bad_on_13"),
        *("--battery", SMALL, "--seed", "13"),
    ]
    assert result.details["repeat"] in result.notes[0]
    assert audit(bad_on_13, seed=13).verdict == "fail"


def test_half_of_the_seeds_can_be_particular():
    result = audit(lambda seed: sound(seed) if seed % 2 else skewed(seed, 3), seeds=10)
    assert "belongs to seeds 2, 4, 6, 8 and 10" in result.reason


def test_a_weak_flaw_is_caught_by_the_combination():
    result = audit(lambda seed: skewed(seed, 1.07), seeds=200)
    assert result.verdict == "fail"
    assert "systematic but weak" in result.reason
    assert not any(finding.details["rejecting_seeds"] for finding in result.findings)


def test_a_flaw_that_only_some_seeds_reveal_is_still_systematic():
    result = audit(lambda seed: skewed(seed, 1.25), seeds=40)
    assert 0 < len(result.findings[0].details["rejecting_seeds"]) < 40
    assert result.details["systematic"]


@pytest.mark.parametrize("first", [1, 2])
def test_randu_fails_for_its_planes_despite_its_even_seeds(tmp_path, first):
    battery = battery_of(tmp_path, "period", "spectral", "hyperplanes")
    result = audit("randu", seeds=6, seed=first, battery=battery)
    assert result.reason.startswith("Triples fall on 15 planes")
    assert "systematic, seen in all 6 seeds" in result.reason
    result.to_html(tmp_path / "report.html")
    assert "Why RANDU fails" in (tmp_path / "report.html").read_text()
    result.to_json(tmp_path / "result.json")
    assert rngaudit.load_results(tmp_path / "result.json") == [result]


def test_mt19937_stays_predictable(tmp_path):
    battery = battery_of(tmp_path, "linear-complexity", "chi-square")
    result = audit("mt19937", seeds=2, battery=battery)
    assert result.verdict == "predictable"
    assert "19937" in result.reason


def test_seeds_that_give_one_stream_are_reported_and_counted_once():
    result = audit(lambda seed: sound(seed // 50), seeds=60)
    assert [f.check for f in result.findings if f.status != "pass"] == ["distinct-seeds"]
    assert "only 2 distinct streams" in result.reason


def test_a_function_that_ignores_its_seed_gets_a_note():
    result = audit(lambda seed: np.random.default_rng(), seeds=2)
    assert "cannot be repeated" in result.notes[0]


def test_an_open_ended_battery_runs_up_to_max_bytes(tmp_path):
    battery = tmp_path / "endless.toml"
    battery.write_text('mode = "open-ended"\ncheck = [{ name = "cycle", n = 1e15 }]')
    with pytest.raises(InputError, match="--max-bytes"):
        audit("pcg64", seeds=2, battery=battery)
    assert audit("pcg64", seeds=2, battery=battery, max_bytes="1MiB").words == 2 * 2**17


@pytest.mark.parametrize("kind", ["seeds", "streams"])
@pytest.mark.parametrize(
    "source",
    [SMALL, "-", os.urandom, random.random, random.Random(1), np.random.PCG64(1), np.arange(9)],
    ids=["file", "pipe", "urandom", "method", "Random", "PCG64", "array"],
)
def test_sources_without_a_seed_are_refused(source, kind):
    with pytest.raises(InputError, match=f"cannot be seeded, which --{kind} needs"):
        audit(source, **{kind: 4})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seeds": 0}, "from 1 to 100,000"),
        ({"seeds": 2.5}, "whole number"),
        ({"streams": 1}, "from 2 to 1,024"),
        ({"seeds": 2, "streams": 2}, "one at a time"),
        ({"seeds": 2, "split": "spawn"}, "needs --streams"),
        ({"streams": 2, "split": "jump"}, "Did you mean 'jumped'"),
        ({"seeds": 2, "seed": -1}, "negative"),
        ({"seeds": 2, "executor": "tcp://127.0.0.1:1"}, "Dask Client"),
        ({"seeds": 2, "resume": True}, "needs checkpoint"),
        ({"seeds": 2, "checkpoint": 3}, "must be a path"),
        ({"resume": True}, "is for a campaign"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        audit("pcg64", **options)


def test_an_error_in_the_function_names_its_seed():
    with pytest.raises(InputError, match=r"Seed 4: .* ZeroDivisionError"):
        audit(lambda seed: sound(abs(9 // (seed - 4))), seeds=6)
