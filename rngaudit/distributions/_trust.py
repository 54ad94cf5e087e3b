"""Before a sampler is blamed, its target's CDF is held against the target's own density."""

import math

import numpy as np
from numpy.polynomial.legendre import leggauss

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._cdf import Curve
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample

_MOST_CUTS = 600
_FAR_OUT = 3  # wild values, at which a CDF may give anything
_SUMMED = 16  # integers in a stretch; more are integrated
_MATERIAL = 2.0  # what the error adds to a chi-square on this sample
_PLAIN = 25.0  # the same, where no failure points to it
_FITS = 3.2  # Kolmogorov's distance times the root of the size; p is 3e-9
_MASS_TOLERANCE = 1e-5


def require_trustworthy(sample: Sample, *, failed: bool) -> None:
    """Raises InputError where the target, and not the sampler, may be at fault."""
    curve = sample.law.curve
    if curve is None or not (failed or curve.given_as_density):
        return
    if failed and abs((mass := curve.total_mass(_cuts(sample)[1])) - 1) > _MASS_TOLERANCE:
        raise _distrust(curve, f"its probabilities add up to {mass:.6g}, not to 1")
    knots = sample.knots
    if failed and np.count_nonzero(knots.mended * sample.size > 1) > _FAR_OUT:
        near = sample.law.show(sample.distinct[knots.places[knots.mended.argmax()]])
        raise _distrust(curve, f"its CDF does not rise, by {knots.mended.max():.2g} near {near}")
    places, z = _cuts(sample)
    if len(z) < 2:
        return
    counts = np.diff(sample.bounds[places + 1])
    by_cdf = np.diff(curve.cdf(z))
    by_density = _masses(curve, z, by_cdf)
    errors = np.nan_to_num(by_cdf - by_density)
    larger = np.maximum(np.fmax(np.abs(by_cdf), by_density), 1 / sample.size)
    harm = sample.size * errors**2 / larger
    worst = int(np.nan_to_num(harm).argmax())
    low, high = (sample.law.show(value) for value in sample.distinct[places[worst : worst + 2]])
    total = float(np.nansum(harm))
    plain = curve.given_as_density and total > _PLAIN
    if plain or (failed and total > _MATERIAL and _side_with(counts, by_density, by_cdf, sample)):
        raise _distrust(
            curve,
            f"its CDF gives a chance of {by_cdf[worst]:.6g} from {low} to {high}, "
            f"and its own density gives {by_density[worst]:.6g}",
        )


def _distrust(curve: Curve, fault: str) -> InputError:
    return InputError(
        f"The target {curve.name} is too inaccurate to judge a sampler by: {fault}. Mend it, or "
        "give a reference sampler, rngaudit.targets.density or rngaudit.targets.weights."
    )


def _cuts(sample: Sample) -> tuple[Values, Floats]:
    """Some of the knots: their places, and the top of each one's cell on the curve's own scale."""
    places = sample.knots.places
    places = places[np.unique(np.linspace(0, len(places) - 1, _MOST_CUTS).astype(int))]
    return places, sample.law.on_curve(sample.distinct[places])


def _masses(curve: Curve, z: Floats, by_cdf: Floats) -> Floats:
    """The density's mass between successive cuts; the CDF's where quadrature cannot tell."""
    fine, rough = (_quadrature(curve, z[:-1], z[1:], order) for order in (5, 3))
    if curve.discrete and (short := np.diff(z) <= _SUMMED).any():
        points = z[:-1][short, None] + np.arange(1, _SUMMED + 1)
        inside = points <= z[1:][short, None]
        heights = np.zeros(points.shape)
        heights[inside] = _density(curve, points[inside])
        fine[short] = rough[short] = heights.sum(axis=1)
    return np.where(np.abs(fine - rough) < np.abs(fine - by_cdf) / 20, fine, by_cdf)


def _density(curve: Curve, z: Floats) -> Floats:
    heights = curve.density(z)
    return np.full(len(z), np.nan) if heights is None else heights


def _quadrature(curve: Curve, low: Floats, high: Floats, order: int) -> Floats:
    nodes, weights = leggauss(order)
    half = (high - low) / 2
    points = (low[:, None] + half[:, None] * (1 + nodes)).ravel()
    if curve.discrete:  # k stands for k - 1/2 to k + 1/2, and a line joins neighbours
        whole, part = np.divmod(points + 0.5, 1)
        heights = (1 - part) * _density(curve, whole) + part * _density(curve, whole + 1)
    else:
        heights = _density(curve, points)
    return half * (heights.reshape(-1, order) @ weights)


def _side_with(counts: Values, by_density: Floats, by_cdf: Floats, sample: Sample) -> bool:
    """Whether the draws fit the density, and fit it better than they fit the CDF."""
    size = sample.size
    ours, theirs = (np.fmax(size * mass, 1e-3) for mass in (by_density, by_cdf))
    likelier = np.sum(counts * np.log(ours / theirs) - (ours - theirs)) > 0
    return bool(likelier and np.abs(np.cumsum(counts - ours)).max() < _FITS * math.sqrt(size))
