"""``torch.distributions`` objects as targets.

A family that scipy has is replaced by scipy's, in float64 and independent of torch's own code.
"""

import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from rngaudit.core._stream import Floats
from rngaudit.distributions._cdf_target import CurveTarget
from rngaudit.distributions._density_target import Density
from rngaudit.distributions._function_cdf import FunctionCurve
from rngaudit.distributions._table_law import weighted_table
from rngaudit.validation._arrays import to_numpy
from rngaudit.validation.vectors._columns import Columns

# For each family: the attributes that hold its parameters, and scipy's law from them.
_IN_SCIPY: dict[str, tuple[str, Callable[..., Any]]] = {
    "Bernoulli": ("probs", lambda s, p: s.bernoulli(p)),
    "Beta": ("concentration1 concentration0", lambda s, a, b: s.beta(a, b)),
    "Binomial": ("total_count probs", lambda s, n, p: s.binom(n, p)),
    "Cauchy": ("loc scale", lambda s, loc, scale: s.cauchy(loc, scale)),
    "Chi2": ("df", lambda s, df: s.chi2(df)),
    "Exponential": ("rate", lambda s, rate: s.expon(scale=1 / rate)),
    "FisherSnedecor": ("df1 df2", lambda s, m, n: s.f(m, n)),
    "Gamma": ("concentration rate", lambda s, a, rate: s.gamma(a, scale=1 / rate)),
    "GeneralizedPareto": ("concentration loc scale", lambda s, *given: s.genpareto(*given)),
    "Geometric": ("probs", lambda s, p: s.geom(p, loc=-1)),
    "Gumbel": ("loc scale", lambda s, loc, scale: s.gumbel_r(loc, scale)),
    "HalfCauchy": ("scale", lambda s, scale: s.halfcauchy(scale=scale)),
    "HalfNormal": ("scale", lambda s, scale: s.halfnorm(scale=scale)),
    "InverseGamma": ("concentration rate", lambda s, a, rate: s.invgamma(a, scale=rate)),
    "Laplace": ("loc scale", lambda s, loc, scale: s.laplace(loc, scale)),
    "LogNormal": ("loc scale", lambda s, mu, sigma: s.lognorm(sigma, scale=np.exp(mu))),
    "NegativeBinomial": ("total_count probs", lambda s, n, p: s.nbinom(n, 1 - p)),
    "Normal": ("loc scale", lambda s, loc, scale: s.norm(loc, scale)),
    "Pareto": ("alpha scale", lambda s, b, scale: s.pareto(b, scale=scale)),
    "Poisson": ("rate", lambda s, rate: s.poisson(rate)),
    "StudentT": ("df loc scale", lambda s, *given: s.t(*given)),
    "Uniform": ("low high", lambda s, low, high: s.uniform(low, high - low)),
    "VonMises": ("concentration loc", lambda s, kappa, loc: s.vonmises(kappa, loc)),
    "Weibull": ("concentration scale", lambda s, c, scale: s.weibull_min(c, scale=scale)),
}
_NORMAL = ("loc covariance_matrix", lambda s, mean, cov: s.multivariate_normal(mean, cov, True))
_VECTORS_IN_SCIPY: dict[str, tuple[str, Callable[..., Any]]] = {
    "Dirichlet": ("concentration", lambda s, alpha: s.dirichlet(alpha)),
    "LowRankMultivariateNormal": _NORMAL,
    "Multinomial": ("total_count probs", lambda s, n, p: s.multinomial(int(n), p / p.sum())),
    "MultivariateNormal": _NORMAL,
    "OneHotCategorical": ("probs", lambda s, p: s.multinomial(1, p / p.sum())),
}
_MOST_ENUMERATED = 10**6


def from_torch(law: Any) -> Any:
    """A scipy distribution or a target. None if only its own sampler can stand for it."""
    from scipy import stats

    own = type(law).__module__.startswith("torch.")  # a subclass may be another law
    family = type(law).__name__ if own else ""
    if family == "Independent":
        return from_torch(law.base_dist)
    if family == "Categorical":
        chances = _doubles(law.probs)
        if chances.ndim == 1:
            return weighted_table(chances)
        return Columns("Categorical", chances.shape[:-1], lambda at: weighted_table(chances[at]))
    if known := (_IN_SCIPY | ({} if law.batch_shape else _VECTORS_IN_SCIPY)).get(family):
        names, build = known
        return build(stats, *(_doubles(getattr(law, name)) for name in names.split()))
    if law.event_shape or (law.support.is_discrete and not law.has_enumerate_support):
        return None
    if not law.batch_shape:
        return _by_own_functions(law, ())
    return Columns(
        type(law).__name__, tuple(law.batch_shape), lambda at: _by_own_functions(law, at)
    )


def _doubles(tensor: Any) -> Floats:
    return np.asarray(to_numpy(tensor), float)


def _by_own_functions(law: Any, at: tuple[int, ...]) -> Any:
    """By ``log_prob`` or ``cdf``, for the member ``at`` of the batch."""
    torch, name = sys.modules["torch"], type(law).__name__

    def member(values: Any) -> Floats:
        return np.moveaxis(_doubles(values), 0, -1)[at]

    if law.support.is_discrete:
        outcomes = law.enumerate_support()[:_MOST_ENUMERATED]
        chances = np.exp(member(law.log_prob(outcomes)))
        return weighted_table(dict(zip(member(outcomes).tolist(), chances, strict=True)))
    support = getattr(law.support, "base_constraint", law.support)
    low, high = (
        float(np.broadcast_to(_doubles(getattr(support, end, default)), law.batch_shape)[at])
        for end, default in (("lower_bound", -math.inf), ("upper_bound", math.inf))
    )

    def evaluated(method: Any) -> Callable[[Floats], Floats]:
        def function(x: Floats) -> Floats:
            inside = np.clip(x, np.nextafter(low, high), np.nextafter(high, low))
            return member(method(torch.as_tensor(inside).reshape(-1, *[1] * len(at))))

        return function

    try:
        law.cdf(torch.full(law.batch_shape, float(np.clip(0.5, low, high))))
    except NotImplementedError:
        return Density(evaluated(law.log_prob), (low, high), True, name)
    except ValueError:  # torch checks its arguments, and that one was on an open end
        pass
    curve = FunctionCurve(evaluated(law.cdf), name)
    curve.support = low, high
    return CurveTarget(curve)
