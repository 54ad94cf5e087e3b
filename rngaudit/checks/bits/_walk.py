"""Five statistics of simple random walks whose steps are bits."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS, FieldCheck, GroupedCheck
from rngaudit.checks.laws._count_tables import counts_outcome, fewest_trials
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Floats, Words

_LANES = 512  # walks that advance side by side, in vector registers
_STATISTICS = {
    "H": "steps to the right",
    "M": "furthest point to the right",
    "J": "time spent on the right",
    "R": "returns to the origin",
    "C": "changes of sign",
}


def walk_chances(length: int) -> list[Floats]:
    """The laws of H, M, J, R and C, from Feller's volume 1, chapter 3."""

    def at(steps: int, place: int) -> float:
        if place > steps or (steps + place) % 2:
            return 0.0
        return math.comb(steps, (steps + place) // 2) / 2**steps

    values = range(length + 1)
    return [
        np.array([at(length, 2 * y - length) for y in values]),
        np.array([at(length, y) + at(length, y + 1) for y in values]),
        np.array([at(y, 0) * at(length - y, 0) for y in values]),
        np.array([at(length - y, y) for y in values]),
        np.array([2 * at(length - 1, 2 * y + 1) for y in values]),
    ]


@kernel
def _walk(walks: Words, shift: Any, width: int, counts: NDArray[np.int64]) -> None:
    length = counts.shape[1] - 1
    steps = np.empty(_LANES, np.uint32)
    state = np.empty((6, _LANES), np.int16)
    for begin in range(0, len(walks), _LANES):
        batch = walks[begin : begin + _LANES]
        state.fill(0)
        for step in range(0, length, 2):
            if step % width == 0:
                for lane in range(len(batch)):
                    steps[lane] = batch[lane, step // width] >> shift
            offset = np.uint32(width - 2 - step % width)
            for lane in range(_LANES):
                pair = np.int16(np.uint32(steps[lane] >> offset) & 3)
                odd = np.int16(state[0, lane] + (pair & 2) - 1)
                even = np.int16(odd + 2 * (pair & 1) - 1)
                state[0, lane] = even
                state[1, lane] = max(state[1, lane], odd, even)
                state[2, lane] += 2 * (odd > 0)
                state[3, lane] += even == 0
                state[4, lane] += np.int16(odd ^ state[5, lane]) < 0 if step else False
                state[5, lane] = odd
        for lane in range(len(batch)):
            counts[0, (length + state[0, lane]) // 2] += 1
            for statistic in range(1, 5):
                counts[statistic, state[statistic, lane]] += 1


@dataclass(kw_only=True)
class RandomWalk(GroupedCheck, FieldCheck):
    """The end, maximum, time on the right, returns and sign changes of walks made of bits."""

    name = "random-walk"
    group = "bits"
    meaning = "Random walks stray from their laws, which biases diffusion and lattice models."
    parts = tuple(_STATISTICS)

    n: int = parameter(1_000_000, 200, MOST_TRIALS)
    s: int = parameter(30, 2, 32)
    length: int = parameter(150, 4, 1024)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.s % 2 or self.length % 2:
            raise ValueError("s and length must be even")

    @property
    def group_words(self) -> int:
        return -(-self.length // self.s)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros((len(_STATISTICS), self.length + 1), np.int64)

    def absorb_groups(self, block: Block) -> None:
        words, shift, _ = self.field(block)
        _walk(words.reshape(-1, self.group_words), shift, self.s, self._counts)

    def report(self) -> list[Outcome]:
        laws = walk_chances(self.length)
        self.require_groups(max(200, *map(fewest_trials, laws)))
        return [
            counts_outcome(counts, law, f"Walks of {self.length} steps, by their {what},", what)
            for counts, law, what in zip(self._counts, laws, _STATISTICS.values(), strict=True)
        ]
