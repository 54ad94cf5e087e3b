"""Four ways to a normal variate."""

import math

import numpy as np
from numpy.typing import NDArray

from rngaudit.core._stream import Floats
from rngaudit.samplers._acceptance import AcceptanceSampler
from rngaudit.samplers._base import Sampler, Transform, in_batches, scipy_law
from rngaudit.samplers._continuous import standard_exponential
from rngaudit.samplers._parameters import positive, real, require_no_overflow
from rngaudit.samplers._uniforms import Uniforms

FURTHEST_NORMAL = 13  # standard deviations: no method here goes further on 64-bit uniforms


def _polar_coordinates(pairs: Floats) -> tuple[Floats, Floats]:
    return np.sqrt(-2 * np.log(pairs[:, 0])), 2 * np.pi * pairs[:, 1]


def standard_normals(uniforms: Uniforms, count: int) -> Floats:
    """Box-Muller: the cosine and then the sine of each pair. An odd count drops the last sine."""

    def draw(length: int) -> Floats:
        radius, angle = _polar_coordinates(uniforms.rows((length + 1) // 2, 2))
        return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]).ravel()[:length]

    return in_batches(draw, count, 1)


class _Normal(Sampler):
    _method: str

    def __init__(self, mean: float = 0.0, sd: float = 1.0) -> None:
        self._mean, self._sd = mean, sd = real("mean", mean), positive("sd", sd)
        super().__init__(self._method, scipy_law("norm", mean, sd), mean=mean, sd=sd)
        require_no_overflow(self.name, abs(mean) + FURTHEST_NORMAL * sd)

    def _scaled(self, standard: Floats) -> Floats:
        return self._mean + self._sd * standard


class BoxMuller(_Normal, Transform):
    """Normal by Box-Muller: two uniforms give a radius and an angle, and so two variates."""

    _method = "box-muller"
    _width = 2

    def _draw(self, uniforms: Uniforms, count: int) -> Floats:
        return self._scaled(standard_normals(uniforms, count))

    def _transform(self, rows: Floats) -> Floats:
        """As a proposal or a component it gives one variate a pair."""
        radius, angle = _polar_coordinates(rows)
        return self._scaled(radius * np.cos(angle))


class Polar(_Normal, AcceptanceSampler):
    """Normal by Marsaglia's polar method: a point in the unit disc gives two variates."""

    _method = "polar"
    c = 4 / math.pi

    def _draw(self, uniforms: Uniforms, count: int) -> Floats:
        return self._scaled(super()._draw(uniforms, (count + 1) // 2).ravel()[:count])

    def _attempt(self, uniforms: Uniforms, most: int) -> tuple[Floats, int]:
        points = 2 * uniforms.rows(most, 2) - 1
        squared = points[:, 0] ** 2 + points[:, 1] ** 2
        inside = np.flatnonzero((squared > 0) & (squared < 1))
        squared = squared[inside]
        return points.take(inside, axis=0) * np.sqrt(-2 * np.log(squared) / squared)[:, None], most


class NormalRejection(_Normal, AcceptanceSampler):
    """Normal by rejection from the exponential, with a random sign."""

    _method = "normal-rejection"
    c = math.sqrt(2 * math.e / math.pi)

    def _attempt(self, uniforms: Uniforms, most: int) -> tuple[Floats, int]:
        # A candidate takes two uniforms, and a third for its sign only if it is accepted.
        u = uniforms.take(3 * most)
        starts, end = _attempt_starts(self._accepts(u[:-2], u[1:-1]))
        if end < len(u):  # finish the attempt that the batch cut short
            starts = np.append(starts, end)
            u = np.append(u, uniforms.take(end + 2 - len(u)))
            u = np.append(u, uniforms.take(int(self._accepts(u[end], u[end + 1]))))
        accepted = starts[np.diff(starts, append=len(u)) == 3]
        signs = np.where(u[accepted + 2] < 0.5, 1.0, -1.0)
        return self._scaled(signs * standard_exponential(u[accepted])), len(starts)

    @staticmethod
    def _accepts(candidate: Floats, test: Floats) -> NDArray[np.bool_]:
        return test < np.exp(-0.5 * (standard_exponential(candidate) - 1) ** 2)


def _attempt_starts(accepts: NDArray[np.bool_]) -> tuple[NDArray[np.intp], int]:
    """The walk from 0 in steps of 3 where ``accepts`` and 2 elsewhere, and where it steps off."""
    length = len(accepts)
    jump = np.arange(length + 3)
    jump[:length] += 2 + accepts
    path = np.zeros(1, dtype=np.intp)
    while path[-1] < length:  # each round doubles both the path and the reach of a jump
        path = np.concatenate([path, jump.take(path)])
        jump = jump.take(jump)
    return path[path < length], int(path[-1])


class SumOf12(_Normal, Transform):
    """The sum of 12 uniforms less 6: a known approximation to the normal, with tails too light."""

    _method = "sum-of-12"
    _width = 12
    known_approximation = True

    def _transform(self, rows: Floats) -> Floats:
        return self._scaled(rows.sum(axis=1) - 6)
