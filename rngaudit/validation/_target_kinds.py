"""Telling the kinds of target apart."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.distributions._cdf_target import CurveTarget
from rngaudit.distributions._function_cdf import FunctionCurve
from rngaudit.distributions._scipy_cdfs import NewStyleCurve, frozen_curve
from rngaudit.distributions._table_law import Table
from rngaudit.distributions._target import Target
from rngaudit.validation._drawing import (
    FEWEST_DRAWS,
    Drawer,
    drawer_for,
    looks_like_sampler,
    name_of,
)
from rngaudit.validation._target_text import parse_target
from rngaudit.validation._vector_targets import VectorTarget, vector_target

AnyTarget = Target | VectorTarget | Drawer  # a Drawer is a reference that is yet to be drawn

_KINDS = "a scipy distribution, a CDF, a table of probabilities or a reference sampler"
_REFERENCE = "reference sampler"


def resolve_target(target: Any) -> AnyTarget:
    if target is None:
        raise InputError(f"This sampler has no target of its own. Give {_KINDS}.")
    if isinstance(target, str):
        target = parse_target(target)
    if getattr(target, "__name__", "") == "cdf" and _is_scipy(getattr(target, "__self__", None)):
        target = target.__self__
    if _is_scipy(target):
        return _from_scipy(target)
    if isinstance(target, Mapping):
        return Table(list(target), list(target.values()))
    if not isinstance(target, type) and callable(getattr(target, "cdf", None)):
        return CurveTarget(FunctionCurve(target.cdf, name_of(target)))
    if isinstance(target, type):
        raise InputError(f"The target {target.__name__} is a class. Call it with its parameters.")
    if callable(target):
        if looks_like_sampler(target):
            return drawer_for(target, _REFERENCE)
        return CurveTarget(FunctionCurve(target, f"CDF {name_of(target)}"))
    return _from_sequence(target)


def _is_scipy(target: Any) -> bool:
    return any(kind.__module__.startswith("scipy.stats") for kind in type(target).__mro__)


def _from_scipy(target: Any) -> AnyTarget:
    from scipy import stats

    family = getattr(target, "dist", target)
    if isinstance(family, stats.rv_continuous | stats.rv_discrete):
        args, keywords = getattr(target, "args", ()), getattr(target, "kwds", {})
        if hasattr(family, "xk"):
            return Table(family.xk + keywords.get("loc", args[0] if args else 0), family.pk)
        curve = frozen_curve(family, args, keywords)
        if family.name == "levy_stable":  # its CDF is flat over a stretch near the middle
            return drawer_for(target, _REFERENCE)
        return CurveTarget(curve)
    if hasattr(target, "icdf"):
        return CurveTarget(NewStyleCurve(target))
    if not type(target).__name__.endswith("_frozen"):
        raise InputError(
            f"The target {name_of(target)} is not a frozen distribution. Give {_KINDS}."
        )
    return vector_target(target) or drawer_for(target, _REFERENCE)


def _from_sequence(target: Any) -> AnyTarget:
    """Probabilities, outcomes beside their probabilities, or samples from a reference."""
    is_scalar = not hasattr(target, "__len__") or getattr(target, "ndim", 1) == 0
    if is_scalar or isinstance(target, bytes | set):
        raise InputError(f"The target has the wrong type: {target!r:.60}. Give {_KINDS}.")
    if isinstance(target, tuple | list) and len(target) == 2 and hasattr(target[0], "__len__"):
        return Table(list(target[0]), target[1])
    if len(target) >= FEWEST_DRAWS and not _might_be_chances(target):
        return drawer_for(target, _REFERENCE)
    labelled = hasattr(target, "keys")  # a pandas Series
    return Table(list(target.keys()) if labelled else range(len(target)), target)


def _might_be_chances(target: Any) -> bool:
    try:
        numbers = np.asarray(target)
    except ValueError:
        return True
    if numbers.dtype.kind != "f" or numbers.ndim != 1:
        return False
    return bool(0.5 < numbers.sum() < 2 and np.abs(numbers).sum() < 2)
