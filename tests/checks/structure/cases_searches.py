import subtle_specimens as subtle
from checks.defects import N
from harness import Case

CASES = {
    "bit-relations": Case(lambda: subtle.tied_bits(N, 1), replicates=100, searches=True),
    "carry-free-relations": Case(
        lambda: subtle.tied_bits(N, 1, (1, 3)), {"s": 1, "t": 4}, 100, searches=True, may_skip=True
    ),
    "differences": Case(lambda: subtle.quadratic_64_high(N, 1), replicates=100),
    "quadratic-recovery": Case(
        lambda: subtle.squares_modulo_a_prime(64, 1), replicates=100, searches=True
    ),
}
