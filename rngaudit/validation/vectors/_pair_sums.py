"""Dependence under a known law: the sum of two coordinates has a known law too."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among
from rngaudit.checks.samples._pairs import gram, most_suspicious
from rngaudit.core._phrases import lowered
from rngaudit.core._stream import Floats
from rngaudit.distributions._rounding import Values
from rngaudit.validation._check_sample import bound_sample, outcomes
from rngaudit.validation._drawing import Draws
from rngaudit.validation.vectors._base import Vectors, View

_CHECKS = ("moments", "tails", "atoms")
_PLAIN_SCORE = 4.5


@dataclass(frozen=True)
class Links:
    """The correlations of every two coordinates, and how far off they are in units of chance."""

    seen: Floats
    wanted: Floats
    scores: Floats


def correlations(rows: Values, means: Floats, spreads: Floats, wanted: Floats) -> Links:
    centre, unit = means.astype(np.float32), (1 / spreads).astype(np.float32)
    products = gram(rows, lambda part: (part.astype(np.float32) - centre) * np.nan_to_num(unit))
    seen = products / np.sqrt(np.outer(np.diag(products), np.diag(products)))
    return Links(seen, wanted, (seen - wanted) * len(rows) ** 0.5 / np.maximum(1 - wanted**2, 1e-3))


def pair_outcome(
    vectors: Vectors,
    links: Links,
    sum_of: Callable[[int, int], View | None],
    more: Iterable[tuple[int, int]] = (),
) -> Outcome | None:
    """The most suspicious pairs' sums are checked, and all the pairs are paid for."""
    found = []
    for i, j in dict.fromkeys([*most_suspicious(links.scores, 2), *more]):
        if (view := sum_of(int(vectors.chosen[i]), int(vectors.chosen[j]))) is not None:
            options = replace(vectors.options, stated=view.stated)
            sample = bound_sample(Draws(view.values), view.target, options, brief=True)[1]
            for _, outcome in outcomes(sample, _CHECKS) if sample else ():
                found.append((outcome.log_p or 0.0, i, j, view.name, outcome.flaw))
    if not found:
        return None
    log_p, i, j, what, flaw = min(found)
    pair, width = vectors.pair(i, j), len(vectors.chosen)
    seen, wanted = float(links.seen[i, j]), float(links.wanted[i, j]) + 0.0
    sentence = f"their correlation is {seen:.3g}, where the target has {wanted:.3g}"
    plain = abs(links.scores[i, j]) > _PLAIN_SCORE
    return Outcome(
        summary=f"The pair furthest from the target is {pair}: {sentence}.",
        flaw=f"{pair[0].upper()}{pair[1:]} do not vary together as they should"
        + (f": {sentence}." if plain else f". In their {what}, {lowered(flaw)}"),
        statistic=seen,
        details={"pair": [i, j]},
        log_p=among(log_p, len(_CHECKS) * width * (width - 1) / 2),
        clarity=Clarity.LOCATED,
    )
