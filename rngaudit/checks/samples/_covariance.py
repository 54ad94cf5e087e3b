"""Means, variances and correlations of a multivariate normal, after whitening."""

import math

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import (
    among,
    log_chi_square_cdf,
    log_chi_square_sf,
    log_normal_two_sided,
    two_sided,
)
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.core._stream import Floats


def _worst_entry(centred: Floats, mean: Floats, covariance: Floats) -> str:
    """The mean or covariance that is furthest off, in the sampler's own units."""
    rows = len(centred)
    variances = np.maximum(np.diag(covariance), 1e-300)
    shifts = centred.mean(axis=0)
    seen = centred.T @ centred / rows - np.outer(shifts, shifts)
    errors = np.abs(seen - covariance) / np.sqrt(np.outer(variances, variances) + covariance**2)
    drifts = np.abs(shifts) / np.sqrt(variances)
    if drifts.max() > np.nanmax(errors):
        i = int(drifts.argmax())
        return (
            f"coordinate {i} has mean {mean[i] + shifts[i]:.5g}, where the target has {mean[i]:.5g}"
        )
    i, j = sorted(divmod(int(np.nanargmax(errors)), len(mean)))
    entry = f"coordinate {i} has variance" if i == j else f"coordinates {i} and {j} have covariance"
    return f"{entry} {seen[i, j]:.4g}, where the target has {covariance[i, j]:.4g}"


class Covariance(SampleCheck):
    name = "covariance"
    meaning = "Sums and differences of coordinates have the wrong spread."

    def of_draws(self, centred: Floats, white: Floats, mean: Floats, target: Floats) -> Outcome:
        """Given one whitened column, its product with another is exactly normal."""
        rows, rank = white.shape
        products = white.T @ white
        squares = np.diag(products)
        crossed = np.abs(np.triu(products, 1)) / np.sqrt(np.maximum(squares, 1e-300))
        log_ps = [
            log_normal_two_sided(float(np.abs(white.sum(axis=0)).max()) / math.sqrt(rows)),
            log_normal_two_sided(float(crossed.max())),
            two_sided(
                log_chi_square_cdf(squares.min(), rows), log_chi_square_sf(squares.max(), rows)
            ),
        ]
        entry = _worst_entry(centred, mean, target)
        return Outcome(
            summary=f"At the furthest from the target, {entry}.",
            flaw=f"The mean or covariance is wrong: {entry}.",
            log_p=among(min(log_ps), rank * (rank + 3) / 2),
            clarity=Clarity.MECHANISM,
        )
