"""Many values of a smooth but slow CDF from a few of them."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from rngaudit.core._stream import Floats

_FEWEST_WORTH_IT = 48
_NODES = (1 - np.cos(np.linspace(0, np.pi, 13))) / 2  # the even ones fit, the odd ones verify
_TOLERANCE = 1e-8  # as a share of the nearer tail
_ROUNDING = 2e-16


def interpolated_cdf(cdf: Callable[[Floats], Floats], z: Floats) -> Floats:
    """At sorted, distinct integers. Normal scores are fitted by a polynomial, piece by piece."""
    if len(z) < _FEWEST_WORTH_IT:
        return cdf(z)
    span = z[-1] - z[0]
    nodes = z[0] + np.rint(span * _NODES)
    if len(np.unique(nodes)) == len(nodes):
        exact = cdf(nodes)
        if ((exact > 0) & (exact < 1)).all():
            places = 2 * (nodes - z[0]) / span - 1
            fit = chebyshev.chebfit(places[::2], special.ndtri(exact[::2]), len(_NODES) // 2)
            errors = np.abs(special.ndtr(chebyshev.chebval(places, fit)) - exact)
            if (errors <= _TOLERANCE * np.minimum(exact, 1 - exact) + _ROUNDING).all():
                return special.ndtr(chebyshev.chebval(2 * (z - z[0]) / span - 1, fit))
    half = len(z) // 2
    return np.append(interpolated_cdf(cdf, z[:half]), interpolated_cdf(cdf, z[half:]))
