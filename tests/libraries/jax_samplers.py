"""JAX's distributions in float32: name -> (sampler, target[, options])."""

import jax
import numpy as np
from jax import random
from scipy import stats

from rngaudit import targets

MATRIX = np.array([[2.0, 0.6], [0.6, 1.0]])
CHANCES = np.array([0.1, 0.2, 0.3, 0.4])
CASES = {}


def add(name, target, *args):
    CASES[name] = lambda key, shape: getattr(random, name)(key, *args, shape=shape), target


add("bernoulli", stats.bernoulli(0.3), 0.3)
add("beta", stats.beta(2, 0.5), 2.0, 0.5)
add("binomial", stats.binom(100, 0.3), 100, 0.3)
add("categorical", CHANCES, np.log(CHANCES))
add("cauchy", stats.cauchy())
add("chisquare", stats.chi2(3), 3.0)
add("dirichlet", stats.dirichlet([0.5, 2, 3]), np.array([0.5, 2, 3]))
add("double_sided_maxwell", targets.density(lambda x: x * x * np.exp(-x * x / 2)), 0.0, 1.0)
add("exponential", stats.expon())
add("f", stats.f(5, 7), 5.0, 7.0)
add("gamma", stats.gamma(0.3), 0.3)
add("generalized_normal", stats.gennorm(1.5), 1.5)
add("geometric", stats.geom(0.1), 0.1)
add("gumbel", stats.gumbel_r())
add("laplace", stats.laplace())
add("loggamma", stats.loggamma(0.3), 0.3)
add("logistic", stats.logistic())
add("lognormal", stats.lognorm(1), 1.0)
add("maxwell", stats.maxwell())
add("multivariate_normal", stats.multivariate_normal([0, 0], MATRIX), np.zeros(2), MATRIX)
add("normal", stats.norm())
add("pareto", stats.pareto(2), 2.0)
add("poisson", stats.poisson(30), 30.0)
add("rademacher", {-1: 0.5, 1: 0.5})
add("rayleigh", stats.rayleigh(), 1.0)
add("t", stats.t(3), 3.0)
add("triangular", stats.triang(0.25, 0, 4), 0.0, 1.0, 4.0)
add("truncated_normal", stats.truncnorm(-1, 2), -1.0, 2.0)
add("uniform", stats.uniform())
add("wald", stats.invgauss(2), 2.0)
add("weibull_min", stats.weibull_min(1.5), 1.0, 1.5)
CASES["randint"] = lambda key, shape: random.randint(key, shape, 0, 1000), stats.randint(0, 1000)


def shuffles(key, size):
    return jax.vmap(lambda key: random.permutation(key, 10))(random.split(key, size))


CASES["permutation"] = shuffles, targets.permutations(10), {"size": 20_000}
