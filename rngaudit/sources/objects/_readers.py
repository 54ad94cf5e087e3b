"""Python objects as readers: arrays, files, generators of numpy and the standard library."""

import functools
import inspect
import io
import itertools
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.sources._byte_input import ByteInput
from rngaudit.sources._detect_format import open_reader
from rngaudit.sources._options import Options
from rngaudit.sources._reader import SAMPLE, BatchReader, Numbers, Reader
from rngaudit.sources.objects import _calls
from rngaudit.sources.objects._calls import (
    BYTES,
    CALL_SIZE,
    BytePieces,
    as_numbers,
    blaming,
    kind_of,
)
from rngaudit.sources.text._columns import choose_columns

_DRAWING_METHODS = (
    "random_raw",
    "next_uint64",
    "next_uint32",
    "next_int",
    "next",
    "random",
    "rand",
)
_SIZE_NAMES = ("size", "n", "count")


class NotData(Exception):
    """A call returned a generator and not its output, so the function is a factory."""

    def __init__(self, *, took_argument: bool, result: Any) -> None:
        self.took_argument = took_argument
        self.result = result


class _WordReader(Reader):
    """Words from a function whose output does not depend on the sizes that it is asked for."""

    def __init__(self, name: str, draw: Callable[[int], Numbers], width: int) -> None:
        super().__init__(name)
        self.width = width
        self._draw = draw
        self._ahead = draw(0)

    def peek(self, count: int) -> Numbers:
        if missing := max(0, count - len(self._ahead)):
            fresh = self._draw(missing)
            self._ahead = np.concatenate([self._ahead, fresh]) if len(self._ahead) else fresh
        return self._ahead[:count]

    def read(self, count: int) -> Numbers:
        values = self.peek(count)
        self._ahead = self._ahead[count:]
        self.position += count
        return values


def object_name(source: Any) -> str:
    if isinstance(source, np.random.Generator):
        source = source.bit_generator
    name = getattr(source, "name" if isinstance(source, io.IOBase) else "__name__", None)
    return name if isinstance(name, str) else type(source).__name__


def takes_seed(source: Any) -> bool:
    """Whether this is a class, or a function whose parameter is plainly a seed."""
    if inspect.isclass(source):
        return True
    names = [parameter.name for parameter in _parameters(source) or []]
    if inspect.isgeneratorfunction(source) and _required(source) == 1:
        return names[0] not in _SIZE_NAMES
    return bool(names) and "seed" in names[0].lower()


def build(factory: Any, seed: int, name: str) -> tuple[Any, bool]:
    """What a class or a factory makes, and whether it took the seed."""
    parameters = _parameters(factory)
    with blaming(name):
        if parameters == []:
            return factory(), False
        for parameter in parameters or []:
            if "seed" in parameter.name.lower() and parameter.kind in (
                parameter.KEYWORD_ONLY,
                parameter.POSITIONAL_OR_KEYWORD,
            ):
                return factory(**{parameter.name: seed}), True
        return factory(seed), True


def object_reader(source: Any, name: str, options: Options) -> Reader:
    """Raises NotData for a function that turns out to be a factory."""
    if reader := _library_reader(source, name):
        return reader
    if isinstance(source, BYTES):
        return open_reader(ByteInput(name, io.BytesIO(bytes(source))), options)
    if kind_of(source) == "arrays":
        return _array_reader(source, name, options.column)
    if hasattr(source, "read"):
        return open_reader(_file_input(source, name), options)
    if isinstance(source, random.Random):
        return _function_reader(_overridden_method(source), name, options)
    if isinstance(source, Iterable) and not isinstance(source, Mapping | Set):
        with blaming(name):
            return _iterator_reader(iter(source), name, options)
    for function in (source, *(getattr(source, method, None) for method in _DRAWING_METHODS)):
        if callable(function):
            return _function_reader(function, name, options)
    raise InputError(
        f"Cannot draw numbers from {name} ({source!r:.40}). Give a numpy generator, a "
        "random.Random, a function, an iterator, an array, bytes or a file."
    )


def _library_reader(source: Any, name: str) -> Reader | None:
    if isinstance(source, np.random.Generator):
        source = source.bit_generator
    if isinstance(source, np.random.BitGenerator):
        width = 32 if isinstance(source, np.random.MT19937) else 64
        return _WordReader(name, source.random_raw, width)
    if isinstance(source, np.random.RandomState) or source is np.random:
        return _WordReader(name, lambda count: source.randint(0, 2**32, count, np.uint32), 32)
    if source is random or type(source) in (random.Random, random.SystemRandom):
        return _WordReader(name, lambda n: np.frombuffer(source.randbytes(4 * n), "<u4"), 32)
    return None


