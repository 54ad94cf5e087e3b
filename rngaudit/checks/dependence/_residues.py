"""Linear relations among remainders by 3, 5 and 17.

These divide 2**w - 1 for the usual widths, so a rotation only multiplies a remainder and a sum
changes it by a carry. Generators made of sums and rotations alone keep such a relation.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, Skip, parameter
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE
from rngaudit.checks._search import SearchCheck, Windows
from rngaudit.checks.laws._tails import among, log_binomial_at_least
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Words
from rngaudit.results import _figures

_TERMS = {3: 10, 5: 7, 17: 4}  # the most words in a relation, for each divisor
_WIDTH = 64
_SMALLEST_MODULUS = 64


@dataclass(frozen=True)
class _Relation:
    divisor: int
    coefficients: list[int]
    favoured: NDArray[np.bool_]  # the remainders that the search saw too often

    def counts(self, remainders: Words) -> NDArray[np.int64]:
        cases = remainders.shape[1] - len(self.coefficients) + 1
        sums = np.zeros((len(remainders), cases), np.uint16)
        for place, coefficient in enumerate(self.coefficients):
            sums += np.uint16(coefficient) * remainders[:, place : place + cases]
        return np.bincount((sums % self.divisor).ravel(), minlength=self.divisor)

    @property
    def text(self) -> str:
        terms = [
            f"{f'{coefficient} ' if coefficient > 1 else ''}x[n+{place}]"
            for place, coefficient in enumerate(self.coefficients)
            if coefficient
        ]
        return f"({' + '.join(terms)}) mod {self.divisor}".replace("+0]", "]")


def _propose(remainders: Words, divisor: int) -> _Relation:
    """The combination of two words or more with the largest Fourier coefficient."""
    terms = _TERMS[divisor]
    while terms > 2 and divisor**terms > 4 * remainders.size:
        terms -= 1
    cases = _WIDTH - terms + 1
    cells = np.zeros((len(remainders), cases), np.int32)
    for place in range(terms):
        cells *= divisor
        cells += remainders[:, place : place + cases]
    table = np.bincount(cells.ravel(), minlength=divisor**terms).astype(np.complex64)
    roots = np.exp(-2j * np.pi / divisor * np.outer(*[np.arange(divisor)] * 2))
    for _ in range(terms):
        table = table.reshape(divisor, -1).T @ roots.astype(np.complex64)
    strengths = np.abs(table).reshape(divisor, -1)
    strengths[0] = strengths[:, 0] = -1  # a shifted copy of another, and a single word
    index = int(strengths.argmax())
    coefficients = [int(digit) for digit in np.unravel_index(index, (divisor,) * terms)]
    favoured = (table.ravel()[index] * roots[1].conj()).real > 0
    return _Relation(divisor, np.trim_zeros(coefficients), favoured)


@dataclass(kw_only=True)
class Residues(SearchCheck):
    """Whether a weighted sum of consecutive words favours some remainders by 3, 5 or 17."""

    name = "residues"
    group = "dependence"
    meaning = "Remainders predict each other, which biases dice and choices that are made by them."
    names_bits = False

    words: int = parameter(2**19, 16 * _WIDTH, 2**24)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        if origin.modulus < _SMALLEST_MODULUS:
            raise Skip(f"Needs {_SMALLEST_MODULUS} possible values, and has {origin.modulus}.")
        bits = (origin.modulus - 1).bit_length()
        self._windows = Windows(self.words // _WIDTH // 2 * 2, _WIDTH, bits)

    @property
    def needed(self) -> int:
        return 16 * _WIDTH

    def absorb(self, block: Block) -> None:
        self._windows.add(block.values)

    def search(self) -> Outcome:
        rows, modulus = self._windows.rows, self.origin.modulus
        common = (rows - rows // 255 * 255).astype(np.uint8)  # numpy divides faster than it takes %
        trials = []
        for divisor in _TERMS:
            remainders = common - common // divisor * divisor
            relation = _propose(remainders[: len(rows) // 2], divisor)
            counts = relation.counts(remainders[len(rows) // 2 :])
            # Given the past, the newest word has no remainder more often than this.
            chance = int(relation.favoured.sum()) * -(-modulus // divisor) / modulus
            hits = counts[relation.favoured].sum()
            log_p = float(log_binomial_at_least(hits, counts.sum(), chance))
            trials.append((log_p, relation, counts))
        log_p, relation, counts = min(trials, key=lambda trial: trial[0])
        log_p, share = among(log_p, len(trials)), counts.max() / counts.sum()
        seen = (
            f"is {counts.argmax()} in {share:.2%} of {counts.sum():,} fresh cases, "
            f"where chance gives {1 / relation.divisor:.2%}."
        )
        outcome = Outcome(
            summary=f"The least even sum of words modulo {relation.divisor} {seen}",
            flaw=f"The value of {relation.text} {seen}",
            statistic=share,
            log_p=log_p,
        )
        if log_p < LOG_WORTH_A_FIGURE:
            outcome.details = {"divisor": relation.divisor, "coefficients": relation.coefficients}
            labels, axes = range(relation.divisor), ("remainder", "count")
            outcome.figures = [_figures.bars(relation.text, axes, labels, counts, counts.mean())]
        return outcome
