"""The shape of the batteries `crush` and `bigcrush`. benchmarks/crush.py runs them in full."""

import json
from pathlib import Path

import pytest

from rngaudit.core._block import Origin
from rngaudit.engine._battery import load_battery

REFERENCE = json.loads((Path(__file__).parents[1] / "data/crush.json").read_text())


def labels(battery):
    entries = load_battery(battery).entries
    return [entry.part_label(part) for entry in entries for part in entry.build().parts]


@pytest.mark.parametrize("modulus", [2**31 - 1, 2**32, 2**64])
@pytest.mark.parametrize(
    ("battery", "lines", "findings", "words"),
    [("crush", 96, 144, REFERENCE["words_read"]), ("bigcrush", 106, 160, 357e9)],
)
def test_every_line_applies_within_the_memory(battery, lines, findings, words, modulus):
    checks = [entry.build() for entry in load_battery(battery).entries]
    for check in checks:
        check.start(Origin(modulus))
    assert (len(checks), len(set(labels(battery)))) == (lines, findings)
    assert sum(check.typical for check in checks) == pytest.approx(words, rel=0.003)
    assert max(check.memory for check in checks) < 2**31


def test_findings_have_testu01s_names_in_its_order():
    for label, (name, _) in zip(labels("crush"), REFERENCE["pvalues"], strict=True):
        assert label == name or label.startswith(f"{name} ")
