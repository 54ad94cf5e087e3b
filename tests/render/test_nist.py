"""NIST's table on the terminal, in the page and in CSV."""

import csv
import io
import re
from dataclasses import replace
from urllib.parse import unquote

import numpy as np
import pytest
from checks.nist.streams import sound_bits
from render import examples
from rich.console import Console

import rngaudit
from rngaudit.render._html import to_html
from rngaudit.render._table import to_csv
from rngaudit.render._terminal import show


def audited(folder, bits, length):
    np.packbits(bits).tofile(folder / "bits.bin")
    return rngaudit.audit(folder / "bits.bin", battery="nist", sequence_bits=length)


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    """20 sequences, of which three have 1.4% too many ones: flagged, but too little to fail."""
    bits = sound_bits(20 * 30_000).reshape(20, -1)
    for row in bits[:3]:
        row[np.flatnonzero(row == 0)[::30][: 15_230 - row.sum()]] = 1
    return audited(tmp_path_factory.mktemp("nist"), bits.ravel(), 30_000)


def printed(result):
    console = Console(file=io.StringIO(), width=80)
    show([result], console)
    return console.file.getvalue()


def test_the_terminal_has_a_row_for_each_test(result):
    text = printed(result)
    rows = re.findall(r"^([A-Z]\w+) +(\d+) .*(pass|skipped) *$", text, re.MULTILINE)
    assert len(rows) == 15
    assert sum(int(lines) for _, lines, _ in rows) == 188
    assert re.search(r"^Frequency +1 +1[67]/20 +0\.\d{6} +1 +pass", text, re.MULTILINE)
    flagged = sum(bool(finding.details["flags"]) for finding in result.findings)
    prose = " ".join(text.split())
    assert f"NIST's criteria flag {flagged} of 155 lines" in prose
    assert "Chance alone flags" in prose
    assert "Universal: Needs sequences of 387,840 bits" in prose


def test_a_lone_sequence_shows_its_p_value_and_a_failure_is_told_once(tmp_path):
    text = printed(audited(tmp_path, sound_bits(30_000) | sound_bits(30_000, 2), 30_000))
    assert re.search(r"^NonOverlappingTemplate +148 +0\.000000 +\d+ +fail", text, re.MULTILINE)
    assert text.count("A pattern of 9 bits") == 1


def test_the_page_has_every_line_and_offers_them_as_csv(result):
    page = to_html([result])
    table = re.search(r'<table class="nist">.*?</table>', page, re.DOTALL)[0]
    assert re.findall('<th scope="row">(.*?)</th>', table) == [f.check for f in result.findings]
    assert table.count("<svg") == 155
    assert table.count('class="flagged"') == sum(len(f.details["flags"]) for f in result.findings)
    offered = unquote(re.search(r'href="data:text/csv;charset=utf-8,(.*?)"', page)[1])
    for text in (offered, to_csv([result])):
        for row, finding in zip(csv.DictReader(io.StringIO(text)), result.findings, strict=True):
            assert [int(row[f"C{k}"]) for k in range(1, 11)] == finding.details["histogram"]
            assert int(row["passed"]) == finding.details["passed"]


def test_a_saved_result_renders_the_same(result, tmp_path):
    result.to_json(tmp_path / "saved.json")
    assert printed(rngaudit.load_results(tmp_path / "saved.json")[0]) == printed(result)


def test_other_results_gain_no_columns():
    assert "uniformity,passed" not in to_csv([examples.sound()])


@pytest.mark.parametrize("value", [None, "<i>x</i>", [], [None] * 10, -1, 10**400, {}])
def test_edited_details_do_not_break_a_report(result, value):
    first = result.findings[0]
    findings = [replace(first, details=first.details | {key: value}) for key in first.details]
    edited = replace(result, findings=findings, sample=[])
    assert "<i>x" not in to_html([edited])
    assert "Frequency" in printed(edited)
    assert len(to_csv([edited]).splitlines()) == len(findings) + 1
