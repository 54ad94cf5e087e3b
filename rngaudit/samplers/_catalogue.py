"""The samplers that have names, and text such as ``gamma-rejection(1.3, rate=5.6)``."""

import inspect
import re
from collections.abc import Callable
from functools import partial

from rngaudit.core._errors import InputError, unknown_name
from rngaudit.samplers import _continuous, _discrete, _examples, _from_normal, _gamma_beta, _normal
from rngaudit.samplers._base import Sampler

_LONGEST_TEXT = 10_000
_CALL = re.compile(r"([^()]*)(?:\((.*)\))?", re.DOTALL)

# Each name has its maker, and the arguments that it gets when the name stands alone.
_ENTRIES: dict[str, tuple[Callable[..., Sampler], tuple[float, ...]]] = {
    "inverse-transform": (_examples.inverse_transform, ()),
    "numerical-inverse": (_examples.numerical_inverse, ()),
    "discrete-inverse": (_examples.discrete_inverse, ()),
    "alias": (_examples.alias, (0.05, 0.3, 0.15, 0.4, 0.1)),
    "composition": (_examples.composition, ()),
    "rejection": (_examples.rejection, ()),
    "discrete-rejection": (_examples.discrete_rejection, ()),
    "bernoulli": (_discrete.Bernoulli, (0.3,)),
    "table": (_examples.table, (0.2, 0.15, 0.25, 0.4)),
    "discrete-uniform": (_discrete.DiscreteUniform, (1, 6)),
    "geometric": (_discrete.Geometric, (0.2,)),
    "binomial": (_discrete.Binomial, (10, 0.3)),
    "binomial-sum": (_discrete.BinomialSum, (10, 0.3)),
    "poisson": (_discrete.Poisson, (4,)),
    "uniform": (_continuous.Uniform, ()),
    "exponential": (_continuous.Exponential, ()),
    "logistic": (_continuous.Logistic, ()),
    "cauchy": (_continuous.Cauchy, ()),
    "pareto": (_continuous.Pareto, (3,)),
    "lomax": (_continuous.Lomax, (3,)),
    "arcsine": (_continuous.Arcsine, ()),
    "triangular": (_continuous.Triangular, (0, 1, 3)),
    "rayleigh": (_continuous.Rayleigh, ()),
    "bridge-maximum": (_continuous.BridgeMaximum, (1,)),
    "box-muller": (_normal.BoxMuller, ()),
    "polar": (_normal.Polar, ()),
    "normal-rejection": (_normal.NormalRejection, ()),
    "sum-of-12": (_normal.SumOf12, ()),
    "half-normal": (_from_normal.HalfNormal, ()),
    "lognormal": (_from_normal.Lognormal, ()),
    "student-t": (_from_normal.StudentT, (6,)),
    "multivariate-normal": (_examples.multivariate_normal, (3, 0.5)),
    "gamma-sum": (_gamma_beta.GammaSum, (3,)),
    "gamma-rejection": (_gamma_beta.GammaRejection, (1.5,)),
    "beta-rejection": (_gamma_beta.BetaRejection, (2, 4)),
}


def _example(name: str) -> Sampler:
    make, arguments = _ENTRIES[name]
    sampler = make(*arguments)
    sampler.name = name
    if arguments:
        sampler.description += f" Here: {name}({', '.join(map(str, arguments))})."
    return sampler


CATALOGUE: dict[str, Callable[[], Sampler]] = {name: partial(_example, name) for name in _ENTRIES}


def named_sampler(text: str) -> Sampler:
    """A sampler that ``rngaudit list`` shows, such as ``polar`` or ``poisson(1e6)``.

    A name alone gives the catalogue's example. Arguments are numbers, as the class takes them.
    """
    if not isinstance(text, str) or len(text) > _LONGEST_TEXT:
        raise InputError(f"A sampler's name is text of at most {_LONGEST_TEXT:,} characters.")
    call = _CALL.fullmatch(text.strip())
    if not call:
        raise InputError(f"Cannot read {text!r:.100}. Write a sampler as gamma-sum(3, rate=2).")
    name = call[1].strip().lower().replace("_", "-")
    if name not in _ENTRIES:
        raise unknown_name("sampler", name, _ENTRIES)
    arguments = [argument.strip() for argument in (call[2] or "").split(",")]
    if not arguments[-1]:
        arguments.pop()
    if not arguments:
        return CATALOGUE[name]()
    bound = _bind(name, arguments)
    sampler = _ENTRIES[name][0](*bound.args, **bound.kwargs)
    sampler.name = f"{name}({', '.join(' '.join(argument.split()) for argument in arguments)})"
    return sampler


def _bind(name: str, arguments: list[str]) -> inspect.BoundArguments:
    from rngaudit.core._arithmetic import parse_number

    signature = inspect.signature(_ENTRIES[name][0])
    usage = f"It takes {', '.join(signature.parameters) or 'no arguments'}."
    positional: list[float] = []
    keywords: dict[str, float] = {}
    for argument in arguments:
        key, _, number = (part.strip() for part in argument.rpartition("="))
        if key in keywords or (keywords and not key):
            raise InputError(f"{name}: give each argument once, and those with names last. {usage}")
        if key:
            keywords[key] = parse_number(number)
        else:
            positional.append(parse_number(number))
    try:
        signature.bind_partial(*positional, **keywords)  # a misspelt name is the better clue
        return signature.bind(*positional, **keywords)
    except TypeError as error:
        raise InputError(f"{name}: {error!s:.100}. {usage}") from None
