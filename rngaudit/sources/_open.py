"""Any SOURCE text, path or Python object as a stream."""

from pathlib import Path
from typing import Any

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Stream
from rngaudit.sources._byte_input import open_path, open_stdin
from rngaudit.sources._detect_format import open_reader
from rngaudit.sources._options import Options, checked_options
from rngaudit.sources._resolve import resolve_source
from rngaudit.sources.ranges._ranged_stream import coded_stream

__all__ = ["open_source", "resolve_source"]

_DEFAULT_SEED = 1
_DEEPEST_FACTORY = 4


def open_source(
    source: Any,
    *,
    seed: int | None = None,
    format: str | None = None,
    bits: int | None = None,
    range: Any = None,
    column: str | int | None = None,
    whole: bool = False,
) -> Stream:
    """Open ``source``. Whatever had to be assumed about it is in the stream's ``notes``.

    ``range`` is "LO:HI" or a pair, both ends included. ``seed`` goes to generators, classes and
    factories, and is 1 by default. With ``whole``, words are never narrowed to the bits in use.
    """
    options = checked_options(format, bits, range, column, whole)
    resolved = resolve_source(source)
    name = source.strip() if isinstance(source, str) and source.lower().startswith("py:") else None
    stream = _open(resolved, name, seed, options, _DEEPEST_FACTORY)
    if seed is not None and stream.seed is None:
        stream.notes.append(f"The seed {seed} was not used: this source has its own state.")
    return stream


def _open(source: Any, name: str | None, seed: int | None, options: Options, depth: int) -> Stream:
    if isinstance(source, str | Path):
        input = open_stdin() if source == "-" else open_path(Path(source))
        return coded_stream(open_reader(input, options), options)
    from rngaudit.generators._base import BaseGenerator

    if isinstance(source, BaseGenerator):
        source = source.stream(_DEFAULT_SEED if seed is None else seed)
    if not isinstance(source, Stream):
        return _open_object(source, name, seed, options, depth)
    if options != Options():
        source.notes.append(
            f"--format, --bits, --range and --column do not apply to {source.name}, which knows "
            "its own range."
        )
    return source


def _open_object(
    source: Any, name: str | None, seed: int | None, options: Options, depth: int
) -> Stream:
    from rngaudit.sources.objects._readers import (
        NotData,
        build,
        object_name,
        object_reader,
        takes_seed,
    )

    name = name or object_name(source)
    if not depth:
        raise InputError(f"{name} keeps returning functions. It must lead to numbers or bytes.")
    if not takes_seed(source):
        try:
            return coded_stream(object_reader(source, name, options), options)
        except NotData as factory:
            if not factory.took_argument:
                return _open(factory.result, name, seed, options, depth - 1)
    seed = _DEFAULT_SEED if seed is None else seed
    made, seeded = build(source, seed, name)
    stream = _open(made, name, seed, options, depth - 1)
    if seeded and stream.seed is None:
        stream.seed = seed
    return stream
