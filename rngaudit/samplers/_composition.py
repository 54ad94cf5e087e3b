"""Mixtures, by composition."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.samplers._base import Sampler, Transform, Values, in_batches
from rngaudit.samplers._from_normal import MultivariateNormal
from rngaudit.samplers._functions import Law
from rngaudit.samplers._inverse import as_sampler
from rngaudit.samplers._parameters import probabilities
from rngaudit.samplers._tables import Cumulative
from rngaudit.samplers._uniforms import Uniforms


class Composition(Sampler):
    """A mixture: one uniform picks a component by its weight, and the next ones drive it.

    Each of ``components`` is a sampler or a scipy distribution.
    """

    def __init__(self, weights: Any, components: Sequence[Any], *, target: Any = None) -> None:
        weights = probabilities("weights", weights)
        if not isinstance(components, list | tuple) or len(components) != len(weights):
            raise InputError(f"components must be a list of {len(weights)}, one for each weight.")
        samplers = [as_sampler("A component", component) for component in components]
        if any(isinstance(sampler, MultivariateNormal) for sampler in samplers):
            raise InputError("Each component must be a law of one variable.")
        self._weights = weights[weights > 0]
        self._components = [samplers[index] for index in np.flatnonzero(weights)]
        self._choose = Cumulative(np.arange(len(self._weights)), self._weights)
        widths = [part._width for part in self._components if isinstance(part, Transform)]
        self._width = 1 + max(widths, default=0)
        self.known_approximation = any(part.known_approximation for part in self._components)
        super().__init__("composition", self._mixture, target)

    def _mixture(self) -> Any:
        from rngaudit.samplers._targets import mixture_target

        return mixture_target(self._weights, [Law(part.target) for part in self._components])

    def _draw(self, uniforms: Uniforms, count: int) -> Values:
        return in_batches(lambda length: self._batch(uniforms, length), count, self._width)

    def _batch(self, uniforms: Uniforms, count: int) -> Values:
        rows = uniforms.rows(count, self._width)
        chosen = self._choose(rows[:, 0])
        places, parts = [], []
        for index, component in enumerate(self._components):
            places.append(np.flatnonzero(chosen == index))
            if isinstance(component, Transform):
                parts.append(component._transform(rows[places[-1], 1 : 1 + component._width]))
            else:  # its uniforms per variate vary, so it draws after the batch
                parts.append(component._draw(uniforms, len(places[-1])))
        grouped = np.concatenate(parts)
        values = np.empty_like(grouped)
        values[np.concatenate(places)] = grouped
        return values
