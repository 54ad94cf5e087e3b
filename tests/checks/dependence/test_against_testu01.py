"""Lines 1 to 44 of Crush and 1 to 49 of BigCrush, scaled down, against TestU01's own results."""

import json
from pathlib import Path

import numpy as np
import pytest

import rngaudit
from rngaudit.engine._battery import Battery, Entry

CASES = json.loads((Path(__file__).parents[2] / "data/crush-scaled-dependence.json").read_text())


@pytest.mark.parametrize("case", CASES["cases"], ids=lambda c: f"{c['seed']}-{c['line']['name']}")
def test_words_and_p_values_equal_testu01s(case):
    line = dict(case["line"])
    label, name, replications = line.pop("label"), line.pop("name"), line.pop("replications", 1)
    battery = Battery("line", (Entry(label, name, line, replications),), mode="sequential")
    bits = np.random.PCG64(case["seed"])
    result = rngaudit.audit(lambda n: (bits.random_raw(n) >> 32).astype(np.uint32), battery=battery)
    assert [f.pvalue for f in result.findings] == pytest.approx(case["pvalues"], abs=1e-4)
    assert (result.words, result.verdict) == (case["words"], "pass")
