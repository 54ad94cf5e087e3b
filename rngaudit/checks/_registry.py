"""Finds checks by name. A class that sets ``name`` in any file below this folder is one."""

import functools
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from rngaudit.checks._base import BlockCheck, Check
from rngaudit.core._errors import unknown_name


@functools.cache
def _sources() -> dict[str, bytes]:
    files = sorted(Path(__file__).parent.glob("*/_[a-z]*.py"))
    return {f"rngaudit.checks.{file.parent.name}.{file.stem}": file.read_bytes() for file in files}


def _may_hold(module: str, base: type[Check]) -> bool:
    """Checks of samples share names with others, and bring in every distribution."""
    return base is not BlockCheck or ".samples." not in module


def _defined(base: type[Check], mark: str) -> Iterator[Any]:
    """Only files that hold ``mark`` are imported, so a battery pays for its own checks alone."""
    for module, source in _sources().items():
        if mark.encode("ascii", "replace") in source and _may_hold(module, base):
            for found in vars(import_module(module)).values():
                own = isinstance(found, type) and found.__module__ == module
                if own and issubclass(found, base) and "name" in vars(found):
                    yield found


def all_checks(base: type[Check] = BlockCheck) -> dict[str, Any]:
    return {check.name: check for check in _defined(base, 'name = "')}


@functools.cache
def check_class(name: str, base: type[Check] = BlockCheck) -> Any:
    """A name is unique among the checks that are fed the same thing, which ``base`` says."""
    for check in _defined(base, f'name = "{name}"'):
        if check.name == name:
            return check
    raise unknown_name("check", name, all_checks(base))
