"""Audit random number generators and samplers.

The names in ``__all__`` are the public interface. Each loads on first use, so that importing
the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rngaudit._version import __version__

if TYPE_CHECKING:
    from rngaudit import samplers
    from rngaudit._audit import audit
    from rngaudit._errors import InputError
    from rngaudit._integrate import integrate
    from rngaudit._results import Finding, Result
    from rngaudit._saved import load_results
    from rngaudit.generators._catalogue import generator
    from rngaudit.generators._lcg import LCG
    from rngaudit.generators._mrg import MRG
    from rngaudit.validation._validate import assert_distribution, validate

__all__ = [
    "LCG",
    "MRG",
    "Finding",
    "InputError",
    "Result",
    "__version__",
    "assert_distribution",
    "audit",
    "generator",
    "integrate",
    "load_results",
    "samplers",
    "validate",
]

_HOMES = {
    "LCG": "generators._lcg",
    "MRG": "generators._mrg",
    "Finding": "_results",
    "InputError": "_errors",
    "Result": "_results",
    "assert_distribution": "validation._validate",
    "audit": "_audit",
    "generator": "generators._catalogue",
    "integrate": "_integrate",
    "load_results": "_saved",
    "validate": "validation._validate",
}


def __getattr__(name: str) -> Any:
    if name == "samplers":
        return import_module("rngaudit.samplers")
    if name not in _HOMES:
        raise AttributeError(f"module 'rngaudit' has no attribute {name!r}")
    return getattr(import_module(f"rngaudit.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
