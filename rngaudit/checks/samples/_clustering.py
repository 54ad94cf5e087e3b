"""Dependence without correlation: the sizes of nearby values move together."""

import math

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among, log_signed_sum
from rngaudit.checks.samples._base import SampleCheck, dot
from rngaudit.core._stream import Floats
from rngaudit.distributions._sample import Sample

_SIZE_LAGS = (1, 2, 3, 4, 5, 6, 7, 8)
_MIXED_LAGS = (1, 2)
_WORDING = {
    ("size", "size"): "Large and small values cluster: distances from the median",
    ("value", "size"): "A value sets the spread of a later one: it and the later distance "
    "from the median",
    ("size", "value"): "A value's distance from the median sets the level of a later one: they",
}


def _score(earlier: Floats, later: Floats, lag: int) -> float:
    products = earlier[:-lag] * later[lag:]
    return float(products.sum()) / math.sqrt(max(dot(products, products), 1e-300))


class Clustering(SampleCheck):
    name = "clustering"
    meaning = "Values are uncorrelated yet dependent, so extremes come together."

    def examine(self, sample: Sample) -> Outcome:
        """Given their sizes, the products' signs are fair and independent."""
        series = {"value": sample.uniforms - 0.5, "size": sample.sizes - 0.5}
        scores = {
            (pair, lag): _score(series[pair[0]], series[pair[1]], lag)
            for pair in _WORDING
            for lag in (_SIZE_LAGS if pair[0] == pair[1] else _MIXED_LAGS)
        }
        (pair, lag), score = max(scores.items(), key=lambda item: abs(item[1]))
        correlation = 12 * dot(series[pair[0]][:-lag], series[pair[1]][lag:]) / (sample.size - lag)
        plainly_correlated = abs(_score(series["value"], series["value"], lag)) > abs(score) / 2
        return Outcome(
            summary=f"The strongest link to the size of a nearby value is {correlation:.2g}, "
            f"at lag {lag}.",
            flaw=f"{_WORDING[pair]} have correlation {correlation:.2g} at lag {lag}, "
            f"where chance gives about {sample.size**-0.5:.1g}.",
            statistic=correlation,
            log_p=among(log_signed_sum(score), len(scores)),
            clarity=Clarity.SYMPTOM if plainly_correlated else Clarity.LOCATED,
            details={"lag": lag},
        )
