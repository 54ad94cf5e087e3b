"""Battery files: what they may say, and what a broken one is told."""

import dataclasses
import json
from pathlib import Path

import pytest
from harness import sound
from hypothesis import given, settings
from hypothesis import strategies as st

import rngaudit
from rngaudit.checks._registry import all_checks, check_class
from rngaudit.engine._battery import battery_names, load_battery

GOOD = '[[check]]\nname = "chi-square"\nbins = 16\n'


@pytest.mark.parametrize("name", battery_names())
def test_built_in_batteries_load(name):
    assert load_battery(name).description


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_users_file_in_any_usual_encoding(tmp_path, encoding):
    (tmp_path / "mine.toml").write_bytes((GOOD * 2).replace("\n", "\r\n").encode(encoding))
    findings = rngaudit.audit("pcg64", battery=tmp_path / "mine.toml").findings
    assert [finding.check for finding in findings] == ["chi-square", "chi-square #2"]
    assert findings[0].details["degrees_of_freedom"] == 15


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[check]\n", "not valid TOML.*line 1"),
        ("", "lists no checks"),
        ("[[check]]\nn = 5", "check 1: it has no name"),
        (GOOD.replace("square", "sqare"), "Did you mean 'chi-square'"),
        (GOOD.replace("bins", "bin"), "Did you mean 'bins'"),
        (GOOD + "n = 1e30", "n must be a whole number from 50 to 67,108,864"),
        (GOOD + "n = nan", "n must be a whole number"),
        (GOOD + 'n = "many"', "n must be a whole number"),
        ('[[check]]\nname = "collisions"\ns = 40', r"t \* s must be at most 64"),
        ('[[check]]\nname = "birthday-spacings"\ns = 10', "null law holds for n up to"),
        ('mode = "paralel"\n' + GOOD, "Unknown mode"),
        ('[[check]]\nname = "collisions"\nevery = 9_000_000', "needs mode"),
        ("schema = 2\n" + GOOD, "Upgrade rngaudit"),
        (GOOD * 201, "over the limit of 200"),
    ],
)
def test_a_broken_file_gets_one_clear_message(tmp_path, text, message):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(rngaudit.InputError, match=f"mine.toml.*{message}"):
        load_battery(tmp_path / "mine.toml")


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(rngaudit.InputError, match="Did you mean 'standard'"):
        load_battery("standrad")


def test_the_first_released_format_still_opens():
    path = Path(__file__).parents[1] / "data/battery-schema-1.toml"
    result = rngaudit.audit("pcg64", battery=path)
    assert {finding.family for finding in result.findings} >= {"gap", "serial", "random-walk"}
    assert result.verdict == "pass"


@st.composite
def check_tables(draw):
    name = draw(st.sampled_from(sorted(all_checks())))
    lines = ["[[check]]", f'name = "{name}"']
    for field in dataclasses.fields(check_class(name)):
        low, high = field.metadata.get("limits", (False, True))
        values = st.sampled_from([field.default, low, high])
        if not isinstance(low, bool):
            values |= st.integers(low, min(high, low + 40))
        lines.append(f"{field.name} = {json.dumps(draw(values))}")
    return "\n".join(lines)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(check_tables() | st.text(max_size=60), st.sampled_from([2, 6, 2**16, 2**32, 2**64]))
def test_any_file_gives_a_pass_or_a_clear_error(tmp_path_factory, text, modulus):
    path = tmp_path_factory.getbasetemp() / "fuzzed.toml"
    path.write_text(text, encoding="utf-8")
    try:
        verdict = rngaudit.audit(
            sound(20_000, 1, modulus), battery=path, range=(0, modulus - 1), jobs=1
        ).verdict
    except rngaudit.InputError as error:
        verdict = str(error)
    assert verdict == "pass" or verdict.startswith(("Battery file", "No check could run"))
