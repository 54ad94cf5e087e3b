"""Dependence between any two coordinates of a vector.

Products of whole matrices pick the most suspicious pairs. Only those get an exact p-value, and
Bonferroni's bound pays for all the pairs, so the search itself need not be exact.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among, log_signed_sum
from rngaudit.checks.samples._base import SampleCheck, dot
from rngaudit.checks.samples._two_sample import log_bernstein
from rngaudit.core._stream import Floats
from rngaudit.distributions._rounding import Values

_CUTS = 7
_PICKED = 1024
_CELLS_AT_A_TIME = 2**22
_CANDIDATES = 4
_SHOWS = 1.5  # standard errors

Naming = Callable[[int, int], str]


def rank_codes(column: Values, noise: np.random.Generator) -> Values:
    """Each value's rough rank, from -7 to 7. Equal values share one."""
    picked = np.sort(column[noise.integers(len(column), size=_PICKED)])
    codes = np.zeros(len(column), np.int8)
    for cut in picked[np.arange(1, _CUTS + 1) * _PICKED // (_CUTS + 1)]:
        codes += (column > cut).view(np.int8)
        codes -= (column < cut).view(np.int8)
    return codes


def gram(rows: Values, change: Callable[[Values], Values] = np.asarray) -> Floats:
    """The sums of products of every two columns, after a ``change`` to the rows."""
    step = max(_CELLS_AT_A_TIME // rows.shape[1], 1)
    parts = (change(rows[at : at + step]).astype(np.float32) for at in range(0, len(rows), step))
    return np.asarray(sum((part.T @ part).astype(float) for part in parts))


def most_suspicious(scores: Floats, count: int = _CANDIDATES) -> Iterator[tuple[int, int]]:
    """The pairs above the diagonal with the largest scores."""
    sizes = np.triu(np.nan_to_num(np.abs(scores)), 1)
    for _ in range(count):
        i, j = divmod(int(sizes.argmax()), len(sizes))
        if sizes[i, j] > 0:
            yield i, j
        sizes[i, j] = 0


def _traits(codes: Values) -> Values:
    """Each coordinate's level, and then each one's distance from its median."""
    return np.concatenate([codes, np.abs(codes)]).T


def _across_coordinates(scores: Floats) -> Floats:
    half = np.arange(len(scores) // 2)
    scores[half, half + len(half)] = 0
    return scores


def _subject(i: int, j: int, width: int, naming: Naming) -> tuple[str, str]:
    """The two coordinates, and what of them was compared."""
    if j < width:
        return naming(i, j), "their ranks"
    if i >= width:
        return naming(i - width, j - width), "their distances from the median"
    return naming(i, j - width), "the first one's rank and the second's distance from its median"


def _correlation(left: Values, right: Values) -> float:
    left, right = left - left.mean(), right - right.mean()
    return dot(left, right) / math.sqrt(max(dot(left, left) * dot(right, right), 1e-300))


class Pairs(SampleCheck):
    name = "pairs"
    meaning = "Anything computed from two coordinates has the wrong distribution."

    def of_independent(self, codes: Values, naming: Naming) -> Outcome | None:
        """Between two rows, the product of two coordinates' changes has a fair sign."""
        traits, width = _traits(codes), len(codes)
        changes = traits[:-1:2] - traits[1::2]
        scores = gram(changes) / np.sqrt(gram(changes, lambda part: part.astype(np.int16) ** 2))
        found = []
        for i, j in most_suspicious(_across_coordinates(scores)):
            products = changes[:, i] * changes[:, j].astype(float)
            found.append((log_signed_sum(products.sum() / dot(products, products) ** 0.5), i, j))
        if not found:
            return None
        log_p, i, j = min(found)
        plain, strongest = (
            abs(_correlation(traits[:, a], traits[:, b]))
            for a, b in ((i % width, j % width), (i, j))
        )
        if 2 * plain > strongest:
            i, j = sorted((i % width, j % width))
        pair, what = _subject(i, j, width, naming)
        correlation = _correlation(traits[:, i], traits[:, j])
        sentence = f"{what} have correlation {correlation:.2g}"
        return Outcome(
            summary=f"The strongest link is between {pair}: {sentence}.",
            flaw=f"{pair[0].upper()}{pair[1:]} are not independent: {sentence}, "
            f"where chance gives about {len(traits) ** -0.5:.1g}.",
            statistic=correlation,
            details={"pair": [i % width, j % width]},
            log_p=among(log_p, 2 * width * (width - 1)),
            clarity=Clarity.LOCATED,
        )

    def against_reference(self, codes: Values, size: int, naming: Naming) -> Outcome | None:
        """The first ``size`` rows are ours. Which of the pooled products those are is chance."""
        traits, width = _traits(codes), len(codes)
        middles = traits.mean(axis=0, dtype=float).astype(np.float32)
        ours, theirs = (gram(part, lambda x: x - middles) for part in np.split(traits, [size]))
        total = len(traits)
        means = (ours + theirs) / total
        spreads = np.sqrt(gram(traits, lambda x: (x - middles) ** 2) / total - means**2 + 1 / size)
        found = []
        for i, j in most_suspicious(_across_coordinates((ours / size - means) / spreads)):
            terms = (traits[:, i] - float(middles[i])) * (traits[:, j] - float(middles[j]))
            terms -= terms.mean()
            variance = min(size, total - size) * dot(terms, terms) / total
            found.append((log_bernstein(terms[:size].sum(), variance, np.abs(terms).max()), i, j))
        if not found:
            return None
        log_p, i, j = min(found)
        pair, what = _subject(i, j, width, naming)
        seen, wanted = (_correlation(part[:, i], part[:, j]) for part in np.split(traits, [size]))
        if abs(seen - wanted) * math.sqrt(min(size, total - size)) < _SHOWS:
            log_p = 0.0  # the products differ because a coordinate does, which is checked elsewhere
        sentence = f"{what} have correlation {seen:.3g}, where the reference has {wanted:.3g}"
        return Outcome(
            summary=f"The pair furthest from the reference is {pair}: {sentence}.",
            flaw=f"{pair[0].upper()}{pair[1:]} do not vary together as they should: {sentence}.",
            statistic=seen,
            details={"pair": [i % width, j % width]},
            log_p=among(log_p, 2 * width * (width - 1)),
            clarity=Clarity.LOCATED,
        )
