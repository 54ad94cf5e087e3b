"""Audit random number generators and samplers.

The names in ``__all__`` are the public interface. Each loads on first use, so that importing
the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rngaudit._version import __version__

if TYPE_CHECKING:
    from rngaudit import samplers, targets
    from rngaudit._audit import audit
    from rngaudit._validate import assert_distribution, assert_invariant, validate, validate_kernel
    from rngaudit.core._errors import InputError
    from rngaudit.generators._catalogue import generator
    from rngaudit.generators._integration import integrate
    from rngaudit.generators._lcg import LCG
    from rngaudit.generators._mrg import MRG
    from rngaudit.results._loading import load_results
    from rngaudit.results._result import Finding, Result

__all__ = [
    "LCG",
    "MRG",
    "Finding",
    "InputError",
    "Result",
    "__version__",
    "assert_distribution",
    "assert_invariant",
    "audit",
    "generator",
    "integrate",
    "load_results",
    "samplers",
    "targets",
    "validate",
    "validate_kernel",
]

_HOMES = {
    "LCG": "generators._lcg",
    "MRG": "generators._mrg",
    "Finding": "results._result",
    "InputError": "core._errors",
    "Result": "results._result",
    "assert_distribution": "_validate",
    "assert_invariant": "_validate",
    "audit": "_audit",
    "generator": "generators._catalogue",
    "integrate": "generators._integration",
    "load_results": "results._loading",
    "validate": "_validate",
    "validate_kernel": "_validate",
}


def __getattr__(name: str) -> Any:
    if name in ("samplers", "targets"):
        return import_module(f"rngaudit.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'rngaudit' has no attribute {name!r}")
    return getattr(import_module(f"rngaudit.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
