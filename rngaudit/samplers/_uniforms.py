"""The uniforms behind one call of a sampler."""

import random
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats, Stream
from rngaudit.generators._base import BaseGenerator, to_uniforms
from rngaudit.sources.export._bit_generator import source_ended
from rngaudit.sources.export._numpy_generator import numpy_generator, resolve

# Stands in for a uniform of 0: the middle of the first step of a 53-bit generator.
SMALLEST_UNIFORM = 2.0**-54
EXTREME_UNIFORMS = np.array([SMALLEST_UNIFORM, 1 - 2.0**-53])

# Where to look at a law: evenly in the bulk, and ever deeper into the tails that can be reached.
_TAIL = 2.0 ** np.arange(-53, -6, 0.25)
LEVELS = np.unique(np.r_[EXTREME_UNIFORMS, _TAIL, np.arange(1, 2**13) / 2**13, 1 - _TAIL])

# A name or a recurrence has no state, so its place in the stream is kept here. All samplers
# share it, or two of them would be driven by the same uniforms.
_running: dict[object, np.random.Generator] = {}


class Uniforms:
    """Consecutive uniforms in the open interval (0, 1), counted as they are taken."""

    def __init__(self, rng: Any, seed: int | None = None) -> None:
        self._read = _reader(rng, seed)
        self.used = 0

    def take(self, count: int) -> Floats:
        self.used += count
        values = np.asarray(self._read(count), dtype=np.float64)
        return values if values.all() else np.where(values == 0, SMALLEST_UNIFORM, values)

    def rows(self, count: int, width: int) -> Floats:
        """``count`` rows, each of ``width`` neighbours in the stream."""
        return self.take(count * width).reshape(count, width)


def _reader(rng: Any, seed: int | None) -> Callable[[int], Floats]:
    if isinstance(rng, str | BaseGenerator):
        return (_resumed(rng) if seed is None else numpy_generator(rng, seed)).random
    if seed is not None:
        raise InputError("seed goes with a generator's name or recurrence. Seed this rng itself.")
    if isinstance(rng, Stream):
        return partial(_read_stream, rng)
    if isinstance(rng, np.random.BitGenerator):
        return np.random.Generator(rng).random
    if isinstance(rng, random.Random) or rng is random or not hasattr(rng, "random"):
        raise InputError(
            f"rng must be a numpy Generator, an rngaudit generator or its name, not {rng!r:.60}. "
            "numpy_generator(source, seed) makes a Generator of any source."
        )
    return rng.random


def _resumed(source: Any) -> np.random.Generator:
    resolved = resolve(source)
    key = (resolved.name, resolved.description) if isinstance(resolved, BaseGenerator) else source
    if key not in _running:
        _running.setdefault(key, numpy_generator(source))
    return _running[key]


def _read_stream(stream: Stream, count: int) -> Floats:
    values = stream.read(count)
    if len(values) < count:
        raise source_ended(stream)
    return to_uniforms(values, stream.modulus, centred=False)
