"""The period of a known recurrence."""

from dataclasses import dataclass
from typing import Any

from rngaudit.checks._base import BlockCheck, Clarity, Outcome, Skip
from rngaudit.generators._base import BaseGenerator
from rngaudit.generators._lcg import LCG
from rngaudit.theory._harm import SMALLEST_SAFE_SIZE_TEXT, period_is_short
from rngaudit.theory._types import Cycle, NoTheory
from rngaudit.theory._wording import count_text

_TINY = 2**16  # a cycle this short explains whatever else is found
_LARGEST_STORED = 2**4096  # JSON readers refuse very long integers, Python's from 4,300 digits


@dataclass(kw_only=True)
class TheoryCheck(BlockCheck):
    """An exact argument from the recurrence. It reads no data and raises no false alarm."""

    group = "theory"

    @property
    def wanted(self) -> int:
        return 0

    def report(self) -> list[Outcome]:
        if not isinstance(self.origin.generator, BaseGenerator):
            raise Skip("The recurrence behind this source is not known.")
        seed = 1 if self.origin.seed is None else self.origin.seed
        try:
            return [self.decide(self.origin.generator, seed)]
        except NoTheory as reason:
            raise Skip(str(reason)) from None

    def decide(self, generator: BaseGenerator, seed: int) -> Outcome:
        raise NotImplementedError


@dataclass(kw_only=True)
class Period(TheoryCheck):
    """The period from this seed, by number theory or as published. It fails below 2**40."""

    name = "period"
    meaning = (
        "A simulation that uses much of the period sees values spread too evenly, and then the "
        "same values again."
    )

    def decide(self, generator: BaseGenerator, seed: int) -> Outcome:
        cycle = generator.cycle(seed)
        short = period_is_short(cycle.period)
        explains_all = cycle.seed_warning or cycle.period < _TINY
        return Outcome(
            summary=f"{_period_sentence(cycle, generator, seed)} {cycle.seed_warning}".strip(),
            statistic=float(cycle.period) if cycle.period < 2**1023 else None,
            decided="fail" if short else "pass",
            clarity=Clarity.ROOT_CAUSE if explains_all else Clarity.PERIOD,
            details=cycle_details(cycle),
        )


def cycle_details(cycle: Cycle) -> dict[str, Any]:
    conditions = [condition._asdict() for condition in cycle.conditions]
    exact = cycle.period < _LARGEST_STORED and not cycle.at_least
    return {
        "period": cycle.period if exact else None,
        "period_text": _period_text(cycle),
        "published_in": cycle.published_in,
        "run_in": cycle.run_in,
        "conditions": conditions,
    }


def _period_text(cycle: Cycle) -> str:
    return f"{'at least ' if cycle.at_least else ''}{count_text(cycle.period)}"


def _period_sentence(cycle: Cycle, generator: BaseGenerator, seed: int) -> str:
    short = period_is_short(cycle.period)
    sentence = f"The period is {'only ' if short else ''}{_period_text(cycle)}"
    if cycle.published_in:
        sentence += f", as published in {cycle.published_in}"
    if cycle.run_in:
        sentence += f" after a run-in of {cycle.run_in}"
    if short:
        sentence += f", below the {SMALLEST_SAFE_SIZE_TEXT} that simulation needs"
    if isinstance(generator, LCG) and cycle.period >= _TINY:
        sentence += _low_bits_clause(generator, seed)
    return sentence + "."


def _low_bits_clause(lcg: LCG, seed: int) -> str:
    """Modulo a power of two, the low k bits are an LCG of their own."""
    if lcg.m & (lcg.m - 1) or lcg.m != lcg.modulus:
        return ""
    period = LCG(a=lcg.a, c=lcg.c, m=256).period(seed)
    habit = "never change" if period == 1 else f"repeat every {period} outputs"
    return f", and the lowest 8 bits {habit}"
