"""Every coordinate and every pair is seen, and the one at fault is named."""

import numpy as np
import pytest
from scipy import stats
from validation.library_cases import bfloat16, correlations
from validation.more_cases import NORMAL

import rngaudit

pytestmark = pytest.mark.filterwarnings("error")

WIDTH = 30
EVEN = np.full(WIDTH, 1 / WIDTH)
IDENTITY = np.eye(WIDTH)
SMOOTH = np.exp(-(np.subtract.outer(*[np.linspace(0, 10, 200)] * 2) ** 2) / 2)
NUGGET = SMOOTH[:100:5, :100:5] + 3e-6 * np.eye(20)


def normals(rng, size):
    return rng.normal(size=(size, WIDTH))


def students(rng, size):
    return normals(rng, size) / np.sqrt(rng.chisquare(3, (size, 1)) / 3)


def directions(rng, size, draw=normals):
    x = draw(rng, size)
    return x / np.linalg.norm(x, axis=1, keepdims=True)


def complex_normals(rng, size):
    return rng.normal(size=(size, 2, 2, 2)) @ [1, 1j]


def changed(draw, change):
    """Coordinate 7 becomes ``change(rng, itself, coordinate 23)``."""

    def sampler(rng, size):
        x = draw(rng, size)
        x[:, 7] = change(rng, x[:, 7], x[:, 23])
        return x

    return sampler


def mixed(rng, own, other):
    return 0.95 * own + np.sqrt(1 - 0.95**2) * other


def same_size(rng, own, other):
    return np.copysign(other, own)


def sorted_together(draw):
    """Whole rows stay possible and each coordinate keeps its law, but 7 tends to match 23."""

    def sampler(rng, size):
        x, rows = draw(rng, size), np.arange(size)
        partner = rng.choice([i for i in range(WIDTH) if i not in (7, 23)], size)
        low, high = np.sort([x[:, 7], x[rows, partner]], axis=0)
        large = x[:, 23] > np.median(x[:, 23])
        x[:, 7], x[rows, partner] = np.where(large, high, low), np.where(large, low, high)
        return x

    return sampler


def rare_events(rng, size):
    return rng.random((size, WIDTH)) < 0.01


def dirichlet(rng, size):
    return rng.dirichlet(np.full(WIDTH, 2.0), size)


def skewed(rng, size):
    x = rng.normal(size=(size, 3, 3))
    return (x - x.mT) + 1e-17 * rng.normal(size=(size, 3, 3))


