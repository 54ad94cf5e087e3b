"""Samplers, each paired with the scipy distribution that it should follow.

``sampler(rng, size)`` draws from a numpy Generator, an rngaudit generator or its name.
"""

from rngaudit.samplers._base import Sampler
from rngaudit.samplers._catalogue import named_sampler
from rngaudit.samplers._composition import Composition
from rngaudit.samplers._continuous import (
    Arcsine,
    BridgeMaximum,
    Cauchy,
    Exponential,
    Logistic,
    Lomax,
    Pareto,
    Rayleigh,
    Triangular,
    Uniform,
)
from rngaudit.samplers._discrete import (
    Bernoulli,
    Binomial,
    BinomialSum,
    DiscreteUniform,
    Geometric,
    Poisson,
)
from rngaudit.samplers._from_normal import HalfNormal, Lognormal, MultivariateNormal, StudentT
from rngaudit.samplers._gamma_beta import BetaRejection, GammaRejection, GammaSum
from rngaudit.samplers._inverse import InverseTransform, NumericalInverse
from rngaudit.samplers._normal import BoxMuller, NormalRejection, Polar, SumOf12
from rngaudit.samplers._rejection import DiscreteRejection, Rejection
from rngaudit.samplers._tables import Alias, DiscreteInverse, Table
from rngaudit.sources.export._numpy_generator import numpy_generator

__all__ = [
    "Alias",
    "Arcsine",
    "Bernoulli",
    "BetaRejection",
    "Binomial",
    "BinomialSum",
    "BoxMuller",
    "BridgeMaximum",
    "Cauchy",
    "Composition",
    "DiscreteInverse",
    "DiscreteRejection",
    "DiscreteUniform",
    "Exponential",
    "GammaRejection",
    "GammaSum",
    "Geometric",
    "HalfNormal",
    "InverseTransform",
    "Logistic",
    "Lognormal",
    "Lomax",
    "MultivariateNormal",
    "NormalRejection",
    "NumericalInverse",
    "Pareto",
    "Poisson",
    "Polar",
    "Rayleigh",
    "Rejection",
    "Sampler",
    "StudentT",
    "SumOf12",
    "Table",
    "Triangular",
    "Uniform",
    "named_sampler",
    "numpy_generator",
]
