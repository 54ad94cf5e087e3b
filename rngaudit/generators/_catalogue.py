"""The generators that have names."""

from rngaudit.core._errors import InputError, unknown_name
from rngaudit.generators._base import BaseGenerator
from rngaudit.generators._lcg import LCG
from rngaudit.generators._mrg32k3a import Mrg32k3a
from rngaudit.generators._numpy import MersenneTwister, NumpyGenerator, published
from rngaudit.generators._tausworthe import Tausworthe


def _lcg(name: str, description: str, a: int, c: int, m: int) -> LCG:
    return LCG(a=a, c=c, m=m, name=name, description=description)


_ENTRIES = (
    _lcg("randu", "IBM's RANDU", 65539, 0, 2**31),
    _lcg("lgm", "Lewis, Goodman and Miller", 16807, 0, 2**31 - 1),
    _lcg("apple", "Apple", 5**13, 0, 2**35),
    _lcg("turbo-pascal", "Turbo Pascal", 134775813, 1, 2**32),
    _lcg("wu", "Wu, as course tables list it", 2**19 - 1, 0, 2**61 - 1),
    _lcg("wu-30-19", "Wu's 1997 multiplier 2^30-2^19", 2**30 - 2**19, 0, 2**61 - 1),
    _lcg("wu-42-31", "Wu's 1997 multiplier 2^42-2^31", 2**42 - 2**31, 0, 2**61 - 1),
    _lcg("minstd", "The revised minimal standard", 48271, 0, 2**31 - 1),
    _lcg("rand48", "POSIX drand48, all 48 bits", 0x5DEECE66D, 11, 2**48),
    _lcg("vb6", "Visual Basic 6", 1140671485, 12820163, 2**24),
    _lcg("mmix", "Knuth's MMIX", 6364136223846793005, 1442695040888963407, 2**64),
    Mrg32k3a(),
    Tausworthe(),
    MersenneTwister(),
    NumpyGenerator(
        "PCG64", "numpy's default: a 128-bit LCG with a permuted output", published(2**128)
    ),
    NumpyGenerator(
        "PCG64DXSM", "numpy's PCG64 with a stronger output permutation", published(2**128)
    ),
    NumpyGenerator(
        "Philox", "numpy's Philox 4x64-10: a keyed function of a counter", published(2**256 - 1)
    ),
    NumpyGenerator(
        "SFC64", "numpy's Small Fast Chaotic generator", published(2**64, at_least=True)
    ),
)

CATALOGUE: dict[str, BaseGenerator] = {entry.name: entry for entry in _ENTRIES}
CLASSICS = ("randu", "lgm", "apple", "turbo-pascal", "wu", "mt19937", "pcg64")


def generator(name: str) -> BaseGenerator:
    """The generator that ``rngaudit list`` shows under ``name``, in either case."""
    if not isinstance(name, str):
        raise InputError(f"A generator's name is text, such as 'randu', not {type(name).__name__}.")
    try:
        return CATALOGUE[name.lower()]
    except KeyError:
        raise unknown_name("generator", name, CATALOGUE) from None
