"""How to call a user's function, going by the names of its parameters."""

import inspect
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

_COUNT_NAMES = ("size", "n", "count", "num", "n_samples", "num_samples", "nsamples")
_SIZE_NAMES = (*_COUNT_NAMES, "shape", "sample_shape")
_GENERATOR_NAMES = ("rng", "random_state", "generator", "gen")
_SEED_NAMES = ("seed", "random_seed", "rng_seed")
KEY_NAMES = ("key", "rng_key", "prng_key", "prngkey")
RANDOM_NAMES = (*_GENERATOR_NAMES, *_SEED_NAMES, *KEY_NAMES)
_SEEDS = 2**31  # every library takes these

Call = Callable[[np.random.Generator, int], Any]
_Source = Callable[[np.random.Generator], Any]


class Randomness:
    """Gives a parameter what its name asks for: a Generator, an integer seed or a JAX key.

    A function that refuses that on its first call is offered the others.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._source: _Source | None = None
        self._used: set[int] = set()

    def seed(self, rng: np.random.Generator) -> int:
        """Never the same twice, or a sound sampler would seem to repeat itself."""
        seed = int(rng.integers(_SEEDS))
        while seed in self._used:
            seed = (5 * seed + 1) % _SEEDS
        self._used.add(seed)
        return seed

    def _key(self, rng: np.random.Generator) -> Any:
        random = import_module("jax").random
        return (getattr(random, "key", None) or random.PRNGKey)(self.seed(rng))

    def _in_torch(self, rng: np.random.Generator) -> Any:
        return sys.modules["torch"].Generator().manual_seed(self.seed(rng))

    def _sources(self, rng: np.random.Generator) -> list[_Source]:
        keys: list[_Source] = [self._key] if "jax" in sys.modules else []
        if self._name in KEY_NAMES:
            return [*keys, _itself, self._key, self.seed]
        if self._name not in _SEED_NAMES:
            return [_itself, *keys, *[self._in_torch] * ("torch" in sys.modules)]
        chosen = not isinstance(rng.bit_generator, np.random.PCG64)  # it should drive the sampler
        return [_itself, self.seed, *keys] if chosen else [self.seed, _itself, *keys]

    def give(self, use: Callable[[Any], Any], rng: np.random.Generator) -> Any:
        if self._source is not None:
            return use(self._source(rng))
        errors = []
        for source in dict.fromkeys(self._sources(rng)):
            try:
                returned = use(source(rng))
            except Exception as error:
                errors.append(error)
            else:
                self._source = source
                return returned
        raise errors[0]


def _itself(rng: np.random.Generator) -> np.random.Generator:
    return rng


def parameters_of(function: Callable[..., Any]) -> tuple[list[str], list[str]] | None:
    """The names of the parameters that must be given by position, and of all the others."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    by_position = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
    required = [p.name for p in parameters if p.kind in by_position and p.default is p.empty]
    others = ["*" if p.kind is p.VAR_POSITIONAL else p.name for p in parameters]
    return required, [name for name in others if name not in required]


def looks_like_sampler(function: Callable[..., Any]) -> bool:
    """As opposed to a CDF, which takes one number."""
    if (parameters := parameters_of(function)) is None or isinstance(function, np.ufunc):
        return False
    required, others = parameters
    if required == ["r"] and "size" not in others:  # a generator, or a radius
        return not _takes_numbers(function)
    if len(required) == 1:
        return required[0] in (*RANDOM_NAMES, "size") or "size" in others
    return bool(required) or "*" not in others


def _takes_numbers(function: Callable[..., Any]) -> bool:
    try:
        with np.errstate(all="ignore"):
            function(np.float64(0.5))
    except Exception:
        return False
    return True


def as_call(function: Callable[..., Any]) -> tuple[Call, bool, bool]:
    """The call, whether one call makes many values, and whether it takes our randomness."""
    required, others = parameters_of(function) or ([], [])
    size_key = next((name for name in others if name in _SIZE_NAMES), None)
    rng_key = next((name for name in RANDOM_NAMES if name in others), None)
    owner = getattr(function, "__self__", None)
    if others[:1] == ["*"] and isinstance(owner, np.random.RandomState):  # rand and randn
        required = ["size"]
    elif others[:1] == ["*"] and not (required or size_key):
        is_rvs = getattr(function, "__name__", "") == "rvs"
        required, size_key, rng_key = ([], "size", "random_state") if is_rvs else (["", ""], "", "")
    sizes = [name in _SIZE_NAMES for name in required]
    roles = ["size" if is_size else "rng" for is_size in sizes]
    if len(required) > 1:
        roles = ["size", "rng"] if sizes[0] and not sizes[1] else ["rng", "size"]
    keys = {role: key for role, key in (("size", size_key), ("rng", rng_key)) if key}
    keys = {role: key for role, key in keys.items() if role not in roles}
    names = dict(zip(roles, required, strict=False)) | keys
    wants_key = names.get("rng") in KEY_NAMES
    is_leading = not others or others[0] == size_key or (wants_key and size_key == "shape")
    if roles == ["rng"] and keys.get("size", "size") != "size" and not is_leading:
        del keys["size"], names["size"]  # in f(rng, p=0.5, n=10), n is a parameter of the law
    as_shape = names.get("size") == "sample_shape" or (wants_key and names.get("size") == "shape")
    randomness = Randomness(names.get("rng", ""))

    def call(rng: np.random.Generator, count: int) -> Any:
        def use(source: Any) -> Any:
            given = {"rng": source, "size": (count,) if as_shape else count}
            return function(*(given[role] for role in roles), **{keys[r]: given[r] for r in keys})

        once = (lambda: randomness.give(use, rng)) if "rng" in names else (lambda: use(None))
        return once() if "size" in names else [once() for _ in range(count)]

    return call, "size" in names, "rng" in names
