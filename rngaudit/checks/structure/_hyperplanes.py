"""Hyperplanes from the outputs alone: lattice reduction proposes, fresh outputs confirm."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from rngaudit.checks._base import Clarity, Outcome, WindowCheck, Work, parameter
from rngaudit.checks._causes import Cause, Direct
from rngaudit.checks.laws._tails import log_binomial_at_least, smallest_of
from rngaudit.checks.structure._lattice_search import Integers, short_vectors, signed, slab_chance
from rngaudit.core._block import Block, Origin
from rngaudit.core._phrases import lowered
from rngaudit.theory._harm import lattice_is_coarse
from rngaudit.theory._planes import describe_planes, planes_sentence

_DIMENSIONS = (2, 3, 4, 5, 6, 7, 8, 12, 16, 24, 32, 48)
_HALVED_DIMENSIONS = (3, 4, 6, 8, 12)
_FEWER_DIMENSIONS = (2, 3, 4, 8)  # for later windows, where the first one showed nothing
# Coarse planes in many dimensions have tiny coefficients, which a few tuples single out.
_COARSE_DIMENSION, _COARSE_CONSTRAINTS = 24, 5
_LONG_LAGS = tuple(2**power for power in range(4, 13))  # the usual ones of multiply-with-carry
_HASTY, _THOROUGH = 0.75, 0.99  # for LLL: the first to find planes, the second to find the widest
_TRAINING = 400
_WIDTH = 32
_NEARLY_ALL = 0.99
_LOG_CONFIRMED = math.log(1e-9)


@dataclass(frozen=True)
class _Relation:
    """h . (x[n + tap] for each tap) lies within ``reach`` of ``centre``, modulo ``modulus``."""

    coefficients: list[int]
    taps: list[int]
    centre: int
    reach: int
    modulus: int

    def log_p(self, fresh: Integers) -> tuple[float, int]:
        """The chance of so many hits, and their number.

        Given the past, the newest word moves the sum uniformly over a subgroup,
        so overlapping tuples hit no more often than independent trials would.
        """
        hits = self.hits(fresh)
        chance = slab_chance(self.reach, self.modulus, self.coefficients[-1])
        return log_binomial_at_least(hits.sum(), len(hits), chance), int(hits.sum())

    def hits(self, values: Integers) -> NDArray[np.bool_]:
        tuples = _tuples(values, self.taps)
        return (
            np.abs(_deviations(tuples, self.coefficients, self.centre, self.modulus)) <= self.reach
        )

    def needs_the_order(self, values: Integers) -> bool:
        """Whether it is exact and fails on shuffled values: uneven ones cannot explain it."""
        return (
            self.reach == 1 and self.hits(np.random.default_rng(0).permutation(values)).mean() < 0.1
        )

    def planes(self) -> dict[str, Any]:
        truncation = sum(map(abs, self.coefficients))
        centre = int(signed(self.centre, self.modulus))
        exact = self.reach == 1
        if abs(centre) <= (0 if exact else self.reach + truncation):
            return describe_planes(self.coefficients, 0)
        shift = 0 if exact else sum(self.coefficients) / 2
        return describe_planes(self.coefficients, (centre + shift) / self.modulus % 1)


def _tuples(values: Integers, taps: list[int]) -> Integers:
    return sliding_window_view(values, taps[-1] + 1)[:, taps]


def _deviations(tuples: Integers, coefficients: list[int], centre: int, modulus: int) -> Integers:
    # int64 wraps at a multiple of the modulus, so overflow does no harm.
    return signed(tuples @ np.array(coefficients) - centre, modulus)


def _constraints(dimension: int) -> int:
    return min(dimension + 12, max(dimension, 24))


def _propose(training: Integers, taps: list[int], modulus: int, count: int) -> _Relation | None:
    """The shortest relation that keeps all the training tuples in a thin slab."""
    points = _tuples(training, taps)[: count + 1]

    def found(delta: float) -> _Relation | None:
        return _shortest_thin(short_vectors(points, modulus, 3, delta), training, taps, modulus)

    hasty = found(_HASTY)
    return hasty and (found(_THOROUGH) or hasty)


def _shortest_thin(
    vectors: list[list[int]], training: Integers, taps: list[int], modulus: int
) -> _Relation | None:
    for vector in sorted(vectors[: len(taps)], key=lambda h: sum(term * term for term in h)):
        used = np.flatnonzero(vector)
        if len(used) < 2:
            continue
        span = slice(used[0], used[-1] + 1)
        coefficients = [term if vector[used[-1]] > 0 else -term for term in vector[span]]
        kept = [tap - taps[used[0]] for tap in taps[span]]
        tuples = _tuples(training, kept)
        first = int(_deviations(tuples[:1], coefficients, 0, modulus)[0])
        deviations = _deviations(tuples, coefficients, first, modulus)
        low, high = int(deviations.min()), int(deviations.max())
        if high - low < modulus / 4:
            reach = (high - low) * 3 // 4 + 1
            return _Relation(coefficients, kept, first + (low + high) // 2, reach, modulus)
    return None


@dataclass(kw_only=True)
class Hyperplanes(WindowCheck):
    """Whether tuples of outputs lie on parallel planes, as those of every LCG do."""

    name = "hyperplanes"
    group = "structure"
    work = Work.LOCKED
    meaning = (
        "The space between the planes is never sampled. If they are far apart, results that "
        "depend on several consecutive values are biased; if close, the outputs are predictable."
    )

    n: int = parameter(9000, 128, 2**20)
    dimension: int = parameter(16, 2, _DIMENSIONS[-1])

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._first_was_clean: bool | None = None

    def _searches(self, dimensions: tuple[int, ...]) -> list[tuple[int, int]]:
        """Each dimension to search, with the number of tuples to fit."""
        kept = (d for d in dimensions if not self._first_was_clean or d in _FEWER_DIMENSIONS)
        searches = [(d, _constraints(d)) for d in kept if d <= self.dimension]
        if dimensions is _DIMENSIONS and _FEWER_DIMENSIONS[-1] <= self.dimension:
            searches.append((_COARSE_DIMENSION, _COARSE_CONSTRAINTS))
        return searches

    @property
    def wanted(self) -> int:
        return self.n

    @property
    def needed(self) -> int:
        return 128

    def _views(self, block: Block) -> list[tuple[dict[str, Any], Integers, tuple[int, ...]]]:
        bits = self.origin.bits
        high = (block.words >> max(bits - _WIDTH, 0)).astype(np.int64)
        if bits > _WIDTH:
            low = (block.words & 2**_WIDTH - 1).astype(np.int64)
            return [({}, high, _DIMENSIONS), ({"view": "low"}, low, _HALVED_DIMENSIONS)]
        # 64-bit outputs may arrive in halves.
        return [({}, high, _DIMENSIONS), ({"stride": 2}, high[1::2], _HALVED_DIMENSIONS)]

    def analyse(self, block: Block) -> list[Outcome]:
        modulus = 2 ** min(self.origin.bits, _WIDTH)
        views = self._views(block)
        best, tried, in_order = (0.0, 0), 2, False
        lattice: dict[int, dict[str, Any]] = {}
        for marks, values, dimensions in views:
            split = min(_TRAINING, len(values) // 2)
            for dimension, count in self._searches(dimensions):
                if split - dimension - count < 24 or (lattice and dimension > 8):
                    continue
                tried = max(tried, min(dimension, self.dimension))
                if relation := _propose(values[:split], list(range(dimension)), modulus, count):
                    log_p, hits = relation.log_p(values[split:])
                    best = min(best, (log_p, hits))
                    if log_p < _LOG_CONFIRMED:
                        lattice.setdefault(len(relation.coefficients), relation.planes() | marks)
                        held = relation.hits(values)
                        in_order |= relation.needs_the_order(values)
            if lattice:
                break
        searches = sum(len(dimensions) for *_, dimensions in views) + len(_LONG_LAGS) + 1
        if self._first_was_clean is None:
            self._first_was_clean = not lattice
        if not lattice and (distant := _at_long_lags(block, views[0][1], modulus, searches)):
            return [distant]
        outcome = Outcome(
            summary=f"Lattice reduction finds no planes in up to {tried} dimensions.",
            statistic=best[1],
            log_p=smallest_of(best[0], searches),
            clarity=Clarity.MECHANISM,
        )
        if lattice:
            _explain(outcome, [lattice[dimension] for dimension in sorted(lattice)])
            _confine(outcome, held, block)
        return [Direct(**vars(outcome), cause=Cause.RECURRENCE) if in_order else outcome]


def _at_long_lags(block: Block, values: Integers, modulus: int, searches: int) -> Outcome | None:
    """Planes through a word, the next one and one far later, as in long-lag multiply-with-carry."""
    for lag in _LONG_LAGS:
        split = lag + _TRAINING
        if len(values) < 2 * split:
            break
        if relation := _propose(values[:split], [0, 1, lag + 1], modulus, _constraints(3)):
            log_p, hits = relation.log_p(values[split:])
            if log_p < _LOG_CONFIRMED:
                words = ", ".join(f"x[n+{tap}]" if tap else "x[n]" for tap in relation.taps)
                planes = relation.planes()
                coarse = lattice_is_coarse(planes["nu_squared"], relation.taps[-1] + 1)
                outcome = Outcome(
                    summary=f"Among the words {words}, {lowered(_sentence(planes))}",
                    statistic=hits,
                    log_p=smallest_of(log_p, searches),
                    on_reject="fail" if coarse else "structure",
                    clarity=Clarity.MECHANISM,
                    details={"taps": relation.taps, "coefficients": relation.coefficients},
                )
                return _confine(outcome, relation.hits(values), block)
    return None


def _sentence(planes: dict[str, Any]) -> str:
    """Outputs show what holds in the words examined, and never what always does."""
    return planes_sentence(planes).replace(" is always ", " is ")


def _confine(outcome: Outcome, hits: NDArray[np.bool_], block: Block) -> Outcome:
    """Say where the planes hold, unless they do in all of the window."""
    if hits.mean() < _NEARLY_ALL:
        stop = int(np.argmax(np.cumsum(hits - 0.5))) + 1
        steady = hits[:stop].mean() >= _NEARLY_ALL and hits[stop:].mean() < 0.5
        words = stop * round(len(block) / len(hits)) if steady else len(block)
        per_word = block.origin.symbols_per_word
        where = block.origin.symbols.stretch(
            block.offset * per_word, (block.offset + min(words, len(block))) * per_word
        )
        where = f"In {where}" if steady else f"In {hits.mean():.0%} of the tuples in {where}"
        where += ", the opening" * bool(steady and not block.offset)
        outcome.summary = f"{where}, {lowered(outcome.summary)}"
        outcome.details["where"] = where
    return outcome


def _explain(outcome: Outcome, lattice: list[dict[str, Any]]) -> None:
    worst = min(lattice, key=lambda entry: entry["nu_squared"] ** entry["dimension"])
    if not worst["coarse"]:
        worst = lattice[0]  # all are about as fine as the modulus allows: name the simplest
    sentence = _sentence(worst)
    if "stride" in worst or "view" in worst:
        where = "every second word" if "stride" in worst else f"the low {_WIDTH} bits"
        sentence = f"In {where}, {lowered(sentence)}"
    outcome.summary = sentence
    outcome.on_reject = "fail" if worst["coarse"] else "structure"
    outcome.details = {"lattice": lattice, "worst": worst["dimension"]}
