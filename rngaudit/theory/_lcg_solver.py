"""An LCG's parameters from a run of its states."""

import math
from collections.abc import Sequence
from itertools import pairwise

Parameters = tuple[int, int, int]  # a, c, m

_FEWEST_DISTINCT = 8  # any very short cycle fits some LCG


def solve_lcg(states: Sequence[int]) -> Parameters | None:
    """Parameters that take each state to the next, with c = 0 if that is possible.

    The steps d between states obey d[n+1] = a d[n], so m divides every d[n] d[n+2] - d[n+1]**2.
    A factor that all steps share with m is taken out first: it is why RANDU's cannot be inverted.
    """
    if len(set(states)) < _FEWEST_DISTINCT:
        return None
    steps = [after - before for before, after in pairwise(states)]
    shared = math.gcd(*steps)
    steps = [step // shared for step in steps]
    triples = zip(steps, steps[1:], steps[2:], strict=False)
    reduced = math.gcd(*(first * third - second**2 for first, second, third in triples))
    m = shared * reduced
    if m <= max(states) or math.gcd(steps[0], reduced) > 1:
        return None
    multipliers = [steps[1] * pow(steps[0], -1, reduced) % reduced]
    if math.gcd(states[0], m) == 1:
        multipliers.insert(0, states[1] * pow(states[0], -1, m) % m)
    for a in multipliers:
        parameters = a, (states[1] - a * states[0]) % m, m
        if obeys(states, parameters):
            return parameters
    return None


def obeys(states: Sequence[int], parameters: Parameters) -> bool:
    a, c, m = parameters
    return all((a * before + c) % m == after for before, after in pairwise(states))
