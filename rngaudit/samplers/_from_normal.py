"""Laws built from Box-Muller normals."""

import math
from functools import partial
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.samplers._base import WIDEST_ROW, Sampler, in_batches, scipy_law
from rngaudit.samplers._normal import FURTHEST_NORMAL, standard_normals
from rngaudit.samplers._parameters import positive, real, real_array, require_no_overflow, whole
from rngaudit.samplers._uniforms import Uniforms


class HalfNormal(Sampler):
    """Half-normal, as the absolute value of a normal."""

    def __init__(self, scale: float = 1.0) -> None:
        self._scale = scale = positive("scale", scale)
        super().__init__("half-normal", scipy_law("halfnorm", scale=scale), scale=scale)
        require_no_overflow(self.name, FURTHEST_NORMAL * scale)

    def _draw(self, uniforms: Uniforms, count: int) -> Floats:
        return self._scale * np.abs(standard_normals(uniforms, count))


class Lognormal(Sampler):
    """Lognormal, as the exponential of a normal with mean mu and deviation sigma."""

    def __init__(self, mu: float = 0.0, sigma: float = 1.0) -> None:
        self._mu, self._sigma = mu, sigma = real("mu", mu, -700, 700), positive("sigma", sigma)
        target = scipy_law("lognorm", sigma, scale=math.exp(mu))
        super().__init__("lognormal", target, mu=mu, sigma=sigma)
        with np.errstate(over="ignore"):
            require_no_overflow(self.name, np.exp(mu + FURTHEST_NORMAL * sigma))

    def _draw(self, uniforms: Uniforms, count: int) -> Floats:
        return np.exp(self._mu + self._sigma * standard_normals(uniforms, count))


class StudentT(Sampler):
    """Student's t with n - 1 degrees of freedom, from the mean and deviation of n normals."""

    def __init__(self, n: int) -> None:
        self._n = n = whole("n", n, 2, WIDEST_ROW)
        super().__init__("student-t", scipy_law("t", n - 1), n=n)

    def _draw(self, uniforms: Uniforms, count: int) -> Floats:
        def draw(length: int) -> Floats:
            samples = standard_normals(uniforms, length * self._n).reshape(length, self._n)
            mean, deviation = samples.mean(axis=1), samples.std(axis=1, ddof=1)
            # Normals that are equal as doubles still differ by about their rounding.
            return math.sqrt(self._n) * mean / np.maximum(deviation, np.spacing(np.abs(mean)))

        return in_batches(draw, count, self._n)


class MultivariateNormal(Sampler):
    """Multivariate normal, as the Cholesky factor of the covariance times independent normals.

    The coordinates lie along the last axis.
    """

    def __init__(self, mean: Any, covariance: Any) -> None:
        self._mean = real_array("mean", mean)
        self._factor = _cholesky(real_array("covariance", covariance, 2), len(self._mean))
        super().__init__("multivariate-normal", partial(_normal_law, self._mean, self._factor))

    def _draw(self, uniforms: Uniforms, count: int) -> Floats:
        dimension = len(self._mean)
        normals = standard_normals(uniforms, count * dimension).reshape(count, dimension)
        return self._mean + normals @ self._factor.T


def _cholesky(covariance: Floats, dimension: int) -> Floats:
    if covariance.shape != (dimension, dimension):
        raise InputError(
            f"covariance must be {dimension} by {dimension} to match the mean, "
            f"not {len(covariance)} by {covariance.shape[1]}."
        )
    scales = np.sqrt(np.abs(np.diag(covariance)))
    if (np.abs(covariance - covariance.T) > 1e-10 * np.outer(scales, scales)).any():
        raise InputError("covariance must be symmetric.")
    try:
        return np.linalg.cholesky(covariance).astype(np.float64)
    except np.linalg.LinAlgError:
        raise InputError(
            "covariance must be positive definite. Check the correlations, and leave out any "
            "coordinate that the others determine."
        ) from None


def _normal_law(mean: Floats, factor: Floats) -> Any:
    from scipy import stats

    # Given the matrix itself, scipy calls it singular when the variances differ widely.
    return stats.multivariate_normal(mean, stats.Covariance.from_cholesky(factor))
