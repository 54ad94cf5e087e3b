"""The real torch and JAX, with warnings as errors. `tox run -e libraries` installs them."""

import numpy as np
import pytest
from scipy import stats

import rngaudit

torch = pytest.importorskip("torch")
jax = pytest.importorskip("jax")

from libraries import jax_samplers, torch_samplers  # noqa: E402

pytestmark = pytest.mark.filterwarnings("error")

d, tensor, NORMAL = torch.distributions, torch.tensor, stats.norm()
seeded = torch_samplers.seeded
CASES = {f"torch {name}": case for name, case in torch_samplers.CASES.items()}
CASES |= {f"jax {name}": jax_samplers.CASES[name] for name in ("normal", "gumbel", "categorical")}
CASES |= {
    "with gradients": (d.Normal(tensor(0.0, requires_grad=True), 1.0).rsample, NORMAL),
    "one tensor at a time": (lambda seed: torch.randn((), generator=seeded(seed)), NORMAL),
    "a tensor": (torch.randn(5000, generator=seeded(1)), d.Normal(0.0, 1.0).log_prob),
    "torch generator": (lambda generator, size: torch.randn(size, generator=generator), NORMAL),
    "tensor of chances": (d.Categorical(tensor([0.3, 0.7])), tensor([0.3, 0.7])),
    "tensor of weights": (
        d.Categorical(tensor([3.0, 7])),
        rngaudit.targets.weights(tensor([3, 7])),
    ),
    "batch": (d.Gamma(tensor([1.0, 2]), 3.0), d.Independent(d.Gamma(tensor([1.0, 2]), 3.0), 1)),
    "batch of tables": [d.Categorical(tensor([[1.0, 2], [5, 1]]))] * 2,
    "batch without scipy": [d.Kumaraswamy(tensor([1.0, 2]), tensor(3.0))] * 2,
    "transformed": [d.TransformedDistribution(d.Normal(0.0, 1.0), d.TanhTransform())] * 2,
    "by its own sampler": [d.LKJCholesky(3)] * 2,
    "complex": (
        lambda seed, size: torch.randn(size, dtype=torch.complex64, generator=seeded(seed)),
        stats.norm(0, 0.5**0.5),
    ),
    "torch bfloat16": (lambda seed, n: torch.randn(n, generator=seeded(seed)).bfloat16(), NORMAL),
    "torch float16": (lambda seed, n: torch.randn(n, generator=seeded(seed)).half(), NORMAL),
    "jax bfloat16": (lambda key, n: jax.random.normal(key, (n,)).astype("bfloat16"), NORMAL),
    "jax function": (jax.random.normal, jax.scipy.stats.norm.cdf),
    "jax key named rng": (lambda rng, size: jax.random.normal(rng, (size,)), NORMAL),
    "jax density": (
        jax.random.normal,
        rngaudit.targets.density(jax.scipy.stats.norm.logpdf, log=True),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_sound_samplers_pass(name, assert_distribution):
    sampler, target, *more = CASES[name]
    options = (more[0] if more else {}) | {"size": 5000}
    assert assert_distribution(sampler, target, **options).verdict == "pass"


def test_a_wrong_parameter_fails():
    result = rngaudit.validate(d.Gamma(2.0, 1.0), d.Gamma(2.0, 1.1), size=20_000)
    assert "too high" in result.reason


def test_the_seed_decides_and_torch_keeps_its_state():
    state, law = torch.get_rng_state(), d.Normal(0.0, 1.0)
    assert rngaudit.validate(law, law, size=500) == rngaudit.validate(law, law, size=500)
    assert torch.equal(state, torch.get_rng_state())


@pytest.mark.parametrize("dtype", [torch.bfloat16, jax.numpy.bfloat16])
def test_their_dtypes_can_be_declared(dtype):
    values = torch.randn(5000, generator=seeded(1)).bfloat16().float().numpy()
    assert rngaudit.validate(values, NORMAL, dtype=dtype).verdict == "pass"


def test_kernels_get_their_own_kind_of_array(assert_invariant):
    def in_jax(key, x):
        return x.at[:].set(0.6 * x + 0.8 * jax.random.normal(key, x.shape))

    def in_torch(seed, x):
        return x.mul(0.6) + 0.8 * torch.randn(x.shape, generator=seeded(seed))

    assert assert_invariant(in_jax, NORMAL, size=5000).verdict == "pass"
    assert assert_invariant(in_torch, d.Normal(0.0, 1.0), size=5000).verdict == "pass"
    assert "never moves" in rngaudit.validate_kernel(lambda key, x: x + 0, NORMAL, size=500).reason


def test_a_reused_key_is_seen():
    result = rngaudit.validate(
        lambda key, size: np.column_stack([jax.random.normal(key, (size,))] * 2), NORMAL, size=5000
    )
    assert "Coordinates 0 and 1 are not independent" in result.reason
