"""Getting samples out of whatever the user calls a sampler."""

import inspect
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.distributions._rounding import Values

FEWEST_DRAWS = 100
MOST_DRAWS = 10**8

_SMALL_CALLS = 60
_SMALLEST_CALL = 16
_SIZE_NAMES = ("size", "n", "count", "shape", "num", "n_samples", "num_samples", "nsamples")
_RNG_NAMES = ("rng", "random_state", "generator", "gen")
_FORMS = "draw(rng, size), a function that returns one value, or an array of samples"

Call = Callable[[np.random.Generator, int], Any]


@dataclass(frozen=True)
class Draws:
    values: Values
    starts: Values | None = None  # where each call to the sampler began


@dataclass(frozen=True)
class Drawer:
    """A sampler of any kind, behind one way to draw from it."""

    name: str
    role: str  # "sampler" or "reference sampler", for messages
    call: Call | None = None
    fixed: Values | None = None
    in_bulk: bool = True
    seeded: bool = True
    endless: bool = True  # more can be drawn for a retest
    description: str = ""

    def draw(self, rng: np.random.Generator, size: int) -> Draws:
        if self.fixed is not None:
            return Draws(self.fixed[:size])
        sizes = call_sizes(size) if self.in_bulk else [size]
        parts = [self._one_call(rng, count) for count in sizes]
        try:
            values = np.concatenate(parts)
        except (TypeError, ValueError):
            fault = "returned a different shape or type from one call to the next"
            raise InputError(f"The {self.role} {self.name} {fault}. Keep to one.") from None
        return Draws(values, np.cumsum([0, *sizes[:-1]]) if self.in_bulk else None)

    def _one_call(self, rng: np.random.Generator, count: int) -> Values:
        assert self.call is not None
        subject = f"The {self.role} {self.name}"
        try:
            returned = self.call(rng, count)
            if isinstance(returned, Iterator):
                returned = list(itertools.islice(returned, count))
        except (Exception, SystemExit) as error:
            raise InputError(
                f"{subject} raised {type(error).__name__}: {str(error).rstrip('.')}. "
                "That leaves no samples to judge."
            ) from error
        values = _as_array(returned, subject)
        if values.ndim == 0:
            raise InputError(
                f"{subject} returned the wrong type or shape: {returned!r:.60} "
                f"({type(returned).__name__}) for size={count}. Return an array of that length."
            )
        if len(values) != count and (self.endless or len(values) < FEWEST_DRAWS):
            raise InputError(
                f"{subject} returned the wrong shape: {values.shape} for size={count}. "
                "Return that many values, along the first axis."
            )
        return values


def call_sizes(size: int) -> list[int]:
    """Many small calls expose reseeding; a few large ones expose what grows with a call."""
    small = max(size // (10 * _SMALL_CALLS), _SMALLEST_CALL)
    small += small % 2
    sizes = [small] * min(_SMALL_CALLS, size // (2 * small))
    rest = size - sum(sizes)
    half, quarter = rest // 4 * 2, rest // 8 * 2
    return [half, *sizes, quarter, rest - half - quarter]


def _as_array(returned: Any, subject: str) -> Values:
    """A copy, as a sampler may reuse its buffer."""
    if isinstance(returned, np.ma.MaskedArray) and np.ma.is_masked(returned):
        if returned.dtype.kind not in "biuf":
            raise InputError(f"{subject} gave the wrong type: masked {returned.dtype}. Fill it.")
        return np.ma.filled(returned.astype(float), np.nan)
    try:
        values = np.array(returned)
    except (TypeError, ValueError):
        raise InputError(
            f"{subject} gave the wrong shape: its values differ in length. Give one kind of value."
        ) from None
    except Exception as error:
        raise InputError(
            f"{subject} gave the wrong type: numpy cannot read its {type(returned).__name__} "
            f"({type(error).__name__}: {str(error).rstrip('.')}). Give a numpy array."
        ) from error
    is_list_of_floats = isinstance(returned, list) and values.dtype == float
    if is_list_of_floats and all(type(item) is int for item in returned):
        return np.array(returned, dtype=object)  # numpy would drop digits beyond 2**63
    return values


def name_of(thing: Any) -> str:
    name = getattr(thing, "name", None)
    if not isinstance(name, str):
        name = getattr(getattr(thing, "func", thing), "__name__", type(thing).__name__)
    return name.strip("<>")


def drawer_for(sampler: Any, role: str = "sampler") -> Drawer:
    if hasattr(sampler, "rvs"):
        return Drawer(name_of(getattr(sampler, "dist", sampler)), role, _as_call(sampler.rvs)[0])
    if callable(sampler):
        call, in_bulk, seeded = _as_call(sampler)
        text = getattr(sampler, "description", "")
        text = text if isinstance(text, str) else ""
        return Drawer(
            name_of(sampler), role, call, in_bulk=in_bulk, seeded=seeded, description=text
        )
    if isinstance(sampler, Iterator):
        return Drawer(
            name_of(sampler),
            role,
            lambda _, __: sampler,
            in_bulk=False,
            seeded=False,
            endless=False,
        )
    values = _as_array(sampler, f"The {role}")
    if values.ndim == 0:
        raise InputError(f"The {role} has the wrong type: {sampler!r:.60}. Give {_FORMS}.")
    if len(values) < FEWEST_DRAWS:
        raise InputError(
            f"The {role} holds {len(values)} values (shape {values.shape}), too few for a verdict. "
            f"Give at least {FEWEST_DRAWS}, and a million if you can."
        )
    return Drawer("array", role, fixed=values, seeded=False, endless=False)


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
        return required[0] in (*_RNG_NAMES, "size") or "size" in others
    return bool(required) or "*" not in others


def _takes_numbers(function: Callable[..., Any]) -> bool:
    try:
        with np.errstate(all="ignore"):
            function(np.float64(0.5))
    except Exception:
        return False
    return True


def _as_call(function: Callable[..., Any]) -> tuple[Call, bool, bool]:
    """The call, whether one call makes many values, and whether it takes our generator."""
    required, others = parameters_of(function) or ([], [])
    size_key = next((name for name in others if name in _SIZE_NAMES), None)
    rng_key = next((name for name in others if name in _RNG_NAMES), None)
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
    if roles == ["rng"] and keys.get("size", "size") != "size" and others[0] != size_key:
        del keys["size"]  # in f(rng, p=0.5, n=10), n is a parameter of the law
    in_bulk = "size" in (*roles, *keys)

    def call(rng: np.random.Generator, count: int) -> Any:
        given = {"rng": rng, "size": count}
        args, keywords = [given[role] for role in roles], {keys[r]: given[r] for r in keys}
        if in_bulk:
            return function(*args, **keywords)
        return [function(*args, **keywords) for _ in range(count)]

    return call, in_bulk, "rng" in (*roles, *keys)
