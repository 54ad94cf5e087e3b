import subtle_specimens as subtle
from checks.defects import N, sticky
from harness import Case, sound

CASES = {
    "residues": Case(lambda: subtle.add_rotate(N, 1), replicates=100),
    "distant-lags": Case(lambda: subtle.faint_echo(2 * N, 1), {"low": True}, replicates=200),
    "unit-gaps": Case(sticky, {"longest": 2**12}, replicates=200, searches=True),
    "distant-collisions": Case(lambda: sound(N) | 1, {"s": 16, "kept": 4096}),
}
