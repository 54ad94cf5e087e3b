"""The DataFrame, CSV and JUnit."""

import csv
import io
from xml.etree import ElementTree

import pytest
from render import examples
from render.examples import HOSTILE, finding, result

from rngaudit.render._junit import to_junit
from rngaudit.render._table import to_csv, to_frame


def rows(*results):
    return list(csv.DictReader(io.StringIO(to_csv(results))))


def test_the_frame_has_a_row_for_each_finding_and_numeric_columns():
    frame = to_frame(examples.everything())
    assert len(frame) == 8
    gap = frame.set_index("check").loc["gap"]
    assert (gap.source, gap.status, gap.pvalue, gap.log10_pvalue) == ("randu", "fail", 0, -1234.4)
    assert frame.statistic.dtype == float
    assert list(to_frame([]).columns) == list(frame.columns)


@pytest.mark.parametrize("formula", ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1+1", "\r=1+1", " =1"])
def test_formulas_are_defused_in_every_text_column(formula):
    [row] = rows(result(formula, battery=formula, findings=[finding(formula, summary=formula)]))
    for column in ["source", "battery", "check", "family", "summary"]:
        assert row[column].startswith("'")
        assert row[column].endswith(formula.strip())


def test_numbers_survive_the_csv_exactly():
    findings = [finding(statistic=-0.1 - 0.2, pvalue=1.5e-300)]
    first, second, third = rows(
        result(seed=2**100 + 1, findings=findings), result(seed=-1), result(seed=None)
    )
    assert (float(first["statistic"]), float(first["pvalue"])) == (-0.1 - 0.2, 1.5e-300)
    assert [row["seed"] for row in (first, second, third)] == [str(2**100 + 1), "-1", ""]


def test_the_frame_holds_names_without_the_guard():
    assert to_frame([result("=1+1")]).source[0] == "=1+1"


@pytest.mark.parametrize(("strict", "failed"), [(False, ["fail"]), (True, ["fail", "structure"])])
def test_junit_fails_structure_only_when_strict(strict, failed):
    statuses = ["pass", "suspect", "fail", "structure", "skipped"]
    audited = result(verdict="fail", findings=[finding(status, status) for status in statuses])
    root = ElementTree.fromstring(to_junit([audited, result()], strict=strict))
    assert [case.get("name") for case in root.findall(".//testcase[failure]")] == failed
    # Jenkins's junit-10.xsd allows a count of skipped cases on a suite, but not on the root.
    totals = {"name": "rngaudit", "tests": "6", "failures": str(len(failed)), "errors": "0"}
    assert root.attrib == totals
    assert [(suite.get("tests"), suite.get("skipped")) for suite in root] == [
        ("5", "1"),
        ("1", "0"),
    ]


def test_junit_never_shows_a_failing_verdict_as_green():
    root = ElementTree.fromstring(to_junit([result(verdict="fail")]))
    assert root.find(".//failure").get("message") == "Reason for pcg64."


def test_junit_is_valid_whatever_the_names_hold():
    name = f"{HOSTILE}]]>&\uffff\x0b"
    audited = result(name, "fail", findings=[finding(name, "fail", meaning=name)])
    case = ElementTree.fromstring(to_junit([audited]).encode()).find(".//testcase")
    assert case.get("classname").startswith("</script><script>alert(1)")
    assert case.get("name").endswith("é]]>&\\uffff\\x0b")
