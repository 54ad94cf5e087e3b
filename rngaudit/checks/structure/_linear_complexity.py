"""The linear complexity of single bits, by Berlekamp-Massey."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Clarity, Outcome, WindowCheck, parameter
from rngaudit.checks.laws._tails import LOG_2, smallest_of
from rngaudit.core._block import Block
from rngaudit.core._kernel import kernel
from rngaudit.results import _figures
from rngaudit.results._result import Figure
from rngaudit.theory._harm import SMALLEST_SAFE_SIZE

_SHORT = 2048  # the length at which every bit is tried
_FEWEST = 128
_LEAD = 128  # empty bits before the sequence, which keep a shifted read in range
_LOG_CERTAIN = math.log(1e-12)
_READING = (
    "The degree is the length of the shortest linear rule that gives all the bits so far. For "
    "random bits it keeps growing; where the line turns flat, one rule predicts every later bit."
)


@kernel
def _berlekamp_massey(rows: Any, profile: NDArray[np.int32]) -> None:
    # Works on the products of the two polynomials with the sequence, whose bits are the coming
    # discrepancies. An update is then a shifted xor, and nothing is multiplied.
    current, previous, spare = 0, 1, 2
    degree, changed = 0, _LEAD - 1
    limbs = rows.shape[1] - 1
    for step in range(len(profile)):
        place = step + _LEAD
        if rows[current, place >> 6] >> np.uint64(place & 63) & np.uint64(1):
            whole, part = (place - changed) >> 6, np.uint64((place - changed) & 63)
            first = place >> 6
            old, new = rows[current, first:limbs], rows[spare, first:limbs]
            upper, lower = rows[previous, first - whole :], rows[previous, first - whole - 1 :]
            for limb in range(len(new)):
                carried = lower[limb] >> np.uint64(1) >> (np.uint64(63) - part)
                new[limb] = old[limb] ^ (upper[limb] << part | carried)
            if 2 * degree <= step:
                degree, changed = step + 1 - degree, place
                current, previous, spare = spare, current, previous
            else:
                current, spare = spare, current
        profile[step] = degree


def complexity_profile(bits: NDArray[Any]) -> NDArray[np.int32]:
    """Entry i is the length of the shortest linear recurrence that gives bits[: i + 1]."""
    packed = np.packbits(bits.astype(np.uint8), bitorder="little")
    rows = np.zeros((3, len(bits) // 64 + 4), "<u8")
    rows[:2].view(np.uint8)[:, _LEAD // 8 :][:, : len(packed)] = packed
    rows[1, 1] = 1 << 63  # the customary discrepancy of 1 before the first bit
    profile = np.empty(len(bits), np.int32)
    _berlekamp_massey(rows, profile)
    return profile


def log_complexity_at_most(degree: int, length: int) -> float:
    """Exact: (2**(2 L + 1) + 1) / 3 of the sequences have a complexity of L or less."""
    if 2 * degree > length:
        return math.log1p(-(2.0 ** (length - 2 * degree) - 2.0**-length) / 3)
    return (2 * degree + 1 - length) * LOG_2 + math.log((1 + 0.5 * 4.0**-degree) / 3)


def is_confirmed(degree: int, length: int) -> bool:
    """Whether a recurrence has held for too many of ``length`` bits to be chance."""
    return log_complexity_at_most(degree, length) < _LOG_CERTAIN


def confirmed_degree(bits: NDArray[Any]) -> int | None:
    degree = int(complexity_profile(bits)[-1])
    return degree if is_confirmed(degree, len(bits)) else None


def recurrence_status(degree: int) -> Literal["fail", "structure"]:
    """The harm rule, for any check that finds a recurrence. Its bits repeat within 2**degree."""
    return "fail" if 2**degree < SMALLEST_SAFE_SIZE else "structure"


def profile_figure(subject: str, profile: NDArray[np.int32]) -> Figure:
    steps = np.linspace(0, min(len(profile), 4 * int(profile[-1]) + 64) - 1, 101).astype(int)
    lines = {"observed": profile[steps], "random bits": (steps + 1) / 2}
    axes = ("bits read", "degree")
    figure = _figures.curves(f"Linear complexity of {subject}", axes, steps + 1, lines)
    return figure | {"reading": _READING}


@dataclass(frozen=True)
class _Probe:
    bit: int
    stride: int
    phase: int
    profile: NDArray[np.int32]

    @property
    def degree(self) -> int:
        return int(self.profile[-1])

    @property
    def log_p(self) -> float:
        return log_complexity_at_most(self.degree, len(self.profile))

    @property
    def name(self) -> str:
        return f"bit {self.bit}" + (" of every second word" if self.stride == 2 else "")


@dataclass(kw_only=True)
class LinearComplexity(WindowCheck):
    """Whether a bit obeys a linear recurrence over GF(2), of degree up to ``n`` / 2.

    The lowest and the highest bit get all ``n`` words, and every bit gets the first 2,048. Every
    second word is tried too, as 64-bit outputs may arrive in halves.
    """

    name = "linear-complexity"
    group = "structure"
    meaning = (
        "Past outputs predict this bit exactly. With a large degree that is harmless to most "
        "simulation, but not to linear algebra over GF(2) or to anything secret."
    )

    n: int = parameter(100_000, _FEWEST, 2**20)

    @property
    def wanted(self) -> int:
        return self.n

    @property
    def needed(self) -> int:
        return _FEWEST

    def _probes(self, block: Block) -> list[_Probe]:
        bits = self.origin.bits
        layouts = [(1, 0), (2, 0), (2, 1)] if bits <= 32 else [(1, 0)]
        probes = []
        for stride, phase in layouts:
            for bit in range(bits):
                long = stride == 1 and bit in (0, bits - 1)
                words = block.words[phase::stride][: None if long else _SHORT]
                probes.append(_Probe(bit, stride, phase, complexity_profile(words >> bit & 1)))
        return probes

    def analyse(self, block: Block) -> list[Outcome]:
        probes = self._probes(block)
        strongest = min(probes, key=lambda probe: probe.log_p)
        linear = [probe for probe in probes if probe.log_p < _LOG_CERTAIN]
        shown = min(linear, key=lambda probe: (probe.stride, probe.degree), default=strongest)
        degree, length = shown.degree, len(shown.profile)
        flaw = f"{shown.name.capitalize()} is linear over GF(2) with degree {degree}"
        if degree <= 1:
            flaw = f"{shown.name.capitalize()} never changes"
        if others := {probe.bit for probe in linear} - {shown.bit}:
            which = f"bit {min(others)} is" if len(others) == 1 else f"{len(others)} other bits are"
            flaw += f" ({which} linear too)"
        outcome = Outcome(
            summary=f"The most regular, {shown.name}, needs a recurrence of degree {degree:,} "
            f"for {length:,} words.",
            flaw=f"{flaw}.",
            statistic=degree,
            log_p=smallest_of(strongest.log_p, len(probes)),
            on_reject=recurrence_status(degree),
            clarity=Clarity.LOCATED,
            details={"bit": shown.bit, "degree": degree, "stride": shown.stride},
            figures=[profile_figure(shown.name, shown.profile)] if linear else [],
        )
        return [outcome]
