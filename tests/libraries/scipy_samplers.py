"""Every distribution of scipy.stats, with the parameters of its own tests where it has them."""

import numpy as np
from scipy import stats
from scipy.stats._distr_params import distcont, distdiscrete

from rngaudit import targets

# Their samplers invert the CDF by a search, or loop in Python, for each value.
SLOW = {
    "gausshyper": 500,
    "kstwo": 1000,
    "ksone": 2000,
    "studentized_range": 100,
    "rel_breitwigner": 5000,
    "dpareto_lognorm": 20_000,
    "irwinhall": 100_000,
    "zipfian": 20_000,
}
MATRIX = np.array([[2.0, 0.6, 0.0], [0.6, 1.0, -0.3], [0.0, -0.3, 0.5]])
ROOT = np.linalg.cholesky(MATRIX)
CASES = {}

for name, shapes in distcont + distdiscrete:
    if isinstance(name, str) and name not in CASES:
        law = getattr(stats, name)(*shapes)
        CASES[name] = law, law, {"size": SLOW.get(name)}

for name, law in {
    "Normal": stats.Normal(mu=1, sigma=2),
    "Uniform": stats.Uniform(a=1, b=3),
    "Binomial": stats.Binomial(n=30, p=0.2),
    "Logistic": stats.Logistic(),
    "Mixture": stats.Mixture([stats.Normal(mu=-3), stats.Normal(mu=3)], weights=[0.3, 0.7]),
    "dirichlet": stats.dirichlet([1, 2, 3, 0.5]),
    "matrix_normal": stats.matrix_normal(np.ones((3, 3)), MATRIX, MATRIX),
    "multinomial": stats.multinomial(20, [0.1, 0.2, 0.3, 0.4]),
    "multivariate_hypergeom": stats.multivariate_hypergeom([16, 8, 4, 30], 12),
    "multivariate_normal": stats.multivariate_normal([1, 0, -2], MATRIX),
    "multivariate_t": stats.multivariate_t([1, 0, -2], MATRIX, df=3),
    "uniform_direction": stats.uniform_direction(5),
}.items():
    CASES[name] = law, law


# The rest have no CDF, so each is held against a construction from its definition.
def wishart(rng, size, root=ROOT):
    x = root @ rng.normal(size=(size, 3, 6))
    return x @ x.mT


def inverse_wishart(rng, size):
    return np.linalg.inv(wishart(rng, size, np.linalg.cholesky(np.linalg.inv(MATRIX))))


def nearest_unitary(x):
    left, _, right = np.linalg.svd(x)
    return left @ right


def orthogonal(rng, size):
    return nearest_unitary(rng.normal(size=(size, 3, 3)))


def rotations(rng, size):
    q = orthogonal(rng, size)
    return q * np.sign(np.linalg.det(q))[:, None, None]


def unitary(rng, size):
    return nearest_unitary(rng.normal(size=(size, 3, 3, 2)) @ [1, 1j])


def around_a_pole(rng, size, kappa=4):
    height = 1 + np.log1p(rng.random(size) * np.expm1(-2 * kappa)) / kappa
    angle, radius = rng.uniform(0, 2 * np.pi, size), np.sqrt(1 - height**2)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])


def tables(rng, size):
    rows, columns = np.repeat([0, 1], [7, 11]), np.repeat([0, 1, 2], [4, 5, 9])
    cells = 3 * rows + rng.permuted(np.tile(columns, (size, 1)), axis=1)
    return (cells[:, :, None] == np.arange(6)).sum(axis=1).reshape(size, 2, 3)


def normal_inverse_gamma(rng, size):
    variance = 2 / rng.gamma(3, size=size)
    return rng.normal(1, np.sqrt(variance / 4)), variance


def matrix_t(rng, size):
    """With 4 degrees of freedom, and the identity for the columns."""
    return np.linalg.cholesky(inverse_wishart(rng, size)) @ rng.normal(size=(size, 3, 2))


def correlation_in_two_dimensions(rng):
    return stats.random_correlation.rvs([1.6, 0.4], random_state=rng)[0, 1].round(9)


for name, (law, reference) in {
    "wishart": (stats.wishart(6, MATRIX), wishart),
    "invwishart": (stats.invwishart(6, MATRIX), inverse_wishart),
    "ortho_group": (stats.ortho_group(3), orthogonal),
    "special_ortho_group": (stats.special_ortho_group(3), rotations),
    "unitary_group": (stats.unitary_group(3), unitary),
    "vonmises_fisher": (stats.vonmises_fisher([0, 0, 1], 4), around_a_pole),
    "random_table": (stats.random_table([7, 11], [4, 5, 9]), tables),
    "normal_inverse_gamma": (stats.normal_inverse_gamma(1, 4, 3, 2), normal_inverse_gamma),
    "matrix_t": (stats.matrix_t(np.zeros((3, 2)), MATRIX, np.eye(2), df=4), matrix_t),
    "random_correlation": (correlation_in_two_dimensions, targets.weights({-0.6: 1, 0.6: 1})),
}.items():
    CASES[name] = law, reference, {"size": 30_000}
