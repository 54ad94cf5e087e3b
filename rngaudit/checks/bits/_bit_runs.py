"""The lengths of runs of zeros and of ones."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import FieldCheck
from rngaudit.checks._until import UntilCheck
from rngaudit.checks.bits._strings import BitTape, Limbs, first_bits
from rngaudit.checks.laws._count_tables import counts_outcome
from rngaudit.checks.laws._normal_scores import score_outcome
from rngaudit.checks.laws._tails import (
    FEWEST_EXPECTED,
    log_binomial_at_least,
    log_binomial_at_most,
    log_chi_square_sf,
    smallest_of,
    two_sided,
)
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel, popcount

_CHUNK = 256
_FEWEST_RUNS = 1000
_ENDING_IN_ONE = 0x5555_5555_5555_5555


@kernel
def _count_runs(limbs: Limbs, bits: int, at_least: NDArray[np.int64]) -> None:
    """at_least[b, i] gains the runs of b longer than i that the bits after limb 0 put an end to."""
    changes, ends = np.empty(_CHUNK + 1, np.uint64), np.empty(_CHUNK, np.uint64)
    for begin in range(0, (bits + 63) // 64, _CHUNK):
        left = bits - 64 * begin
        chunk = limbs[begin : begin + 1 + min(_CHUNK, (left + 63) // 64)]
        count = len(chunk) - 1
        changes[0] = chunk[0] ^ chunk[0] >> np.uint64(1)
        for index in range(count):
            limb = chunk[index + 1]
            ends[index] = limb ^ (limb >> np.uint64(1) | chunk[index] << np.uint64(63))
            changes[index + 1] = ends[index]
        ends[count - 1] &= first_bits(left - 64 * (count - 1))
        for length in range(1, at_least.shape[1] + 1):
            runs = zeros = np.uint64(0)
            near, far = np.uint64(length), np.uint64(64 - length)
            for index in range(count):
                runs += popcount(ends[index])
                zeros += popcount(ends[index] & chunk[index + 1])
                ends[index] &= ~(changes[index + 1] >> near | changes[index] << far)
            if runs == 0:
                break
            at_least[0, length - 1] += np.int64(zeros)
            at_least[1, length - 1] += np.int64(runs - zeros)


def _classes(runs: int) -> int:
    return 1 + int(math.log2(runs / FEWEST_EXPECTED))


@dataclass(kw_only=True)
class BitRuns(UntilCheck, FieldCheck):
    """The lengths of ``n`` runs of zeros and ``n`` of ones, and the bits that they take in all."""

    name = "bit-runs"
    group = "bits"
    meaning = "Streaks of equal bits are too long or too short, which biases coin-tossing models."
    parts = ("lengths", "bits")

    n: int = parameter(1_000_000, _FEWEST_RUNS, 2**44)
    s: int = parameter(30, 1, 32)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._at_least = np.zeros((2, _classes(self.n)), np.int64)

    @property
    def wanted(self) -> int:
        return 4 * self.typical

    @property
    def typical(self) -> int:
        return 4 * self.n // self.s

    @property
    def _runs_of_ones(self) -> int:
        """Each begins where a run of zeros ends."""
        return int(self._at_least[0, 0])

    @property
    def owed(self) -> int:
        return max(-(-(self.n - self._runs_of_ones) // ((self.s + 1) // 2)), 0)

    def absorb(self, block: Block) -> None:
        words, shift, _ = self.field(block)
        if not self.seen:
            # The first bit ends a made-up run of length 1, which report() takes out again.
            self._first_bit = int(words[0]) >> int(shift) + self.s - 1 & 1
            self._tape = BitTape(np.array([_ENDING_IN_ONE << self._first_bit], np.uint64))
        limbs = self._tape.extended(words, shift, self.s)
        _count_runs(limbs, len(words) * self.s, self._at_least)

    def report(self) -> list[Outcome]:
        if not self.done:
            self.require(5 * _FEWEST_RUNS // self.s)
        runs = min(self._runs_of_ones, self.n)
        return [self._lengths(runs), self._bits(runs)]

    def _lengths(self, runs: int) -> Outcome:
        if runs < _FEWEST_RUNS:
            return Outcome(summary=f"Runs in {self.place} are too few to compare.", log_p=0.0)
        at_least = self._at_least[:, : _classes(runs)].copy()
        at_least[1 - self._first_bit, 0] -= 1
        counts = -np.diff(at_least, append=0)
        chances = 0.5 ** np.arange(1, counts.shape[1] + 1)
        chances[-1] *= 2
        subjects = (f"The lengths of runs of {bits} in {self.place}" for bits in ("zeros", "ones"))
        both = [
            counts_outcome(row, chances, subject, "length less 1", open_end=True)
            for row, subject in zip(counts, subjects, strict=True)
        ]
        outcome = min(both, key=lambda one: one.log_p or 0.0)
        outcome.log_p = smallest_of(outcome.log_p or 0.0, 2)
        # TestU01 divides each term by 1 - p as well, and its sum is then above chi-square.
        statistic = float(np.sum((counts - runs * chances) ** 2 / (runs * chances * (1 - chances))))
        dof = counts.size - 2
        outcome.statistic, outcome.log_p_shown = statistic, log_chi_square_sf(statistic, dof)
        outcome.details["degrees_of_freedom"] = dof
        return outcome

    def _bits(self, runs: int) -> Outcome:
        # With a zero before the first bit, run number i of ones begins at change number 2 i - 1.
        bits = self.seen * self.s
        log_few = log_binomial_at_least(2 * runs - 1, bits, 0.5)
        if self.owed:
            log_many = log_binomial_at_most(2 * runs, bits, 0.5)
        else:
            log_many = log_binomial_at_most(2 * runs - 2, bits - self.s, 0.5)
        z = (bits - 4 * runs) / math.sqrt(8 * max(runs, 1))  # TestU01's; the true variance is half
        observed = f"With {self.place} read in order, {bits:,} bits hold {runs:,} runs of ones"
        return score_outcome(z, two_sided(log_few, log_many), observed, f"{bits // 4:,}")
