"""How often each integer comes up, where modulo bias and rounded tables show."""

import numpy as np
from scipy import special

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import log_chi_square_cdf, log_chi_square_sf, two_sided
from rngaudit.checks.samples._base import SampleCheck, dot
from rngaudit.core._phrases import expecting
from rngaudit.core._stream import Floats
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample

_WINDOW = 2**14
_SPARSE_WINDOW = 128  # where no value is common, a glimpse of the shape is enough
_FEWEST_EXPECTED = 1.0  # rarer values would only dilute the evidence


def window(sample: Sample) -> tuple[Values, Values, Floats]:
    """Consecutive integers round the median, with their counts and chances."""
    least, median, most = (int(sample.ordered[rank]) for rank in (0, sample.size // 2, -1))
    sparse = (sample.knots.through - sample.knots.below).max() * sample.size < _FEWEST_EXPECTED / 2
    width = _SPARSE_WINDOW if sparse else _WINDOW
    first = max(least, min(median - width // 2, most + 1 - width))
    values = np.arange(min(width, most + 1 - first)).astype(sample.values.dtype) + first
    counts = np.diff(
        np.append(
            sample.ordered.searchsorted(values), sample.ordered.searchsorted(values[-1], "right")
        )
    )
    below, through = sample.law.cells(values)
    return values, counts, np.nan_to_num(np.maximum(through - below, 0))


def count_scores(counts: Values, trials: Values, chances: Floats, noise: Floats) -> Floats:
    """Exact standard normals from binomial counts, each spread over its own atom by ``noise``."""

    def at_least(count: Values) -> Floats:
        inner = special.betainc(np.maximum(count, 1), np.maximum(trials - count + 1, 1), chances)
        return np.where(count <= 0, 1.0, np.where(count > trials, 0.0, inner))

    beyond = at_least(counts + 1)
    return -special.ndtri(np.clip(beyond + noise * (at_least(counts) - beyond), 1e-16, 1 - 1e-16))


class Frequencies(SampleCheck):
    name = "frequencies"
    meaning = "Some outcomes are favoured, as by a modulo or a rounded table."

    def examine(self, sample: Sample) -> Outcome | None:
        """Given the counts before it, each count is binomial, so the chi-square law is exact."""
        if not sample.law.exact_integers:
            return None
        values, counts, chances = window(sample)
        common = chances * sample.size >= _FEWEST_EXPECTED
        if not common.any():
            return None
        values, counts, chances = values[common], counts[common], chances[common]
        trials = sample.size - (np.cumsum(counts) - counts)
        left = np.maximum(1 - (np.cumsum(chances) - chances), chances)
        noise = sample.noise.random(len(counts))
        scores = count_scores(counts, trials, chances / left, noise)
        # Once the rest is within the grid's error, a count is as good as certain.
        scores = np.where(left - chances > 64 * sample.grain, scores, special.ndtri(noise))
        statistic, dof = dot(scores, scores), len(scores)
        lower, upper = log_chi_square_cdf(statistic, dof), log_chi_square_sf(statistic, dof)
        expected = chances * sample.size
        worst = int(np.argmax((counts - expected) ** 2 / expected))
        example = f"{sample.law.show(values[worst])} appears {counts[worst]:,} times"
        figures = f"chi-square {statistic:,.1f} on {dof:,} degrees of freedom"
        return Outcome(
            summary=f"Counts of {dof:,} single values give {figures}.",
            flaw=f"Values come up more evenly than chance allows: {figures}."
            if lower < upper
            else f"Values come up with the wrong frequencies ({figures}): "
            f"{example}, {expecting(expected[worst])}.",
            statistic=statistic,
            log_p=two_sided(lower, upper),
            clarity=Clarity.LOCATED,
            details={"degrees_of_freedom": dof},
        )
