"""The number of phrases in Lempel and Ziv's parsing of 1978."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngaudit.checks._base import Outcome, WindowCheck, parameter
from rngaudit.checks._fields import FieldCheck
from rngaudit.checks.bits._strings import Limbs, bits_at, pack
from rngaudit.checks.laws._normal_scores import score_outcome
from rngaudit.checks.laws._tails import LOG_2, log_normal_two_sided
from rngaudit.core._block import Block
from rngaudit.core._kernel import kernel

# The mean and standard deviation for 2**k bits, which L'Ecuyer and Simard found by simulation.
# fmt: off
_MOMENTS = {
    12: (551.9, 1.43), 13: (992.3, 1.68), 14: (1799.0, 2.09), 15: (3286.2, 2.46),
    16: (6041.5, 3.36), 17: (11171.5, 4.2), 18: (20761.8, 5.4), 19: (38760.4, 6.8),
    20: (72654.0, 9.1), 21: (136677.0, 10.9), 22: (257949.0, 14.7), 23: (488257.0, 19.1),
    24: (926658.0, 25.2), 25: (1762965.0, 33.5), 26: (3361490.0, 44.546),
    27: (6422497.0, 58.194), 28: (12293930.0, 75.513),
}
# fmt: on
_DOUBT = 0.25  # the error in either that the verdict allows for, in standard deviations


@kernel
def _count_phrases(limbs: Limbs, k: int, known: Limbs, tree: NDArray[np.int32]) -> int:
    # A phrase of up to k bits is a bit of ``known``, at the number that it spells after a 1.
    # Longer ones, which sound data seldom have, are paths in ``tree``.
    end, one = 1 << k, np.uint64(1)
    of_length = np.zeros(k + 2, np.int64)
    position, phrases, nodes, shortest = 0, 0, 1, 1
    while position < end:
        marked, left = bits_at(limbs, position) >> one | one << np.uint64(63), end - position
        length, key = min(shortest, left + 1), np.uint64(0)
        while length <= k:
            key = marked >> np.uint64(63 - length)
            if length > left or not known[key >> np.uint64(6)] >> (key & np.uint64(63)) & one:
                break
            length += 1
        if length > k:
            node, length = 0, 0
            while length < left:
                bit = bits_at(limbs, position + length) >> np.uint64(63)
                length += 1
                if not tree[node, bit]:
                    tree[node, bit], nodes = nodes, nodes + 1
                    if length > k:
                        break
                node = tree[node, bit]
            else:
                return phrases + int(tree[node, 0] + tree[node, 1] > 0)
        elif length > left:
            # The last bits repeat a phrase. TestU01 counts them if a longer one starts with it.
            children = known[key >> np.uint64(6)] >> (key & np.uint64(62)) & np.uint64(3)
            return phrases + int(children > 0)
        else:
            known[key >> np.uint64(6)] |= one << (key & np.uint64(63))
            of_length[length] += 1
            shortest += of_length[shortest] == 1 << shortest
        position, phrases = position + length, phrases + 1
    return phrases


def phrase_count(limbs: Limbs, k: int) -> int:
    """The phrases in the first 2**k bits."""
    most = 2**k // (k - 8)  # distinct phrases cannot be shorter than k - 8 bits on average
    known, tree = np.zeros(2 ** (k - 5), np.uint64), np.zeros((most, 2), np.int32)
    return _count_phrases(limbs, k, known, tree)


@dataclass(kw_only=True)
class LempelZiv(WindowCheck, FieldCheck):
    """How well 2**k bits compress: the number of distinct phrases that they are cut into."""

    name = "lempel-ziv"
    group = "bits"
    meaning = "The bits can be compressed, or avoid repeating: their entropy is not that of chance."

    k: int = parameter(20, min(_MOMENTS), max(_MOMENTS))
    s: int = parameter(30, 1, 32)

    @property
    def wanted(self) -> int:
        return -(-(2**self.k) // self.s)

    @property
    def needed(self) -> int:
        return self.wanted

    @property
    def memory(self) -> int:
        return 16 * self.wanted + 2**self.k

    def analyse(self, block: Block) -> list[Outcome]:
        words, shift, _ = self.field(block)
        phrases = phrase_count(pack(words, shift, self.s), self.k)
        mean, deviation = _MOMENTS[self.k]
        z = (phrases - mean) / deviation
        # Far out the tail is exponential, as a phrase fewer takes only some k - 4 lucky bits.
        kurtosis = 6 / ((self.k - 4) * LOG_2 * deviation) ** 2
        log_p = log_normal_two_sided(max(abs(z) - _DOUBT, 0) / (1 + _DOUBT), kurtosis)
        observed = f"{2**self.k:,} bits from {self.place} compress to {phrases:,} phrases"
        return [score_outcome(z, log_p, observed, f"{mean:,.0f}")]
