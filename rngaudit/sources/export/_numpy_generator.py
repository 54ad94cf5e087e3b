"""Any source as a numpy Generator."""

from typing import Any

import numpy as np

from rngaudit.generators._base import BaseGenerator, whole_number
from rngaudit.generators._catalogue import CATALOGUE
from rngaudit.sources.export._bit_generator import StreamGenerator


def numpy_generator(source: Any, seed: int | None = None) -> np.random.Generator:
    """A numpy Generator that draws from ``source``: a generator, its name or any other SOURCE.

    numpy's own generators are used as they are. For the rest, each double is one output x/m, and
    each 32- or 64-bit word is filled from as many outputs as it takes. If the source ends or
    raises, so does the draw. ``seed`` is 1 unless given, where the source takes one.
    """
    resolved = resolve(source)
    if isinstance(resolved, np.random.Generator | np.random.BitGenerator):
        return np.random.default_rng(resolved)
    start = 1 if seed is None else whole_number("seed", seed)
    if isinstance(resolved, type) and issubclass(resolved, np.random.BitGenerator):
        return np.random.Generator(resolved(start))
    if isinstance(resolved, BaseGenerator):
        bits = resolved.bit_generator(start)
        return np.random.Generator(bits) if bits else StreamGenerator(resolved.stream(start))
    from rngaudit.sources._open import open_source

    return StreamGenerator(open_source(source, seed=seed))


def resolve(source: Any) -> Any:
    """What a SOURCE text stands for. A generator's name spares loading the readers."""
    if not isinstance(source, str):
        return source
    if source in CATALOGUE:
        return CATALOGUE[source]
    from rngaudit.sources._open import resolve_source

    return resolve_source(source)
