"""Each tail at many depths: too heavy, too light or missing."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among, log_binomial_at_least, log_binomial_at_most
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.core._phrases import expecting, values_counted
from rngaudit.core._stream import Floats
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample

# A uniform of 0 is often moved to 2**-53 or 2**-64. One value that far out proves nothing.
_WILDEST_SOUND = 2.0**-70
# Or to the smallest float. In float32, what is computed from that may lie anywhere up to it.
_CLAMPS = (2.0**-126, 2.0**-149, 2.0**-1022)
_WILDEST_SINGLE = 2.0**-150
_CLAMPED_SINGLES = 2.0**-22  # the chance that one of a draw's uniforms is 0
_INTEGRAL_ERROR = 1.02
_USUAL_GRAIN = 2.0**-20
_NEXT_TO_THE_LAST = 16  # how far a grid's last point may outweigh all that lies beyond the next
_CDF_TRUSTED = 1e-4  # further out than this, the density gets a say before a tail is called heavy
_LOG_WORTH_CONFIRMING = math.log(1e-3)
_FAR_DEPTHS = 24


@dataclass(frozen=True)
class _Tail:
    """For each depth: the value at that depth, and what lies at or beyond it."""

    side: int
    values: Values
    reached: Values  # how many samples are at the value or beyond it
    passed: Values  # and how many strictly beyond it
    chance_reached: Floats
    chance_passed: Floats
    slack: Floats  # what the grid of uniforms may add to the chance
    blur: Floats  # and what a second rounding may add or take away


def depths(sample: Sample) -> Values:
    return sample.tail_ranks[np.unique(np.r_[0:4, 4 : len(sample.tail_ranks) : 3])]


def tries(sample: Sample) -> int:
    """Lower, upper and both tails, each heavy or light, at each depth."""
    return 6 * len(depths(sample))


def _tail(sample: Sample, side: int) -> _Tail:
    size = sample.size
    ranks = depths(sample) - 1 if side < 0 else size - depths(sample)
    places = sample.place_of_rank(ranks)
    first, last = sample.bounds[places], sample.bounds[places + 1]
    below, through = sample.cells_at_ranks(ranks)
    values, blur = sample.distinct[places], sample.blurs_at_ranks(ranks)
    slack = np.where(places == places[0], _last_point(sample, side), sample.grain)
    if side < 0:
        return _Tail(side, values, last, first, through, below, slack, blur)
    return _Tail(side, values, size - first, size - last, 1 - below, 1 - through, slack, blur)


def _last_point(sample: Sample, side: int) -> float:
    """Few declared bits excuse a pile on the outermost value only if the next one is as coarse."""
    on_an_end = sample.law.is_end(sample.distinct[0 if side < 0 else -1])
    if sample.grain <= _USUAL_GRAIN or len(sample.distinct) < 2 or on_an_end:
        return sample.grain
    below, through = sample.law.loose_cells(sample.distinct[[1 if side < 0 else -2]])
    beyond = float(through[0] if side < 0 else 1 - below[0])
    return float(np.fmin(sample.grain, np.maximum(_NEXT_TO_THE_LAST * beyond, _USUAL_GRAIN)))


def _log_heavy(sample: Sample, tails: list[_Tail]) -> Floats:
    """A grid of uniforms can overfill a tail only through its own last point.

    So either that point is given its due, or the outermost value is left out.
    """
    ranks = len(tails) * depths(sample)
    chance = np.sum([tail.chance_reached + tail.blur for tail in tails], axis=0)
    outermost = sum(int(tail.reached[0]) for tail in tails)
    chance += sample.law.error
    slack = np.sum([tail.slack for tail in tails], axis=0)
    strays = _CLAMPED_SINGLES if sample.law.narrow_floats else 0.0
    return np.minimum(
        log_binomial_at_least(ranks, sample.size, chance + np.maximum(slack, strays)),
        log_binomial_at_least(ranks - outermost, sample.size, chance + strays),
    )


def _log_light(sample: Sample, tails: list[_Tail]) -> Floats:
    chance = np.sum(
        [np.maximum(tail.chance_passed - tail.blur - sample.grain, 0) for tail in tails], axis=0
    )
    return log_binomial_at_most(len(tails) * depths(sample) - 1, sample.size, np.minimum(chance, 1))


def _far_tail(sample: Sample, tail: _Tail, depth: int, further: int = 0) -> float | None:
    value = tail.values[depth].item() + further
    step = abs(float(value) - float(sample.ordered[sample.size // 2])) / 16
    return sample.law.far_tail(value, tail.side, step) if step else None


def _confirm_far_out(sample: Sample, tail: _Tail) -> None:
    """Raise the chances that the CDF understates far out."""
    doubtful = _log_heavy(sample, [tail]) < _LOG_WORTH_CONFIRMING
    if doubtful.any():
        for depth in np.flatnonzero(tail.chance_reached[:_FAR_DEPTHS] < _CDF_TRUSTED):
            by_density = _far_tail(sample, tail, int(depth)) or 0.0
            if by_density > 1.5 * tail.chance_reached[depth]:
                tail.chance_reached[depth] = min(by_density, 1.0)


def _is_wild(sample: Sample, tail: _Tail) -> bool:
    """Whether the outermost value is too far out for any sound sampler."""
    value = tail.values[0]
    if tail.chance_reached[0] > _wildest(sample) or sample.law.is_end(value):
        return False
    if (reached := _far_tail(sample, tail, 0)) is None:
        return _is_beyond_extrapolation(sample, tail)
    passed = (
        (_far_tail(sample, tail, 0, tail.side) or 0.0) if sample.law.exact_integers else reached
    )
    least, most = passed / _INTEGRAL_ERROR, reached * _INTEGRAL_ERROR
    clamped = any(least <= clamp / halves <= most for clamp in _CLAMPS for halves in (1, 2))
    return reached <= _wildest(sample) and not clamped


def _wildest(sample: Sample) -> float:
    return _WILDEST_SINGLE if sample.law.narrow_floats else _WILDEST_SOUND


def _is_beyond_extrapolation(sample: Sample, tail: _Tail) -> bool:
    """A bare CDF rounds to 0 or 1 long before a value is wild, so its tail is extended.

    Distances from the median that grow by a constant factor describe a power law, and overstate
    anything lighter. Starting a step inwards spares a value on an end of the support.
    """
    median = float(sample.ordered[sample.size // 2])
    shares = np.append(np.geomspace(2.0**-200, 2.0**-9, 192), np.geomspace(2.0**-8, 0.9, 200))
    points = median + shares * (float(tail.values[0]) - median)
    below, through = sample.law.cells(points.astype(sample.values.dtype))
    chances = through if tail.side < 0 else 1 - below
    if chances[-1] != 0:
        return False
    precise = 14 * sample.law.error  # the smallest tail that 1 - CDF still shows
    near, far = (shares[np.argmax(chances < level)] for level in (precise**0.5, precise))
    steps = 2 * math.log(_wildest(sample)) / math.log(precise) - 2
    coarse_grid = 8.0 if near < 2.0**-8 else 1.0
    return bool(coarse_grid * far * (far / near) ** (1.1 * steps) < 1)


def _where(sample: Sample, tails: list[_Tail], depth: int, inclusive: bool) -> str:
    shown = [sample.law.show(tail.values[depth]) for tail in tails]
    at = "at or " if inclusive else ""
    if len(tails) == 1:
        return f"{at}{'below' if tails[0].side < 0 else 'beyond'} {shown[0]}"
    if shown[0] == f"-{shown[1]}":
        return f"{at}beyond {shown[1]} on either side"
    return f"{at}below {shown[0]} or {at}above {shown[1]}"


def _sentence(sample: Sample, tails: list[_Tail], depth: int, heavy: bool) -> str:
    count = sum(int((tail.reached if heavy else tail.passed)[depth]) for tail in tails)
    chance = sum((tail.chance_reached if heavy else tail.chance_passed)[depth] for tail in tails)
    where = _where(sample, tails, depth, heavy)
    return f"{values_counted(count)} {where}, {expecting(sample.size * chance)}"


def _outermost_pile(tails: list[_Tail], depth: int) -> tuple[list[_Tail], int]:
    """Where one value makes up most of a heavy tail, it is the plainer account."""
    count = sum(int(tail.reached[depth]) for tail in tails)
    return next((([tail], 0) for tail in tails if 2 * tail.reached[0] > count), (tails, depth))


def _subject(tails: list[_Tail]) -> str:
    if len(tails) == 2:
        return "Both tails are"
    return f"The {'lower' if tails[0].side < 0 else 'upper'} tail is"


class Tails(SampleCheck):
    name = "tails"
    meaning = "Rare events are simulated too often or too seldom."

    def examine(self, sample: Sample) -> Outcome:
        lower, upper = _tail(sample, -1), _tail(sample, 1)
        candidates: list[tuple[float, list[_Tail], int, bool]] = []
        for tail in (lower, upper):
            _confirm_far_out(sample, tail)
            if _is_wild(sample, tail):
                candidates.append((math.log(sample.size * _wildest(sample)), [tail], 0, True))
        for tails in ([lower], [upper], [lower, upper]):
            for heavy, log_p in (
                (True, _log_heavy(sample, tails)),
                (False, _log_light(sample, tails)),
            ):
                candidates.append((float(log_p.min()), tails, int(log_p.argmin()), heavy))
        worst, tails, depth, heavy = min(candidates, key=lambda candidate: candidate[0])
        if heavy:
            tails, depth = _outermost_pile(tails, depth)
        sentence = _sentence(sample, tails, depth, heavy)
        if heavy and depth and (wild := [tail for tail in tails if _is_wild(sample, tail)]):
            sentence += f"; the furthest is {sample.law.show(wild[0].values[0])}"
        details: dict[str, Any] = {"depth": depths(sample)[depth], "heavy": heavy}
        return Outcome(
            summary=f"The least likely count in the tails is {sentence}.",
            flaw=f"{_subject(tails)} too {'heavy' if heavy else 'light'}: {sentence}.",
            statistic=float(depths(sample)[depth]),
            log_p=among(worst, tries(sample)),
            clarity=Clarity.LOCATED,
            details=details,
        )
