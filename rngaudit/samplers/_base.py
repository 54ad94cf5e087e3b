"""What a sampler is."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._stream import Floats
from rngaudit.samplers._parameters import whole
from rngaudit.samplers._uniforms import Uniforms

Values = NDArray[Any]

BATCH = 2**16  # uniforms worked on at once: they stay in the cache, and memory stays bounded
WIDEST_ROW = 10**7  # uniforms that one variate may take


class Sampler(ABC):
    """A method that turns uniforms into variates, with the law that they should follow.

    ``name`` and ``description`` say what it is, and ``target`` is the scipy distribution.
    ``known_approximation`` is True if it is known to miss its target.
    """

    known_approximation = False

    def __init__(
        self, method: str, make_target: Callable[[], Any], target: Any = None, **parameters: float
    ) -> None:
        listed = ", ".join(f"{key}={_shortest(value)}" for key, value in parameters.items())
        self.name = f"{method}({listed})" if listed else method
        self.description = (type(self).__doc__ or method).strip().splitlines()[0]
        self._make_target, self._given_target = make_target, target

    def __repr__(self) -> str:
        return f"<sampler {self.name}>"

    @cached_property
    def target(self) -> Any:
        return self._make_target() if self._given_target is None else self._given_target

    def __getstate__(self) -> dict[str, Any]:
        """A target that was built here may not pickle, and can be built again."""
        return {key: value for key, value in vars(self).items() if key != "target"}

    def __call__(self, rng: Any, size: int | tuple[int, ...], *, seed: int | None = None) -> Values:
        """An array of ``size`` variates.

        ``rng`` is a numpy Generator, or an rngaudit generator or its name. The last two start from
        seed 1 and carry on from call to call, across all samplers. With ``seed`` they start afresh.
        """
        shape = _shape(size)
        values = self._draw(Uniforms(rng, seed), math.prod(shape))
        return values.reshape(shape + values.shape[1:])

    def measure(self, rng: Any, size: int) -> dict[str, float]:
        """Draw ``size`` variates, and give ``uniforms_per_variate`` and ``variates_per_second``.

        Rejection methods add ``acceptance_rate`` and ``expected_acceptance_rate``.
        """
        size = whole("size", size, 1, 2**40)
        uniforms = Uniforms(rng)
        self._draw(uniforms, 1)  # compiling and building tables are no part of the speed
        uniforms.used = 0
        start = time.perf_counter()
        self._draw(uniforms, size)
        seconds = max(time.perf_counter() - start, 1e-9)
        return {"uniforms_per_variate": uniforms.used / size, "variates_per_second": size / seconds}

    @abstractmethod
    def _draw(self, uniforms: Uniforms, count: int) -> Values:
        """``count`` variates along the first axis."""


class Transform(Sampler):
    """A sampler that makes each variate from a fixed number of consecutive uniforms."""

    _width = 1

    @abstractmethod
    def _transform(self, rows: Floats) -> Values:
        """One variate from each row of ``_width`` uniforms."""

    def _draw(self, uniforms: Uniforms, count: int) -> Values:
        def draw(rows: int) -> Values:
            return self._transform(uniforms.rows(rows, self._width))

        return in_batches(draw, count, self._width)


class Inversion(Transform):
    """A sampler that makes each variate from one uniform, by the quantile function."""

    @abstractmethod
    def _quantile(self, u: Floats) -> Values: ...

    def _transform(self, rows: Floats) -> Values:
        return self._quantile(rows[:, 0])


def in_batches(draw: Callable[[int], Values], count: int, width: int) -> Values:
    """``draw(count)`` in pieces. They are of even length, so that no pair of normals is split."""
    step = 2 * max(1, BATCH // (2 * width))
    if count <= step:
        return draw(count)
    return np.concatenate([draw(min(step, count - done)) for done in range(0, count, step)])


def scipy_law(family: str, *shapes: Any, **keywords: Any) -> Callable[[], Any]:
    """A recipe for a frozen distribution, so that drawing never imports scipy.stats."""
    return partial(_freeze, family, *shapes, **keywords)


def _freeze(family: str, *shapes: Any, **keywords: Any) -> Any:
    from scipy import stats

    return getattr(stats, family)(*shapes, **keywords)


def _shortest(number: float) -> str:
    return repr(number).removesuffix(".0")


def _shape(size: Any) -> tuple[int, ...]:
    lengths = size if isinstance(size, tuple | list) else (size,)
    return tuple(whole("size", length, 0, 2**40) for length in lengths)
