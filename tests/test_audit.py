"""Whole audits of the files that people bring, and the options that shape an audit."""

import contextlib
import re

import numpy as np
import pytest
from capture_cases import CASES
from harness import sound
from hypothesis import given, settings
from hypothesis import strategies as st
from sound_data import sound_case

from rngaudit import InputError, audit
from rngaudit.engine._battery import load_battery


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0])
def test_captures_get_a_true_verdict_and_reason(case, tmp_path):
    name, content, verdicts, flags, says, never = case
    (tmp_path / name).write_bytes(content)
    options = {flag[2:]: value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
    options |= {"bits": int(options["bits"])} if "bits" in options else {}
    try:
        result = audit(tmp_path / name, **options)
        verdict, reason = result.verdict, result.reason
    except InputError as error:
        verdict, reason = "error", str(error)
    assert verdict in verdicts, reason
    assert re.search(says, reason), reason
    assert not re.search(never, reason), reason


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(st.integers(0, 2**32))
def test_sound_data_never_fail(seed):
    source, options, recipe = sound_case(seed, sizes=(40, 300, 2000, 20_000))
    with contextlib.suppress(InputError):
        result = audit(source, battery="quick", **options)
        assert result.verdict == "pass", (recipe, result.reason, result.notes)


def shuffles(n, count):
    return np.random.default_rng(1).permuted(np.tile(np.arange(1, n + 1), (count, 1)), axis=1)


@pytest.mark.parametrize("rows", [shuffles(5, 300), np.sort(shuffles(49, 900)[:, :6])])
def test_rows_without_repeats_go_to_their_own_checks(rows):
    result = audit(rows)
    assert result.reason.startswith(f"On {len(rows)} rows, no flaw")
    assert "avoid repeats" in " ".join(result.notes)


def test_flaws_of_rows_are_named_in_the_users_items():
    draws = shuffles(49, 3000)[:, :6]
    assert "item 13 is drawn 0 times" in audit(draws[(draws != 13).all(axis=1)]).reason
    decks = shuffles(52, 300)
    decks[40, 3] = decks[40, 4]
    assert audit(decks).reason.startswith(f"Row 41 repeats item {decks[40, 3]}.")


def test_a_table_of_independent_values_is_no_lottery():
    table = np.random.default_rng(1).integers(1, 50, (900, 6))
    assert "avoid repeats" not in " ".join(audit(table, battery="classic").notes)


@pytest.mark.parametrize(
    ("rows", "advice"),
    [
        (shuffles(49, 60)[:, :6], "how many items"),
        (np.c_[np.sort(shuffles(69, 900)[:, :5]), shuffles(26, 900)[:, 0]], "bonus ball"),
    ],
)
def test_rows_that_are_ambiguous(rows, advice):
    with pytest.raises(InputError, match=advice):
        audit(rows)


@pytest.mark.parametrize(
    ("only", "lines"),
    [
        ("4,2", [2, 4]),
        ("3-4,gap", [3, 4]),
        ([8, "simppoker"], [4, 8]),
        ("MaxOft AD", [6]),
        (8, [8]),
    ],
)
def test_only_runs_those_lines_from_the_start_of_the_stream(only, lines):
    result = audit("pcg64", battery="smallcrush", only=only)
    families = [load_battery("smallcrush").entries[line - 1].family for line in lines]
    assert list(dict.fromkeys(finding.family for finding in result.findings)) == families
    assert f"--only {','.join(map(str, lines))}" in result.provenance["command"]
    first = audit("pcg64", battery="smallcrush", only=lines[0])
    assert first.findings[0].pvalue == result.findings[0].pvalue


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"only": "0"}, "out of range"),
        ({"only": "chi-sqare"}, "Did you mean 'chi-square'"),
        ({"only": " , "}, "names no line"),
        ({"sequence_bits": 1000}, "for --battery nist"),
        ({"view": "hihg"}, "Did you mean 'high'"),
        ({"min_bytes": "2KiB", "max_bytes": 100}, "more than --max-bytes"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        audit("pcg64", battery="classic", **options)


def test_min_bytes_counts_past_what_the_battery_reads():
    content = sound(50_000).tobytes() + b"ab"
    assert audit(content, battery="classic", min_bytes=200_002).verdict == "pass"
    with pytest.raises(InputError, match="ended after 200,002 bytes"):
        audit(content, battery="classic", min_bytes=200_003)
    assert audit(bytes(4000), battery="classic", min_bytes="1MB").verdict == "fail"
