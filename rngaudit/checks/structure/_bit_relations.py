"""Exact linear relations over GF(2) among all the bits of consecutive words."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from rngaudit.checks._base import ENDLESS, Clarity, Outcome, Skip, Work, parameter
from rngaudit.checks._search import Latest, SearchCheck, narrowest
from rngaudit.checks.bits._parity_search import Place, parity_figures, parity_text
from rngaudit.checks.laws._tails import log_binomial_at_least
from rngaudit.checks.structure._first_dependence import Matrix, first_dependence
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Words

_LARGEST_SIZE = 2**15
_SPARE = 65  # windows beyond the number of bits, which rule out a dependence by chance
_CONFIRMED = 128
_STEP_BITS = 256  # windows start this far apart, so wide outputs may arrive in pieces
_MOST_NAMED = 8
_MOST_HARMFUL = 4  # a relation among so few bits shows in a simulation
_ROWS_AT_ONCE = 1024


def _matrix(words: Words, bits: int, starts: NDArray[np.intp], length: int) -> Matrix:
    """A row for the ``length`` words from each start. Column ``bits * word + bit`` is that bit."""
    windows = sliding_window_view(words, length)
    matrix = np.zeros((len(starts), -(-length * bits // 64) * 8), np.uint8)
    for begin in range(0, len(starts), _ROWS_AT_ONCE):
        rows = windows[starts[begin : begin + _ROWS_AT_ONCE]].astype(narrowest(bits))
        packed = rows.view(np.uint8)
        if bits < 8 * rows.itemsize:
            single = np.unpackbits(packed, axis=1, bitorder="little").reshape(*rows.shape, -1)
            packed = np.packbits(single[..., :bits].reshape(len(rows), -1), 1, bitorder="little")
        matrix[begin : begin + len(rows), : packed.shape[1]] = packed
    return matrix.view("<u8")


def _parities(matrix: Matrix, relation: Matrix) -> NDArray[np.uint8]:
    return np.bitwise_count(np.bitwise_xor.reduce(matrix & relation, axis=1)) & 1


@dataclass(frozen=True)
class _Relation:
    places: list[Place]
    constant: int
    hits: int  # of _CONFIRMED fresh windows

    def holds_throughout(self, words: Words) -> bool:
        """Whether it holds for consecutive n too."""
        word, bit = np.array(self.places).T
        cases = words[word + np.arange(_CONFIRMED)[:, None]] >> bit.astype(words.dtype) & 1
        return bool((cases.sum(axis=1) % 2 == self.constant).all())

    @property
    def claim(self) -> str:
        subject = parity_text(self.places)
        if len(self.places) > _MOST_NAMED:
            span = self.places[-1][0] - self.places[0][0] + 1
            subject = f"the xor of {len(self.places):,} particular bits within {span:,} words"
        return f"{subject} is {self.constant} in {self.hits} of {_CONFIRMED} fresh cases"


def _relation(words: Words, bits: int, starts: NDArray[np.intp], length: int) -> _Relation | None:
    """The last _CONFIRMED starts must be of windows that the others do not reach."""
    matrix = _matrix(words, bits, starts[: length * bits + _SPARE], length)
    first = matrix[:1].copy()
    matrix ^= first  # removes the constant term
    relation = first_dependence(matrix, length * bits)
    if relation is None:
        return None
    constant = int(_parities(first, relation)[0])
    fresh = _parities(_matrix(words, bits, starts[-_CONFIRMED:], length), relation)
    members = np.flatnonzero(np.unpackbits(relation.view(np.uint8), bitorder="little"))
    places = [divmod(member, bits) for member in members.tolist()]
    return _Relation(places, constant, int(np.count_nonzero(fresh == constant)))


def _outcome(found: _Relation | None, bits: int, searched: str, condition: str) -> Outcome:
    if found is None:
        return Outcome(summary=f"No linear relation ties {searched}.", log_p=0.0)
    sentence = f"{condition}{found.claim}."
    return Outcome(
        summary=sentence[0].upper() + sentence[1:],
        statistic=found.hits,
        log_p=float(log_binomial_at_least(found.hits, _CONFIRMED, 0.5)),
        on_reject="fail" if len(found.places) <= _MOST_HARMFUL else "structure",
        # A bit's own recurrence, where there is one, says more than a long list of bits.
        clarity=Clarity.LOCATED if 1 < len(found.places) <= _MOST_NAMED else Clarity.SYMPTOM,
        details={"bits_tied": len(found.places), "words_and_bits": found.places[:256]},
        figures=parity_figures(found.places, bits),
    )


@dataclass(kw_only=True)
class BitRelations(SearchCheck):
    """Whether the xor of some of ``size`` consecutive bits is always the same."""

    name = "bit-relations"
    group = "structure"
    work = Work.KERNELS
    meaning = (
        "Past outputs predict a bit exactly. If many bits take part, that is harmless to most "
        "simulation, but not to linear algebra over GF(2) or to anything secret."
    )

    n: int = parameter(2**18, 512, ENDLESS)
    size: int = parameter(4096, 128, _LARGEST_SIZE)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._step = 1 << (_STEP_BITS // origin.bits - 1).bit_length()
        self._latest = Latest(self._words_for(_LARGEST_SIZE // origin.bits, self._step))

    def _words_for(self, length: int, step: int) -> int:
        return (length * self.origin.bits + _SPARE + _CONFIRMED + 2) * step + 2 * length

    @property
    def needed(self) -> int:
        return self._words_for(max(2, 64 // self.origin.bits), 1)

    def absorb(self, block: Block) -> None:
        self._latest.add(block)

    def search(self) -> Outcome:
        words, bits, step = self._latest.block.words, self.origin.bits, self._step
        length = self.grown(self.size, _LARGEST_SIZE) // bits
        while step > 1 and self._words_for(length, step) > len(words):
            step //= 2
        length = min(length, (len(words) - self._words_for(0, step)) // (bits * step + 2))
        words = words[-self._words_for(length, step) :]
        starts = np.arange((len(words) - self.seen) % step, len(words) - length + 1, step)
        found = _relation(words, bits, starts, length)
        condition = ""
        if found and not found.holds_throughout(words):
            condition = f"with n in steps of {step}, " if step > 1 else ""
        return _outcome(found, bits, f"the bits of {length:,} consecutive words", condition)


@dataclass(kw_only=True)
class CarryFreeRelations(SearchCheck):
    """Linear relations that hold where the last ``s`` bits of ``t`` words in a row are zero.

    Sums and products carry nothing out of zeros, so there they may act as xors.
    """

    name = "carry-free-relations"
    group = "structure"
    meaning = BitRelations.meaning

    n: int = parameter(2**22, 512, ENDLESS)
    s: int = parameter(3, 1, 8)
    t: int = parameter(4, 2, 8)

    def __post_init__(self) -> None:
        if self.s * self.t > 14:
            raise ValueError("t * s must be at most 14")

    def start(self, origin: Origin) -> None:
        super().start(origin)
        if origin.bits <= self.s:
            raise Skip(f"Needs words of {self.s + 1} bits, and these have {origin.bits}.")
        self._windows = (origin.bits - self.s) * self.t + _SPARE + _CONFIRMED + self.t
        self._latest = Latest(self.needed)

    @property
    def needed(self) -> int:
        return 2 * self._windows << self.s * self.t

    def absorb(self, block: Block) -> None:
        self._latest.add(block)

    def search(self) -> Outcome:
        words = self._latest.block.words
        zero = words.astype(np.uint8) & 2**self.s - 1 == 0
        runs = zero[: len(zero) - self.t + 1].copy()
        for member in range(1, self.t):
            runs &= zero[member : member + len(runs)]
        starts = np.flatnonzero(runs)
        if len(starts) < self._windows:
            raise Skip("Too few words in a row end in zeros.")
        # The windows are chosen by the low bits alone, so the others are still fair.
        found = _relation(words >> self.s, self.origin.bits - self.s, starts, self.t)
        if found:
            found = replace(found, places=[(word, bit + self.s) for word, bit in found.places])
        where = f"where x[n] to x[n+{self.t - 1}] are multiples of {2**self.s}"
        return _outcome(found, self.origin.bits, f"the bits of words {where}", f"{where}, ")
