import specimens
from checks.defects import N, sticky
from harness import Case

CASES = {
    "weight-distribution": Case(sticky, {"k": 32}),
    "bit-frequency": Case(lambda: specimens.biased_bit(13, 0.02)(N, 1)),
    "bit-patterns": Case(sticky, {"s": 2, "t": 2}),
    "hamming-dependence": Case(sticky, {"depth": 6}),
    "hamming-independence": Case(sticky, {"s": 10, "length": 20}),
    "matrix-rank": Case(sticky, {"s": 16, "size": 16}),
    "random-walk": Case(lambda: sticky(0.6), {"s": 10, "length": 30}),
}
