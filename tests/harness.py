"""Runs single checks on arrays, and on sound data. benchmarks/calibrate.py shares it."""

import itertools

import numpy as np

from rngaudit._battery import Entry
from rngaudit._block import Block, Origin
from rngaudit._stream import word_dtype
from rngaudit.checks._base import Skip, TooLittleData

# Parameters that make a replicate cheap. Period and spectral are exact, and have no null law.
SMALL = {
    "kolmogorov-smirnov": {},
    "anderson-darling": {},
    "chi-square": {},
    "serial": {},
    "runs-up-down": {},
    "runs-median": {},
    "autocorrelation": {},
    "monte-carlo": {},
    "lcg-recovery": {},
    "hyperplanes": {"dimension": 4},
    "lagged-relation": {},
    "linear-complexity": {},
    "cycle": {},
    "repeats": {},
    "collisions": {"n": 4096, "s": 8, "t": 2},
    "birthday-spacings": {"n": 4096, "s": 15, "t": 2},
    "gap": {"s": 3},
    "poker": {"s": 4, "k": 16},
    "coupon-collector": {"s": 3},
    "maximum-of-t": {},
    "weight-distribution": {"k": 32},
    "bit-frequency": {},
    "bit-patterns": {"s": 2, "t": 2},
    "hamming-dependence": {"depth": 6},
    "hamming-independence": {"s": 10, "length": 20},
    "matrix-rank": {"s": 16, "size": 16},
    "random-walk": {"s": 10, "length": 30},
}
MODULI = (2**32, 2**64, 10**6)


def sound(count, seed=1, modulus=2**32):
    rng = np.random.default_rng(seed)
    return rng.integers(0, modulus - 1, count, word_dtype(modulus), endpoint=True)


def fed(family, values, modulus=2**32, *, cuts=(), seed=1, **parameters):
    """A check that has taken ``values``, in blocks that end at ``cuts``."""
    check = Entry(family, family, parameters).build()
    origin = Origin(modulus, seed)
    check.start(origin)
    whole = Block(np.ascontiguousarray(values, word_dtype(modulus)), origin)
    for begin, end in itertools.pairwise([0, *cuts, len(whole)]):
        if not check.done:
            check.feed(whole[begin:end])
    return check


def outcomes(family, values, modulus=2**32, **parameters):
    return fed(family, values, modulus, **parameters).report()


def outcome(family, values, modulus=2**32, **parameters):
    (only,) = outcomes(family, values, modulus, **parameters)
    return only


def smallest_input(family):
    """The number of words that the check asks for when it is given too few."""
    try:
        outcomes(family, sound(1), **SMALL[family])
    except TooLittleData as shortage:
        return shortage.needed
    raise AssertionError(f"{family} reported on a single word")


def null_log_ps(family, words, replicates, rng):
    """ln p of each part (columns) on fresh sound data (rows), with the moduli in turn."""
    rows = []
    for modulus in itertools.islice(itertools.cycle(MODULI), 3 * replicates):
        values, seed = sound(words, rng, modulus), int(rng.integers(2**62))
        try:
            found = outcomes(family, values, modulus, seed=seed, **SMALL[family])
        except Skip:
            continue
        rows.append([part.log_p for part in found])
        if len(rows) == replicates:
            break
    return np.array(rows)
