"""The picture that opens a report, and what the report says of harm, theory and blame."""

import re
from dataclasses import replace

import numpy as np
import pytest
from render.examples import (
    FIGURES,
    Page,
    finding,
    joint_event,
    printed,
    randu,
    result,
    sampler,
    sound,
)
from scipy import stats

import rngaudit
from rngaudit.engine._recurrence_result import recurrence_result
from rngaudit.render._html import to_html
from rngaudit.results import _figures


def part(name, *results):
    html = to_html(results)
    start = html.index(f'id="{name}"')
    return Page("<div " + html[start : html.index("</section>", start)])


def failing(*findings, **fields):
    return result("bad", "fail", reason=findings[-1].summary, findings=list(findings), **fields)


def test_the_figure_of_the_finding_that_gives_the_reason_leads_and_is_drawn_once():
    other = finding("gap", "fail", figures=FIGURES[1:2])
    bad = failing(other, finding("faces", "fail", figures=FIGURES[4:5]))
    flaw = part("flaw", sound(), bad)
    assert [alt.split(",")[0] for alt in flaw.alts] == ["Faces"]
    assert "six: 1,300" in flaw.text
    assert "one: 880" in flaw.text
    assert sum(alt.startswith("Faces") for alt in Page(to_html([bad])).alts) == 1


def test_a_cloud_opens_before_other_flaws_and_a_failure_before_a_pattern():
    die = failing(finding("faces", "fail", figures=FIGURES[4:5]))
    assert len(part("flaw", die, randu()).all("canvas")) == 2
    linear = result("mt", "predictable", findings=[finding("c", "structure", figures=FIGURES[:1])])
    assert part("flaw", linear, failing(finding("gap", "fail"))).text.startswith(
        "The clearest flaw: bad"
    )


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"details": {"period": 2**31}}, "this source 2^31: 2.1 seconds"),
        (
            {"details": {"count": 0, "expected": 10_000}},
            "this source 0 a sound source 9,670 to 10,330",
        ),
        (
            {"details": {"degrees_of_freedom": 200}, "statistic": 900},
            "900 a sound source 134 to 266",
        ),
        ({"pvalue": 1e-30, "log10_pvalue": -30}, "standard deviations this source 11.5"),
        ({"details": {"effective_bits": 10, "required_bits": 24}}, "1,024 (10.0 bits)"),
        ({"figures": [{"kind": "pie"}]}, "The checks that saw most"),
    ],
)
def test_a_finding_without_a_figure_still_gets_a_picture(fields, expected):
    assert expected in part("flaw", failing(finding("odd", "fail", **fields))).text


def test_a_pattern_in_the_sample_is_drawn_beside_independent_values():
    sample = np.repeat(sound().sample[:1500], 2).tolist()
    flaw = part("flaw", failing(finding("runs", "fail", group="dependence"), sample=sample))
    assert [alt.split(",")[0] for alt in flaw.alts] == ["Successive pairs", "Independent values"]


@pytest.mark.parametrize(("name", "drawn"), [("turbo-pascal", True), ("mt19937", False)])
def test_bits_that_repeat_are_shown_as_an_image(name, drawn):
    sample = rngaudit.generator(name).uniforms(100, centred=True).round(12).tolist()
    linear = finding("linear", "fail", group="structure", details={"bit": 0}, figures=FIGURES[3:4])
    flaw = part("flaw", failing(linear, sample=sample))
    assert ("rows 0, 1, 2, 3 repeat themselves" in flaw.text) == drawn


def test_a_small_bias_is_drawn_from_the_fair_share_and_labels_thin_out():
    counts = np.full(256, 10**6) + 20_000 * (np.arange(256) == 17)
    figure = _figures.bars(
        "Bytes", ("byte", "count"), [f"0x{k:02X}" for k in range(256)], counts, 1e6
    )
    text = part("flaw", failing(finding("bytes", "fail", figures=[figure]))).text
    assert "Bars start at the fair share" in text
    assert "0x11: 1,020,000" in text
    assert "0x20" in text
    assert "0x01" not in text


