"""The remainders of integers, which checks on the leading bits of a wide range cannot see."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Skip
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE, Cause, Direct, share_gain, table_gain
from rngaudit.checks.laws._tails import (
    FEWEST_EXPECTED,
    among,
    log_binomial_two_sided,
    multinomial,
)
from rngaudit.checks.symbols._tallies import Tally, TallyCheck
from rngaudit.checks.symbols._views import View, fair_share, has_bits, percent
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words
from rngaudit.results import _figures

_FIRST_TABLE, _SECOND_TABLE = 2**8 * 3**2, 1000 * 7  # each divisor divides one of them
_DIVISORS = (2, 3, 4, 5, 7, 8, 9, 10, 16, 32, 64, 100, 256, 1000)
_LAST_DIGITS = {10: "last digit", 100: "last two digits", 1000: "last three digits"}
_FEWEST_ROUNDS = 8  # of a divisor in the range: with fewer, remainders are nearly the values
_MOST_DECIMALS = 6  # later ones may show the grid that the floats were made on
_WORDS_OF_BITS = 2**20  # the checks on bits see the low end of such words throughout


@kernel
def _count_remainders(values: Words, first: NDArray[np.int64], second: NDArray[np.int64]) -> None:
    for index in range(len(values)):
        value = np.uint64(values[index])
        first[value % np.uint64(_FIRST_TABLE)] += 1
        second[value % np.uint64(_SECOND_TABLE)] += 1


class _Integers(View):
    def read(self, block: Block) -> Words:
        return block.values


class _Remainders(Tally):
    def __init__(self, view: View) -> None:
        super().__init__(view)
        self._tables = np.zeros(_FIRST_TABLE, np.int64), np.zeros(_SECOND_TABLE, np.int64)

    def add(self, elements: Words) -> None:
        _count_remainders(elements, *self._tables)

    def outcomes(self) -> list[Direct]:
        origin = self.view.origin
        if decimals := _decimals(origin):
            first = round(origin.symbols.value(0) * 10**decimals)
            divisors = [d for d in _LAST_DIGITS if _FEWEST_ROUNDS * d <= origin.modulus]
            return [self._of(d, first, signed=False) for d in divisors if d <= 10**decimals]
        first, last = (origin.symbols.value(word) for word in (0, origin.modulus - 1))
        divisors = [divisor for divisor in _DIVISORS if _FEWEST_ROUNDS * divisor <= origin.modulus]
        if last - first != origin.modulus - 1:  # in two's complement only powers of 2 carry over
            divisors = [divisor for divisor in divisors if divisor.bit_count() == 1]
        signed = min(first, last) < 0
        return [self._of(divisor, int(first), signed=signed) for divisor in divisors]

    def _of(self, divisor: int, first: int, *, signed: bool) -> Direct:
        n, modulus, noun = self.count, self.view.origin.modulus, self.view.noun
        table = next(table for table in self._tables if len(table) % divisor == 0)
        rounds, extra = divmod(modulus, divisor)
        chances = (float(rounds) + (np.arange(divisor) < extra)) / float(modulus)
        counts, chances = (
            np.roll(cells, first % divisor)
            for cells in (table.reshape(-1, divisor).sum(0), chances)
        )
        gains = share_gain(counts, n, chances)
        odd = int(counts.argmax() if divisor == 2 else gains.argmax())
        log_p = log_binomial_two_sided(int(counts[odd]), n, chances[odd])
        if divisor > 2:
            log_p = among(log_p, divisor)
            if n * chances.min() >= FEWEST_EXPECTED:
                log_p = among(min(log_p, multinomial(counts, n * chances).log_upper), 2)
        in_digits = divisor in _LAST_DIGITS and not signed
        seen = f"Of {n:,} {noun}s, {percent(counts[odd] / n, chances[odd])}"
        decimals = _decimals(self.view.origin)
        printed = f" at {decimals} decimals" if decimals else ""
        outcome = Direct(
            summary=f"{seen} {_property(odd, divisor, in_digits)}{printed}, "
            f"where {fair_share(chances[odd])} is fair.",
            statistic=counts[odd] / n,
            log_p=log_p,
            cause=Cause.DIGIT,
            gain=max(table_gain(counts, n * chances), gains[odd] - math.log(divisor)),
            details={"divisor": divisor, "remainder": odd},
        )
        if log_p < LOG_WORTH_A_FIGURE:
            axis = _LAST_DIGITS[divisor] if in_digits else f"remainder on division by {divisor}"
            names = ["even", "odd"] if divisor == 2 else list(map(str, range(divisor)))
            title = f"The {noun}s by their {axis}"
            outcome.figures = [_figures.bars(title, (axis, "times"), names, counts, n * chances)]
        return outcome


def _decimals(origin: Origin) -> int:
    """Of floats from 0 up whose every printed digit is real; else 0."""
    first, second = origin.symbols.value(0), origin.symbols.value(1)
    if isinstance(first, int) or not 0 <= first < second:
        return 0
    decimals = round(-math.log10(second - first))
    is_exact = round(first, decimals) == first and round(first + 10**-decimals, decimals) == second
    return decimals if is_exact and 0 < decimals <= _MOST_DECIMALS else 0


def _property(remainder: int, divisor: int, in_digits: bool) -> str:
    if divisor == 2:
        return "are odd" if remainder else "are even"
    if in_digits:
        return f"end in {remainder:0{len(str(divisor)) - 1}}"
    if remainder:
        return f"leave {remainder} on division by {divisor}"
    return f"are multiples of {divisor}"


@dataclass(kw_only=True)
class LowDigits(TallyCheck):
    """Whether integers are even and odd, and end in each digit, equally often.

    It takes remainders on division by small numbers, and by powers of 2 and of 10.
    """

    name = "low-digits"
    group = "bits"
    meaning = "The values have less resolution than their range, and remainders of them are unfair."

    @property
    def wanted(self) -> int:
        return min(self.n, _WORDS_OF_BITS) if has_bits(self.origin) else self.n

    def tallies(self, origin: Origin) -> list[Tally]:
        symbols = origin.symbols
        first, second = symbols.value(0), symbols.value(1)
        is_integer = isinstance(first, int) and not (symbols.packed_bits or symbols.labels)
        if not ((is_integer and second - first == 1) or _decimals(origin)) or origin.modulus <= 256:
            raise Skip("Needs consecutive integers or short decimals, in a range of more than 256.")
        return [_Remainders(_Integers(origin))]
