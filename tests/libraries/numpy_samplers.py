"""Every distribution of numpy's Generator: name -> (draw, target[, options])."""

import numpy as np
from scipy import stats

from rngaudit import targets

COVARIANCE = [[2.0, 0.6, 0.0], [0.6, 1.0, -0.3], [0.0, -0.3, 0.5]]
CHANCES = [0.1, 0.2, 0.3, 0.15, 0.25]
CASES = {}


def add(method, target, /, *args, **keywords):
    listed = [*(f"{a:g}" if isinstance(a, float) else str(a) for a in args)]
    listed += [f"{key}={value}" for key, value in keywords.items()]
    CASES[f"{method}({', '.join(listed)})"] = (
        lambda rng, size: getattr(rng, method)(*args, size=size, **keywords),
        target,
    )


for a, b in [(2.0, 5.0), (0.5, 0.5), (0.01, 0.02), (1e-4, 1e-4), (1e6, 2e6)]:
    add("beta", stats.beta(a, b), a, b)
for n, p in [(10, 0.3), (1000, 0.6), (10**12, 0.3), (10**17, 1e-16), (2**62, 1e-17)]:
    add("binomial", stats.binom(n, p), n, p)
add("chisquare", stats.chi2(3), 3)
add("choice", targets.weights(CHANCES), 5, p=CHANCES)
for alpha in ([1.0, 2.0, 3.0, 0.5, 4.0], [0.05] * 3):
    add("dirichlet", stats.dirichlet(alpha), alpha)
add("exponential", stats.expon(scale=2), 2)
add("f", stats.f(5, 7), 5, 7)
for shape in (0.01, 0.7, 3.0, 1e9):
    add("gamma", stats.gamma(shape, scale=2), shape, 2)
for p in (0.5, 0.01, 1e-12, 1e-19):
    add("geometric", stats.geom(p), p)
add("gumbel", stats.gumbel_r(1, 2), 1, 2)
for good, bad, taken in [(7, 9, 5), (700, 900, 500), (10**9 - 1, 10**9 - 1, 10**6)]:
    add("hypergeometric", stats.hypergeom(good + bad, good, taken), good, bad, taken)
for high in (6, 10**9, 3 * 2**61):
    add("integers", stats.randint(0, high), 0, high)
add("laplace", stats.laplace(1, 2), 1, 2)
add("logistic", stats.logistic(1, 2), 1, 2)
add("lognormal", stats.lognorm(2), 0, 2)
for p in (0.6, 0.9999):
    add("logseries", stats.logser(p), p)
add("multinomial", stats.multinomial(20, CHANCES), 20, CHANCES)
for method in ("marginals", "count"):
    colours = [16, 8, 4, 30, 2]
    law = stats.multivariate_hypergeom(colours, 12)
    add("multivariate_hypergeometric", law, colours, 12, method=method)
for method in ("svd", "eigh", "cholesky"):
    law = stats.multivariate_normal([1, 0, -2], COVARIANCE)
    add("multivariate_normal", law, [1, 0, -2], COVARIANCE, method=method)
for n, p in [(5, 0.4), (0.3, 0.001)]:
    add("negative_binomial", stats.nbinom(n, p), n, p)
for freedom in (0.5, 3.0):
    add("noncentral_chisquare", stats.ncx2(freedom, 4), freedom, 4)
add("noncentral_f", stats.ncf(3, 20, 4), 3, 20, 4)
add("normal", stats.norm(1, 2), 1, 2)
add("pareto", stats.lomax(2), 2)
for rate in (3.0, 100.0, 1e9, 1e15):
    add("poisson", stats.poisson(rate), rate)
add("power", stats.powerlaw(3), 3)
add("rayleigh", stats.rayleigh(scale=2), 2)
add("standard_cauchy", stats.cauchy())
for dtype in ("float64", "float32"):
    add("random", stats.uniform(), dtype=dtype)
    add("standard_normal", stats.norm(), dtype=dtype)
    for shape in (0.3, 3.0):
        add("standard_gamma", stats.gamma(shape), shape, dtype=dtype)
    for method in ("zig", "inv"):
        add("standard_exponential", stats.expon(), dtype=dtype, method=method)
add("standard_t", stats.t(2.5), 2.5)
add("triangular", stats.triang(0.25, 0, 4), 0, 1, 4)
add("uniform", stats.uniform(-1, 4), -1, 3)
for kappa in (2.0, 1e-6, 1e7):
    add("vonmises", stats.vonmises(kappa), 0, kappa)
for mean in (2.0, 1e9):
    add("wald", stats.invgauss(mean / 3, scale=3), mean, 3)
add("weibull", stats.weibull_min(1.5), 1.5)
for exponent in (2.0, 1.1):
    add("zipf", stats.zipf(exponent), exponent)


def shuffled(rng):
    deck = np.arange(10)
    rng.shuffle(deck)
    return deck


CASES["bytes"] = lambda rng, size: np.frombuffer(rng.bytes(size), "u1"), stats.randint(0, 256)
CASES["shuffle"] = shuffled, targets.permutations(10)
CASES["permutation"] = lambda rng: rng.permutation(52), targets.permutations(52)
CASES["permuted"] = (
    lambda rng, size: rng.permuted(np.tile(np.arange(6), (size, 1)), axis=1),
    targets.permutations(6),
)
CASES["choice(replace=False)"] = lambda rng: rng.choice(49, 6, False), targets.subsets(49, 6)
