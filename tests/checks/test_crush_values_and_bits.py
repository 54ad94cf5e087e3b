"""The later lines of Crush and BigCrush, scaled down, against stored results of TestU01."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from rngaudit.core._block import Block, Origin
from rngaudit.engine._battery import Entry

STORED = Path(__file__).parents[1] / "data" / "crush-values-and-bits.json"
CASES = {case["like"]: case for case in json.loads(STORED.read_text())["cases"]}


@pytest.fixture(scope="module")
def words():
    count = max(case["words"] for case in CASES.values()) + 1000
    return (np.random.PCG64(2024).random_raw(count) >> 32).astype(np.uint32)


@pytest.mark.parametrize("like", CASES)
def test_words_and_p_values_are_those_of_testu01(like, words):
    case = CASES[like]
    parameters = dict(case["line"])
    name, replications = parameters.pop("name"), parameters.pop("replications", 1)
    check, block = Entry(name, name, parameters, replications).build(), Block(words, Origin(2**32))
    check.start(block.origin)
    while not check.done:
        check.feed(block[check.seen : check.seen + 500_009])
    assert check.seen == case["words"]
    shown = [math.exp(part.log_p_shown) for part in check.report()]
    assert shown == pytest.approx(case["pvalues"], abs=2e-4)
