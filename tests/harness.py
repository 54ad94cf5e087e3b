"""Runs single checks on arrays, and on sound data. benchmarks/calibrate.py shares it."""

import functools
import itertools
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path

import numpy as np

from rngaudit.checks._base import Skip, TooLittleData
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import word_dtype
from rngaudit.engine._battery import Entry

MODULI = (2**32, 2**64, 10**6)


@dataclass(frozen=True)
class Case:
    """What tests/checks/test_contract.py needs to know of a check."""

    defect: Callable  # gives 32-bit words that it must reject
    parameters: dict = field(default_factory=dict)  # that make a replicate cheap
    replicates: int = 600
    searches: bool = False  # under the null it finds no candidate, so p is nearly always 1
    may_skip: bool = False  # on constant words, or on some wide modulus


@functools.cache
def cases():
    """The CASES of every tests/checks/KIND/cases*.py."""
    found = {}
    for file in sorted(Path(__file__).parent.glob("checks/*/cases*.py")):
        found |= import_module(f"checks.{file.parent.name}.{file.stem}").CASES
    return found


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
        outcomes(family, sound(1), **cases()[family].parameters)
    except TooLittleData as shortage:
        return shortage.needed
    raise AssertionError(f"{family} reported on a single word")


def null_log_ps(family, words, replicates, rng):
    """ln p of each part (columns) on fresh sound data (rows), with the moduli in turn."""
    rows = []
    for modulus in itertools.islice(itertools.cycle(MODULI), 3 * replicates):
        values, seed = sound(words, rng, modulus), int(rng.integers(2**62))
        try:
            found = outcomes(family, values, modulus, seed=seed, **cases()[family].parameters)
        except Skip:
            continue
        rows.append([part.log_p for part in found])
        if len(rows) == replicates:
            break
    return np.array(rows)
