"""Recovers an LCG from outputs that show its whole states."""

import math
from dataclasses import asdict, dataclass

from rngaudit.checks._base import Clarity, Outcome, Skip, WindowCheck
from rngaudit.checks.structure._lcg_readings import Reading, Values, readings
from rngaudit.checks.structure._period import cycle_details
from rngaudit.checks.structure._spectral import coarsest, lattice_details
from rngaudit.core._block import Block, Origin
from rngaudit.generators._lcg import LCG
from rngaudit.theory._harm import period_is_short
from rngaudit.theory._lcg_solver import Parameters, obeys, solve_lcg
from rngaudit.theory._planes import planes_sentence
from rngaudit.theory._wording import count_text

_FITTED_WORDS = 64
_FEWEST_STATES = 3


@dataclass(frozen=True)
class _Guess:
    """The states that ``reading`` gives are ``scale * x + shift``, where x obeys ``parameters``."""

    reading: Reading
    parameters: Parameters
    scale: int
    shift: int

    @property
    def text(self) -> str:
        """How the states show, or "" if the values are the states."""
        if self.reading.text or self.scale == 1:
            return self.reading.text
        return f"as {self.scale}x + {self.shift}" if self.shift else f"multiplied by {self.scale}"

    def states(self, values: Values) -> Values | None:
        """The values as x, if all of them obey the guess."""
        parts = [divmod(state - self.shift, self.scale) for state in self.reading.states(values)]
        states = [state for state, _ in parts]
        exact = not any(remainder for _, remainder in parts)
        return states if exact and obeys(states, self.parameters) else None


@dataclass(kw_only=True)
class LcgRecovery(WindowCheck):
    """Finds a, c and m where the outputs show an LCG's whole states, and predicts the next ones.

    One guess is made from the front of the window, and must then predict every state in the last
    third. The p-value is the chance that random words do that, or 1 if any prediction misses.
    """

    name = "lcg-recovery"
    group = "structure"
    meaning = (
        "Each output gives away all later ones, and the exact period and planes of that LCG "
        "say how large a simulation it can serve."
    )

    def start(self, origin: Origin) -> None:
        super().start(origin)
        if isinstance(origin.generator, LCG):
            raise Skip("The source is known to be an LCG: see its period and spectral test.")

    @property
    def wanted(self) -> int:
        return 192

    @property
    def needed(self) -> int:
        return 48

    def analyse(self, block: Block) -> list[Outcome]:
        values = block.values[block.offset % 2 :].tolist()  # halves pair up from the stream's start
        split = len(values) // 3 * 2
        # The first words are left out where there are enough, as they may be a run-in.
        guess = _guess(values[max(0, split - _FITTED_WORDS) : split], block.origin.modulus)
        states = guess.states(values[split - guess.reading.words :]) if guess else None
        # A stuck source fits some LCG too, and other checks say plainly what is wrong with it.
        if guess is None or states is None or len(set(states)) < _FEWEST_STATES:
            return [Outcome(summary="The outputs are not the whole states of an LCG.", log_p=0.0)]
        return [_diagnose(guess, states)]


def _guess(values: Values, modulus: int) -> _Guess | None:
    for reading in readings(values, modulus):
        states = reading.states(values)
        scale = math.gcd(*states) or 1
        states = [state // scale for state in states]
        if parameters := solve_lcg(states):
            return _uncentred(_Guess(reading, parameters, scale, 0), states)
    return None


def _uncentred(guess: _Guess, states: Values) -> _Guess:
    """(x + 1/2)/m reads as 2x + 1, which is an LCG too, but with a contrived increment."""
    increment = guess.parameters[1]
    if increment and all(state % 2 for state in states):
        halved = solve_lcg([state // 2 for state in states])
        rescaled = guess.reading.fractions or guess.scale > 1
        if halved and (rescaled or halved[1] ** 2 < increment):
            return _Guess(guess.reading, halved, 2 * guess.scale, guess.scale)
    return guess


def _diagnose(guess: _Guess, states: Values) -> Outcome:
    a, c, m = guess.parameters
    lcg = LCG(a=a, c=c, m=m)
    cycle = lcg.cycle(states[0])
    spectra = [lcg.spectral(dimension, seed=states[0]) for dimension in range(2, 9)]
    worst = coarsest(spectra)
    predicted = len(states) - 1
    seen = guess.text
    found = f"{lcg.description}{f' (states {seen})' if seen else ''}: it predicted the next "
    found += f"{predicted} states"
    summary = f"{found}, and its period is {count_text(cycle.period)}."
    if worst.coarse:
        summary += f" {planes_sentence(asdict(worst))}"
    return Outcome(
        summary=summary,
        flaw_in_part=f"The values come from an {found}.",
        statistic=predicted,
        log_p=min(0.0, predicted * guess.reading.log_chance),
        on_reject="fail" if worst.coarse or period_is_short(cycle.period) else "structure",
        clarity=Clarity.ROOT_CAUSE,
        details=lattice_details(lcg, spectra) | cycle_details(cycle) | {"states_seen": seen},
    )
