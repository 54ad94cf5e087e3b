"""Dependence between nearby values: of their levels, or of their sizes without correlation."""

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


class LagOne(SampleCheck):
    name = "lag-one"
    meaning = "Values are correlated, so the error bars of simulated averages are wrong."

    def examine(self, sample: Sample) -> Outcome:
        """What stands in for the generator checks, in the coordinates that do not get them."""
        series = sample.uniforms - 0.5
        about_mean = series - series.mean()
        correlation = dot(about_mean[:-1], about_mean[1:]) / max(
            dot(about_mean, about_mean), 1e-300
        )
        real = correlation**2 * sample.size > 9  # a wrong median alone raises the score too
        return Outcome(
            summary=f"Successive values have correlation {correlation:.2g}.",
            flaw=f"Values at lag 1 have correlation {correlation:.2g}, "
            f"where chance gives about {sample.size**-0.5:.1g}.",
            statistic=correlation,
            log_p=log_signed_sum(_score(series, series, 1)) if real else 0.0,
            clarity=Clarity.LOCATED,
            details={"lag": 1},
        )


class Clustering(SampleCheck):
    name = "clustering"
    meaning = "Values are uncorrelated yet dependent, so extremes come together."

    def examine(self, sample: Sample) -> Outcome:
        """Given their sizes, the products' signs are fair and independent."""
        series = {"value": sample.uniforms - 0.5, "size": sample.sizes - 0.5}
        sums = {
            (pair, lag): dot(series[pair[0]][:-lag], series[pair[1]][lag:])
            for pair in _WORDING
            for lag in (_SIZE_LAGS if pair[0] == pair[1] else _MIXED_LAGS)
        }
        (pair, lag), total = max(sums.items(), key=lambda item: abs(item[1]))
        score = _score(series[pair[0]], series[pair[1]], lag)
        correlation = 12 * total / (sample.size - lag)
        plain = dot(series["value"][:-lag], series["value"][lag:])
        plainly_correlated = abs(plain) > abs(total) / 2
        return Outcome(
            summary=f"The strongest link to the size of a nearby value is {correlation:.2g}, "
            f"at lag {lag}.",
            flaw=f"{_WORDING[pair]} have correlation {correlation:.2g} at lag {lag}, "
            f"where chance gives about {sample.size**-0.5:.1g}.",
            statistic=correlation,
            log_p=among(log_signed_sum(score), len(sums)),
            clarity=Clarity.SYMPTOM if plainly_correlated else Clarity.LOCATED,
            details={"lag": lag},
        )