SOUND = {
    "columns": (normals, NORMAL),
    "batch": (stats.poisson([[1, 20], [3, 400]]), stats.poisson([[1, 20], [3, 400]])),
    "batch of the newer class": (stats.Normal(mu=[0, 5]), stats.Normal(mu=[0, 5])),
    "broadcast batch": (lambda r, n: r.normal([0, 9], 1, (n, 3, 2)), stats.norm([0, 9])),
    "one column": (lambda r, n: r.normal(size=(n, 1)), NORMAL),
    "rare events": (rare_events, [0.99, 0.01]),
    "complex": (complex_normals, NORMAL),
    "complex pair": (
        lambda r, n: r.normal(size=(n, 2)) @ [1, 1j],
        stats.multivariate_normal([0, 0]),
    ),
    "student": (students, stats.multivariate_t(shape=IDENTITY, df=3)),
    "smooth process": (
        lambda r, n: r.multivariate_normal(np.zeros(200), SMOOTH, n),
        stats.multivariate_normal(np.zeros(200), SMOOTH, allow_singular=True),
    ),
    "factorised in float32": (
        lambda r, n: r.standard_normal((n, 20), "f4") @ np.linalg.cholesky(NUGGET.astype("f4")).T,
        stats.multivariate_normal(cov=NUGGET),
    ),
    "sphere": (directions, stats.uniform_direction(WIDTH)),
    "dirichlet in float32": (
        lambda r, n: dirichlet(r, n).astype("f4"),
        stats.dirichlet([2] * WIDTH),
    ),
    "dirichlet multinomial": (
        lambda r, n: r.multinomial(9, r.dirichlet([1, 2, 3, 4, 5], n)),
        stats.dirichlet_multinomial([1, 2, 3, 4, 5], 9),
    ),
    "diagonals in float32": (
        lambda r, n: correlations(r, n).astype("f4") * 1.0000001,
        correlations,
    ),
    "zero up to rounding": (skewed, lambda r, n: (x := r.normal(size=(n, 3, 3))) - x.mT),
    "a constant up to rounding": (
        lambda r, n: (directions(r, n) ** 2).sum(1),
        lambda r, n: np.ones(n),
    ),
    "a tuple of coordinates": (lambda r, n: (r.normal(size=n), r.normal(size=n)), NORMAL),
}
PAIR = "Coordinates 7 and 23"
FAULTY = {
    "scale": (changed(normals, lambda r, x, _: 1.15 * x), NORMAL, "Coordinate 7: .*wide"),
    "coarse": (changed(normals, lambda r, x, _: x.round(2)), NORMAL, "Coordinate 7: .*coarse"),
    "serial": (
        changed(normals, lambda r, x, _: mixed(r, x, np.roll(x, 1))),
        NORMAL,
        "Coordinate 7: values at lag 1",
    ),
    "NaN": (changed(normals, lambda r, x, _: x * np.nan), normals, "coordinate 7 is nan"),
    "scale against a reference": (
        changed(normals, lambda r, x, _: 1.2 * x),
        normals,
        "Coordinate 7",
    ),
    "correlated": (changed(normals, mixed), NORMAL, f"{PAIR} are not independent: their ranks"),
    "linked sizes": (changed(normals, same_size), NORMAL, f"{PAIR} .* distances from the median"),
    "copied events": (changed(rare_events, lambda r, _, x: x), stats.bernoulli(0.01), PAIR),
    "pair against a reference": (changed(normals, mixed), normals, PAIR),
    "sizes against a reference": (changed(normals, same_size), normals, PAIR),
    "normal sizes": (changed(normals, same_size), stats.multivariate_normal(cov=IDENTITY), PAIR),
    "student": (changed(students, mixed), stats.multivariate_t(shape=IDENTITY, df=3), PAIR),
    "sphere": (
        lambda r, n: directions(r, n, changed(normals, mixed)),
        stats.uniform_direction(WIDTH),
        PAIR,
    ),
    "dirichlet": (sorted_together(dirichlet), stats.dirichlet([2] * WIDTH), PAIR),
    "leaves its plane": (
        lambda r, n: r.normal(size=(n, 1)) + 1e-3 * r.normal(size=(n, 2)),
        stats.multivariate_normal(cov=np.ones((2, 2)), allow_singular=True),
        "leaves the subspace",
    ),
    "lost count": (
        lambda r, n: r.multinomial(19, EVEN, n),
        stats.multinomial(20, EVEN),
        "sum is 19 and not 20",
    ),
    "complex": (
        lambda r, n: complex_normals(r, n) * [[1, 1], [1, 1.2]],
        complex_normals,
        r"part of coordinate \(1, 1\)",
    ),
    "diagonal": (
        lambda r, n: correlations(r, n) * (1 + 1e-9),
        correlations,
        r"Coordinate \((\d), \1\)",
    ),
}


@pytest.mark.parametrize("name", SOUND)
def test_sound_vectors_pass(name, assert_distribution):
    assert assert_distribution(*SOUND[name], size=3000).verdict == "pass"


@pytest.mark.parametrize("name", FAULTY)
def test_the_reason_names_the_coordinate_or_the_pair(name):
    draw, target, phrase = FAULTY[name]
    with pytest.raises(AssertionError, match=rf"\A.*{phrase}"):
        rngaudit.assert_distribution(draw, target, size=12_000, seed=1, alpha=1e-6)


def test_the_figures_open_with_the_coordinate_at_fault():
    result = rngaudit.validate(*FAULTY["scale"][:2], size=5000)
    assert result.figures[0]["title"].endswith("(coordinate 7)")
    assert np.argmax(result.figures[-1]["observed"]) == 7


def test_vectors_keep_their_declared_dtype(assert_distribution):
    target = stats.multivariate_normal([0, 1], [[1, 0.5], [0.5, 1]])
    result = assert_distribution(
        lambda r, n: bfloat16(target.rvs(n, random_state=r)), target, dtype="bfloat16", size=50_000
    )
    assert "rounded to bfloat16" in result.notes[0]
