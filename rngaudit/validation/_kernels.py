"""Gandy and Scott's exact test of a Markov kernel.

Chains start from independent draws of the target. If the kernel leaves the target invariant, their
ends are independent draws of it too, however slowly they mix, so every check applies to them.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from rngaudit.checks.samples._movement import Movement
from rngaudit.core._errors import InputError
from rngaudit.core._phrases import counted, lowered
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._target import Target
from rngaudit.engine._judge import judge
from rngaudit.results._result import Result, provenance
from rngaudit.validation._arrays import as_array
from rngaudit.validation._check_sample import Examination
from rngaudit.validation._draw_and_retest import validate_drawer
from rngaudit.validation._drawing import Drawer, comes_from, drawer_for, name_of
from rngaudit.validation._row_targets import RowTarget
from rngaudit.validation._settings import DEFAULT_GENERATOR, Settings
from rngaudit.validation._signatures import KEY_NAMES, RANDOM_NAMES, Randomness, parameters_of
from rngaudit.validation._target_kinds import AnyTarget, distribution_of, resolve_target

DEFAULT_STEPS = 23  # a prime, so that a short cycle does not end where it began
_DEFAULT_CHAINS = 200_000
_COMPARED_CHAINS, _COMPARED_COORDINATES = 20_000, 1000
_STUCK, _SLOW = 0.999, 0.5  # correlations between the start and the end
_START = "sampler of starting states"


def exact_sampler(given: Any, target: AnyTarget) -> Drawer:
    law = distribution_of(given)
    if comes_from(law, "torch.distributions") or hasattr(law, "rvs") or hasattr(law, "icdf"):
        return drawer_for(law, _START)
    if isinstance(target, RowTarget):
        return Drawer(target.name, _START, target.draw)
    if isinstance(target, Target):
        quantiles = np.errstate(all="ignore")(target.quantiles)
        return Drawer(target.name, _START, lambda rng, count: quantiles(rng.random(count)))
    if isinstance(target, Drawer) and target.endless:
        return target
    raise InputError(f"The target {target.name} cannot be drawn from. Give start=draw.")


class _Chains:
    """A sampler whose draws are the ends of chains."""

    def __init__(self, step: Callable[..., Any], start: Drawer, steps: int) -> None:
        if not callable(step):
            raise InputError(f"The kernel is {step!r:.60}. Give step(rng, x), which moves states.")
        if start.call is None:
            raise InputError("start must be able to draw afresh. Give start=draw(rng, size).")
        self._step, self._start, self._steps = step, start, steps
        names = (parameters_of(step) or (["rng", "x"],))[0] or ["rng", "x"]
        self.seeded = len(names) > 1
        self._state_first = (
            self.seeded and names[1] in RANDOM_NAMES and names[0] not in RANDOM_NAMES
        )
        self._randomness = Randomness(names[self._state_first])
        self._in_jax = names[self._state_first] in KEY_NAMES and "jax" in sys.modules
        self._subject = f"The kernel {name_of(step)}"
        self.moves = self.chains = 0
        self.starts = self.ends = np.empty(0)

    def __call__(self, rng: np.random.Generator, count: int) -> Any:
        state = self._start.raw(rng, count)
        state = state if hasattr(state, "shape") else np.array(state)
        state = sys.modules["jax"].numpy.asarray(state) if self._in_jax else state
        self.starts = before = as_array(state, f"The {_START}")[0]
        for _ in range(self._steps):
            state = self._moved(rng, state)
            after = as_array(state, self._subject)[0]
            if after.shape != before.shape:
                raise InputError(
                    f"{self._subject} returned the wrong shape: {after.shape} for states of shape "
                    f"{before.shape}. Return the next state of each chain, along the first axis."
                )
            same_kind = before.astype(after.dtype) if after.dtype.kind == "f" else before
            self.moves += int((after != same_kind).reshape(count, -1).any(axis=1).sum())
            before = after
        self.chains, self.ends = self.chains + count, before
        return state

    def _moved(self, rng: np.random.Generator, state: Any) -> Any:
        def use(source: Any) -> Any:
            return self._step(state, source) if self._state_first else self._step(source, state)

        return self._randomness.give(use, rng) if self.seeded else self._step(state)

    def add_movement(self, found: Examination) -> None:
        outcome = Movement().of_chains(self.moves, self.chains, self._steps)
        found.judged.append(judge(Movement(), outcome, found.level or 1e-6, self.chains))

    def memories(self) -> Values:
        """For each coordinate that varies, the rank correlation of its start and its end."""
        from scipy.stats import rankdata

        def ranks(states: Values) -> Values:
            rows = states.reshape(len(states), -1)[:_COMPARED_CHAINS, :_COMPARED_COORDINATES]
            numbers = rows.real if rows.dtype.kind in "biufc" else np.unique(rows, False, True)[1]
            return rankdata(numbers.reshape(rows.shape), axis=0) - (len(rows) + 1) / 2

        first, last = ranks(self.starts), ranks(self.ends)
        scales = np.sqrt((first**2).sum(axis=0) * (last**2).sum(axis=0))
        return (first * last).sum(axis=0)[scales > 0] / scales[scales > 0]


def validate_chains(
    step: Callable[..., Any], given: Any, start: Any, steps: int, settings: Settings
) -> Result:
    target = resolve_target(given)
    starter = exact_sampler(given, target) if start is None else drawer_for(start, _START)
    chains = _Chains(step, starter, steps)
    drawer = Drawer(name_of(step), "kernel", chains, in_bulk=False, seeded=chains.seeded)
    result = validate_drawer(
        drawer, target, settings, usual_size=_DEFAULT_CHAINS, also=chains.add_movement
    )
    options = {"steps": steps} if steps != DEFAULT_STEPS else {}
    call = settings.call("validate_kernel(step, target" + ", start=start" * bool(start), **options)
    result = replace(result, details=result.details | {"steps": steps}, provenance=provenance(call))
    if not chains.moves:
        return replace(
            result, reason=next(f.summary for f in result.findings if f.check == "movement")
        )
    opening = f"After {counted(steps, 'step')} from exact draws of the target"
    if result.verdict == "fail":
        _require_exact(starter, chains.starts, target, settings)
    else:
        result = replace(result, notes=result.notes + _on_mixing(chains.memories(), steps))
    return replace(result, reason=f"{opening}, {lowered(result.reason)}")


def _require_exact(starter: Drawer, starts: Values, target: AnyTarget, settings: Settings) -> None:
    fixed = Drawer(starter.name, _START, fixed=starts, seeded=False, endless=False)
    plain = replace(settings, size=None, dtype=None, generator=DEFAULT_GENERATOR, alpha=1e-4)
    if (result := validate_drawer(fixed, target, plain)).verdict == "fail":
        raise InputError(
            f"The starting states from {starter.name} do not follow the target, so the kernel "
            f"cannot be judged. {result.reason} Give start=draw, an exact sampler."
        )


def _on_mixing(memories: Values, steps: int) -> list[str]:
    if memories.size and memories.min() > _STUCK:
        raise InputError(
            f"The kernel barely moves: after {counted(steps, 'step')}, the chains' ends have a "
            f"correlation of over {_STUCK} with their starts, so a pass would show nothing. "
            "Give more steps, or make the moves larger."
        )
    if not (memories > _SLOW).any():
        return []
    return [
        f"The chains' ends still have a correlation of up to {memories.max():.2f} with their "
        "starts, so a fault of the kernel shows only in part. More steps would show more of it."
    ]
