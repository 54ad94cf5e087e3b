"""Telling the kinds of target apart."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.distributions._cdf import Curve
from rngaudit.distributions._cdf_target import CurveTarget
from rngaudit.distributions._function_cdf import FunctionCurve
from rngaudit.distributions._scipy_cdfs import NewStyleCurve
from rngaudit.distributions._scipy_families import frozen_curve
from rngaudit.distributions._table_law import Table
from rngaudit.distributions._target import Target
from rngaudit.validation._arrays import to_numpy
from rngaudit.validation._drawing import (
    FEWEST_DRAWS,
    Drawer,
    batch_shape,
    comes_from,
    drawer_for,
    name_of,
)
from rngaudit.validation._row_targets import RowTarget
from rngaudit.validation._signatures import looks_like_sampler
from rngaudit.validation._target_text import parse_target
from rngaudit.validation._torch_targets import from_torch
from rngaudit.validation.vectors._base import VectorTarget
from rngaudit.validation.vectors._columns import Columns
from rngaudit.validation.vectors._families import vector_target

AnyTarget = Target | VectorTarget | RowTarget | Drawer  # a Drawer is a reference, yet to be drawn

_KINDS = "a scipy distribution, a CDF, a table of probabilities or a reference sampler"
_REFERENCE = "reference sampler"
_DENSITY_METHODS = ("pdf", "pmf", "logpdf", "logpmf", "log_prob")
_NO_CDFS = {
    "a density": r"(log)?(pdf|density|likelihood)|log_?(prob|p)|unnormali[sz]ed",
    "a mass function": r"(log)?pmf",
    "a quantile function": r"ppf|icdf|isf|quantile|inverse_cdf|inv_cdf",
}


def distribution_of(target: Any) -> Any:
    """What text stands for, or the owner of a method such as ``stats.poisson(3).pmf``."""
    if isinstance(target, str):
        return parse_target(target)
    owner = getattr(target, "__self__", None)
    in_a_library = comes_from(owner, "scipy.stats") or comes_from(owner, "torch.distributions")
    return owner if in_a_library and name_of(target) in ("cdf", *_DENSITY_METHODS) else target


def resolve_target(given: Any) -> AnyTarget:
    if given is None:
        raise InputError(f"This sampler has no target of its own. Give {_KINDS}.")
    target = distribution_of(given)
    if comes_from(target, "torch.distributions"):
        known = from_torch(target)
        return _own_sampler(target, "sample") if known is None else resolve_target(known)
    if isinstance(target, Target | VectorTarget | RowTarget):
        return target
    if comes_from(target, "scipy.stats"):
        return _from_scipy(target, by_density=name_of(given) in _DENSITY_METHODS)
    if isinstance(target, Mapping):
        return Table(list(target), list(target.values()))
    if isinstance(target, type):
        raise InputError(f"The target {target.__name__} is a class. Call it with its parameters.")
    if callable(getattr(target, "cdf", None)):
        return CurveTarget(FunctionCurve(target.cdf, name_of(target)))
    if callable(target):
        return _from_function(target)
    return _from_sequence(target)


def _from_function(function: Any) -> AnyTarget:
    """A density that rises would pass for a CDF, so its name is taken at its word."""
    name = name_of(function)
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()
    kind = next(
        (kind for kind, ends in _NO_CDFS.items() if re.search(rf"(^|_)({ends})\d*($|_)", words)), ""
    )
    if looks_like_sampler(function):
        return drawer_for(function, _REFERENCE)
    if kind and not (re.search(r"cdf|cumul|integra", words) and "quantile" not in kind):
        raise InputError(
            f"The target {name} is named like {kind}, and a bare function is read as a CDF. "
            "Give rngaudit.targets.density(f) or rngaudit.targets.weights(w); "
            "if it is a CDF, give it a name that says so."
        )
    return CurveTarget(FunctionCurve(function, f"CDF {name}"))


def _own_sampler(target: Any, method: str, why: str = "rngaudit has no CDF for") -> Drawer:
    drawer = drawer_for(target, _REFERENCE)
    name = drawer.name.removesuffix("_frozen")
    caveat = (
        f"As {why} {name}, its own {method} method served as the reference, "
        "so a fault that the sampler shares with it would pass."
    )
    return replace(drawer, name=f"{name}.{method}", caveat=caveat)


def _from_scipy(target: Any, by_density: bool) -> AnyTarget:
    from scipy import stats

    family = getattr(target, "dist", target)
    if isinstance(family, stats.rv_continuous | stats.rv_discrete):
        args, keywords = getattr(target, "args", ()), getattr(target, "kwds", {})
        if hasattr(family, "xk"):
            return Table(family.xk + keywords.get("loc", args[0] if args else 0), family.pk)
    elif not hasattr(target, "icdf"):
        if not type(target).__name__.endswith("_frozen"):
            fault = f"The target {name_of(target)} is not a frozen distribution"
            raise InputError(f"{fault}. Give {_KINDS}.")
        return vector_target(target) or _own_sampler(target, "rvs")
    shape = batch_shape(target)

    def member(at: tuple[int, ...]) -> Target:
        def picked(parameter: Any) -> Any:
            return np.broadcast_to(parameter, shape)[at] if shape else parameter

        curve: Curve
        if hasattr(target, "icdf"):
            curve = NewStyleCurve(target, at)
        else:
            named = {key: picked(value) for key, value in keywords.items()}
            curve = frozen_curve(family, tuple(map(picked, args)), named)
        curve.given_as_density = by_density
        return CurveTarget(curve)

    first = member((0,) * len(shape))
    if getattr(family, "name", "") == "levy_stable":  # its CDF is flat near the middle
        return _own_sampler(target, "rvs", "scipy's CDF is too inaccurate for")
    if np.prod(shape) == 1:
        return first
    return Columns(f"{name_of(family)} with parameters of shape {shape}", shape, member)


def _from_sequence(target: Any) -> AnyTarget:
    """Probabilities, outcomes beside their probabilities, or samples from a reference."""
    is_scalar = not hasattr(target, "__len__") or getattr(target, "ndim", 1) == 0
    if is_scalar or isinstance(target, bytes | set):
        raise InputError(f"The target has the wrong type: {target!r:.60}. Give {_KINDS}.")
    if isinstance(target, tuple | list) and len(target) == 2 and hasattr(target[0], "__len__"):
        return Table(list(to_numpy(target[0])), to_numpy(target[1]))
    if len(target) >= FEWEST_DRAWS and not _might_be_chances(to_numpy(target)):
        return drawer_for(target, _REFERENCE)
    labelled = hasattr(target, "keys")  # a pandas Series
    return Table(list(target.keys()) if labelled else range(len(target)), to_numpy(target))


def _might_be_chances(target: Any) -> bool:
    try:
        numbers = np.asarray(target)
    except ValueError:
        return True
    if numbers.dtype.kind != "f" or numbers.ndim != 1:
        return False
    return bool(0.5 < numbers.sum() < 2 and np.abs(numbers).sum() < 2)