def test_a_slightly_wide_sampler_is_drawn_in_its_own_values_and_its_failing_coordinate():
    def draw(rng, size):
        return rng.standard_normal((size, 3)) * [1, 1, 1.06]

    validated = rngaudit.validate(draw, stats.norm(np.zeros(3)), size=100_000)
    (alt,) = part("flaw", validated).alts
    assert alt.startswith("Values drawn, against the target (coordinate 2)")
    assert not re.search(r"\b0 of \d+ bars", alt)


def test_what_only_follows_from_a_flaw_takes_one_line_and_clears_nobody_of_harm():
    names = ["joint-events", *(f"echo-{k}" for k in range(30))]
    echoes = [finding(name, "fail", details={"explained_by": "faces"}) for name in names]
    passed = replace(joint_event(86, "pass"), check="joint-events pairs")
    bad = failing(passed, *echoes, finding("faces", "fail"))
    assert "31 more checks, which the flaw above could explain" in printed([bad])
    assert "echo-" not in printed([bad])
    text = Page(to_html([bad])).text
    assert "echo-" not in text[: text.index("Checks that found nothing of their own")]
    assert "No harm" not in text


def test_planes_in_part_of_the_input_say_where():
    opening = randu(black_box=True)
    opening.findings[1].details["where"] = "In the opening"
    text = part("why", opening).text
    assert "is an integer. This holds in the opening." in text
    assert "always" not in text


def test_harm_is_claimed_only_where_it_was_measured():
    harmed = result("planes", "fail", findings=[joint_event(402, "fail"), finding("monte-carlo")])
    short = result("short", "fail", findings=[joint_event(86, "pass")])
    text = part("harm", harmed, short).text
    assert "wrong, beyond chance, with planes." in text
    assert "planes ✕ 402 short 86" in text
    assert "right answer: 80" in text
    assert "estimates of planes still pass" in text
    assert "no harm from short" in text
    assert "No harm was measured" in part("harm", short).text
    assert "What it costs" not in part("verdicts", short).text


def test_a_small_modulus_is_told_apart_from_a_bad_multiplier():
    results = [recurrence_result(rngaudit.generator(n), 1) for n in ("randu", "lgm", "wu", "mmix")]
    theory = part("theory", *results)
    for row in [
        "randu too small bad0.012 at t = 3",
        "lgm too small fair",
        "wu large enough bad",
        "mmix large enough fair",
    ]:
        assert row in theory.text
    red = [cell for cell in part("theory", *results[:2]).all("td") if cell.get("class") == "fail"]
    assert len(red) == 2  # RANDU's triples and 4-tuples
    assert "The modulus is too small, and the multiplier is fair." in printed(results[1:2])


def test_a_period_is_marked_as_computed_or_as_published():
    quoted = {"period_text": "2^19937-1", "published_in": "a manual"}
    results = [
        result("mt", "predictable", findings=[finding("period", details=quoted)]),
        result("lcg", "fail", findings=[finding("period", "fail", details={"period": 2**29})]),
    ]
    text = part("theory", *results).text
    assert "mt 2^19937-1 long enough as published in a manual ◆ predictable" in text
    assert "lcg 2^29 too short computed ✕ fail" in text


def on(generator, log10_p, draws=10**6, **details):
    verdict = "fail" if log10_p < -8 else "pass"
    findings = [finding("serial", verdict, log10_evidence=log10_p)]
    return replace(sampler("polar", generator, verdict, **details), findings=findings, words=draws)


CONTROL = {
    "generator": "pcg64",
    "verdict": "pass",
    "words": 10**6,
    "log10_evidence": {"serial": -1},
}


@pytest.mark.parametrize(
    ("results", "blamed"),
    [
        ([on("pcg64", -0.3), on("randu", -500)], True),
        ([on("randu", -500, control=CONTROL)], True),
        ([on("pcg64", -3.5), on("randu", -9)], False),  # the sampler may be barely wrong on both
        ([on("pcg64", -0.3, draws=1000), on("randu", -500)], False),
        ([on("pcg64", -400), on("randu", -500)], False),
        ([on("pcg64", -0.3, target="expon()"), on("randu", -500)], False),
    ],
)
def test_a_generator_is_blamed_only_on_a_clear_pass_with_another(results, blamed):
    sentence = "The generator randu is at fault: polar passes on pcg64 and fails on randu."
    assert (sentence in part("verdicts", *results).text) == blamed
    assert (sentence in " ".join(printed(results).split())) == blamed