def _overridden_method(source: random.Random) -> Callable[[], Any]:
    """A subclass that replaces only random() still inherits the Mersenne Twister's bits."""
    for ancestor in type(source).__mro__:
        if "getrandbits" in vars(ancestor):
            break
        if "random" in vars(ancestor):
            return source.random
    return source.getrandbits  # type: ignore[return-value]


def _file_input(file: Any, name: str) -> ByteInput:
    if hasattr(file, "readinto"):
        return ByteInput(name, file)
    if isinstance(file, io.TextIOWrapper) and _is_at_start(file):
        return ByteInput(name, file.buffer)
    pieces = map(file.read, itertools.repeat(SAMPLE))
    encoded = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    return ByteInput(name, BytePieces(encoded, name))


def _is_at_start(file: io.TextIOWrapper) -> bool:
    """A pipe counts: opened as text by default, it may well carry binary words."""
    try:
        return not file.seekable() or file.tell() == 0
    except (OSError, ValueError):
        return False


def _array_reader(source: Any, name: str, column: str | None) -> Reader:
    if hasattr(source, "columns") and hasattr(source, "iloc"):
        numeric = [index for index, dtype in enumerate(source.dtypes) if dtype.kind in "biuf"]
        names = [str(label) for label in source.columns]
        opening = source.iloc[:2000, numeric].to_numpy(float, na_value=np.nan)
        chosen = choose_columns(names, numeric, column, name, opening)
        source, column = source.iloc[:, chosen], None
    values = as_numbers(source, name)
    if column is not None:
        table = values if values.ndim == 2 else values.reshape(-1, 1)
        indices = list(range(table.shape[1]))
        values = table[:, choose_columns([""] * len(indices), indices, column, name)]
    reader = _batch_reader(name, iter([values.ravel()]))
    if values.ndim == 2 and values.shape[1] > 1:
        reader.columns = values.shape[1]
        reader.notes.append(f"Read {values.shape[1]:,} columns row by row. --column picks one.")
    return reader


def _batch_reader(name: str, batches: Iterator[Numbers]) -> Reader:
    reader = BatchReader(name, batches)
    first = reader.peek(1)
    if first.dtype.kind == "u":
        reader.width = 8 * first.itemsize
    return reader


def _function_reader(function: Callable[..., Any], name: str, options: Options) -> Reader:
    if getattr(function, "__name__", "") in ("getrandbits", "randbits"):
        function = functools.partial(function, options.bits or 32)
    required = _required(function)
    if required > 1:
        raise InputError(
            f"{name} needs {required} arguments. A generator takes none, a size or a seed; "
            "for a sampler draw(rng, size), use `rngaudit validate`."
        )
    names = [parameter.name for parameter in _parameters(function) or []]
    sized = required == 1 or names[:1] == ["size"]
    with blaming(name):
        first = function(CALL_SIZE) if sized else function()
    if first is None or isinstance(first, str):
        raise InputError(f"{name} returned {first!r:.40}. It must return numbers or bytes.")
    if kind_of(first) is None:
        raise NotData(took_argument=sized, result=first)
    is_scalar = kind_of(first) in ("integers", "floats")
    if sized and is_scalar:
        raise InputError(
            f"{name} returned one number when asked for {CALL_SIZE:,}. If its argument is not a "
            "size, wrap it in a function without arguments."
        )
    if sized:
        results = _calls.sized_calls(function, first, name)
    else:
        results = itertools.chain([first], itertools.starmap(function, itertools.repeat(())))
    results = results if is_scalar else _calls.without_restarts(results, name)
    return _iterator_reader(results, name, options)


def _iterator_reader(items: Iterator[Any], name: str, options: Options) -> Reader:
    with blaming(name):
        first = list(itertools.islice(items, 1))
    kind = kind_of(first[0]) if first else "integers"
    items = itertools.chain(first, items)
    if kind is None:
        raise InputError(f"{name} gave {first[0]!r:.40}. It must give numbers, arrays or bytes.")
    if kind == "bytes":
        return open_reader(ByteInput(name, BytePieces(items, name)), options)
    if kind == "arrays":
        return _batch_reader(name, _calls.array_batches(items, name))
    return BatchReader(name, _calls.scalar_batches(items, kind, name))


def _parameters(function: Any) -> list[inspect.Parameter] | None:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return None


def _required(function: Any) -> int:
    return sum(
        parameter.default is parameter.empty
        and parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        for parameter in _parameters(function) or []
    )
