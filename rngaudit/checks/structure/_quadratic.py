"""Recovers a quadratic or inversive congruential generator from outputs that are its states."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from rngaudit.checks._base import Clarity, Outcome, WindowCheck
from rngaudit.checks.laws._tails import among
from rngaudit.core._block import Block
from rngaudit.theory._harm import period_is_short

_FITTED = 32
_CONFIRMED = 32

Terms = Callable[[int, int], tuple[int, ...]]  # of a word and the next; the last is explained

_FORMS: dict[tuple[str, ...], Terms] = {
    ("", "x[n]", "x[n]^2", "x[n+1]"): lambda x, y: (1, x, x * x, y),
    ("", "x[n]", "x[n+1]", "x[n] x[n+1]"): lambda x, y: (1, x, y, x * y),
}


@dataclass(frozen=True)
class _Congruence:
    """The terms, times their coefficients, add up to a multiple of ``modulus``."""

    coefficients: list[int]
    modulus: int

    def remainder(self, terms: tuple[int, ...]) -> int:
        return sum(map(math.prod, zip(self.coefficients, terms, strict=True))) % self.modulus

    def text(self, names: tuple[str, ...]) -> str:
        def term(coefficient: int, name: str) -> str:
            return name if coefficient == 1 and name else f"{coefficient} {name}".strip()

        *others, last = self.coefficients
        right = [(-each % self.modulus, name) for each, name in zip(others, names, strict=False)]
        total = " + ".join(term(*each) for each in reversed(right) if each[0]) or "0"
        return f"{term(last, names[-1])} = {total} (mod {self.modulus})"


def _congruence(values: list[int], terms: Terms) -> _Congruence | None:
    """The Hermite form of the rows of terms ends in the largest modulus that explains the last."""
    from flint import fmpq_mat, fmpz_mat

    rows = fmpz_mat([list(terms(x, y)) for x, y in pairwise(values)])
    size = rows.ncols() - 1
    form = rows.hnf().tolist()
    if form[size][size] <= max(values):
        return None
    known = fmpq_mat([row[:size] for row in form[:size]])
    solution = known.solve(fmpq_mat([row[size:] for row in form[:size]]))
    numerators, scale = solution.numer_denom()
    coefficients = [-int(numerators[row, 0]) for row in range(size)]
    return _Congruence([*coefficients, int(scale)], int(scale * form[size][size]))


@dataclass(kw_only=True)
class QuadraticRecovery(WindowCheck):
    """Whether each word is a quadratic or an inverse of the one before, to some modulus."""

    name = "quadratic-recovery"
    group = "structure"
    meaning = "Each output gives away all later ones, and no cycle is longer than the modulus."

    @property
    def wanted(self) -> int:
        return self.needed

    @property
    def needed(self) -> int:
        return _FITTED + _CONFIRMED

    def _log_chance(self, found: _Congruence, terms: Terms, values: list[int]) -> float:
        """That sound words all obey it, or 0 if one of these does not."""
        total = 0.0
        for x, y in pairwise(values):
            if found.remainder(terms(x, y)):
                return 0.0
            slope = found.remainder(terms(x, 1)) - found.remainder(terms(x, 0))
            gap = found.modulus // math.gcd(slope, found.modulus)  # between the y that would do
            total += math.log(-(-self.origin.modulus // gap) / self.origin.modulus)
        return total

    def analyse(self, block: Block) -> list[Outcome]:
        values = block.values.tolist()
        fitted = values[:_FITTED]
        # Any few values obey some congruence, and an LCG obeys these too but is better named so.
        if len(set(values)) == len(values) and not _congruence(fitted, lambda x, y: (1, x, y)):
            for names, terms in _FORMS.items():
                found = _congruence(fitted, terms)
                if found and (log_p := self._log_chance(found, terms, values[_FITTED - 1 :])):
                    states = found.modulus // found.coefficients[-1]
                    outcome = Outcome(
                        summary=f"The outputs obey {found.text(names)}, which held for all "
                        f"{_CONFIRMED} fresh words.",
                        statistic=_CONFIRMED,
                        log_p=among(log_p, len(_FORMS)),
                        on_reject="fail" if period_is_short(states) else "structure",
                        clarity=Clarity.MECHANISM,
                        details={"modulus": states},
                    )
                    return [outcome]
        summary = "No word is a quadratic or an inverse of the one before, to any modulus."
        return [Outcome(summary=summary, log_p=0.0)]
