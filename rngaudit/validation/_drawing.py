"""Getting samples out of whatever the user calls a sampler."""

import itertools
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.distributions._float_formats import FloatFormat
from rngaudit.distributions._rounding import Values
from rngaudit.validation._arrays import as_array
from rngaudit.validation._signatures import Call, Randomness, as_call

FEWEST_DRAWS = 100
MOST_DRAWS = 10**8
SMALL_CALLS = 200

_SMALLEST_CALL = 16
_FORMS = "draw(rng, size), a function that returns one value, or an array of samples"


@dataclass(frozen=True)
class Draws:
    values: Values
    starts: Values | None = None  # where each call to the sampler began
    made_in: FloatFormat | None = None  # if numpy had to hold them in a wider dtype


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
    made_in: FloatFormat | None = None  # of ``fixed``
    caveat: str = ""  # what a pass against this reference does not show

    def draw(
        self,
        rng: np.random.Generator,
        size: int,
        *,
        most_numbers: float = math.inf,
        small_calls: int = SMALL_CALLS,
    ) -> Draws:
        """Wide vectors are drawn fewer than ``size`` times, to keep to ``most_numbers``."""
        if self.fixed is not None:
            return Draws(self.fixed[:size], made_in=self.made_in)
        if not self.endless:
            values, made_in = self._one_call(rng, size)
            return Draws(values, made_in=made_in)
        opening, made_in = self._one_call(rng, _SMALLEST_CALL)
        affordable = most_numbers / max(np.size(opening[0]), 1)
        rest = int(min(size, max(affordable, FEWEST_DRAWS))) - _SMALLEST_CALL
        sizes = call_sizes(rest, small_calls) if self.in_bulk else [rest]
        parts = [opening, *(self._one_call(rng, count)[0] for count in sizes)]
        try:
            values = np.concatenate(parts)
        except (TypeError, ValueError):
            fault = "returned a different shape or type from one call to the next"
            raise InputError(f"The {self.role} {self.name} {fault}. Keep to one.") from None
        starts = np.cumsum([0, _SMALLEST_CALL, *sizes[:-1]]) if self.in_bulk else None
        return Draws(values, starts, made_in)

    def raw(self, rng: np.random.Generator, count: int) -> Any:
        """What one call returns, in the sampler's own library."""
        assert self.call is not None
        try:
            returned = self.call(rng, count)
            if isinstance(returned, Iterator):
                returned = list(itertools.islice(returned, count))
        except (Exception, SystemExit) as error:
            if isinstance(error, InputError) and self.role == "kernel":
                raise
            raise InputError(
                f"The {self.role} {self.name} raised {type(error).__name__}: "
                f"{str(error).rstrip('.')}. That leaves no samples to judge."
            ) from error
        return returned

    def _one_call(self, rng: np.random.Generator, count: int) -> tuple[Values, FloatFormat | None]:
        subject, returned = f"The {self.role} {self.name}", self.raw(rng, count)
        values, made_in = as_array(returned, subject)
        if isinstance(returned, tuple) and len(values) != count and values.shape[1:2] == (count,):
            values = np.moveaxis(values, 0, 1)  # an array for each coordinate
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
        return values, made_in


def call_sizes(size: int, small_calls: int = SMALL_CALLS) -> list[int]:
    """Many small calls expose what happens once a call; large ones, what grows with a call."""
    small = max(size // (10 * small_calls), _SMALLEST_CALL)
    small += small % 2
    sizes = [small] * min(small_calls, size // (2 * small))
    rest = size - sum(sizes)
    half, quarter = rest // 4 * 2, rest // 8 * 2
    return [half, *sizes, quarter, rest - half - quarter]


def name_of(thing: Any) -> str:
    name = getattr(thing, "name", None)
    if not isinstance(name, str):
        name = getattr(getattr(thing, "func", thing), "__name__", type(thing).__name__)
    return name.strip("<>")


def comes_from(thing: Any, package: str) -> bool:
    return any(str(kind.__module__).startswith(package) for kind in type(thing).__mro__)


def drawer_for(sampler: Any, role: str = "sampler") -> Drawer:
    owner = getattr(sampler, "__self__", sampler)
    if comes_from(owner, "torch.distributions"):
        return Drawer(
            name_of(owner), role, _in_torch(owner.sample if owner is sampler else sampler)
        )
    if hasattr(sampler, "rvs") or (name_of(sampler) == "rvs" and hasattr(owner, "dist")):
        return Drawer(name_of(getattr(owner, "dist", owner)), role, _in_scipy(owner))
    if callable(sampler):
        call, in_bulk, seeded = as_call(sampler)
        text = getattr(sampler, "description", "")
        text = text if isinstance(text, str) else ""
        return Drawer(
            name_of(sampler), role, call, in_bulk=in_bulk, seeded=seeded, description=text
        )
    if comes_from(sampler, "scipy.stats") and hasattr(sampler, "sample"):
        return Drawer(name_of(sampler), role, as_call(sampler.sample)[0])
    if isinstance(sampler, Iterator):
        name = name_of(sampler)
        return Drawer(name, role, lambda _, __: sampler, in_bulk=False, seeded=False, endless=False)
    values, made_in = as_array(sampler, f"The {role}")
    if values.ndim == 0:
        raise InputError(f"The {role} has the wrong type: {sampler!r:.60}. Give {_FORMS}.")
    if len(values) < FEWEST_DRAWS:
        raise InputError(
            f"The {role} holds {len(values)} values (shape {values.shape}), too few for a verdict. "
            f"Give at least {FEWEST_DRAWS}, and a million if you can."
        )
    return Drawer("array", role, fixed=values, seeded=False, endless=False, made_in=made_in)


def batch_shape(distribution: Any) -> tuple[int, ...]:
    """Of a scipy distribution of numbers: not () if its parameters are arrays."""
    try:
        with np.errstate(all="ignore"):
            return np.broadcast(*distribution.support()).shape
    except (AttributeError, TypeError, ValueError):
        return ()


def _in_scipy(distribution: Any) -> Call:
    if shape := batch_shape(distribution):
        return lambda rng, count: distribution.rvs(size=(count, *shape), random_state=rng)
    return as_call(distribution.rvs)[0]


def _in_torch(sample: Callable[[Any], Any]) -> Call:
    """torch.distributions draws from torch's global generators, which are put back afterwards."""
    randomness = Randomness("seed")

    def call(rng: np.random.Generator, count: int) -> Any:
        torch = sys.modules["torch"]
        with torch.random.fork_rng(devices=range(torch.cuda.device_count())):
            torch.manual_seed(randomness.seed(rng))
            return sample(torch.Size([count]))

    return call
