import specimens
from checks.defects import N, sticky
from harness import Case


def lattice():
    return specimens.lcg(1664525, 1, 2**24)(N, 1)


def short_cycle():
    return specimens.short_cycle(6000)(N, 1)


CASES = {
    "overlapping-serial": Case(sticky, {"s": 3, "t": 2}),
    "run-lengths": Case(sticky),
    "permutations": Case(sticky, {"t": 4}),
    "permutation-collisions": Case(short_cycle, {"n": 2500, "t": 8}),
    "close-pairs": Case(lattice, {"t": 2, "m": 10}, replicates=200),
    "bit-match": Case(lambda: specimens.short_cycle(1000)(N, 1), {"n": 2048}),
}
