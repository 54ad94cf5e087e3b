"""Integer relations among streams: lattice reduction proposes, fresh steps confirm."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import log_binomial_at_least
from rngaudit.checks.streams._base import StreamsCheck
from rngaudit.checks.streams._siblings import Siblings, stream_name
from rngaudit.checks.structure._lattice_search import Integers, short_vectors, signed, slab_chance
from rngaudit.core._block import Block
from rngaudit.results import _figures
from rngaudit.results._result import Figure
from rngaudit.theory._harm import lattice_is_coarse

TRAINING = 256  # steps on which relations are proposed
FEWEST_STEPS = TRAINING + 128
_LARGEST_GROUP = 64
_SHARED = 8  # streams that neighbouring groups have in common
_WIDTH = 32
_LARGEST_COEFFICIENT = 2**24  # keeps a sum over a group within int64
_MOST_CONSTRAINTS = 64
_NARROW = 2**16
_PHASE_SCALE = 100
_EVEN_STEPS = (1, -1, -1, 1)  # what evenly spaced seeds do to any linear generator
_POINTS_DRAWN = 400
_MOST_TERMS_SPELLED = 16
_READING = (
    "Independent streams would fill the square. On the diagonal, the rest give this one away."
)


def groups(count: int) -> list[range]:
    """The sets of streams within which relations are looked for."""
    starts = range(0, max(count - _SHARED, 1), _LARGEST_GROUP - _SHARED)
    return [range(start, min(start + _LARGEST_GROUP, count)) for start in starts]


@dataclass(frozen=True)
class _View:
    name: str
    values: Integers  # a row for each stream
    modulus: int


@dataclass(frozen=True)
class _Relation:
    """The sum of coefficient * stream lies within ``reach`` of ``centre``, modulo the modulus."""

    terms: dict[int, int]
    view: _View
    centre: int = 0
    reach: int = 0

    def deviations(self) -> Integers:
        sums = np.array(list(self.terms.values())) @ self.view.values[list(self.terms)]
        return signed(sums - self.centre, self.view.modulus)

    @property
    def chance(self) -> float:
        return slab_chance(self.reach, self.view.modulus, *self.terms.values())

    @property
    def length_squared(self) -> int:
        return sum(weight**2 for weight in self.terms.values())

    @property
    def simplicity(self) -> tuple[bool, bool, bool, int, int]:
        """Lowest for the relation that explains the most."""
        even = tuple(self.terms.values()) == _EVEN_STEPS
        low = self.view.name == "low"
        return low, self.length_squared > 2, not even, self.length_squared, max(self.terms)

    @property
    def harmful(self) -> bool:
        plain = self.length_squared == len(self.terms)
        return plain or lattice_is_coarse(self.length_squared, len(self.terms))

    def side(self, sign: int) -> str:
        terms = self.terms.items()
        return " + ".join(_term(index, weight) for index, weight in terms if weight * sign > 0)

    def equation(self) -> str:
        has_constant = abs(signed(self.centre, self.view.modulus)) > self.reach
        right = [self.side(-1), "a constant" if has_constant else ""]
        return f"{self.side(1)} = {' + '.join(filter(None, right)) or '0'}"


@dataclass(kw_only=True)
class Sums(StreamsCheck):
    """Whether small multiples of the streams' simultaneous values add up to a constant.

    Only the simplest relation on the first steps is tested, on the steps after them. Those are
    independent trials with a known chance, so the binomial tail is safe.
    """

    name = "stream-sum"
    meaning = (
        "Some streams determine another one. Each pair may look independent, but results that "
        "combine the streams are wrong."
    )

    n: int = 2048

    def examine(self, siblings: Siblings) -> tuple[Outcome, int]:
        blocks = siblings.blocks(self.n, FEWEST_STEPS)
        found = [relation for view in _views(blocks) for relation in _propose(view)]
        if not found:
            summary = "Lattice reduction finds no integer relation among the streams."
            return Outcome(summary=summary, log_p=0.0), len(blocks[0])
        return _confirm(min(found, key=lambda relation: relation.simplicity)), len(blocks[0])


def _term(index: int, weight: int) -> str:
    return f"{abs(weight)} {stream_name(index)}".removeprefix("1 ")


def _views(blocks: list[Block]) -> list[_View]:
    origin = blocks[0].origin
    if origin.modulus <= 2**_WIDTH:
        return [_View("whole", np.array([b.values for b in blocks], np.int64), origin.modulus)]
    words = np.array([block.words for block in blocks])
    views = [_View("high", (words >> origin.bits - _WIDTH).astype(np.int64), 2**_WIDTH)]
    if origin.binary:
        views.append(_View("low", (words & 2**_WIDTH - 1).astype(np.int64), 2**_WIDTH))
    return views


def _propose(view: _View) -> Iterator[_Relation]:
    count = len(view.values)
    candidates = [dict(enumerate(_EVEN_STEPS, start)) for start in range(count - 3)]
    # In a small group the short vectors are sparse, and truncated values still suffice.
    small = [range(size) for size in (4, 16) if size < count]
    for group in small + groups(count):
        for vector in _short_vectors(view.values[group], view.modulus):
            candidates.append({i: h for i, h in zip(group, vector, strict=True) if h})
    if view.modulus < _NARROW:
        candidates += [terms for group in groups(count) for terms in _equal_pairs(view, group)]
    for terms in candidates:
        if len(terms) > 1 and (relation := _fitted(terms, view)):
            yield relation


def _short_vectors(values: Integers, modulus: int) -> list[list[int]]:
    count = min(12 + math.ceil(6 * len(values) / math.log2(modulus)), _MOST_CONSTRAINTS)
    vectors = short_vectors(values[:, TRAINING - count - 1 : TRAINING].T, modulus)
    return [vector for vector in vectors if max(map(abs, vector)) <= _LARGEST_COEFFICIENT]


def _equal_pairs(view: _View, group: range) -> Iterator[dict[int, int]]:
    """Two pairs whose sums move together. Reduction may miss them among many narrow streams."""
    pairs = np.array(list(itertools.combinations(group, 2)))
    steps = np.diff(view.values[:, TRAINING - _MOST_CONSTRAINTS - 1 : TRAINING])
    angles = (steps[pairs].sum(axis=1) % view.modulus) * (2 * math.pi / view.modulus)
    # Whole numbers add up exactly, in whatever order the machine takes them.
    phases = np.rint(_PHASE_SCALE * np.hstack([np.cos(angles), np.sin(angles)]))
    alike = np.triu(phases @ phases.T > 0.75 * _MOST_CONSTRAINTS * _PHASE_SCALE**2, 1)
    for left, right in np.argwhere(alike)[:_LARGEST_GROUP]:
        terms = Counter(pairs[left].tolist())
        terms.subtract(pairs[right].tolist())
        yield {index: weight for index, weight in sorted(terms.items()) if weight}


def _fitted(terms: dict[int, int], view: _View) -> _Relation | None:
    """The relation, if it keeps the later training steps in a thin slab."""
    if next(iter(terms.values())) < 0:
        terms = {index: -weight for index, weight in terms.items()}
    sums = _Relation(terms, view).deviations()[TRAINING // 4 : TRAINING]
    spread = signed(sums - sums[0], view.modulus)
    low, high = int(spread.min()), int(spread.max())
    relation = _Relation(terms, view, int(sums[0]) + (low + high) // 2, -(-(high - low) * 3 // 4))
    return relation if relation.chance <= 0.5 and not _has_idle_term(relation) else None


def _has_idle_term(relation: _Relation) -> bool:
    """A stream with constant bits joins any relation, and says nothing about the others."""
    view = relation.view
    for index, weight in relation.terms.items():
        term = weight * view.values[index, TRAINING // 4 : TRAINING]
        if np.abs(signed(term - term[0], view.modulus)).max() <= relation.reach:
            return True
    return False


def _confirm(relation: _Relation) -> Outcome:
    fresh = relation.deviations()[TRAINING:]
    hits = int(np.count_nonzero(np.abs(fresh) <= relation.reach))
    equation = relation.equation()
    if len(relation.terms) > _MOST_TERMS_SPELLED:
        largest = max(map(abs, relation.terms.values()))
        equation = f"a sum over {len(relation.terms)} of them with coefficients up to {largest}"
    manner = "modulo their range" + (" and up to rounding" if relation.reach else "")
    subject = f"low {_WIDTH} bits of the streams" if relation.view.name == "low" else "streams"
    tally = f"{hits:,} of {len(fresh):,} fresh steps"
    return Outcome(
        summary=f"The likeliest integer relation, {equation}, holds in {tally}.",
        flaw=f"The {subject} obey {equation}, {manner}, in {tally}.",
        statistic=hits,
        log_p=log_binomial_at_least(hits, len(fresh), relation.chance),
        on_reject="fail" if relation.harmful else "structure",
        clarity=Clarity.MECHANISM,
        details={
            "relation": relation.equation(),
            "streams": [index + 1 for index in relation.terms],
            "coefficients": list(relation.terms.values()),
            "view": relation.view.name,
        },
        figures=[_last_against_the_rest(relation)],
    )


def _last_against_the_rest(relation: _Relation) -> Figure:
    view = relation.view
    values = view.values[:, TRAINING : TRAINING + _POINTS_DRAWN]
    *others, (last, weight) = relation.terms.items()
    rest = sum(-np.sign(weight) * factor * values[index] for index, factor in others)
    name = _term(last, weight)
    return _figures.scatter(
        f"{name} against what the other streams predict",
        ("predicted", name),
        rest % view.modulus / view.modulus,
        abs(weight) * values[last] % view.modulus / view.modulus,
    ) | {"reading": _READING}
