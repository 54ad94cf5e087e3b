"""Biased xors of a few bits of nearby words, as additions, rotations and counters leave them.

The xor of a sum's bit with those of its terms is a carry, and neighbouring carries mostly agree.
So bits are tried both singly and in neighbouring pairs. A counter would make the bias swing either
way, but its low bits stand still in windows that are a power of two apart.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import Outcome, Work, parameter
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE
from rngaudit.checks._search import LOG_BEYOND_DOUBT, SearchCheck, Windows
from rngaudit.checks.bits._parity_search import (
    SHORTLIST,
    Columns,
    Parity,
    Place,
    least_even,
    parity_figures,
    parity_text,
    zeros_and_ones,
)
from rngaudit.checks.laws._tails import among
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Words

_FEWEST_WINDOWS = 256
_WORK_PER_WINDOW = 350_000  # the candidates of a search, times the share of windows that they meet
_WINDOW_BITS = 160


@dataclass(frozen=True)
class _Search:
    size: int  # the bits or pairs in a parity
    span: int  # the bits among which they are chosen
    paired: bool = False
    thinning: int = 1  # takes every so many windows, which stills more bits of a counter
    partner: float = 0  # xors each window with one this share of the stream later


_SEARCHES = (
    *(_Search(size, 256, paired) for size in (2, 3) for paired in (False, True)),
    _Search(4, 96),
    *(_Search(3, 256, paired, thinning=32) for paired in (False, True)),
    *(_Search(size, 64, True, partner=2.0**-k) for size in (2, 3) for k in (2, 6, 9)),
)


@kernel
def _columns(rows: Words, bits: int, thinning: int) -> Columns:
    """Column ``bits * word + bit`` holds that bit of every so many rows."""
    width, limbs = rows.shape[1], -(-len(rows) // thinning) // 64
    columns, cases = np.empty((width * bits, limbs), np.uint64), np.empty(64, np.uint64)
    for word in range(width):
        for limb in range(limbs):
            for case in range(len(cases)):
                cases[case] = rows[(64 * limb + case) * thinning, word]
            for bit in range(bits):
                packed = np.uint64(0)
                for case in range(len(cases)):
                    packed |= (cases[case] >> np.uint64(bit) & np.uint64(1)) << np.uint64(case)
                columns[bits * word + bit, limb] = packed
    return columns


@kernel
def _combined(columns: Columns, bits: int, paired: bool, limbs_apart: int) -> Columns:
    """Each bit xor the one below it, if ``paired``, and xor itself ``limbs_apart`` later."""
    limbs = columns.shape[1] - limbs_apart
    combined = np.zeros((len(columns), limbs), np.uint64)
    for column in range(len(columns)):
        for below in range(2 if paired and column % bits else 1):
            for later in range(2 if limbs_apart else 1):
                source = columns[column - below, later * limbs_apart :]
                for limb in range(limbs):
                    combined[column, limb] ^= source[limb]
    return combined


@dataclass(kw_only=True)
class SparseParities(SearchCheck):
    """Whether the xor of up to four bits, or pairs of bits, of nearby words is biased."""

    name = "sparse-parities"
    group = "bits"
    work = Work.KERNELS
    meaning = "Some bits predict others, which biases remainders, coin flips and small integers."

    windows: int = parameter(2**17, 2 * _FEWEST_WINDOWS, 2**20)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._width = max(4, -(-_WINDOW_BITS // origin.bits))
        self._windows = Windows(self.windows // 2 * 2, self._width, origin.bits)

    @property
    def needed(self) -> int:
        return _FEWEST_WINDOWS << (self._width - 1).bit_length()

    def absorb(self, block: Block) -> None:
        self._windows.add(block.words)

    def _findings(self) -> Iterator[tuple[Parity, list[Place], int]]:
        """What each search finds, with its bits and the spacing of its windows."""
        bits, rows, tables = self.origin.bits, self._windows.rows, {}
        for search in _SEARCHES:
            if len(rows[:: search.thinning]) < _FEWEST_WINDOWS:
                continue
            if search.thinning not in tables:
                tables[search.thinning] = _columns(rows, bits, search.thinning)
            columns = tables[search.thinning][: bits * max(2, -(-search.span // bits))]
            limbs_apart = int(search.partner * columns.shape[1])
            if search.paired or limbs_apart:
                columns = _combined(columns, bits, search.paired, limbs_apart)
            anchors = max(bits, 32)
            tries = math.comb(len(columns), search.size)
            tries -= math.comb(len(columns) - anchors, search.size)
            limbs = int(columns.shape[1] * min(0.25, _WORK_PER_WINDOW / tries))
            if not limbs or (search.partner and not limbs_apart):
                continue
            parity = least_even(columns, limbs, anchors, search.size)
            spacing = self._windows.spacing * search.thinning
            places = [divmod(member, bits) for member in parity.members]
            places += [(word, bit - 1) for word, bit in places if bit and search.paired]
            places += [
                (word + 64 * limbs_apart * spacing, bit) for word, bit in places if limbs_apart
            ]
            yield parity, [place for place, times in Counter(places).items() if times % 2], spacing

    def search(self) -> Outcome:
        findings = list(self._findings())
        strongest = min(findings, key=lambda found: found[0].log_p)
        log_p = among(strongest[0].log_p, SHORTLIST * len(findings))
        certain = [found for found in findings if found[0].log_p < 2 * LOG_BEYOND_DOUBT]
        parity, places, spacing = min(certain, key=lambda found: len(found[1]), default=strongest)
        outcome = Outcome(
            summary=f"The least even xor of a few nearby bits {parity.share}.",
            flaw=f"With n in steps of {spacing:,}, {parity_text(places)} {parity.share}.",
            statistic=parity.ones / parity.cases,
            log_p=log_p,
        )
        if log_p < LOG_WORTH_A_FIGURE:
            outcome.details = {"words_and_bits": sorted(places), "spacing": spacing}
            outcome.figures = parity_figures(places, self.origin.bits)
            outcome.figures.append(zeros_and_ones("their xor", parity.ones, parity.cases))
        return outcome
