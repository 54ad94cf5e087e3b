import subtle_specimens as subtle
from checks.defects import N
from harness import Case

CASES = {
    "sparse-parities": Case(
        lambda: subtle.add_rotate_xor(8 * N, 1), {"windows": 2048}, replicates=30, searches=True
    ),
    "lagged-parities": Case(
        lambda: subtle.fibonacci_and_counter(N, 1), {"lags": 260}, replicates=100, searches=True
    ),
    "stride-weights": Case(
        lambda: subtle.weakly_hashed_counter(N, 1), {"pairs": 2**17}, replicates=200, searches=True
    ),
    "unit-counts": Case(lambda: subtle.dealt_from_a_deck(4 * N, 1)),
    "block-weights": Case(lambda: subtle.drifting_weight(8 * N, 1), replicates=200, searches=True),
}
