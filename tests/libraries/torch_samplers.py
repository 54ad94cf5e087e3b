"""torch's distributions in float32: name -> (sampler, target[, options])."""

import torch
from scipy import stats
from torch import distributions as d
from torch import tensor

from rngaudit import targets

MATRIX = tensor([[2.0, 0.6], [0.6, 1.0]])
CHANCES = tensor([0.1, 0.2, 0.3, 0.4])

LAWS = [
    d.Bernoulli(0.3),
    d.Beta(2.0, 0.5),
    d.Binomial(100, 0.3),
    d.Categorical(CHANCES),
    d.Cauchy(0.0, 1.0),
    d.Chi2(3.0),
    d.ContinuousBernoulli(0.2),
    d.Dirichlet(tensor([0.5, 2.0, 3.0])),
    d.Exponential(2.0),
    d.FisherSnedecor(5.0, 7.0),
    d.Gamma(0.3, 2.0),
    d.GeneralizedPareto(0.0, 1.0, 0.3),
    d.Geometric(0.1),
    d.Gumbel(0.0, 1.0),
    d.HalfCauchy(1.0),
    d.HalfNormal(1.0),
    d.InverseGamma(3.0, 2.0),
    d.Kumaraswamy(2.0, 5.0),
    d.Laplace(0.0, 1.0),
    d.LogNormal(0.0, 1.0),
    d.MixtureSameFamily(d.Categorical(CHANCES), d.Normal(3 * torch.arange(4.0), 1.0)),
    d.Multinomial(5, tensor([0.2, 0.3, 0.5])),
    d.MultivariateNormal(torch.zeros(2), MATRIX),
    d.NegativeBinomial(5.0, 0.4),
    d.Normal(0.0, 1.0),
    d.Pareto(1.0, 2.0),
    d.Poisson(30.0),
    d.RelaxedBernoulli(tensor(1.0), tensor(0.3)),
    d.StudentT(3.0),
    d.Uniform(-1.0, 3.0),
    d.VonMises(0.0, 2.0),
    d.Weibull(1.0, 1.5),
]
CASES = {type(law).__name__: (law, law) for law in LAWS}


def seeded(seed):
    return torch.Generator().manual_seed(seed)


CASES["rand"] = (
    lambda seed, size: torch.rand(size, generator=seeded(seed)),
    stats.uniform(),
    {"bits": 24},
)
CASES["randperm"] = (
    lambda seed: torch.randperm(10, generator=seeded(seed)),
    targets.permutations(10),
    {"size": 5000},
)
