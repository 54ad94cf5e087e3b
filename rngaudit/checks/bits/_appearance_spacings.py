"""Maurer's universal test: the distances between equal blocks of bits."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, Skip, parameter
from rngaudit.checks._fields import MOST_TRIALS
from rngaudit.checks.bits._strings import Limbs, StringCheck, bits_at
from rngaudit.checks.laws._normal_scores import score_outcome
from rngaudit.checks.laws._tails import LOG_2, log_normal_two_sided
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Floats

_FEWEST = 10_000
_LARGE_PRODUCT = 1e280
_SKEWNESS = 3.0  # at most this over the root of the number of distances
# Neighbouring distances are correlated. For blocks of 3 to 16 bits, Coron and Naccache give the
# factor on the variance as d + e 2**length / n.
# fmt: off
_D = (0.2732725, 0.3045101, 0.3296587, 0.3489769, 0.3631815, 0.3732189, 0.3800637,
      0.3845867, 0.3874942, 0.3893189, 0.3904405, 0.3911178, 0.3915202, 0.3917561)
_E = (0.4890883, 0.4435381, 0.4137196, 0.3941338, 0.3813210, 0.3730195, 0.3677118,
      0.3643695, 0.3622979, 0.3610336, 0.3602731, 0.3598216, 0.3595571, 0.3594040)
# fmt: on


@functools.cache
def _moments(length: int) -> tuple[float, float]:
    """The mean and variance of log2 of a geometric distance."""
    distances = np.arange(1.0, 40 * 2**length)
    chances = np.exp((distances - 1) * math.log1p(-(0.5**length))) / 2**length
    logs = np.log2(distances)
    mean = float(np.sum(chances * logs))
    return mean, float(np.sum(chances * (logs - mean) ** 2))


@kernel
def _add_distances(
    limbs: Limbs,
    layout: tuple[int, int, int],
    span: tuple[int, int, int],
    last: NDArray[np.int64],
    logarithm: Floats,
) -> None:
    # A logarithm is dear, so ``logarithm`` is a sum and a product that has yet to join it.
    length, stride, per_group = layout
    time, end, warm = span
    total, product = logarithm[0], logarithm[1]
    position, mask = 0, np.uint64((1 << length) - 1)
    while time < end:
        blocks = bits_at(limbs, position) >> np.uint64(64 - length * per_group)
        position += stride
        for _ in range(per_group):
            if time >= warm:
                product *= time - last[blocks & mask]
            last[blocks & mask] = time
            blocks >>= np.uint64(length)
            time += 1
            if product > _LARGE_PRODUCT:
                total, product = total + math.log(product), 1.0
    logarithm[0], logarithm[1] = total, product


@dataclass(kw_only=True)
class AppearanceSpacings(StringCheck):
    """The mean logarithm of the distance back to an equal block, in ``n`` blocks after ``q``.

    A block has ``length`` bits. A field that is wider holds several, which are read lowest first.
    """

    name = "appearance-spacings"
    group = "bits"
    meaning = "The bits can be compressed, or avoid repeating: their entropy is not that of chance."

    n: int = parameter(1_000_000, _FEWEST, MOST_TRIALS)
    q: int = parameter(2560, 80, MOST_TRIALS)
    s: int = parameter(8, 1, 32)
    length: int = parameter(8, 3, 16)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._per_group = max(self.s // self.length, 1)
        if self.s > self.length and self.s % self.length:
            raise ValueError("s must be a multiple of length, or less than it")
        if self.n % self._per_group or self.q % self._per_group:
            raise ValueError("n and q must be multiples of s / length")
        if self.q < 10 * 2**self.length:
            raise ValueError("q must be at least 10 * 2**length")

    @property
    def group_words(self) -> int:
        return self.words_for(self.length)

    @property
    def wanted(self) -> int:
        return (self.q + self.n) // self._per_group * self.group_words

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._fewest = max(_FEWEST, 33 * 2**self.length)
        if self.n < self._fewest:
            raise Skip(f"Needs n of at least {self._fewest:,} with these parameters.")
        self._last = np.zeros(2**self.length, np.int64)
        self._logarithm = np.array([0.0, 1.0])
        self._blocks = 0

    def absorb_groups(self, block: Block) -> None:
        end = self._blocks + len(block) // self.group_words * self._per_group
        layout = self.length, self.group_words * self.s, self._per_group
        span = self._blocks, end, self.q
        _add_distances(self.packed(block), layout, span, self._last, self._logarithm)
        self._blocks = end

    def report(self) -> list[Outcome]:
        self.require(-(-(self.q + self._fewest) // self._per_group) * self.group_words)
        n = self._blocks - self.q
        total, product = self._logarithm.tolist()
        found = (total + math.log(product)) / (n * LOG_2)
        mean, variance = _moments(self.length)
        factor = _D[self.length - 3] + _E[self.length - 3] * 2**self.length / n
        deviation = math.sqrt(factor * variance / n)
        exact = abs(found - mean) / deviation
        log_p = log_normal_two_sided(exact / (1 + _SKEWNESS * exact / math.sqrt(n)) ** (1 / 6))
        z = (found - float(f"{mean:.9g}")) / deviation  # TestU01 has the mean to nine digits
        observed = (
            f"The distances between equal {self.length}-bit blocks from {self.place} have a mean "
            f"base-2 logarithm of {found:.6f}"
        )
        return [score_outcome(z, log_p, observed, f"{mean:.6f}")]
