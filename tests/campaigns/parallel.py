"""Functions from a seed to a generator, sound and flawed, for the tests of campaigns."""

import os
import random
import time
from pathlib import Path

import numpy as np

from rngaudit.checks.streams._siblings import Siblings
from rngaudit.core._stream import ArrayStream

DATA = Path(__file__).parent.parent / "data"
SMALL = str(DATA / "campaign-battery.toml")


def words(seed, count, bits=32):
    return np.random.PCG64(seed).random_raw(count) >> np.uint64(64 - bits)


def siblings_of(rows, modulus=2**32):
    return Siblings.of(lambda index: ArrayStream("rows", modulus, rows[index]), len(rows))


def sound(seed):
    return np.random.default_rng(seed)


def offset_by(steps):
    return lambda seed: np.random.PCG64(2024).advance(seed * steps % 2**128)


def offset_by_one(seed):
    return offset_by(1)(seed)


def leading_bits_of_an_lcg(bits):
    def make(seed):
        state = seed
        while True:
            state = (0x2360ED051FC65DA44385DF649FCCF645 * state + 1) % 2**128
            yield state >> 128 - bits

    return make


def skewed(seed, power):
    rng = np.random.default_rng(seed)
    return lambda size: (rng.random(size) ** power * 2**32).astype(np.uint32)


def bad_on_13(seed):
    return skewed(seed, 3) if seed == 13 else sound(seed)


def global_state(seed):
    random.seed(seed)
    return random


def gated(seed):
    """Seeds from 5 on leave their process id in $GATE, and wait until a file `open` is there."""
    gate = Path(os.environ["GATE"])
    (gate / f"{seed}.{os.getpid()}").touch()
    while seed >= 5 and not (gate / "open").exists():
        time.sleep(0.02)
    return sound(seed)


def dies_once(seed):
    marker = Path(os.environ["GATE"]) / "died"
    if seed == 3 and not marker.exists():
        marker.touch()
        os._exit(9)
    print("a generator may print")
    return sound(seed)


def always_dies(seed):
    if seed == 3:
        os._exit(9)
    return sound(seed)
