"""Bit streams for the tests of the nist battery, and a way to run one check on them."""

import harness
import numpy as np

from rngaudit.engine._battery import load_battery

FAMILIES = [entry.family for entry in load_battery("nist").entries]


def sound_bits(count, seed=1):
    raw = np.random.PCG64(seed).random_raw(count // 64 + 1).astype("<u8")
    return np.unpackbits(raw.view(np.uint8))[:count]


def tilted_bits(count, seed, rarity):
    """Sound bits, of which one in 2**rarity is set to 1."""
    forced = np.bitwise_and.reduce([sound_bits(count, seed + k + 1) for k in range(rarity)])
    return sound_bits(count, seed) | forced


def words_of(bits):
    return np.packbits(np.pad(bits, (0, -len(bits) % 32))).view(">u4").astype(np.uint32)


def lines(family, bits, length, **options):
    """The outcomes on all the sequences of ``length`` that ``bits`` holds."""
    shape = {"sequence_bits": length, "sequences": len(bits) // length}
    return harness.outcomes(family, words_of(bits), **shape, **options)
