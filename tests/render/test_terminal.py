import subprocess
import sys
from dataclasses import replace

import pytest
from render import examples
from render.examples import HOSTILE, finding, printed, result, sampler


def flowing(text):
    return " ".join(text.split())


def with_passes(count):
    bad = examples.everything()[0]
    return replace(bad, findings=bad.findings + [finding(f"quiet-{k}") for k in range(count)])


def test_one_result_shows_what_is_wrong_and_counts_the_rest():
    text = printed([with_passes(30)])
    assert text.startswith("randu: fail\nReason for randu.\n")
    for expected in ["Note: A note.", "Summary of gap.", "p-value 1e-1234", "Needs 1,000 words"]:
        assert expected in text
    assert "36 findings: 4 fail, 31 pass, 1 skipped." in text
    assert "quiet-" not in text


def test_every_finding_is_listed_when_verbose_or_when_there_are_few():
    assert printed([with_passes(30)], verbose=True).count("Summary of quiet-") == 30
    assert printed([with_passes(14)]).count("quiet-") == 14


def test_too_good_a_fit_shows_the_p_value_that_was_judged():
    too_good = finding("collisions", "fail", pvalue=1.0, log10_pvalue=0.0, log10_evidence=-900.2)
    assert "p-value 1 (two-sided 1e-900)" in printed([result(findings=[too_good])])


def test_skips_with_one_reason_are_condensed():
    skipped = [finding(f"c{k}", "skipped", summary="Needs 64 bits.") for k in range(25)]
    text = printed([result(findings=skipped)])
    assert flowing(text).count("Needs 64 bits.") == 1
    assert "c0, c1, c2" in text


def test_a_long_battery_fits_a_screen_or_two_whatever_it_finds():
    failed = [
        finding(f"f{k}", "fail", family=f"family-{k % 30}", log10_evidence=-20.0 - k)
        for k in range(100)
    ]
    starved = [
        finding(f"s{k}", "skipped", summary=f"Needs {k}.", details={"needs_words": 1000 + k})
        for k in range(60)
    ]
    text = printed([result("bad", "fail", reason="Summary of f7.", findings=failed + starved)])
    assert len(text.splitlines()) < 35
    assert text.index("f7,") < text.index("f99,") < text.index("f98,")
    for expected in ["and 80 more", "from 1,000 to 1,059 words", "100 fail, 60 skipped"]:
        assert expected in flowing(text)


def test_harm_and_entropy_follow_the_reason():
    text = flowing(printed(examples.everything()[:1]))
    assert "Harm: Three parts each fail with chance 1/50." in text
    assert "Entropy: 7.900000 bits per byte, of 8 possible; min-entropy at least 7.0000" in text
    assert "Harm" not in printed([result(findings=[examples.joint_event(86, "pass")])])


def test_a_formula_is_not_broken_across_lines():
    for padding in range(55, 80):
        assert "9x - 6y + z" in printed([result(reason=f"{'w' * padding} 9x - 6y + z is whole.")])


def test_several_results_make_a_compact_table():
    text = flowing(printed([*examples.everything(), sampler("sum12", verdict="fail")]))
    assert "randu fail Reason for randu." in text
    assert "mt19937 (seeds) predictable (partial)" in text
    assert "polar pass 78.51% 78.54% 1.27 25" in text
    assert "sum12: Reason for sum12." in text
    assert "Summary of" not in text


def test_samplers_on_several_generators_make_a_matrix_and_share_their_reasons():
    failed = [replace(sampler(name, "randu", "fail"), reason="Planes.") for name in "ab"]
    text = flowing(printed([sampler("a"), sampler("b"), *failed]))
    assert text.startswith("sampler pcg64 randu a pass fail b pass fail")
    assert text.endswith("fail a on randu, b on randu: Planes.")


def test_a_sampler_that_passes_says_what_it_rules_out_and_costs():
    text = flowing(printed([sampler()]))
    assert "Rules out a CDF gap" in text
    assert "Acceptance rate: 78.51% (expected 78.54%)" in text


def test_the_spectral_battery_shows_period_conditions_and_dimensions():
    text = flowing(printed([replace(examples.everything()[0], battery="spectral")]))
    for expected in [
        "Period: 536,870,912 (2^29)",
        "Run-in: 3 steps",
        "holds a mod 8 is 3 or 5",
        "fails c is odd",
        "3 118 1/10.9 15 0.0075 coarse",
        "9x - 6y + z is an integer",
    ]:
        assert expected in text


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "utf-8"])
@pytest.mark.parametrize("copies", [1, 2])
def test_any_text_fits_80_columns_and_stays_text(encoding, copies):
    name = f"[red]:smile:{HOSTILE} 乱数{'x' * 100}"
    findings = [finding(name, "fail")]
    hostile = result(name, "fail", reason=name, notes=[name], findings=findings)
    text = printed([hostile] * copies, encoding=encoding)
    assert "[red]:smile:" in text
    assert all(line.isprintable() and len(line) <= 80 for line in text.split("\n"))


def test_colour_comes_only_from_the_renderer():
    options = {"force_terminal": True, "color_system": "standard", "no_color": False}
    text = printed([result(HOSTILE, "fail")], **options)
    assert "\x1b[1;31mfail" in text
    assert "\x1b[2J" not in text


def test_importing_loads_no_heavy_library():
    script = "import sys, rngaudit.render._terminal; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"pandas", "matplotlib", "jinja2", "scipy", "numpy", "numba"} & set(loaded)
