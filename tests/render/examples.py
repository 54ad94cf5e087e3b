"""Results built by hand, so that the renderers are tested apart from the checks."""

import io
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
from rich.console import Console

from rngaudit.render._terminal import show
from rngaudit.results import _figures
from rngaudit.results._result import Finding, Result
from rngaudit.theory._planes import describe_planes

HOSTILE = (
    "</script><script>alert(1)</script>\"'><img src=x>[bold]$\\frac{$ \x1b[2J\x00\u202e\ud800é"
)
AXES = ("value", "count")
FIGURES = [
    _figures.histogram("Histogram", AXES, [0, 0.5, 1], [4, 6], [5, 5]),
    _figures.stems("Correlogram", AXES, [1, 2, 3], [0.1, -0.4, 0.0], 0.2),
    _figures.scatter("Q-Q plot", AXES, [0.1, 0.5, 0.9], [0.2, 0.4, 0.8], diagonal=True),
    _figures.curves(
        "Tails",
        AXES,
        [1, 10, 100],
        {"left": [1, 0.1, 0], "right": [1, 0.2, 0.01]},
        band=([0.5, 0, 0], [2, 0.3, 0.1]),
        log_x=True,
        log_y=True,
    ),
    _figures.bars("Faces", AXES, ["one", "two", "six"], [880, 1000, 1300], 1060),
    _figures.heat_map("Items", AXES, [[40, 160], [100, np.nan]], 100, "times", rows="AB"),
    _figures.bit_image("Bits", AXES, [[1, 0, 0], [1, 1, 0]]),
    _figures.along("Ones", AXES, [0, 5, 9], [0.5, 0.9, 0.5], 0.5, spread=0.01, stretch=(4, 6)),
    _figures.estimates("Risk", "count", ["low", "high"], [402, 86], ([340, 58], [470, 120]), 80),
    {
        "kind": "close_up",
        "title": "Pairs",
        "x": [0.1, 0.2],
        "y": [0.3, 0.4],
        "window": [0, 1, 0, 1],
    },
]


def finding(check="chi-square", status="pass", **fields):
    defaults = {"summary": f"Summary of {check}.", "family": check, "pvalue": 0.25}
    return Finding(check=check, status=status, **defaults | fields)


def result(source="pcg64", verdict="pass", **fields):
    defaults = {
        "seed": 1,
        "battery": "standard",
        "reason": f"Reason for {source}.",
        "findings": [finding()],
        "bits": 32,
        "provenance": {"command": f"rngaudit audit {source}", "versions": {"numpy": "2.0.1"}},
    }
    return Result(source=source, verdict=verdict, **defaults | fields)


def sound(source="pcg64", size=3000):
    return result(source, sample=np.random.default_rng(5).random(size).tolist())


def lcg(source, a, c, m, coefficients, *, black_box=False, size=3000):
    """A failing result for an LCG whose tuples obey ``coefficients``."""
    states = [1]
    while len(states) < max(size, len(coefficients)):
        states.append((a * states[-1] + c) % m)
    offset = sum(h * x for h, x in zip(coefficients, states, strict=False)) % m / m
    details = {"lattice": [describe_planes(coefficients, offset)], "worst": len(coefficients)}
    if not black_box:
        details["lcg"] = {"a": a, "c": c, "m": m}
        details["lattice"][0]["merit"] = 0.0075
    family = "hyperplanes" if black_box else "spectral"
    planes = finding(family, "fail", group="structure", details=details, meaning="It biases.")
    sample = [x / m for x in states[:size]]
    return result(source, "fail", findings=[finding(), planes], sample=sample)


def randu(**options):
    return lcg("randu", 65539, 0, 2**31, [9, -6, 1], **options)


def sampler(source="polar", generator="pcg64", verdict="pass", **details):
    measured = {
        "generator": generator,
        "target": "norm()",
        "acceptance_rate": 0.7851,
        "expected_acceptance_rate": np.pi / 4,
        "uniforms_per_variate": 1.273,
        "variates_per_second": 2.5e7,
        "rules_out": "Rules out a CDF gap of 0.003.",
    }
    return result(source, verdict, kind="sampler", details=measured | details, figures=FIGURES[:1])


def joint_event(count, status, **details):
    event = {"parts": 3, "chance": 0.02, "trials": 10**7, "end": "lowest", "truth": 80.0}
    event |= {"count": count, "interval": [0.7 * count, 1.3 * count]}
    return finding(
        "joint-events", status, group="dependence", details={"joint_event": event, **details}
    )


def everything(size=60):
    """Results of every kind, with every field in use."""
    conditions = [
        {"text": "a mod 8 is 3 or 5", "holds": True},
        {"text": "c is odd", "holds": False},
    ]
    cycle = {"period": 2**29, "run_in": 3, "conditions": conditions}
    bad = randu(size=size)
    more = [
        finding("period", "fail", group="theory", details=cycle, pvalue=None),
        finding(
            "gap", "fail", pvalue=0.0, log10_pvalue=-1234.4, statistic=-3.5, figures=FIGURES[1:2]
        ),
        joint_event(
            402, "fail", entropy={"symbol": "byte", "shannon": 7.9, "min_entropy": 7, "most": 8}
        ),
        finding("rank", "skipped", summary="Needs 1,000 words and got 5.", pvalue=None),
    ]
    return [
        replace(bad, findings=bad.findings + more, notes=["A note."], description="IBM's."),
        replace(sampler(), figures=FIGURES),
        result("mt19937", "predictable", kind="seeds", partial=True, seed=None),
    ]


def printed(results, *, verbose=False, encoding="utf-8", **console_options):
    file = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    show(results, Console(file=file, width=80, **console_options), verbose=verbose)
    file.seek(0)
    return file.read()


class Page(HTMLParser):
    """A report's elements, and the text that a reader sees."""

    def __init__(self, html):
        super().__init__()
        self.elements, self._text, self._hidden = [], [], False
        self.feed(html)
        self.text = " ".join("".join(self._text).split())

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))
        self._hidden = tag in ("script", "style")
        self._text.append(" " if tag in ("td", "th") else "")

    def handle_data(self, data):
        self._text.append("" if self._hidden else data)

    def all(self, tag):
        return [attributes for name, attributes in self.elements if name == tag]

    @property
    def alts(self):
        return [image["alt"] for image in self.all("img")]
