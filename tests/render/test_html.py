import base64
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import pytest
from render import examples
from render.examples import FIGURES, HOSTILE, Page, finding, lcg, randu, result, sampler, sound

import rngaudit
from rngaudit.render._html import to_html
from rngaudit.results._result import to_json

MINUS, TIMES = "\N{MINUS SIGN}", "\N{MULTIPLICATION SIGN}"


def page(*results):
    return Page(to_html(results))


def test_sections_come_in_order_from_verdicts_to_evidence():
    report = page(sound(), randu())
    sections = [section.get("id") for section in report.all("section")]
    assert sections == ["verdicts", "why", "checks", "theory", "evidence"]
    assert report.text.index("Reason for randu.") < report.text.index("Checks by generator")
    assert "no evidence of cryptographic strength" in report.text


def test_randu_is_explained_from_the_checks_it_passes_to_the_algebra():
    text = page(randu(), sound()).text
    for expected in [
        "Why RANDU fails",
        "nothing looks wrong",
        "triples fall on 15 planes",
        "9x - 6y + z is always an integer",
        "a = 65539 = 2¹⁶ + 3",
        f"a² {MINUS} 6a + 9 = 4294967296 = 2 {TIMES} m",
        f"9x[n] {MINUS} 6x[n+1] + x[n+2] ≡ 0 (mod m)",
        f"between {MINUS}6 and 10",
    ]:
        assert expected in text


def test_a_real_audit_of_a_users_own_lcg_gets_the_same_explanation():
    source = "lcg:a=65541,c=12345,m=2**32"
    audited = rngaudit.audit(source, battery="quick")
    report = page(audited)
    assert f"Why {audited.source} fails" in report.text
    assert f"a² {MINUS} 10a + 25 = 4294967296 = 1 {TIMES} m" in report.text  # (a - 5)^2 = 2^32
    assert "RANDU" not in report.text
    assert len(report.all("canvas")) == 2
    for figure in ["Histogram", "ECDF", "Correlogram", "Lag plot"]:
        assert any(figure.lower() in alt.lower() for alt in report.alts), figure


def test_the_coarsest_visible_lattice_is_the_centre_and_others_are_explained_too():
    report = page(lcg("lgm", 16807, 0, 2**31 - 1, [-16807, 1]), randu())
    assert report.text.index("Why RANDU fails") < report.text.index("The planes of lgm")
    assert "Distances of the tuples of lgm" in " ".join(report.alts)


def test_a_black_box_gets_the_cloud_without_algebra():
    report = page(replace(randu(black_box=True), source="data.csv"))
    assert "Why data.csv fails" in report.text
    assert "found in the outputs alone" in report.text
    assert "The algebra" not in report.text
    assert len(report.all("canvas")) == 2


def test_the_sound_cloud_is_a_passing_result_or_else_a_labelled_reference():
    assert any("Triples of sfc64" in alt for alt in page(randu(), sound("sfc64")).alts)
    die = replace(sound("die"), bits=3)
    assert any("Triples of PCG64 (reference)" in alt for alt in page(randu(), die).alts)


def test_planes_beyond_three_dimensions_are_folded_onto_one():
    report = page(lcg("wu", 2**19 - 1, 0, 2**61 - 1, [15, 48, 48, 16]))
    assert "exist in 4 dimensions" in report.text
    assert f"16a³ + 48a² + 48a + 15 = {2**61 - 1}" in report.text
    assert not report.all("canvas")
    assert not report.all("script")


def test_planes_in_every_second_word_are_drawn_from_those_words():
    halves = randu(black_box=True)
    halves.findings[1].details["lattice"][0]["stride"] = 2
    mixed = [u for pair in zip(sound().sample, halves.sample, strict=True) for u in pair]
    report = page(replace(halves, sample=mixed))
    assert f"9u[n] {MINUS} 6u[n+2] + u[n+4]" in report.text
    assert report.all("canvas")[0] == page(randu()).all("canvas")[0]


def test_a_relation_modulo_a_divisor_of_m_says_so():
    report = page(lcg("odd", 32771, 0, 2**31, [9, -6, 1]))  # (a - 3)^2 = m / 2
    assert "≡ 0 (mod m/2)" in report.text
    assert "always an integer plus 0.5" in report.text


def test_nothing_is_claimed_that_the_sample_or_the_recurrence_contradicts():
    report = page(lcg("other", 16807, 0, 2**31 - 1, [9, -6, 1]))
    assert "The algebra" not in report.text
    assert not report.all("canvas")


def test_a_report_without_planes_has_no_explanation():
    assert "Why" not in page(sound(), result("biased", "fail")).text


def test_the_matrix_shows_where_results_differ_and_folds_the_rest():
    shared = [finding("runs"), finding("cycle", "fail")]
    first = [finding("gap"), finding("rank", "fail", group="bits"), *shared]
    second = [finding("poker", "suspect"), finding("gap", "skipped"), *shared]
    text = page(result("first", findings=first), result("second", findings=second)).text
    shown, folded = text.split("Checks on which they agree: 1 fail, 2 pass")
    assert "poker not run ? suspect Bits rank ✕ fail not run" in shown
    assert "gap ✓ pass \N{EN DASH} skipped runs ✓ pass ✓ pass cycle ✕ fail ✕ fail" in folded
    assert "cycle ✕" not in shown


