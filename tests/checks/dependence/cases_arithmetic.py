from checks.defects import skewed, sticky
from harness import Case

CASES = {
    "gcd": Case(sticky, {"s": 16, "n": 50_000}, replicates=200),
    "sample-correlation": Case(sticky, replicates=200),
    "sample-mean": Case(sticky, {"t": 4}, replicates=200),
    "sample-product": Case(sticky, {"t": 4}, replicates=200),
    "savir": Case(skewed, {"m": 64, "t": 4}, replicates=200),
    "sum-collector": Case(sticky, {"g": 2}, replicates=200),
}
