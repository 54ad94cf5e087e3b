"""Five statistics of simple random walks whose steps are bits."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from rngaudit.checks._base import Outcome, parameter
from rngaudit.checks._fields import MOST_TRIALS, SplitCheck
from rngaudit.checks.bits._strings import Limbs, StringCheck, bits_at
from rngaudit.checks.laws._count_tables import counts_outcome, fewest_trials
from rngaudit.checks.laws._tails import LOG_2
from rngaudit.core._block import Block, Origin
from rngaudit.core._kernel import kernel
from rngaudit.core._stream import Floats

_LANES = 256  # walks that advance side by side, in vector registers
_STATISTICS = {
    "H": "steps to the right",
    "M": "furthest point to the right",
    "J": "time spent on the right",
    "R": "returns to the origin",
    "C": "changes of sign",
}


def walk_chances(length: int) -> list[Floats]:
    """The laws of H, M, J, R and C, from Feller's volume 1, chapter 3."""

    def at(steps: Any, place: Any) -> Floats:
        right = np.minimum((steps + place) // 2, steps)
        ways = -np.log(steps + 1) - special.betaln(right + 1, steps - right + 1)
        return np.exp(ways - steps * LOG_2) * (2 * right == steps + place)

    y = np.arange(length + 1)
    return [
        at(length, 2 * y - length),
        at(length, y) + at(length, y + 1),
        at(y, 0) * at(length - y, 0),
        at(length - y, y),
        2 * at(length - 1, 2 * y + 1),
    ]


@kernel
def _walk(limbs: Limbs, walks: int, stride: int, counts: NDArray[np.int64]) -> None:
    length = counts.shape[1] - 1
    coming = np.zeros(_LANES, np.uint64)
    # The place, M, J / 2, R, C, the place after the last odd step, and the next 16 steps.
    state = np.empty((7, _LANES), np.int16)
    for begin in range(0, walks, _LANES):
        lanes = min(_LANES, walks - begin)
        state.fill(0)
        for step in range(0, length, 2):
            if step % 64 == 0:
                for lane in range(lanes):
                    coming[lane] = bits_at(limbs, (begin + lane) * stride + step)
            if step % 16 == 0:
                for lane in range(_LANES):
                    state[6, lane] = coming[lane] >> np.uint64(48 - step % 64)
            for lane in range(_LANES):
                steps = state[6, lane]
                odd = np.int16(state[0, lane] + (1 if steps < 0 else -1))
                even = np.int16(odd + (1 if steps & 0x4000 else -1))
                state[0, lane] = even
                state[1, lane] = max(state[1, lane], odd, even)
                state[2, lane] += odd > 0
                state[3, lane] += even == 0
                state[4, lane] += np.int16(odd + state[5, lane]) == 0
                state[5, lane] = odd
                state[6, lane] = steps << 2
        for lane in range(lanes):
            counts[0, np.uint64(length + state[0, lane]) >> np.uint64(1)] += 1
            counts[1, np.uint16(state[1, lane])] += 1
            counts[2, np.uint16(2 * state[2, lane])] += 1
            counts[3, np.uint16(state[3, lane])] += 1
            counts[4, np.uint16(state[4, lane])] += 1


@dataclass(kw_only=True)
class RandomWalk(SplitCheck[NDArray[np.int64]], StringCheck):
    """The end, maximum, time on the right, returns and sign changes of walks made of bits."""

    name = "random-walk"
    group = "bits"
    meaning = "Random walks stray from their laws, which biases diffusion and lattice models."
    parts = tuple(_STATISTICS)

    n: int = parameter(1_000_000, 200, MOST_TRIALS)
    s: int = parameter(30, 1, 32)
    length: int = parameter(150, 4, 2**14)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.length % 2:
            raise ValueError("length must be even")

    @property
    def group_words(self) -> int:
        return self.words_for(self.length)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._counts = np.zeros((len(_STATISTICS), self.length + 1), np.int64)

    def digest(self, block: Block) -> NDArray[np.int64]:
        counts = np.zeros_like(self._counts)
        _walk(self.packed(block), len(block) // self.group_words, self.group_words * self.s, counts)
        return counts

    def merge(self, digest: NDArray[np.int64]) -> None:
        self._counts += digest

    def report(self) -> list[Outcome]:
        laws = walk_chances(self.length)
        self.require_groups(max(200, *map(fewest_trials, laws)))
        return [
            counts_outcome(counts, law, f"Walks of {self.length} steps, by their {what},", what)
            for counts, law, what in zip(self._counts, laws, _STATISTICS.values(), strict=True)
        ]
