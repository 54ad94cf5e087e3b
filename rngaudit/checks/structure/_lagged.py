"""Three-term relations at long lags, as in lagged Fibonacci and subtract-with-borrow."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Clarity, Outcome, Skip, WindowCheck, parameter
from rngaudit.checks._causes import Cause, Direct
from rngaudit.checks.laws._tails import log_binomial_at_least
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Words
from rngaudit.results import _figures

_SCREENED = 48  # positions on which candidates compete
_CONFIRMED = 2000
_ANCHORS = (0, 7, 19, 30)  # several, as some generators discard outputs and break the relation
_CARRY = 3  # the slack for a carry or truncation, in units of the last bit
_CONTRAST = 4
_NEARBY = 5
_SIEVE_BITS = 18
_MATCHED_BITS = 22  # so that 24-bit values stored in wider words match too


@dataclass(frozen=True)
class _Form:
    text: str
    combine: Callable[[Any, Any], Any]  # x[n] from x[n-j] and x[n-k]
    solve: Callable[[Any, Any], Any]  # x[n-k] from x[n] and x[n-j]
    symmetric: bool = True


_FORMS = (
    _Form("x[n-{}] + x[n-{}]", np.add, np.subtract),
    _Form("x[n-{}] - x[n-{}]", np.subtract, lambda now, first: first - now, symmetric=False),
    _Form("-x[n-{}] - x[n-{}]", lambda a, b: -(a + b), lambda now, first: -(first + now)),
    _Form("x[n-{}] xor x[n-{}]", np.bitwise_xor, np.bitwise_xor),
)


class _Lookup:
    """Finds the words that lie within ``slack`` of others."""

    def __init__(self, words: Words, slack: int) -> None:
        self._by_value = np.argsort(words, kind="stable")
        self._ordered, self._slack = words[self._by_value], np.uint64(slack)
        self._shift = min(max(slack.bit_length() + 1, 64 - _SIEVE_BITS), 63)
        self._occupied = np.zeros(2 ** (64 - self._shift), np.bool_)
        self._occupied[words >> self._shift] = True

    def pairs(self, targets: Words, most: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Indices of a target and of a word near it; ``most`` for each target."""
        ends = targets - self._slack, targets + self._slack
        sifted = np.flatnonzero(np.logical_or(*(self._occupied[e >> self._shift] for e in ends)))
        begins = np.searchsorted(self._ordered, ends[0][sifted])
        sizes = np.searchsorted(self._ordered, ends[1][sifted], side="right") - begins
        sizes = sizes.clip(0, most)
        within = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        return np.repeat(sifted, sizes), self._by_value[np.repeat(begins, sizes) + within]


@dataclass(kw_only=True)
class LaggedRelation(WindowCheck):
    """Whether a word is the sum, difference or xor of two of the ``lags`` before it.

    The best candidate on the first words is the only one tested, on the words after them.
    """

    name = "lagged-relation"
    group = "structure"
    meaning = (
        "Three outputs at fixed lags determine each other, which is known to bias random walks "
        "and cluster algorithms."
    )

    lags: int = parameter(10_000, 2, 100_000)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        if origin.bits < 6:
            raise Skip(f"Needs words of 6 bits, and these have {origin.bits}.")
        self._slack = max(_CARRY << 64 - origin.bits, 1 << 64 - _MATCHED_BITS)

    @property
    def wanted(self) -> int:
        return self.lags + _SCREENED + _CONFIRMED

    @property
    def needed(self) -> int:
        return 4 * _SCREENED

    def _holds(self, words: Words, form: _Form, places: Any, first: Any, second: Any) -> Any:
        miss = words[places] - form.combine(words[places - first], words[places - second])
        return miss + np.uint64(self._slack) <= np.uint64(2 * self._slack)

    def _needs_both_terms(
        self, words: Words, form: _Form, places: Any, first: int, second: int, hits: int
    ) -> bool:
        """Whether the relation breaks once either term is taken from another place.

        Values that are uneven, or copy an earlier one, obey many such relations equally well.
        """
        near, far = (np.roll(places, step) - places for step in (_NEARBY, len(places) // 3))
        moves = [(first - move, second) for move in (near, far)]
        for lags in [*moves, *((first, second - move) for move in (near, far))]:
            anyway = int(self._holds(words, form, places, *lags).sum())
            if hits < _CONTRAST * anyway + _CONTRAST:
                return False
        return True

    def _best_candidate(self, words: Words, lags: int) -> tuple[_Form, int, int]:
        best = (0, 0, _FORMS[0], 1, 2)
        places = np.arange(lags, lags + _SCREENED)[:, None]
        for anchor in _ANCHORS:
            past = words[anchor : anchor + lags][::-1]  # past[j - 1] is x[n-j]
            lookup = _Lookup(past, self._slack)
            for form in _FORMS:
                targets = form.solve(words[anchor + lags], past)
                first, second = (index + 1 for index in lookup.pairs(targets, 32))
                keep = first < second if form.symmetric else first != second
                first, second = first[keep], second[keep]
                if len(first):
                    hits = self._holds(words, form, places, first, second).sum(axis=0)
                    pick = np.lexsort((first, np.maximum(first, second), -hits))[0]
                    j, k = int(first[pick]), int(second[pick])
                    best = max(best, (int(hits[pick]), -max(j, k), form, j, k), key=lambda c: c[:2])
        return best[2:]

    def analyse(self, block: Block) -> list[Outcome]:
        bits = self.origin.bits
        words = block.words.astype(np.uint64) << np.uint64(64 - bits)  # sums wrap by themselves
        # Narrow words match by chance so often that long lags would swamp the search.
        lags = min(self.lags, len(words) - 2 * _SCREENED, math.isqrt(2000 << bits))
        form, first, second = self._best_candidate(words, lags)
        places = np.arange(lags + _SCREENED, len(words))[:_CONFIRMED]
        hits = int(self._holds(words, form, places, first, second).sum())
        chance = (2 * (self._slack >> 64 - bits) + 1) / 2**bits
        relation = f"x[n] = {form.text.format(first, second)}"
        predicted = form.combine(words[places - first], words[places - second])
        exact = int(np.count_nonzero(predicted == words[places]))
        manner = "exactly" if exact == hits else "up to a carry"
        outcome = Direct(
            summary=f"The likeliest three-term relation within {lags:,} lags holds for "
            f"{hits:,} of {len(places):,} fresh words.",
            flaw=f"The outputs obey {relation}, {manner}, in {hits:,} of {len(places):,} "
            "fresh words.",
            statistic=hits,
            log_p=log_binomial_at_least(hits, len(places), chance),
            cause=Cause.RECURRENCE,
            clarity=Clarity.MECHANISM,
        )
        if (outcome.log_p or 0) < math.log(1e-4):
            if not self._needs_both_terms(words, form, places, first, second, hits):
                flaw = (
                    "Too many words fit the likeliest three-term relation, but that shows no "
                    "recurrence, as uneven or repeated values could do as much."
                )
                return [Outcome(summary=outcome.summary, flaw=flaw, log_p=outcome.log_p)]
            outcome.details = {"relation": relation, "lags": [first, second]}
            axes = (form.text.format(first, second), "x[n]")
            points = (values[:500] * 2.0**-64 for values in (predicted, words[places]))
            outcome.figures.append(
                _figures.scatter("Each word against the relation", axes, *points)
            )
        return [outcome]
