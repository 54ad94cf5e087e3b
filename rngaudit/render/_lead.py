"""The one picture that opens a result: its clearest flaw, as plainly as its data allow."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from rngaudit.render import _charts, _sampler_figures, _stand_ins, _words
from rngaudit.render._canvas import Canvas
from rngaudit.render._explanation import Explanation
from rngaudit.render._matrix import Entry
from rngaudit.render._picture import Picture, Undrawable, column
from rngaudit.results._close_up import close_up
from rngaudit.results._result import Figure, Finding, Result

_OF_ORDER = ("dependence", "bits", "structure")


class Plainness(IntEnum):
    """Among several results, the lowest opens the report."""

    CLOUD = 0
    PATTERN = 1  # successive values, beside sound ones
    OWN = 2  # drawn by the check for this very flaw
    FOLDED = 3
    STAND_IN = 4


@dataclass(frozen=True)
class Lead:
    plainness: Plainness
    finding: Finding | None
    pictures: list[Picture] = field(default_factory=list)  # none: the planes are the picture
    figure: Figure | None = None  # the data behind them, which need not be drawn again


def lead(canvas: Canvas, entry: Entry, explanation: Explanation | None) -> Lead | None:
    """The first candidate that can be drawn."""
    for found in _candidates(entry.result, explanation):
        if found.figure is None:
            return found
        pictures = _draw(canvas, found.figure, entry.name)
        if pictures[0].image or pictures[0].rows:
            return replace(found, pictures=pictures)
    return None


def _draw(canvas: Canvas, figure: Figure, name: str) -> list[Picture]:
    twin = _sound_twin(figure)
    if twin is not None:
        return [_charts.draw(canvas, figure, name), _charts.draw(canvas, twin, "PCG64")]
    with canvas.enlarged():
        return [_charts.draw(canvas, figure, name)]


def _sound_twin(figure: Figure) -> Figure | None:
    if figure.get("kind") != "close_up":
        return None
    try:
        window, count = column(figure.get("window"), 4), len(column(figure.get("x")))
    except Undrawable:
        return None
    unit = np.random.Generator(np.random.PCG64(1)).random((2, count))
    x, y = window[::2, None] + unit * (window[1::2] - window[::2])[:, None]
    return figure | {"title": "Independent values", "x": x, "y": y, "sound": True}


def _candidates(result: Result, why: Explanation | None) -> Iterator[Lead]:
    if result.verdict == "pass":
        yield from (Lead(Plainness.STAND_IN, None, figure=f) for f in _of_a_pass(result))
        return
    found = [finding for finding in _words.flagged(result) if finding.status != "suspect"]
    for finding in found[:1]:
        yield from _of_the_reason(finding, result, why)
    for figure in result.figures if result.kind == "seeds" else ():
        yield Lead(Plainness.STAND_IN, None, figure=figure)
    for finding in _words.highlights(result)[0][1:]:
        if finding.figures and finding.status != "suspect":
            yield Lead(Plainness.STAND_IN, finding, figure=finding.figures[0])
    if picture := _stand_ins.evidence(result):
        yield Lead(Plainness.STAND_IN, None, [picture])


def _of_the_reason(finding: Finding, result: Result, why: Explanation | None) -> Iterator[Lead]:
    if why and (view := why.comparison):
        its_own = why.decisive or why.finding is finding
        if view.direct and (its_own or not finding.figures):
            yield Lead(Plainness.CLOUD if view.edge_on else Plainness.PATTERN, why.finding)
        elif its_own:
            yield Lead(Plainness.FOLDED, why.finding)
    patterns = [figure for figure in result.figures if figure.get("kind") == "close_up"]
    for figure in patterns if finding.group in _OF_ORDER else ():
        yield Lead(Plainness.PATTERN, finding, figure=figure)
    for figure in _sampler_figures.misfit(result, finding):
        yield Lead(Plainness.OWN, finding, figure=figure)
    image = _stand_ins.bit_image(result)
    if image and _words.whole(finding.details.get("bit")) in _stand_ins.repeating_bits(result):
        yield Lead(Plainness.OWN, finding, figure=image)
    for figure in finding.figures:
        yield Lead(Plainness.OWN, finding, figure=figure)
    if picture := _stand_ins.short_period(finding):
        yield Lead(Plainness.STAND_IN, finding, [picture])
    even = not any(f.group == "uniformity" and f.status == "fail" for f in result.findings)
    if finding.group in _OF_ORDER and even and (pattern := close_up(np.array(result.sample))):
        yield Lead(Plainness.PATTERN, finding, figure=pattern)
    if image and finding.group == "bits":
        yield Lead(Plainness.STAND_IN, finding, figure=image)
    if finding.group == "uniformity":  # its siblings draw the same unevenness
        for sibling in _words.flagged(result):
            if sibling.group == finding.group and sibling.figures:
                yield Lead(Plainness.OWN, finding, figure=sibling.figures[0])
    for figure in _sampler_figures.nearest(result, finding):
        yield Lead(Plainness.OWN, finding, figure=figure)
    if picture := _stand_ins.resolution(finding) or _stand_ins.against_chance(finding):
        yield Lead(Plainness.STAND_IN, finding, [picture])
    for figure in (*patterns, *_sampler_figures.by_coordinate(result, finding)):
        yield Lead(Plainness.STAND_IN, finding, figure=figure)
    if picture := _stand_ins.rarity(finding):
        yield Lead(Plainness.STAND_IN, finding, [picture])


def _of_a_pass(result: Result) -> list[Figure]:
    """What an even spread looks like, in the user's own labels if a check drew them."""
    even = [g for f in result.findings if f.group == "uniformity" for g in f.figures]
    drawn = [figure for figure in even if figure.get("kind") in ("bars", "histogram")]
    return result.figures + sorted(drawn, key=lambda figure: figure.get("kind") != "bars")
