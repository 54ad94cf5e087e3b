"""The period and spectral checks, through the result of `rngaudit spectral`."""

import json

import pytest

from rngaudit import LCG, MRG, InputError, generator
from rngaudit.checks._base import Skip
from rngaudit.checks.structure._period import Period
from rngaudit.checks.structure._spectral import Spectral
from rngaudit.core._block import Origin
from rngaudit.engine._recurrence_result import recurrence_result
from rngaudit.generators._catalogue import CATALOGUE
from rngaudit.results._result import to_json


def statuses(source):
    return [finding.status for finding in recurrence_result(source, 1).findings]


@pytest.mark.parametrize(
    ("name", "seed", "reason"),
    [
        ("randu", 1, "Triples fall on 15 planes"),
        ("wu", 1, "4-tuples fall on"),
        ("lgm", 1, "The period is only 2^31-2"),
        ("apple", 1, "The period is only 2^33"),
        ("turbo-pascal", 1, "lowest 8 bits repeat every 256 outputs"),
        ("vb6", 1, "The period is only 2^24"),
        ("randu", 2, "Seed 2 is degenerate: it is even"),
        ("wu", 0, "every output is 0"),
    ],
)
def test_each_weak_generator_fails_for_its_true_reason(name, seed, reason):
    result = recurrence_result(generator(name), seed)
    assert (result.verdict, result.battery) == ("fail", "spectral")
    assert reason in result.reason


@pytest.mark.parametrize("name", ["mrg32k3a", "mmix", "rand48", "wu-30-19", "wu-42-31"])
def test_long_periods_and_fine_lattices_pass(name):
    assert statuses(generator(name)) == ["pass", "pass"]


def test_the_period_rule_is_exact_at_its_edge():
    assert statuses(LCG(a=5, c=1, m=2**40))[0] == "pass"
    assert statuses(LCG(a=1, c=1, m=2**40 - 1))[0] == "fail"


def test_the_lattice_rule_is_exact_at_its_edge():
    assert LCG(a=2**20 - 1, c=1, m=2**89 - 1).spectral(2).coarse
    assert not LCG(a=2**20, c=1, m=2**89 - 1).spectral(2).coarse


def test_an_mrg_is_judged_above_its_order():
    lagged = recurrence_result(MRG(a=[0] * 4 + [1] + [0] * 11 + [1], m=2**32), 1)
    assert [finding.status for finding in lagged.findings] == ["skipped", "fail"]
    assert "-u1 - u13 + u18 is always an integer" in lagged.reason
    assert statuses(generator("tausworthe")) == ["pass", "skipped"]


def test_details_survive_json():
    result = recurrence_result(LCG(a=3**600, c=1, m=2**1024), 1, max_dimension=4)
    period, spectral = json.loads(to_json([result]))["audits"][0]["findings"]
    assert period["details"]["period"] == 2**1024
    assert period["details"]["conditions"][0] == {
        "text": "c and m have no common factor",
        "holds": True,
    }
    assert [entry["dimension"] for entry in spectral["details"]["lattice"]] == [2, 3, 4]
    assert spectral["details"]["lcg"] == {"a": 3**600, "c": 1, "m": 2**1024}


@pytest.mark.parametrize("name", CATALOGUE)
def test_every_named_generator_has_a_period_that_can_be_saved(name):
    check = Period()
    check.start(Origin(2**64, 1, generator(name)))
    (outcome,) = check.report()
    details = json.loads(json.dumps(outcome.details))
    published = {
        "mt19937": "2^19937-1",
        "pcg64": "2^128",
        "pcg64dxsm": "2^128",
        "philox": "2^256-1",
        "sfc64": "at least 2^64",
    }
    assert bool(details["published_in"]) == (name in published)
    if name in published:
        assert outcome.summary.startswith(f"The period is {published[name]}, as published in")
        assert outcome.decided == "pass"
    else:
        assert details["period"] == generator(name).period()


@pytest.mark.parametrize(
    ("check", "source"), [(Period, None), (Spectral, None), (Spectral, generator("pcg64"))]
)
def test_checks_skip_without_a_recurrence(check, source):
    check = check()
    check.start(Origin(2**64, 1, source))
    assert check.done
    with pytest.raises(Skip):
        check.report()


@pytest.mark.parametrize("source", [generator("mt19937"), "-"])
def test_a_source_with_no_theory_is_an_error(source):
    with pytest.raises(InputError, match="Give an LCG or an MRG"):
        recurrence_result(source, 1)
