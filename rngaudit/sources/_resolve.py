"""What a SOURCE text names: a generator, a recurrence, a Python object or a file."""

import difflib
import importlib
import os
import re
import sys
from pathlib import Path
from typing import Any

from rngaudit.core._arithmetic import parse_integer
from rngaudit.core._errors import InputError, unknown_name

LONGEST_SOURCE = 4096

_LCG_EXAMPLE = "lcg:a=65539,c=0,m=2**31"
_MRG_EXAMPLE = "mrg:a=[107374182,0,0,0,104480],m=2**31-1"
_COMMA_BEFORE_NAME = re.compile(r"[,;]\s*(?=\w+\s*=)")
_PATH_MARKS = re.compile(r"[./\\~]")
_HIGHEST_LAG = 4096


def resolve_source(source: Any) -> Any:
    """A generator for a name or recurrence, the object for ``py:``, and a Path for a file.

    "-" and objects other than text and paths are returned as they are.
    """
    if isinstance(source, os.PathLike):
        return Path(os.fsdecode(source))
    if not isinstance(source, str) or source == "-":
        return source
    if not source.strip() or len(source) > LONGEST_SOURCE:
        raise InputError(
            f"SOURCE must have 1 to {LONGEST_SOURCE} characters: a name such as randu, a "
            f"recurrence such as {_LCG_EXAMPLE}, py:module:name, a path, or - for standard input."
        )
    scheme, colon, rest = source.strip().partition(":")
    parse = {"lcg": _lcg, "mrg": _mrg, "py": _python_object}.get(scheme.lower())
    return parse(rest) if colon and parse else _name_or_path(source)


def _name_or_path(text: str) -> Any:
    path = Path(os.path.expanduser(text) if "\0" not in text and text.isascii() else text)
    if _PATH_MARKS.search(text):
        return path if os.path.lexists(path) else _refuse_missing(path)
    from rngaudit.generators._catalogue import CATALOGUE, generator

    try:
        return generator(text.strip())
    except InputError:
        if os.path.lexists(path):
            return path
    if ":" in text or "=" in text or text.lower() in ("lcg", "mrg"):
        raise InputError(
            f"Cannot read the SOURCE {text[:100]!r}. Write a recurrence as {_LCG_EXAMPLE} or "
            f"{_MRG_EXAMPLE}, and a Python object as py:module:name."
        )
    raise InputError(f"{unknown_name('generator', text, CATALOGUE)} No file has that name either.")


def _refuse_missing(path: Path) -> Path:
    try:
        nearest = difflib.get_close_matches(path.name, os.listdir(path.parent)[:2000], 1, 0.8)
    except (OSError, ValueError):
        nearest = []
    advice = f"Did you mean {str(path.parent / nearest[0])!r}?" if nearest else "Check the path."
    raise InputError(f"The file {str(path)[:200]!r} does not exist. {advice}")


def _parameters(text: str, allowed: str, required: str, example: str) -> dict[str, str]:
    parameters: dict[str, str] = {}
    for part in _COMMA_BEFORE_NAME.split(text.strip().rstrip(",")):
        name, equals, value = part.partition("=")
        name = name.strip().lower()
        if not equals or not re.fullmatch(allowed, name, re.ASCII):
            raise InputError(f"Cannot read {part[:60]!r} as a parameter. Write it like {example}.")
        if name in parameters:
            raise InputError(f"The parameter {name} is given twice. Write it like {example}.")
        parameters[name] = value
    for name in required:
        if not any(given.startswith(name) for given in parameters):
            raise InputError(f"The parameter {name} is missing. Write it like {example}.")
    return parameters


def _lcg(text: str) -> Any:
    from rngaudit.generators._lcg import LCG

    given = {"c": "0", **_parameters(text, "[acm]", "am", _LCG_EXAMPLE)}
    return LCG(
        a=parse_integer(given["a"]), c=parse_integer(given["c"]), m=parse_integer(given["m"])
    )


def _mrg(text: str) -> Any:
    from rngaudit.generators._mrg import MRG

    given = _parameters(text, r"m|a|a[1-9]\d{0,5}", "am", _MRG_EXAMPLE)
    modulus = parse_integer(given.pop("m"))
    if set(given) == {"a"}:
        return MRG(a=[parse_integer(term) for term in _list_items(given["a"])], m=modulus)
    if "a" in given:
        raise InputError("Give the multipliers as a=[...] or as a1=...,a2=..., not both.")
    by_lag = {int(name[1:]): parse_integer(value) for name, value in given.items()}
    if max(by_lag) > _HIGHEST_LAG:
        raise InputError(f"The highest lag is {_HIGHEST_LAG}, not {max(by_lag)}.")
    return MRG(a=[by_lag.get(lag, 0) for lag in range(1, max(by_lag) + 1)], m=modulus)


def _list_items(text: str) -> list[str]:
    text = text.strip()
    if text[:1] + text[-1:] == "[]" or re.fullmatch(r"\([^()]*\)", text):
        text = text[1:-1]
    return re.split("[,;:]", text.rstrip(", "))


def _python_object(text: str) -> Any:
    module_name, _, name = text.rpartition(":")
    if not module_name or not name:
        raise InputError(f"Write a Python source as py:module:name, not {'py:' + text[:100]!r}.")
    found = _import(module_name)
    for attribute in name.split("."):
        if not hasattr(found, attribute):
            public = [known for known in dir(found) if not known.startswith("_")]
            nearest = difflib.get_close_matches(attribute, public, n=1)
            advice = f"Did you mean {nearest[0]!r}?" if nearest else "Check the name."
            raise InputError(f"The module {module_name!r} has no {name[:100]!r}. {advice}")
        found = getattr(found, attribute)
    return found


def _import(name: str) -> Any:
    folder = os.getcwd()
    if name.endswith(".py") and os.path.isfile(name):
        folder, name = os.path.split(os.path.abspath(name.removesuffix(".py")))
    if folder not in sys.path:
        sys.path.insert(0, folder)
    importlib.invalidate_caches()
    try:
        return importlib.import_module(name)
    except (Exception, SystemExit) as error:
        missing = getattr(error, "name", None) if isinstance(error, ModuleNotFoundError) else None
        if missing and f"{name}.".startswith(f"{missing}."):
            raise InputError(
                f"There is no module {name[:100]!r} in the current folder or on Python's path."
            ) from None
        raise InputError(
            f"Importing {name[:100]!r} raised {type(error).__name__}: {error}"
        ) from error
