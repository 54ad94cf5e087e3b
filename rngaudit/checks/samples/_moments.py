"""Location, spread, skewness and kurtosis of the normal scores."""

import math
from functools import cache

import numpy as np
from scipy import special

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import (
    among,
    log_chi_square_cdf,
    log_chi_square_sf,
    log_normal_two_sided,
    two_sided,
)
from rngaudit.checks.samples._base import SampleCheck, dot
from rngaudit.core._stream import Floats
from rngaudit.distributions._sample import Sample

_CLIP = 4.0  # bounds the third and fourth powers, which have no moment generating function


def shape_terms(scores: Floats) -> tuple[float, float]:
    """The means of the third and fourth Hermite polynomials of the clipped scores."""
    z = np.clip(scores, -_CLIP, _CLIP)
    square, n = z * z, len(z)
    return (dot(square, z) - 3 * z.sum()) / n, (dot(square, square) - 6 * square.sum()) / n + 3


@cache
def _cumulants() -> tuple[Floats, Floats]:
    """A grid of t, and ln E exp(t H) on it for each of the two polynomials."""
    nodes, weights = np.polynomial.legendre.leggauss(200)
    z = np.append(_CLIP * nodes, [-_CLIP, _CLIP])
    inside = _CLIP * weights * np.exp(-(z[:-2] ** 2) / 2) / math.sqrt(2 * math.pi)
    chances = np.append(inside, [special.ndtr(-_CLIP)] * 2)
    slopes = np.geomspace(1e-6, 2, 300)
    slopes = np.concatenate([-slopes, [0], slopes])
    polynomials = np.array([z**3 - 3 * z, z**4 - 6 * z**2 + 3])
    return slopes, np.log1p(np.expm1(polynomials[:, None] * slopes[:, None]) @ chances)


def log_shape_p(means: tuple[float, float], count: int) -> Floats:
    """Chernoff's two-sided bounds, which hold at every sample size."""
    slopes, cumulants = _cumulants()
    rates = (np.outer(means, slopes) - cumulants).max(axis=1)
    return np.minimum(0.0, math.log(2) - count * rates)


def quantile_gap(sample: Sample, share: float) -> str:
    """What share of the values lie up to a knot near a quantile, against the target's share."""
    knots = sample.knots
    seen = sample.bounds[knots.places + 1] / sample.size
    knot = min(int(np.abs(seen - share).argmin()), max(len(seen) - 2, 0))
    value = sample.law.show(sample.distinct[knots.places[knot]])
    return f"{seen[knot]:.2%} are at most {value}, where {knots.through[knot]:.2%} should be"


def _flaws(sample: Sample, mean: float, square: float, shape: tuple[float, float]) -> list[str]:
    deviation = math.sqrt(max(square - mean * mean, 0.0))
    skewness, kurtosis = shape
    return [
        f"Values are too {'high' if mean > 0 else 'low'}, by {abs(mean):.2g} standard deviations "
        f"of their normal scores: {quantile_gap(sample, 0.5)}.",
        f"Values are spread {abs(deviation - 1):.1%} too {'wide' if deviation > 1 else 'narrow'}: "
        f"{quantile_gap(sample, 0.9)}.",
        f"Values are skewed to the {'right' if skewness > 0 else 'left'} of the target (skewness "
        f"{skewness:.2g} in normal scores): {quantile_gap(sample, 0.99)}.",
        f"The tails are too {'heavy' if kurtosis > 0 else 'light'} for the centre (excess kurtosis "
        f"{kurtosis:.2g} in normal scores): {quantile_gap(sample, 0.998)}.",
    ]


class Moments(SampleCheck):
    name = "moments"
    meaning = "Simulated means and variances are biased."

    def examine(self, sample: Sample) -> Outcome:
        scores, n = sample.scores, sample.size
        mean, squares, shape = float(scores.mean()), dot(scores, scores), shape_terms(scores)
        centred = squares - n * mean * mean
        log_ps = [
            log_normal_two_sided(mean * math.sqrt(n)),
            two_sided(log_chi_square_cdf(centred, n - 1), log_chi_square_sf(centred, n - 1)),
            *log_shape_p(shape, n),
        ]
        worst = int(np.argmin(log_ps))
        shown = 0 if abs(mean) > 1 else worst  # far off the target, clipping distorts the others
        figures = {
            "mean": mean,
            "variance": centred / n,
            "skewness": shape[0],
            "kurtosis": shape[1],
        }
        listed = ", ".join(f"{name} {value:.4f}" for name, value in figures.items())
        return Outcome(
            summary=f"Normal scores have {listed}; the ideal is 0, 1, 0, 0.",
            flaw=_flaws(sample, mean, squares / n, shape)[shown],
            statistic=list(figures.values())[shown],
            log_p=among(log_ps[worst], len(log_ps)),
            clarity=Clarity.LOCATED,
            details=figures,
        )
