"""Any source as a numpy Generator."""

from typing import Any

import numpy as np

from rngaudit._errors import InputError

_NUMPY_OWN: dict[str, type[np.random.BitGenerator]] = {
    "pcg64": np.random.PCG64,
    "pcg64dxsm": np.random.PCG64DXSM,
    "philox": np.random.Philox,
    "sfc64": np.random.SFC64,
}


def numpy_generator(source: Any, seed: int | None = None) -> np.random.Generator:
    """A numpy Generator that draws from ``source``: a generator, its name or any other SOURCE.

    numpy's own generators are used as they are. For the rest, each double is one output x/m, and
    each 32- or 64-bit word is filled from as many outputs as it takes. If the source ends or
    raises, so does the draw. ``seed`` is 1 unless given, where the source takes one.
    """
    if not _is_numpy_own(source):
        from rngaudit.sources._open import open_source, resolve_source

        resolved = resolve_source(source)
        if not _is_numpy_own(resolved):
            from rngaudit.samplers._bit_generator import StreamGenerator

            return StreamGenerator(open_source(source, seed=seed))
        source = resolved
    if isinstance(source, np.random.Generator | np.random.BitGenerator):
        return np.random.default_rng(source)
    return _seeded(_NUMPY_OWN[source] if isinstance(source, str) else source, seed)


def _is_numpy_own(source: Any) -> bool:
    if isinstance(source, str):
        return source in _NUMPY_OWN
    if isinstance(source, type):
        return issubclass(source, np.random.BitGenerator)
    return isinstance(source, np.random.Generator | np.random.BitGenerator)


def _seeded(kind: type[np.random.BitGenerator], seed: int | None) -> np.random.Generator:
    try:
        return np.random.Generator(kind(1 if seed is None else seed))
    except (TypeError, ValueError):
        raise InputError(f"The seed must be a whole number, 0 or more, not {seed!r:.60}.") from None
