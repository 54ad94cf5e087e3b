"""Reading results back from JSON."""

import json
import math
import os
from collections.abc import Callable
from typing import Any, get_args

from rngaudit.core._errors import InputError
from rngaudit.core._files import PathLike
from rngaudit.results._result import SCHEMA, Finding, Group, Result, Status, Verdict

_LARGEST_FILE = 2**28
_ADVICE = "Give a file that rngaudit wrote with --json."

# What a field must be, in words, and the test for it.
Rule = tuple[str, Callable[[Any], bool]]


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1.7e308 and math.isfinite(value)


def _is_exact_whole_float(value: Any) -> bool:
    """Some JSON tools write 1 back as 1.0. From 2**53 on they may have changed its value too."""
    return isinstance(value, float) and value.is_integer() and abs(value) < 2**53


def _one_of(*choices: str) -> Rule:
    return f"one of {', '.join(choices)}", lambda value: value in choices


def _list_of(things: str, fits: Callable[[Any], bool]) -> Rule:
    return f"a list of {things}", lambda value: isinstance(value, list) and all(map(fits, value))


_TEXT: Rule = "text", lambda value: isinstance(value, str)
_OBJECT: Rule = "an object", lambda value: isinstance(value, dict)
_NUMBER: Rule = "a finite number", _is_number
_INTEGER: Rule = "an integer", lambda value: type(value) is int
_COUNT: Rule = "a count", lambda value: type(value) is int and 0 <= value < 2**63
_PROBABILITY: Rule = "a number from 0 to 1", lambda value: _is_number(value) and 0 <= value <= 1
_OBJECTS = _list_of("objects", _OBJECT[1])

_FINDING_FIELDS: dict[str, Rule] = {
    "check": _TEXT,
    "status": _one_of(*get_args(Status)),
    "summary": _TEXT,
    "statistic": _NUMBER,
    "pvalue": _PROBABILITY,
    "log10_pvalue": _NUMBER,
    "log10_evidence": _NUMBER,
    "family": _TEXT,
    "group": _one_of(*get_args(Group)),
    "meaning": _TEXT,
    "words": _COUNT,
    "details": _OBJECT,
    "figures": _OBJECTS,
}
_RESULT_FIELDS: dict[str, Rule] = {
    "source": _TEXT,
    "seed": _INTEGER,
    "battery": _TEXT,
    "verdict": _one_of(*get_args(Verdict)),
    "reason": _TEXT,
    "findings": _OBJECTS,
    "kind": _one_of(*get_args(Result.__annotations__["kind"])),
    "description": _TEXT,
    "alpha": _PROBABILITY,
    "bits": _COUNT,
    "words": _COUNT,
    "partial": ("true or false", lambda value: isinstance(value, bool)),
    "notes": _list_of("texts", _TEXT[1]),
    "details": _OBJECT,
    "figures": _OBJECTS,
    "sample": _list_of("numbers from 0 to 1", _PROBABILITY[1]),
    "provenance": _OBJECT,
}


class _Malformed(Exception):
    """What is wrong with a file, worded to follow its name."""


def load_results(path: PathLike) -> list[Result]:
    """The results in a file that ``--json`` or ``Result.to_json`` wrote.

    Raises InputError if the file is missing, malformed or from a newer schema.
    """
    name = os.fspath(path)
    try:
        with open(path, "rb") as file:
            content = file.read(_LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {name!r}: {cause}. {_ADVICE}") from None
    try:
        document = _parse(content)
        _require_known_schema(document, name)
        audits = _fields(document, "", {"audits": _OBJECTS}, ("audits",))["audits"]
        if not audits:
            raise _Malformed("holds no results")
        return [_result(audit, f"audits[{index}].") for index, audit in enumerate(audits)]
    except _Malformed as problem:
        raise InputError(f"{name!r} {problem}. {_ADVICE}") from None


def _parse(content: bytes) -> Any:
    if len(content) > _LARGEST_FILE:
        raise _Malformed(f"is larger than {_LARGEST_FILE >> 20} MiB, the limit for saved results")
    if not content.strip():
        raise _Malformed("is empty")
    try:
        return json.loads(content)  # given bytes, json detects UTF-16, UTF-32 and a BOM
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise _Malformed(f"is not JSON ({place}: {error.msg.removesuffix(' at')})") from None
    except UnicodeDecodeError:
        raise _Malformed("is not JSON: it is not text in UTF-8 or UTF-16") from None
    except ValueError:
        raise _Malformed("holds an integer that is too long to read") from None
    except RecursionError:
        raise _Malformed("is nested too deeply to be saved results") from None


def _require_known_schema(document: Any, name: str) -> None:
    if not isinstance(document, dict) or document.get("schema") is None:
        raise _Malformed('is not saved results: it has no "schema" number')
    schema = _fields(document, "", {"schema": _INTEGER}, ())["schema"]
    if schema < 1:
        raise _Malformed(f"has schema {_excerpt(schema)}, which no rngaudit has written")
    if schema > SCHEMA:
        raise InputError(
            f"{name!r} has schema {_excerpt(schema)}, and this rngaudit reads up to schema "
            f"{SCHEMA}. Upgrade rngaudit to open it."
        )


def _excerpt(value: Any) -> str:
    if isinstance(value, list | dict):
        return "an object" if isinstance(value, dict) else "a list of something else"
    text = json.dumps(value)
    return text if len(text) <= 40 else f"{text[:37]}..."


def _fields(
    table: dict[str, Any], place: str, rules: dict[str, Rule], required: tuple[str, ...]
) -> dict[str, Any]:
    """The known fields of ``table``. A null counts as absent."""
    fields = {key: table[key] for key in rules if table.get(key) is not None}
    for key in required:
        if key not in fields:
            raise _Malformed(f"lacks {place}{key}")
    for key, value in fields.items():
        expected, fits = rules[key]
        if rules[key] in (_INTEGER, _COUNT) and _is_exact_whole_float(value):
            fields[key] = value = int(value)
        if not fits(value):
            raise _Malformed(f"has {_excerpt(value)} for {place}{key}, which must be {expected}")
    return fields


def _finding(table: dict[str, Any], place: str) -> Finding:
    fields = _fields(table, place, _FINDING_FIELDS, ("check", "status"))
    return Finding(**{"summary": "", **fields})


def _result(table: dict[str, Any], place: str) -> Result:
    fields = _fields(table, place, _RESULT_FIELDS, ("source", "verdict", "findings"))
    fields["findings"] = findings = [
        _finding(finding, f"{place}findings[{index}].")
        for index, finding in enumerate(fields["findings"])
    ]
    fields.setdefault("reason", _implied_reason(fields["verdict"], findings))
    return Result(**{"seed": None, "battery": "", **fields})


def _implied_reason(verdict: str, findings: list[Finding]) -> str:
    if verdict == "pass":
        return "Nothing was found in the data examined."
    decisive = "fail" if verdict == "fail" else "structure"
    summaries = (f.summary for f in findings if f.status == decisive and f.summary)
    return next(summaries, "No reason was saved.")
