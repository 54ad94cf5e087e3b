"""A JSON text as a stream of events, so that one long array or string is never held whole."""

import json
import re
from collections.abc import Iterator

from rngaudit.core._errors import InputError
from rngaudit.sources.text._lines import LONGEST_LINE

VALUES, PART, ARRAY_END, OBJECT_END = "values", "part of a string", "]", "}"

Event = tuple[str, str, list[str]]  # what happened, under which keys, with which values

_INSIDE = r'(?:[^"\\]++|\\u....|\\[^u])*+'
_TOKEN = re.compile(
    rf'"(?P<key>{_INSIDE})"\s*+:|(?P<mark>[][{{}}])'
    rf'|(?P<run>(?:[^]["{{}}]++|"{_INSIDE}"(?!\s*+:))++)|(?P<open>".*)',
    re.DOTALL,
)
_STRING_PART = re.compile(_INSIDE, re.DOTALL)
_VALUE = re.compile(rf'"({_INSIDE})"|(?://|#|```)[^\n]*|([^,\s]+)', re.DOTALL)
_LONG = 2**16
_DEEPEST = 100


def json_events(pieces: Iterator[str], name: str) -> Iterator[Event]:
    """Keys are joined by dots. One that is a number, as pandas writes its index, is left out."""
    parents, path = [""], ""
    for kind, token in _tokens(pieces, name):
        if kind == "run":
            if values := _values(token):
                yield VALUES, path, values
        elif kind == "key":
            path = parents[-1] if token.isdecimal() else f"{parents[-1]}.{token}".lstrip(".")
        elif kind == PART:
            yield PART, path, [_unescaped(token)]
        elif token == "{":
            parents.append(path)
            if len(parents) > _DEEPEST:
                raise InputError(f"{name} nests its JSON too deep. Save the values as one array.")
        elif token != "[":
            if token == OBJECT_END and len(parents) > 1:
                path = parents.pop()
            yield token, path, []


def _tokens(pieces: Iterator[str], name: str) -> Iterator[tuple[str | None, str]]:
    held, in_string = "", False
    for piece, is_last in _with_end(pieces):
        held += piece
        while True:
            if in_string:
                end = _end_of_part(held)
                in_string = held[end : end + 1] != '"'
                yield PART, held[:end] + ("" if in_string else "\\n")
                held = held[end + (not in_string) :]
                if in_string:
                    break
            cut = max(held.rfind(","), held.rfind("}")) + 1
            cut = len(held) if is_last or len(held) - cut > _LONG else cut
            for token in _TOKEN.finditer(held, 0, cut):
                if token.lastgroup == "open":
                    cut = token.start()
                    in_string = len(held) - cut > _LONG
                else:
                    yield token.lastgroup, token[token.lastgroup or 0]
            held = held[cut + in_string :]
            if not in_string:
                break
        if len(held) > LONGEST_LINE:
            raise InputError(f"{name} is not valid JSON near {held[:40]!r}. Correct it.")


def _with_end(pieces: Iterator[str]) -> Iterator[tuple[str, bool]]:
    yield from ((piece, False) for piece in pieces)
    yield "", True


def _end_of_part(text: str) -> int:
    found = _STRING_PART.match(text)
    return found.end() if found else 0


def _values(run: str) -> list[str]:
    if '"' not in run and "/" not in run and "#" not in run and "`" not in run:
        return run.replace(",", " ").split()
    values = [string or bare for string, bare in _VALUE.findall(run) if string or bare]
    return list(map(_unescaped, values)) if "\\" in run else values


def _unescaped(string: str) -> str:
    try:
        return json.loads(f'"{string}"', strict=False)
    except ValueError:
        return string
