"""The battery `smallcrush` against figures from TestU01 1.2.3."""

import json
from pathlib import Path

import numpy as np
import pytest

import rngaudit

REFERENCE = json.loads((Path(__file__).parents[1] / "data/smallcrush.json").read_text())["streams"]


def source(name):
    if name == "mt19937":
        return {"source": "mt19937", "seed": 5489}
    bits = np.random.PCG64(2024)
    return {"source": lambda size: (bits.random_raw(size) >> 32).astype(np.uint32)}


@pytest.mark.parametrize("name", REFERENCE)
def test_counts_and_p_values_equal_testu01s(name):
    expected = REFERENCE[name]
    result = rngaudit.audit(**source(name), battery="smallcrush")
    findings = result.findings
    assert [finding.check for finding in findings] == list(expected["pvalues"])
    assert {f.check: f.pvalue for f in findings} == pytest.approx(expected["pvalues"], abs=1e-4)
    assert findings[0].statistic == expected["birthday_collisions"]
    assert findings[1].statistic == expected["collisions"]
    freedom = [
        f.details["degrees_of_freedom"] for f in findings if "degrees_of_freedom" in f.details
    ]
    assert freedom == expected["chi_square_degrees_of_freedom"]
    assert (result.words, result.verdict) == (expected["words_read"], "pass")


def test_a_short_input_skips_the_rest_and_says_how_much_it_needs():
    findings = rngaudit.audit("sfc64", battery="smallcrush", max_bytes=8 * 12_000_000).findings
    assert [finding.status for finding in findings] == ["pass"] + ["skipped"] * 14
    assert findings[1].summary == "Needs 20,000,000 words and got 12,000,000."
    assert findings[-1].details["needs_words"] == pytest.approx(226.8e6, rel=0.002)
