"""Discrete laws given by their probabilities: inversion and the alias method."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats
from rngaudit.samplers import _parameters
from rngaudit.samplers._base import Inversion, Transform, Values
from rngaudit.samplers._functions import (
    Density,
    Law,
    Support,
    UserFunction,
    checked_support,
    is_distribution,
)

LONGEST_TABLE = 2**22


class Cumulative:
    """The least value whose CDF is above u. Each tail is summed from its own end."""

    def __init__(self, values: Values, probabilities: Floats) -> None:
        self._values = values[probabilities > 0]
        masses = probabilities[probabilities > 0] / probabilities.sum()
        self._below = np.cumsum(masses[:-1])
        self._minus_above = -np.cumsum(masses[:0:-1])[::-1]

    def __call__(self, u: Floats) -> Values:
        index = np.searchsorted(self._below, u, side="right")
        tail = np.flatnonzero(u > 0.999)
        index[tail] = np.searchsorted(self._minus_above, u[tail] - 1, side="right")
        return self._values[index]


def read_table(probabilities: Any, values: Any = None) -> tuple[Values, Floats]:
    if isinstance(probabilities, Mapping):
        if values is not None:
            raise InputError("The keys of the table are its values: leave values out.")
        values, probabilities = list(probabilities), list(probabilities.values())
    masses = _parameters.probabilities("probabilities", probabilities)
    if values is None:
        return np.arange(len(masses)), masses
    floats = _parameters.real_array("values", values)
    if len(floats) != len(masses):
        raise InputError(f"There are {len(floats)} values for {len(masses)} probabilities.")
    whole = np.asarray(values).dtype.kind in "bi"
    return np.array(values, dtype=np.int64) if whole else floats, masses


def table_law(values: Values, masses: Floats) -> Any:
    from rngaudit.samplers._targets import table_target

    return table_target(values, masses)


class Table(Inversion):
    """A finite table of probabilities, by inversion.

    The values are 0, 1, 2, ... unless they are given, as ``values`` or as the keys of a dict.
    """

    def __init__(self, probabilities: Any, values: Any = None) -> None:
        table = read_table(probabilities, values)
        self._cumulative = Cumulative(*table)
        super().__init__("table", partial(table_law, *table))

    def _quantile(self, u: Floats) -> Values:
        return self._cumulative(u)


class DiscreteInverse(Inversion):
    """A pmf on the integers, summed until it passes a uniform.

    ``pmf`` is a function, which is called inside ``support`` only, or a scipy distribution.
    """

    def __init__(self, pmf: Any, *, support: Support = (0, math.inf), target: Any = None) -> None:
        if is_distribution(pmf):
            law = Law(pmf)
            if not law.discrete:
                raise InputError("DiscreteInverse needs a discrete law. Use InverseTransform.")
            start = max(law.support[0], law.quantile(np.array([1e-20]))[0])
            pmf, support = law.density, (start, law.support[1])
            target = law.distribution if target is None else target
        table = _tabulate(
            Density(UserFunction("pmf", pmf), checked_support(support), discrete=True)
        )
        self._cumulative = Cumulative(*table)
        super().__init__("discrete-inverse", partial(table_law, *table), target)

    def _quantile(self, u: Floats) -> Values:
        return self._cumulative(u)


def _tabulate(pmf: Density) -> tuple[Values, Floats]:
    """The pmf from its first value to where the rest is too small for a uniform to reach."""
    first = _parameters.whole("The start of the support", pmf.support[0], -(2**53), 2**53)
    blocks, length, total = [], 0, 0.0
    while length < LONGEST_TABLE and first + length <= pmf.support[1]:
        # Short steps at first: a textbook pmf overflows not far beyond its tail.
        blocks.append(pmf(first + np.arange(length, length + max(8, length // 8))))
        length, total = length + len(blocks[-1]), total + blocks[-1].sum()
        spent = blocks[-1].sum() < 1e-18 and total > 1 - 1e-9
        if spent or total > 1.001:
            break
    if not abs(total - 1) <= 1e-6:
        raise InputError(
            f"The pmf adds up to {total:.8g}, not 1, from {first} to {first + length - 1}. "
            "Check it and its support. A tail this long needs InverseTransform."
        )
    return first + np.arange(length), np.concatenate(blocks)


class Alias(Transform):
    """A finite table by Walker's alias method: one uniform picks a cell, the next a value in it.

    The table is given as for ``Table``.
    """

    _width = 2

    def __init__(self, probabilities: Any, values: Any = None) -> None:
        values, masses = read_table(probabilities, values)
        self._own, masses = values[masses > 0], masses[masses > 0]
        self._share, aliases = _pair_off(masses)
        self._other = self._own[aliases]
        super().__init__("alias", partial(table_law, self._own, masses))

    def _transform(self, rows: Floats) -> Values:
        cell = (rows[:, 0] * len(self._own)).astype(np.intp)
        return np.where(rows[:, 1] < self._share[cell], self._own[cell], self._other[cell])


def _pair_off(masses: Floats) -> tuple[Floats, Values]:
    """Top up each light cell from a heavy one. A cell that is left over is its own alias."""
    share = (masses * len(masses)).tolist()
    aliases = np.arange(len(masses))
    light = [cell for cell, mass in enumerate(share) if mass < 1]
    heavy = [cell for cell, mass in enumerate(share) if mass >= 1]
    while light and heavy:
        taker, giver = light.pop(), heavy[-1]
        aliases[taker] = giver
        share[giver] = (share[giver] - 1) + share[taker]
        if share[giver] < 1:
            light.append(heavy.pop())
    return np.array(share), aliases