def test_results_on_one_source_are_told_apart():
    text = page(result(seed=1), result(seed=2), result(seed=2)).text
    assert all(name in text for name in ["pcg64, seed 1", "pcg64, seed 2 #2", "pcg64, seed 2 #3"])


def test_evidence_holds_what_reproduces_and_explains_a_result():
    report = page(*examples.everything())
    for expected in [
        "rngaudit audit randu",
        "seed 1",
        "numpy 2.0.1",
        "A note.",
        "p-value 1e-1234",
        "It biases.",
        "536,870,912 (2^29), after a run-in of 3 steps",
        "✕ fails c is odd",
        "Needs 1,000 words",
        "Partial result",
        "Rules out a CDF gap",
    ]:
        assert expected in report.text
    for title in ["Histogram", "Correlogram", "Q-Q plot", "Tails", "Lag plot"]:
        assert any(alt.startswith(title) for alt in report.alts)


def test_the_lag_plot_of_a_stuck_source_still_spans_the_unit_square():
    [image] = page(result(sample=[0.331, 0.332, 0.333])).all("img")
    svg = ElementTree.fromstring(base64.b64decode(image["src"].split(",")[1]))
    assert [tick.text for tick in svg.findall(".//{*}text")] == ["0.0", "0.5", "1.0"] * 2


def test_samplers_get_a_table_and_with_several_generators_a_matrix():
    alone = page(sampler(), sampler("ziggurat")).text
    assert "polar ✓ pass 78.51% 78.54% 1.27 25" in alone
    assert "Samplers by generator" not in alone
    both = page(sampler(), sampler(generator="randu", verdict="fail"), sampler("ziggurat")).text
    assert "Sampler pcg64 randu polar ✓ pass ✕ fail ziggurat ✓ pass not run" in both


def test_a_long_report_draws_each_sampler_once_and_every_failure():
    results = [sampler(name, f"g{k}") for name in "ab" for k in range(110)]
    report = page(*results, sampler("a", "randu", "fail"))
    subjects = [alt.split(":")[0] for alt in report.alts]
    assert subjects == [f"Histogram, for {name}" for name in ["a on g0", "b on g0", "a on randu"]]
    assert "are left out" in report.text


@pytest.mark.parametrize(
    "figure",
    [
        {"kind": "pie"},
        FIGURES[0] | {"edges": [0]},
        FIGURES[1] | {"x": [None] * 3},
        FIGURES[3] | {"series": {}},
        FIGURES[4] | {"labels": ["one"]},
        FIGURES[5] | {"values": [[1, 2], [3]]},
        FIGURES[6] | {"bits": ["102", "110"]},
        FIGURES[7] | {"stretch": [1]},
        FIGURES[8] | {"interval": None},
    ],
)
def test_a_malformed_figure_is_named_and_spoils_no_other(figure):
    report = page(result(figures=[figure, FIGURES[2]]))
    assert "cannot be drawn" in report.text
    assert report.all("img") == page(result(figures=[FIGURES[2]])).all("img") != []


def test_the_page_refers_to_nothing_outside_itself():
    html = to_html(examples.everything())
    report = Page(html)
    targets = [v for _, attrs in report.elements for k, v in attrs.items() if k in ("src", "href")]
    ids = {f"#{attrs['id']}" for _, attrs in report.elements if "id" in attrs}
    assert all(target.startswith("data:") or target in ids for target in targets)
    assert not any(text in html for text in ["http:", "https:", "url(", "@import"])
    for image in report.all("img"):
        assert ElementTree.fromstring(base64.b64decode(image["src"].split(",")[1])).tag.endswith(
            "svg"
        )


def test_users_text_stays_text():
    def tags(text):
        figure = FIGURES[3] | {"title": text, "xlabel": text, "series": {text: [1, 2, 3]}}
        named = [FIGURES[4] | {"labels": [text] * 3}, FIGURES[8] | {"labels": [text] * 2}]
        bad = randu(size=60)
        bad.findings[1].details["lattice"][0]["equation"] = text
        bad.findings.append(finding(text, "fail", meaning=text, figures=[figure, *named]))
        provenance = {"command": text, "versions": {text: text}}
        bad = replace(bad, source=text, reason=text, notes=[text], provenance=provenance)
        html = to_html([bad, sampler(text, text, target=text), sampler()])
        assert html.replace("\n", "").isprintable()
        return [(tag, list(attributes)) for tag, attributes in Page(html).elements], html

    hostile, html = tags(HOSTILE)
    assert hostile == tags("harmless")[0]
    assert "Why </script><script>alert(1)</script>" in Page(html).text


def test_a_saved_result_gives_the_same_bytes_in_another_process(tmp_path):
    results = examples.everything()
    (tmp_path / "saved.json").write_text(to_json(results))
    script = (
        "import sys, rngaudit, rngaudit.render._html as html\n"
        "sys.stdout.buffer.write(html.to_html(rngaudit.load_results('saved.json')).encode())\n"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, check=True
    )
    assert run.stdout.decode() == to_html(results)


def test_the_users_matplotlib_settings_neither_matter_nor_change():
    results = [result(figures=FIGURES)]
    expected = to_html(results)
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "axes.grid": True}):
        before = matplotlib.rcParams.copy()
        assert to_html(results) == expected
        assert dict.items(matplotlib.rcParams) == dict.items(before)
