"""scipy distributions for the laws that scipy does not have. Importing this loads scipy.stats."""

from typing import Any

import numpy as np
from scipy import stats

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.distributions._bisection import first_where
from rngaudit.samplers._base import Values
from rngaudit.samplers._functions import Function, Law, Support


def _frozen(base: Any, name: str, support: Support, functions: dict[str, Function]) -> Any:
    def method(function: Function) -> Any:
        return lambda self, x: function(np.ravel(x)).reshape(np.shape(x))

    methods = {f"_{key}": method(function) for key, function in functions.items()}
    return type(name, (base,), methods)(a=support[0], b=support[1], name=name)()


def continuous_target(name: str, support: Support, **functions: Function) -> Any:
    """The law with this ``cdf``, and any of ``sf``, ``pdf``, ``ppf`` and ``isf``.

    They are called inside the support only. Quantiles that are left out come by bisection.
    """
    cdf = functions["cdf"]
    sf = functions.setdefault("sf", lambda x: 1 - cdf(x))
    if "ppf" not in functions:
        functions["ppf"] = lambda u: first_where(lambda x: cdf(x) >= u, support, len(u))
        functions["isf"] = lambda tail: first_where(lambda x: sf(x) <= tail, support, len(tail))
    return _frozen(stats.rv_continuous, name, support, functions)


def table_target(values: Values, probabilities: Floats) -> Any:
    distinct, index = np.unique(values[probabilities > 0], return_inverse=True)
    masses = np.bincount(index, probabilities[probabilities > 0])
    return stats.rv_discrete(name="table", values=(distinct, masses / masses.sum()))()


def mixture_target(weights: Floats, laws: list[Law]) -> Any:
    def mixed(method: str) -> Function:
        def total(x: Values) -> Floats:
            with np.errstate(all="ignore"):
                return weights @ np.array([getattr(law, method)(x) for law in laws])

        return total

    support = min(law.support[0] for law in laws), max(law.support[1] for law in laws)
    functions = {"cdf": mixed("cdf"), "sf": mixed("sf")}
    if not any(law.discrete for law in laws):
        return continuous_target("mixture", support, pdf=mixed("density"), **functions)
    tables = [law.atoms for law in laws if law.atoms is not None]
    if len(tables) == len(laws):
        atoms = np.unique(np.concatenate(tables))
        return table_target(atoms, mixed("density")(atoms))
    if all(law.discrete for law in laws) and not any((atoms % 1).any() for atoms in tables):
        return _frozen(
            stats.rv_discrete, "mixture", support, {"pmf": mixed("density"), **functions}
        )
    raise InputError(
        "scipy has no distribution for a mixture of these kinds of law. "
        "Pass its CDF or a reference sampler as target=."
    )
