"""An example of each general method, as the catalogue lists it."""

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.samplers._base import Sampler, Values, scipy_law
from rngaudit.samplers._composition import Composition
from rngaudit.samplers._continuous import Logistic
from rngaudit.samplers._discrete import DiscreteUniform
from rngaudit.samplers._from_normal import MultivariateNormal
from rngaudit.samplers._inverse import InverseTransform, NumericalInverse
from rngaudit.samplers._normal import BoxMuller
from rngaudit.samplers._parameters import real, whole
from rngaudit.samplers._rejection import DiscreteRejection, Rejection
from rngaudit.samplers._tables import Alias, DiscreteInverse, Table


def _described(sampler: Sampler, description: str) -> Sampler:
    sampler.description = description
    return sampler


def _cubic_cdf(x: Floats) -> Floats:
    return x * x * (3 - 2 * x)


def _logarithmic_pmf(k: Values) -> Floats:
    return 0.8**k / (k * np.log(5))


def inverse_transform() -> Sampler:
    sampler = InverseTransform(np.cbrt, target=scipy_law("powerlaw", 3)())
    return _described(sampler, "The inverse transform in closed form, on F(x) = x^3.")


def numerical_inverse() -> Sampler:
    sampler = NumericalInverse(_cubic_cdf, support=(0, 1), target=scipy_law("beta", 2, 2)())
    return _described(sampler, "The inverse transform by root finding, on F(x) = 3x^2 - 2x^3.")


def discrete_inverse() -> Sampler:
    target = scipy_law("logser", 0.8)()
    sampler = DiscreteInverse(_logarithmic_pmf, support=(1, np.inf), target=target)
    return _described(sampler, "The discrete inverse transform, on the logarithmic law of 0.8.")


def composition() -> Sampler:
    sampler = Composition([0.3, 0.7], [BoxMuller(-2, 0.5), BoxMuller(1, 1)])
    return _described(sampler, "Composition, on the mixture 0.3 N(-2, 0.25) + 0.7 N(1, 1).")


def rejection() -> Sampler:
    sampler = Rejection(scipy_law("norm")(), Logistic(scale=0.65))
    return _described(sampler, "Rejection with the best c, on the normal from a logistic.")


def discrete_rejection() -> Sampler:
    sampler = DiscreteRejection(scipy_law("binom", 9, 0.4)(), DiscreteUniform(0, 9))
    return _described(sampler, "Discrete rejection, on Binomial(9, 0.4) from a uniform digit.")


def table(*probabilities: float) -> Sampler:
    return Table(probabilities)


def alias(*probabilities: float) -> Sampler:
    return Alias(probabilities)


def multivariate_normal(dimension: int, correlation: float = 0.0) -> Sampler:
    """Standard normals with the same correlation between any two."""
    dimension = whole("dimension", dimension, 2, 1000)
    covariance = np.full((dimension, dimension), real("correlation", correlation, -1, 1))
    np.fill_diagonal(covariance, 1)
    return MultivariateNormal(np.zeros(dimension), covariance)
